// Uses a report as a person would, by clicks and keys, and writes down what was not as expected.
"use strict";

const failures = [];
let checks = 0;
window.addEventListener("error", event => failures.push(event.message));

const one = selector => document.querySelector(selector);
const all = selector => [...document.querySelectorAll(selector)];
const words = node => [...node.querySelectorAll("text")].map(text => text.textContent).join(" ");
const marked = selector => all(selector).map(words).sort();
const shape = (side, text) => all(`#${side} [data-element]`).find(node => words(node) === text);

function expect(what, found, wanted) {
  checks++;
  const fits = wanted instanceof RegExp ? wanted.test(found) : JSON.stringify(found) === JSON.stringify(wanted);
  if (!fits) failures.push(`${what}: expected ${wanted}, found ${found}`);
}

// Clicks whatever the browser has on top at that point.
function click(node, across = 0.5, down = null) {
  const box = node.getBoundingClientRect();
  const point = { clientX: box.left + across * box.width, clientY: box.top + (down || box.height / 2), bubbles: true };
  document.elementFromPoint(point.clientX, point.clientY).dispatchEvent(new MouseEvent("click", point));
}

function press(...keys) {
  for (const key of keys) {
    document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true }));
  }
}

function find(text) {
  document.activeElement.blur();
  press("/");
  document.activeElement.value = text;
  press("Enter");
}

function isInSight(selector) {
  const box = one(selector).getBoundingClientRect();
  const stage = one(selector).closest(".stage").getBoundingClientRect();
  return box.left >= stage.left && box.right <= stage.right && box.top >= stage.top && box.bottom <= stage.bottom && box.height > 15;
}

const openView = id => click(one(`[aria-controls=${id}]`));

const scenes = {
  picking() {
    click(shape("source", "Menú"));
    expect("the counterpart of a state", marked("#devs .tied"), ["Menú ta = ∞"]);
    expect("its relation", one("aside pre").textContent, /^top relation StateToState {[^]*\n}$/);
    click(shape("source", "BotónApagar / Apagar").querySelector("text"));
    expect("the counterparts of an arrow", marked("#devs .tied"), ["!Apagar", "?BotónApagar", "Ocioso-Apagado ta = 0"]);
    click(one("#devs [data-zoom='0']"));
    click(shape("devs", "Menú-Ocioso ta = 0"));
    expect("the way back", marked("#source .tied"), ["BotónSalir / ExpulsarTarjeta"]);
    expect("the relation back", one("aside summary").textContent, "TriggeredToMediatorState");
  },

  keyboard() {
    find("autenticacion");
    expect("a search without the accent", marked("#source .picked"), ["Autenticación lifeTime 30"]);
    one("#source .stage").focus();
    press("ArrowRight");
    expect("the next state", marked("#source .picked"), ["Menú"]);
    press("Enter");
    expect("Enter crosses over", [marked("#devs .picked"), document.activeElement === one("#devs .stage")], [["Menú ta = ∞"], true]);
    const width = () => one("#devs svg").viewBox.baseVal.width;
    const before = width();
    press("+");
    expect("plus zooms in", width() < before, true);
    press("Escape");
    expect("Escape picks nothing", all(".stage .picked, .stage .tied").length, 0);
    one("#canvas").focus();
    press("Home", "ArrowRight");
    expect("the first input", one("#log [aria-current]").textContent, "1?BotónEncender");
    expect("the state before it acts", marked("#source .active"), ["Apagado"]);
    press("ArrowRight", "ArrowRight");
    expect("the state after it", marked(".stage .active"), ["Prueba lifeTime 10", "Prueba ta = 10"]);
  },

  findings() {
    expect("the verdict", one("#verdict").textContent, "Inconsistent: 2 findings");
    expect("marks on the source", marked("#source .faulty"), ["Prueba lifeTime 10"]);
    expect("marks on DEVS", marked("#devs .faulty"), ["Extra ta = ∞", "Prueba ta = 12"]);
    expect("badges", all(".badge").length, 3);
    click(all("#findings .link")[1]);
    expect("a finding leads to its element", [marked("#devs .picked"), isInSight("#devs .picked")], [["Extra ta = ∞"], true]);
  },

  statechart() {
    Object.assign(one("#time"), { value: 4 }).dispatchEvent(new Event("change"));
    expect("the active states", marked("#source .active").map(text => text.split(" ")[0]), ["Counting", "Loaded", "Playing", "Ready"]);
    click(one("#canvas"), 0.9, 22 + 13);
    expect("a click on a stay", marked("#source .tied"), ["Loaded"]);
  },

  alone() {
    expect("a state, a transition and two inputs", one("[aria-controls=unreached]").textContent, "Never reached (4)");
    expect("no source", [one("#source").hidden, one("#verdict").hidden], [true, true]);
    find("full");
    expect("a search opens the component", [one("#devs select").value, marked(".stage .picked")], ["buffer", ["full ta = waiting * 2"]]);
    find("goods");
    expect("and the whole again", [one("#devs select").value, marked(".stage .picked")], ["plant", ["goods"]]);
  },

  net() {
    click(shape("source", "p1 Integer ● 10"));
    expect("a place's net opens", one("#devs select").value, "D1");
    expect("and its variable is marked", marked("#devs .tied").join(), /p1 : Sequence\(Integer\)/);
  },

  text(names) {
    openView("figures");
    expect("names in the table", all("#figures table:first-child .link").map(link => link.textContent).sort(), names.sort());
    for (const name of names) {
      all("#figures .link").find(link => link.textContent === name).click();
      expect("a name in the panel", one("aside h2").textContent, name);
    }
    expect("no markup of the user's", all("img, .stage b, aside b, h1 i").length, 0);
  },

  large() {
    find("S123");
    expect("found on both sides", [marked("#source .picked"), isInSight("#source .picked"), isInSight("#devs .tied.node")], [["S123"], true, true]);
    one("#canvas").focus();
    press("End", ..."++++++++++++");
    expect("the end of the run", one("#log [aria-current]").textContent, /^100000/);
    openView("unreached");
    expect("never reached", one("#unreached ul").textContent, "Lost");
    expect("and faded", marked("#source .node.unreached"), ["Lost"]);
    openView("figures");
    const rows = () => all("#figures table:first-child tbody .link").length;
    const first = rows();
    one("#figures tbody button:not(.link)").click();
    expect("a long table comes in portions", [first, rows() >= 500], [50, true]);
  },
};

window.drive = (scene, argument) => {
  const loaded = performance.now();
  try {
    scenes[scene](argument);
  } catch (error) {
    failures.push(error.stack);
  }
  document.body.dataset.outcome = JSON.stringify({ checks, failures, loaded, used: performance.now() - loaded });
};
