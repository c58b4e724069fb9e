// The run as lanes, and how each is painted. Painting looks up one mark for each pixel at most, so
// its time does not grow with the length of the run.
/* global data, titleOf, counterpartsOf, figureOf, figureName */
/* exported buildLanes, countUpTo, markText, paintLane, paintText, LANE_HEIGHT */
"use strict";

const LANE_HEIGHT = 26;
const LANE_COLOURS = { input: "#1d4ed8", output: "#b4235a", variable: "#2f7d6b" };

// mark = [time, element, owner, value, isIgnored]. Element 0 ends a stay without starting another.
function markText([, element, owner, value, isIgnored], isBrief = false) {
  const figure = figureOf(element, owner);
  if (!figure) return "";
  const name = isBrief ? figure.name : figureName(figure);
  if (figure.kind === "state") return isBrief ? name : "→ " + name;
  if (figure.kind === "variable") return isBrief ? value : `${name} = ${value}`;
  return (figure.kind === "input" ? "?" : "!") + name + (value ? " " + value : "") + (isIgnored ? " (ignored)" : "");
}

// The variable of a region goes by the state around it and, among several, by its name or position.
function stateLaneName(owner) {
  if (data.elements[owner].type !== "Variable") return "state";
  const [region] = counterpartsOf(owner);
  if (!region) return titleOf(owner);
  const { name, parent } = data.elements[region];
  if (!parent) return titleOf(region);
  const siblings = data.elements[parent].features.find(feature => feature.includes(region));
  return titleOf(parent) + (siblings.length > 2 ? ` / ${name || siblings.indexOf(region)}` : "");
}

function laneName(figure) {
  const own = { state: stateLaneName(figure.owner), input: "inputs", output: "outputs", variable: figure.name }[figure.kind];
  return (figure.component ? figure.component + ": " : "") + own;
}

// Each lane lists the positions of its marks. One in which nothing happened is left out.
function buildLanes() {
  const lanes = new Map();
  const keyOf = figure => figure.kind + (figure.kind === "variable" ? figure.element : figure.owner);
  const kinds = ["state", "variable", "input", "output"];
  const components = new Map([...new Set(data.run.figures.map(figure => figure.component))].map((name, rank) => [name, rank]));
  for (const figure of data.run.figures.filter(each => kinds.includes(each.kind))) {
    const rank = components.get(figure.component) * kinds.length + kinds.indexOf(figure.kind);
    if (!lanes.has(keyOf(figure))) lanes.set(keyOf(figure), { kind: figure.kind, name: laneName(figure), rank, positions: [] });
    figure.lane = lanes.get(keyOf(figure));
  }
  data.run.marks.forEach(([, element, owner], position) => {
    const figure = figureOf(element, owner);
    const lane = element ? figure && figure.lane : lanes.get("state" + owner);
    if (lane) lane.positions.push(position);
  });
  return [...lanes.values()].filter(lane => lane.positions.length > 0).sort((a, b) => a.rank - b.rank);
}

// How many of the items, which are in order, have a key of at most `limit`.
function countUpTo(items, limit, keyOf) {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyOf(items[middle]) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

function paintText(pen, text, left, right, top, colour) {
  if (right - left < 24) return;
  const fitting = Math.floor(text.length * (right - left - 7) / pen.measureText(text).width);
  pen.fillStyle = colour;
  pen.fillText(fitting >= text.length ? text : text.slice(0, Math.max(1, fitting - 2)) + "…", left + 4, top + LANE_HEIGHT / 2);
}

function paintStay(pen, mark, left, right, top, isPicked) {
  if (!mark[1]) return;
  pen.fillStyle = isPicked ? "#1d4ed8" : `hsl(${mark[1] * 137.5 % 360}, 62%, 84%)`;
  pen.fillRect(left, top + 3, right - left > 3 ? right - left - 1 : Math.max(1, right - left), LANE_HEIGHT - 6);
  paintText(pen, markText(mark, true), left, right, top, isPicked ? "white" : "#1f2937");
}

function paintEvent(pen, mark, left, right, top, isPicked, colour) {
  const tint = mark[4] ? "#8b95a5" : colour;
  pen.fillStyle = isPicked ? "#1f2937" : tint;
  pen.fillRect(left - 0.5, top + (isPicked ? 2 : 6), isPicked ? 3 : 1.5, LANE_HEIGHT - (isPicked ? 4 : 12));
  paintText(pen, markText(mark, true), left, right, top, tint);
}

// `scale` converts between times and pixels, and says where the lane starts and ends.
function paintLane(pen, lane, top, scale, picked) {
  const { marks } = data.run;
  const { positions } = lane;
  const timeOf = position => marks[position][0];
  let index = Math.max(0, countUpTo(positions, scale.timeAt(scale.left - 1), timeOf) - 1);
  while (index < positions.length) {
    const start = scale.pixelAt(timeOf(positions[index]));
    if (start > scale.right) break;
    const left = Math.max(start, scale.left);
    // Of the marks within one pixel, the last is shown.
    if (start >= scale.left - 1) index = Math.max(index, countUpTo(positions, scale.timeAt(Math.floor(left) + 1), timeOf) - 1);
    const mark = marks[positions[index++]];
    const right = Math.min(scale.right, scale.pixelAt(index < positions.length ? timeOf(positions[index]) : scale.end));
    if (lane.kind === "state") paintStay(pen, mark, left, right, top, picked.has(mark[1]));
    else if (start >= scale.left - 1) paintEvent(pen, mark, left, right, top, picked.has(mark[1]), LANE_COLOURS[lane.kind]);
    else if (lane.kind === "variable") paintText(pen, markText(mark, true), left, right, top, LANE_COLOURS.variable);
  }
}
