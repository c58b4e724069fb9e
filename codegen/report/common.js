// The facts that Relata put in the page, and what every part needs to show them.
// A user's text only ever becomes a text node: nothing here builds markup from strings.
/* exported data, byId, make, grouped, isSource, endsOf, titleOf, tiesOf, counterpartsOf, tiedThrough, figureOf,
   figureName, problems, problemsOf, pick, onPick, linkTo, longList, showNumber, plural, say, onKeys, onDrag */
"use strict";

const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

function make(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(child => child !== null));
  return node;
}

// A map from each key to the items that have it. `keysOf` gives an item's keys.
function grouped(items, keysOf) {
  const groups = new Map();
  for (const item of items) {
    for (const key of keysOf(item)) {
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key).push(item);
    }
  }
  return groups;
}

// An element is its position in data.elements, and 0 is none.
const isSource = element => element <= data.sourceCount;

function ownTitle(element) {
  const { name, type, features } = data.elements[element];
  const kind = features.find(feature => feature[0] === "kind");
  return name || `(${kind ? kind[1] : type})`;
}

// The two elements that a transition, a coupling or the like joins; none for anything else.
function endsOf(element) {
  const ends = data.elements[element].features
    .filter(([feature, end]) => /^(source|target|from|to)$/.test(feature) && typeof end === "number");
  return ends.length === 2 ? ends.map(end => end[1]) : [];
}

function titleOf(element) {
  const { name = "" } = data.elements[element];
  const ends = endsOf(element).map(ownTitle);
  if (ends.every(end => name.includes(end))) return ownTitle(element);
  return (name ? name + ": " : "") + ends.join(" → ");
}

// tie = [source element, relation, DEVS element, rank]
const tiesByElement = grouped(data.ties || [], tie => [tie[0], tie[2]]);

// A relation that is about the element goes before its helpers, and what is its alone before what is shared.
function tiesOf(element) {
  const ties = (tiesByElement.get(element) || []).map(([source, relation, devs, rank]) =>
    ({ relation, rank, other: source === element ? devs : source }));
  const sharing = tie => tiesByElement.get(tie.other).length;
  return ties.sort((a, b) => a.rank - b.rank || sharing(a) - sharing(b));
}

const counterpartsOf = element => [...new Set(tiesOf(element).map(tie => tie.other))];

// The rules may tie a part, such as a trigger, only through what it belongs to. A whole model does not count.
const wholes = new Set(data.sourcePictures.map(picture => picture.subject));
function tiedThrough(element) {
  let holder = element;
  while (holder && isSource(holder) && !wholes.has(holder) && !tiesByElement.has(holder)) holder = data.elements[holder].parent;
  return holder && !wholes.has(holder) ? holder : element;
}

const figuresByElement = grouped(data.run ? data.run.figures : [], figure => [figure.element]);
// Variables of one enumeration share its literals, so a state is known by its owner too.
const figureOf = (element, owner) => (figuresByElement.get(element) || []).find(figure => !owner || figure.owner === owner);
const figureName = figure => (figure.component ? figure.component + "." : "") + figure.name;

const problems = [...data.findings || [], ...data.warnings.map(warning => ({ kind: "warning", ...warning }))];
const problemsByElement = grouped(problems, problem => new Set([problem.element, problem.counterpart]));
const problemsOf = element => problemsByElement.get(element) || [];

const pickListeners = [];
const onPick = listener => pickListeners.push(listener);

// `origin` is the picture that was clicked, which must not move. `others` count as counterparts.
function pick(element, origin = null, others = []) {
  for (const listener of pickListeners) listener(element, origin, others);
}

function linkTo(element, text = titleOf(element), others = []) {
  return make("button", { className: "link", onclick: () => pick(element, null, others) }, text);
}

// Fills `holder` a portion at a time, so that a list of thousands costs no more than a short one.
function longList(holder, items, show, portion = 50, start = 0) {
  const rows = items.slice(start, start + portion).map(show);
  holder.append(...rows);
  const rest = items.length - start - portion;
  if (rest > 0) {
    const button = make("button", {}, `${showNumber(rest)} more`);
    const more = holder.tagName === "TBODY" ? make("tr", {}, make("td", {}, button)) : make("li", {}, button);
    button.onclick = () => {
      more.remove();
      longList(holder, items, show, 500, start + portion);
      const next = rows[rows.length - 1].nextElementSibling.querySelector("button");
      if (next) next.focus();
    };
    holder.append(more);
  }
  return holder;
}

function showNumber(number) {
  if (number === null || number === undefined) return "";
  return String(Number.isInteger(number) ? number : Number(number.toPrecision(7)));
}

const plural = (count, word) => `${count} ${word}${count === 1 ? "" : "s"}`;

function say(text) {
  byId("spoken").textContent = text;
}

// `actions` go by the key's name, with "Shift " before that of an arrow.
function onKeys(node, actions) {
  node.addEventListener("keydown", event => {
    const action = actions[(event.shiftKey && event.key.startsWith("Arrow") ? "Shift " : "") + event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}

// A press that hardly moves is a click.
function onDrag(node, move, click) {
  let last = null;
  let hasMoved = false;
  node.addEventListener("pointerdown", event => {
    last = event.button === 0 ? event : null;
    hasMoved = false;
  });
  window.addEventListener("pointermove", event => {
    if (!last || !event.buttons) return;
    const x = event.clientX - last.clientX;
    const y = event.clientY - last.clientY;
    if (!hasMoved && Math.hypot(x, y) < 4) return;
    hasMoved = true;
    last = event;
    move(x, y);
  });
  for (const end of ["pointerup", "pointercancel"]) window.addEventListener(end, () => { last = null; });
  node.addEventListener("click", event => {
    if (!hasMoved) click(event);
    hasMoved = false;
  });
}
