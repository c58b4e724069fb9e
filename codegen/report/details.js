// The side panel: the picked element, what a search found, or how to use the page.
/* global data, byId, make, grouped, isSource, titleOf, tiesOf, counterpartsOf, tiedThrough, figureOf, problemsOf,
   linkTo, longList, showNumber, plural, problemItem */
/* exported showDetails, showSearch */
"use strict";

const relations = new Map((data.relations || []).map(relation => [relation.name, relation]));
const sideName = element => (isSource(element) ? "source" : "DEVS");

function elementItem(element, note = "") {
  return make("li", {}, linkTo(element), make("span", { className: "quiet" }, ` ${data.elements[element].type}${note}`));
}

function relationText({ name, file, line, text }) {
  const indent = new RegExp("^" + /^[ \t]*/.exec(text)[0], "gm");
  return make("details", {}, make("summary", {}, name),
    make("span", { className: "quiet" }, `${file}:${line}`), make("pre", { tabIndex: 0 }, text.replace(indent, "")));
}

function tieSection(element) {
  if (!data.rules) return [];
  const holder = tiedThrough(element);
  const byRelation = grouped(tiesOf(holder), tie => [tie.relation]);
  const parts = [...byRelation].flatMap(([name, ties]) => [
    relationText(relations.get(name)),
    longList(make("ul"), [...new Set(ties.map(tie => tie.other))], other => elementItem(other), 8),
  ]);
  return [make("h3", {}, isSource(element) ? "In DEVS, by relation" : "In the source, by relation"),
    ...holder === element ? [] : [make("p", {}, "As part of ", linkTo(holder))],
    ...parts.length ? parts : [make("p", { className: "quiet" }, "No match of a relation is about this element.")]];
}

function figureText(figure) {
  if (figure.kind === "transition") return "Never taken.";
  if (figure.kind !== "state") {
    const verb = { input: "Received", output: "Sent", variable: "Assigned" }[figure.kind];
    return `${verb} ${plural(figure.count, "time")}${figure.ignored ? `, and ignored ${figure.ignored} of them` : ""}.`;
  }
  if (figure.count === 0) return "Never reached.";
  return `Entered ${plural(figure.count, "time")}, for ${showNumber(figure.time)} in all (${(100 * figure.share).toFixed(1)}%).`;
}

function runSection(element) {
  const figures = (isSource(element) ? counterpartsOf(element) : [element]).map(each => figureOf(each)).filter(Boolean);
  const isOwn = figure => figures.length === 1 && (figure.kind === "state" || figure.element === element);
  const item = figure => make("li", {}, (isOwn(figure) ? "" : figure.name + ": ") + figureText(figure));
  return figures.length ? [make("h3", {}, "In the run"), longList(make("ul"), figures, item, 5)] : [];
}

function problemSection(element) {
  const own = problemsOf(element);
  return own.length ? [longList(make("ul"), own, problemItem, 5)] : [];
}

function featureSection({ features, parent }) {
  const valueItem = value => make("li", {}, typeof value === "number" ? linkTo(value) : value);
  const rows = [...features, ...parent ? [["part of", parent]] : []].flatMap(([name, ...values]) =>
    [make("dt", {}, name), make("dd", {}, longList(make("ul"), values, valueItem, 6))]);
  return rows.length ? [make("h3", {}, "Properties"), make("dl", {}, ...rows)] : [];
}

// The button that was pressed may go with the old content, and the focus must not be lost with it.
function fillPanel(parts) {
  const panel = byId("details");
  const hadFocus = panel.contains(document.activeElement);
  panel.replaceChildren(...parts);
  panel.scrollTop = 0;
  if (hadFocus) panel.focus();
}

function showDetails(element) {
  if (!element) {
    fillPanel([byId("help").content.cloneNode(true)]);
    return;
  }
  const facts = data.elements[element];
  fillPanel([
    make("h2", {}, titleOf(element)),
    make("p", { className: "quiet" }, [facts.type, facts.place || sideName(element)].join(" · ")),
    ...problemSection(element), ...tieSection(element), ...runSection(element), ...featureSection(facts),
  ]);
}

const folded = text => text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
let searchTitles = null;

// Case and accents do not matter, and short names come first.
function showSearch(query) {
  searchTitles = searchTitles || data.elements.map((facts, element) => (facts ? folded(titleOf(element)) : ""));
  const wanted = folded(query.trim());
  const found = [...searchTitles.keys()].filter(element => element && searchTitles[element].includes(wanted));
  found.sort((a, b) => searchTitles[a].length - searchTitles[b].length || a - b);
  fillPanel([make("p", { className: "quiet" }, plural(found.length, "element")),
    longList(make("ul"), found, element => elementItem(element, ", " + sideName(element)))]);
}
