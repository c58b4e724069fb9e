// The timeline: its axis, its cursor, and the list of happenings around the cursor.
/* global data, byId, make, figureOf, pick, showNumber, say, onKeys, onDrag, buildLanes, countUpTo, markText,
   paintLane, paintText, LANE_HEIGHT */
/* exported Timeline */
"use strict";

const AXIS_HEIGHT = 22;
const LANES_AT_ONCE = 40;
const LOG_REACH = 15;

class Timeline {
  // `onMove` is told the states that are active at the cursor.
  constructor(onMove) {
    this.marks = data.run.marks;
    this.shown = [...this.marks.keys()].filter(position => this.figureAt(position));
    this.lanes = buildLanes();
    this.end = data.run.cut === null ? data.run.end : data.run.cut;
    this.onMove = onMove;
    this.canvas = byId("canvas");
    this.picked = new Set();
    this.firstLane = 0;
    this.cursor = -1; // in `shown`
    this.time = null;
    this.listen();
    this.offerLanes();
    this.fit();
    this.fillLog();
    new ResizeObserver(() => this.paint()).observe(this.canvas.parentNode);
  }

  figureAt(position) {
    return figureOf(this.marks[position][1], this.marks[position][2]);
  }

  listen() {
    const step = count => () => this.goTo(this.cursor + count);
    const zoom = factor => () => this.zoom(factor, this.time === null ? this.start + this.span / 2 : this.time);
    const timeAt = event => this.scale().timeAt(event.offsetX);
    byId("earlier").onclick = step(-1);
    byId("later").onclick = step(1);
    byId("closer").onclick = zoom(2);
    byId("wider").onclick = zoom(0.5);
    byId("whole").onclick = () => this.fit();
    byId("time").onchange = event => this.goToTime(event.target.valueAsNumber || 0);
    onKeys(this.canvas, {
      "ArrowLeft": step(-1), "ArrowRight": step(1), "PageUp": step(-100), "PageDown": step(100),
      "Home": step(-Infinity), "End": step(Infinity),
      "Shift ArrowLeft": () => this.view(this.start - this.span / 4, this.span),
      "Shift ArrowRight": () => this.view(this.start + this.span / 4, this.span),
      "+": zoom(2), "=": zoom(2), "-": zoom(0.5), "0": () => this.fit(),
      "Enter": () => this.cursor >= 0 && pick(this.marks[this.shown[this.cursor]][1]),
    });
    onDrag(this.canvas, right => this.view(this.scale().timeAt(this.scale().left - right), this.span), event => {
      const mark = this.markUnder(event);
      this.goToTime(timeAt(event));
      if (mark) pick(mark[1]);
    });
    this.canvas.addEventListener("mousemove", event => {
      const mark = this.markUnder(event);
      byId("pointed").textContent = mark ? `${showNumber(mark[0])} ${markText(mark)}` : "";
    });
    // Over the names of the lanes, the wheel scrolls them.
    this.canvas.addEventListener("wheel", event => {
      if (event.offsetX < this.scale().left) return;
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.08 : 0.004)), timeAt(event));
    }, { passive: false });
  }

  offerLanes() {
    const chooser = byId("lanes");
    for (let first = 0; first < this.lanes.length; first += LANES_AT_ONCE) {
      chooser.append(make("option", {}, `Lanes from ${this.lanes[first].name}`));
    }
    chooser.hidden = chooser.length < 2;
    chooser.onchange = () => {
      this.firstLane = chooser.selectedIndex * LANES_AT_ONCE;
      this.paint();
    };
  }

  // The stay that the pointer is in, or the event that it is near.
  markUnder({ offsetX, offsetY }) {
    const lane = offsetY > AXIS_HEIGHT && this.lanes[this.firstLane + Math.floor((offsetY - AXIS_HEIGHT) / LANE_HEIGHT)];
    const scale = this.scale();
    if (!lane || offsetX < scale.left) return null;
    const isEvent = lane.kind === "input" || lane.kind === "output";
    const count = countUpTo(lane.positions, scale.timeAt(offsetX + (isEvent ? 4 : 0)), position => this.marks[position][0]);
    const mark = this.marks[lane.positions[count - 1]];
    return mark && mark[1] && !(isEvent && offsetX - scale.pixelAt(mark[0]) > 60) ? mark : null;
  }

  scale() {
    const left = Math.min(170, this.canvas.clientWidth / 4);
    const right = this.canvas.clientWidth - 30;
    const pixels = (right - left) / this.span;
    return {
      left, right, end: this.end,
      pixelAt: time => left + (time - this.start) * pixels,
      timeAt: pixel => this.start + (pixel - left) / pixels,
    };
  }

  view(start, span) {
    this.span = span;
    this.start = Math.max(0, Math.min(start, this.end - span));
    this.paint();
  }

  fit() {
    this.view(0, this.end || 1);
  }

  zoom(factor, around) {
    const whole = this.end || 1;
    const span = Math.min(whole, Math.max(whole * 1e-10, this.span / factor));
    this.view(around - (around - this.start) * span / this.span, span);
  }

  goToTime(wanted) {
    const time = Math.max(0, Math.min(wanted, this.end));
    this.setCursor(countUpTo(this.shown, time, position => this.marks[position][0]) - 1, time, Infinity);
  }

  goTo(wanted) {
    if (this.shown.length === 0) return;
    const cursor = Math.max(0, Math.min(wanted, this.shown.length - 1));
    const mark = this.marks[this.shown[cursor]];
    this.setCursor(cursor, mark[0], this.shown[cursor]);
    say(`${showNumber(mark[0])} ${markText(mark)}`);
  }

  // Of the marks at `time`, those up to the position `last` have happened.
  setCursor(cursor, time, last) {
    this.cursor = cursor;
    this.time = time;
    byId("time").value = showNumber(time);
    const limit = Math.min(last, countUpTo(this.marks, time, mark => mark[0]) - 1);
    const latest = lane => this.marks[lane.positions[countUpTo(lane.positions, limit, position => position) - 1]];
    this.onMove(this.lanes.filter(lane => lane.kind === "state").map(latest).filter(mark => mark && mark[1]).map(mark => mark[1]));
    const isInSight = time >= this.start && time <= this.start + this.span;
    this.view(isInSight ? this.start : time - this.span / 2, this.span);
    this.fillLog();
  }

  fillLog() {
    const first = Math.max(0, this.cursor - LOG_REACH);
    const lines = this.shown.slice(first, first + 2 * LOG_REACH).map((position, offset) =>
      make("li", { onclick: () => this.goTo(first + offset) },
        make("span", {}, showNumber(this.marks[position][0])),
        make("span", { className: this.figureAt(position).kind }, markText(this.marks[position]))));
    const log = byId("log");
    log.replaceChildren(...lines);
    const current = lines[this.cursor - first];
    if (!current) return;
    current.setAttribute("aria-current", "true");
    log.scrollTop = current.offsetTop - log.clientHeight / 2;
  }

  highlight(elements) {
    this.picked = new Set(elements);
    this.paint();
  }

  // Ticks are 1, 2 or 5 times a power of ten apart.
  paintAxis(pen, scale, height) {
    const least = this.span * 90 / (scale.right - scale.left);
    const power = 10 ** Math.floor(Math.log10(least));
    const gap = [1, 2, 5, 10].map(factor => factor * power).find(each => each >= least);
    pen.textAlign = "center";
    for (let tick = Math.ceil(this.start / gap); tick * gap <= this.start + this.span; tick++) {
      const x = Math.round(scale.pixelAt(tick * gap));
      pen.fillStyle = "#e8ecf3";
      pen.fillRect(x, AXIS_HEIGHT - 3, 1, height);
      pen.fillStyle = "#5b6675";
      pen.fillText(String(Number((tick * gap).toPrecision(14))), x, AXIS_HEIGHT / 2);
    }
    pen.textAlign = "left";
  }

  paint() {
    const { canvas } = this;
    if (canvas.clientWidth < 100) return;
    const lanes = this.lanes.slice(this.firstLane, this.firstLane + LANES_AT_ONCE);
    const height = AXIS_HEIGHT + Math.max(1, lanes.length) * LANE_HEIGHT + 4;
    canvas.style.height = height + "px";
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = canvas.getContext("2d");
    const scale = this.scale();
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "12px Helvetica, Arial, sans-serif";
    pen.textBaseline = "middle";
    this.paintAxis(pen, scale, height);
    lanes.forEach((lane, row) => {
      const top = AXIS_HEIGHT + row * LANE_HEIGHT;
      paintText(pen, lane.name, 6, scale.left - 4, top, "#1f2937");
      paintLane(pen, lane, top, scale, this.picked);
    });
    if (this.time === null || this.time < this.start) return;
    pen.fillStyle = "#ca8a04";
    pen.fillRect(scale.pixelAt(this.time) - 1, AXIS_HEIGHT - 4, 2, height);
  }
}
