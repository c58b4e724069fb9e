// One side's pictures: showing, moving and marking them, and picking in them.
/* global data, byId, make, grouped, titleOf, pick, onKeys, onDrag */
/* exported Pane */
"use strict";

const READABLE_SCALE = 0.55;

function makeShape(tag, attributes) {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const name of Object.keys(attributes)) shape.setAttribute(name, attributes[name]);
  return shape;
}

// The templates name a shape's element in its id, and any others that it stands for as classes.
function elementsOf(shape) {
  return [shape.id, ...shape.classList].map(name => /^(?:a_)?e(\d+)$/.exec(name)).filter(Boolean).map(match => Number(match[1]));
}

const isArrow = shapes => shapes.some(shape => shape.classList.contains("edge"));

// A thin line is hard to hit, so a wide and unseen one lies under it.
function widen(edge) {
  const line = edge.querySelector("path");
  if (line) edge.prepend(makeShape("path", { class: "reach", fill: "none", d: line.getAttribute("d") }));
}

function readPicture(text) {
  const svg = document.importNode(new DOMParser().parseFromString(text, "image/svg+xml").documentElement, true);
  const groups = [...svg.querySelectorAll("g:not(.graph)")];
  const shapes = grouped(groups, elementsOf);
  for (const group of groups) {
    const [element] = elementsOf(group);
    if (element) group.dataset.element = element;
    if (element && group.classList.contains("edge")) widen(group);
  }
  for (const node of svg.querySelectorAll("[id]")) node.removeAttribute("id");
  for (const title of svg.querySelectorAll("title")) title.remove();
  svg.setAttribute("aria-hidden", "true");
  const { width, height } = svg.viewBox.baseVal;
  // The arrow keys visit the states first, and then the arrows.
  const rank = element => Number(isArrow(shapes.get(element)));
  const order = [...shapes.keys()].sort((a, b) => rank(a) - rank(b) || a - b);
  return { svg, shapes, order, width, height, view: null };
}

class Pane {
  // `cross` is called to go from the picked element to the other side.
  constructor(holder, heading, pictures, cross) {
    holder.append(byId("pane").content.cloneNode(true));
    holder.querySelector("h2").textContent = heading;
    this.pictures = pictures;
    this.bySubject = new Map(pictures.map(picture => [picture.subject, picture]));
    this.stage = holder.querySelector(".stage");
    this.stage.setAttribute("aria-label", `${heading}. The arrow keys pick an element; Enter goes to its counterpart.`);
    this.chooser = holder.querySelector("select");
    this.chooser.hidden = pictures.length < 2;
    this.marks = new Map();
    this.current = 0;
    this.sheet = null;
    if (pictures.length === 0) {
      this.stage.append(make("p", { className: "quiet" }, "This model is empty."));
      return;
    }
    for (const picture of pictures) this.chooser.append(make("option", {}, titleOf(picture.subject)));
    this.chooser.onchange = () => this.show(pictures[this.chooser.selectedIndex]);
    for (const button of holder.querySelectorAll("[data-zoom]")) {
      button.onclick = () => (Number(button.dataset.zoom) ? this.zoom(Number(button.dataset.zoom)) : this.fit());
    }
    this.listen(cross);
    this.show(pictures[0]);
    new ResizeObserver(() => this.place()).observe(this.stage);
  }

