// Runs the charts on standard input in XState, on a simulated clock, and prints their outputs.
const { createActor, createMachine, stateIn } = require("xstate");

function run({ config, inputs, until }) {
  let now = 0, n = 0, serial = 0;
  const timers = new Map(), trace = [];
  const clock = {
    setTimeout: (call, delay) => (timers.set(++serial, { call, due: now + delay }), serial),
    clearTimeout: (id) => timers.delete(id),
  };
  const advance = (time) => {
    for (;;) {
      const [next] = [...timers].sort((a, b) => a[1].due - b[1].due);
      if (!next || next[1].due > time) break;
      timers.delete(next[0]);
      now = next[1].due;
      next[1].call();
    }
    now = time;
  };
  const machine = createMachine(JSON.parse(JSON.stringify(config), (key, value) => {
    if (key !== "guard") return value;
    return value[0] === "in" ? stateIn("#" + value[1]) : () => n % value[1] === value[2];
  }), { actions: { act: (_, name) => (name === "n++" ? n++ : trace.push([now, name])) } });
  const actor = createActor(machine, { clock }).start();
  for (const [time, type] of inputs) {
    advance(time);
    actor.send({ type });
  }
  advance(until);
  return trace;
}

console.log(JSON.stringify(JSON.parse(require("fs").readFileSync(0, "utf8")).map(run)));
