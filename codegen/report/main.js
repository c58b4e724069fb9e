// Puts the parts together, and passes a pick from one to all the others.
/* global data, byId, make, grouped, isSource, endsOf, titleOf, counterpartsOf, tiedThrough, figureOf, problems, pick, onPick,
   showNumber, plural, say, onKeys, Pane, Timeline, showDetails, showSearch, fillFindings, fillFigures,
   fillUnreached, unreachedFigures, UNREACHED_TITLES */
"use strict";

const panes = [];
const arrowsAt = grouped([...data.elements.keys()].slice(1), endsOf);
let timeline = null;

const onSide = (pane, elements) => elements.filter(element => isSource(element) === pane.isSource);

function markAll(name, elements, isExact) {
  for (const pane of panes) pane.mark(name, onSide(pane, elements), isExact);
}

// Enter in a picture goes to the counterpart or, without one, into a component.
function cross(pane) {
  const other = panes.find(each => each !== pane);
  if (!other || !other.current) {
    pane.open(pane.current);
    return;
  }
  other.stage.focus();
  pick(other.current);
}

function addPane(id, heading, pictures) {
  panes.push(Object.assign(new Pane(byId(id), heading, pictures, cross), { isSource: id === "source" }));
}

function followPick(element, origin, others) {
  const tied = element ? [...others, ...counterpartsOf(tiedThrough(element))] : [];
  markAll("picked", element ? [element] : []);
  markAll("tied", tied);
  markAll("near", [element, ...tied].flatMap(each => arrowsAt.get(each) || []), true);
  for (const pane of panes) {
    const own = onSide(pane, element ? [element, ...tied] : []);
    pane.current = own.includes(element) ? element : pane.clearest(own);
    if (pane.current && pane !== origin) pane.reveal(pane.current);
  }
  if (timeline) timeline.highlight([element, ...tied]);
  showDetails(element);
  say(element ? `${data.elements[element].type} ${titleOf(element)}, ${plural(tied.length, "counterpart")}` : "");
}

// A source element was never reached if that holds of all its counterparts that the run counted.
function unreachedElements() {
  const wasSeen = new Set(data.run.figures.filter(figure => figure.count > 0).map(figure => figure.element));
  const unseen = [...unreachedFigures("state"), ...unreachedFigures("transition")]
    .map(figure => figure.element).filter(element => !wasSeen.has(element));
  const isReached = source => counterpartsOf(source).some(other => wasSeen.has(other) && figureOf(other).kind === "state");
  return [...unseen, ...unseen.flatMap(counterpartsOf).filter(source => !isReached(source))];
}

// Pressing the open tab closes it, which leaves the room to the pictures.
function openTab(id) {
  for (const tab of byId("tabs").children) {
    const view = byId(tab.getAttribute("aria-controls"));
    view.hidden = view.id !== id;
    tab.setAttribute("aria-expanded", !view.hidden);
  }
}

function addTab(id, text) {
  const tab = make("button", { onclick: () => openTab(byId(id).hidden ? id : null) }, text);
  tab.setAttribute("aria-controls", id);
  byId("tabs").append(tab);
}

function startViews() {
  if (data.run) {
    addTab("timeline", "Timeline");
    addTab("figures", "Time in each state");
    addTab("unreached", `Never reached (${Object.keys(UNREACHED_TITLES).flatMap(unreachedFigures).length})`);
    fillFigures(byId("figures"));
    fillUnreached(byId("unreached"));
  }
  addTab("findings", data.warnings.length ? `Findings and warnings (${problems.length})` : `Findings (${problems.length})`);
  fillFindings(byId("findings"));
  if (data.findings && data.findings.length) openTab("findings");
  else openTab(data.run ? "timeline" : null);
}

function startHeader() {
  document.title = `${data.model} · Relata report`;
  byId("title").textContent = data.model;
  byId("subtitle").textContent = [
    data.against && `against ${data.against}`,
    data.run && `run to time ${showNumber(data.run.end)}${data.events ? " with " + data.events : ""}`,
    data.run && data.run.cut !== null && `the timeline ends at ${showNumber(data.run.cut)}`,
  ].filter(Boolean).join(" · ");
  if (!data.rules) return;
  const count = data.findings.length;
  Object.assign(byId("verdict"), {
    hidden: false, className: count ? "bad" : "", onclick: () => openTab("findings"),
    textContent: count ? `Inconsistent: ${plural(count, "finding")}` : "Consistent",
  });
}

function startSearch() {
  const search = byId("search");
  const firstResult = () => search.value.trim() && byId("details").querySelector(".link");
  const refresh = () => (search.value.trim() ? showSearch(search.value) : showDetails(0));
  const onFirst = action => () => {
    refresh();
    if (firstResult()) firstResult()[action]();
  };
  search.oninput = refresh;
  onKeys(search, { Enter: onFirst("click"), ArrowDown: onFirst("focus") });
  document.addEventListener("keydown", event => {
    if (event.key === "Escape") pick(0);
    if (event.key !== "/" || event.target === search) return;
    event.preventDefault();
    search.focus();
    search.select();
  });
}

startHeader();
startViews();
startSearch();
byId("source").hidden = !data.rules;
if (data.rules) addPane("source", "Source model", data.sourcePictures);
addPane("devs", data.against ? `DEVS model: ${data.against}` : "DEVS model", data.devsPictures);
markAll("faulty", (data.findings || []).flatMap(finding => [finding.element, finding.counterpart]).filter(Boolean));
for (const pane of panes) pane.addBadges();
if (data.run) {
  markAll("unreached", unreachedElements(), true);
  timeline = new Timeline(states => markAll("active", [...states, ...states.flatMap(counterpartsOf)], true));
}
onPick(followPick);
showDetails(0);