  listen(cross) {
    const elementAt = event => {
      const shape = event.target.closest("[data-element]");
      return shape ? Number(shape.dataset.element) : 0;
    };
    onDrag(this.stage, (x, y) => this.pan(-x, -y), event => pick(elementAt(event), this));
    this.stage.addEventListener("dblclick", event => this.open(elementAt(event)));
    this.stage.addEventListener("wheel", event => {
      event.preventDefault();
      const box = this.stage.getBoundingClientRect();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)),
        event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2);
    }, { passive: false });
    onKeys(this.stage, {
      "ArrowRight": () => this.step(1), "ArrowDown": () => this.step(1),
      "ArrowLeft": () => this.step(-1), "ArrowUp": () => this.step(-1),
      "Shift ArrowRight": () => this.pan(80, 0), "Shift ArrowLeft": () => this.pan(-80, 0),
      "Shift ArrowDown": () => this.pan(0, 80), "Shift ArrowUp": () => this.pan(0, -80),
      "+": () => this.zoom(1.4), "=": () => this.zoom(1.4), "-": () => this.zoom(0.7), "0": () => this.fit(),
      "Enter": () => cross(this),
    });
  }

  show(picture) {
    if (picture === this.picture) return;
    const isNew = !picture.sheet;
    this.picture = picture;
    this.sheet = picture.sheet = picture.sheet || readPicture(picture.svg);
    this.stage.replaceChildren(this.sheet.svg);
    this.chooser.selectedIndex = this.pictures.indexOf(picture);
    this.place();
    for (const name of this.marks.keys()) this.paint(name);
    if (isNew) this.addBadges();
  }

  // Shows the inside of a component.
  open(element) {
    if (this.bySubject.has(element)) this.show(this.bySubject.get(element));
  }

  // An element without a shape is shown by the nearest thing around it that has one.
  shapesFor(element) {
    for (; element && element !== this.picture.subject; element = data.elements[element].parent) {
      if (this.sheet.shapes.has(element)) return this.sheet.shapes.get(element);
    }
    return [];
  }

  // With `isExact`, a mark does not pass to what is around its element.
  mark(name, elements, isExact = false) {
    this.marks.set(name, { elements, isExact });
    if (this.sheet) this.paint(name);
  }

  paint(name) {
    const { elements, isExact } = this.marks.get(name);
    for (const shape of this.sheet.svg.querySelectorAll("." + name)) shape.classList.remove(name);
    for (const element of elements) {
      for (const shape of isExact ? this.sheet.shapes.get(element) || [] : this.shapesFor(element)) shape.classList.add(name);
    }
  }

  // So that a finding is not told by colour alone.
  addBadges() {
    if (!this.sheet) return;
    const faulty = grouped(this.sheet.svg.querySelectorAll(".faulty"), shape => [shape.dataset.element]);
    const spots = [...faulty.values()].map(([shape]) => {
      const line = shape.querySelector(".reach");
      const box = shape.getBBox();
      return line ? line.getPointAtLength(line.getTotalLength() / 3) : { x: box.x + box.width, y: box.y };
    });
    for (const { x, y } of spots) {
      const badge = makeShape("g", { class: "badge", transform: `translate(${x} ${y})` });
      badge.append(makeShape("circle", { r: 9 }), makeShape("text", { y: 4.5 }));
      badge.lastChild.textContent = "!";
      this.sheet.svg.querySelector(".graph").append(badge);
    }
  }

  // The first of the elements that is drawn as a box, or else at all, or else the first.
  clearest(elements) {
    const drawn = elements.filter(element => this.sheet && this.sheet.shapes.has(element));
    return drawn.find(element => !isArrow(this.sheet.shapes.get(element))) || drawn[0] || elements[0] || 0;
  }

  // Brings an element into sight, in another picture if need be.
  reveal(element) {
    if (!this.sheet) return;
    let owner = element;
    while (owner && !this.sheet.shapes.has(element) && !this.bySubject.has(owner)) owner = data.elements[owner].parent;
    if (!this.sheet.shapes.has(element)) this.open(owner);
    const [shape] = this.shapesFor(element);
    if (!shape) return;
    const stage = this.stage.getBoundingClientRect();
    const box = shape.getBoundingClientRect();
    const view = this.view();
    const isInside = box.left >= stage.left && box.right <= stage.right && box.top >= stage.top && box.bottom <= stage.bottom;
    if (isInside && view.scale >= READABLE_SCALE) return;
    const fitting = 0.9 * view.scale * Math.min(stage.width / box.width, stage.height / box.height);
    this.move({
      x: view.x + (box.left + box.width / 2 - stage.left - stage.width / 2) / view.scale,
      y: view.y + (box.top + box.height / 2 - stage.top - stage.height / 2) / view.scale,
      scale: Math.min(view.scale < READABLE_SCALE ? 0.9 : view.scale, fitting),
    });
  }

  step(direction) {
    const { order } = this.sheet;
    const position = order.indexOf(this.current);
    const next = position < 0 && direction < 0 ? order.length - 1 : (position + direction + order.length) % order.length;
    if (order.length > 0) pick(order[next]);
  }

  // A view is the point in the middle, and pixels for each unit of the picture. Without one, all shows.
  whole() {
    const { width, height } = this.sheet;
    const scale = Math.min(1.4, this.stage.clientWidth / width, this.stage.clientHeight / height);
    return { x: width / 2, y: height / 2, scale: scale || 1 };
  }

  view() {
    return this.sheet.view || this.whole();
  }

  move(view) {
    this.sheet.view = view;
    this.place();
  }

  place() {
    const { x, y, scale } = this.view();
    const width = this.stage.clientWidth / scale;
    const height = this.stage.clientHeight / scale;
    this.sheet.svg.setAttribute("viewBox", `${x - width / 2} ${y - height / 2} ${width} ${height}`);
  }

  fit() {
    this.move(null);
  }

  pan(right, down) {
    const { x, y, scale } = this.view();
    this.move({ x: x + right / scale, y: y + down / scale, scale });
  }

  // The point that is `right` and `down` pixels from the middle stays where it is.
  zoom(factor, right = 0, down = 0) {
    const view = this.view();
    const scale = Math.min(6, Math.max(this.whole().scale / 2, view.scale * factor));
    const shift = 1 / view.scale - 1 / scale;
    this.move({ x: view.x + right * shift, y: view.y + down * shift, scale });
  }
}
