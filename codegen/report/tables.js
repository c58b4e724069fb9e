// The views that are lists: the figures of the run, what was never reached, and the findings.
/* global data, make, figureName, problems, linkTo, longList, showNumber, titleOf */
/* exported problemItem, fillFindings, fillFigures, fillUnreached, unreachedFigures, UNREACHED_TITLES */
"use strict";

function problemText(problem) {
  if (problem.kind === "warning") return problem.message + (problem.hint ? ` (${problem.hint})` : "");
  if (problem.kind === "surplus") return `Found ${problem.found}, which no match accounts for.`;
  if (problem.kind === "refused") return problem.found;
  return `Expected ${problem.expected}, but found ${problem.found}.`;
}

function problemItem(problem) {
  const { kind, element, counterpart, relation, place, rule } = problem;
  const where = [place, relation, rule].filter(Boolean).join(" · ");
  return make("li", { className: "finding " + kind },
    make("b", {}, kind),
    element ? linkTo(element, titleOf(element), counterpart ? [counterpart] : []) : null,
    make("span", { className: "quiet" }, " " + where),
    make("div", {}, problemText(problem)));
}

function fillFindings(view) {
  if (data.rules && data.findings.length === 0) {
    view.append(make("p", {}, `The models agree: every relation of ${data.rules} holds, and nothing is surplus.`));
  } else if (!data.rules) {
    view.append(make("p", {}, "This is a DEVS model without a source, so there is nothing to check it against."));
  }
  view.append(longList(make("ul"), problems, problemItem));
}

const figuresOfKind = kind => data.run.figures.filter(figure => figure.kind === kind);
const figureLink = figure => linkTo(figure.element, figureName(figure));

function shareCell(figure) {
  const bar = make("i");
  bar.style.width = 100 * figure.share + "%";
  return make("span", {}, (100 * figure.share).toFixed(1) + "%", make("span", { className: "bar" }, bar));
}

// `columns` leads from a heading to a member of the figures. One that none of them has is left out.
function figureTable(title, figures, columns) {
  if (figures.length === 0) return "";
  const shown = Object.entries(columns).filter(([, member]) => figures.some(figure => member in figure));
  const cell = (figure, member) => make("td", {}, member === "share" ? shareCell(figure) : showNumber(figure[member]));
  const row = figure => make("tr", {}, make("td", {}, figureLink(figure)), ...shown.map(([, member]) => cell(figure, member)));
  const headings = [title, ...shown.map(([heading]) => heading)].map(heading => make("th", { scope: "col" }, heading));
  return make("table", {}, make("thead", {}, make("tr", {}, ...headings)), longList(make("tbody"), figures, row));
}

function fillFigures(view) {
  const states = figuresOfKind("state").filter(figure => figure.count > 0).sort((a, b) => b.time - a.time);
  const values = { Mean: "mean", Min: "least", Max: "most" };
  view.append(
    figureTable("State", states, { Entered: "count", Time: "time", Share: "share" }),
    figureTable("Input", figuresOfKind("input"), { Received: "count", Ignored: "ignored" }),
    figureTable("Output", figuresOfKind("output"), { Sent: "count", ...values }),
    figureTable("Variable", figuresOfKind("variable"), { Assigned: "count", ...values }));
}

const unreachedFigures = kind => figuresOfKind(kind).filter(figure => figure.count === 0);

const UNREACHED_TITLES = {
  state: "States never reached", transition: "Transitions never taken",
  input: "Inputs never received", output: "Outputs never sent",
};

function fillUnreached(view) {
  for (const [kind, title] of Object.entries(UNREACHED_TITLES)) {
    const figures = unreachedFigures(kind);
    if (figures.length === 0 && kind !== "state") continue;
    view.append(make("div", {}, make("h3", {}, title),
      figures.length ? longList(make("ul"), figures, figure => make("li", {}, figureLink(figure))) : "None."));
  }
}
