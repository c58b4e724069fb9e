"""Seeded random statecharts give the same outputs in Relata and in XState.

XState follows SCXML, so the charts keep to where that agrees with UML. UML leaves the order among
orthogonal regions open, and SCXML fixes another than ours: for charts that have such regions, the
outputs of each instant are compared without their order.
"""
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

from statechart_reference import ZeroTimeLoop, reference_run
from statecharts import COMMON, Chart, lines_text, plantuml
from support import ROOT, relata

VERSION = "5.19.0"
MODELS = int(os.environ.get("RELATA_TEST_MODELS", 500))
PACKAGES = ROOT / "build/xstate"
MILLISECONDS = 1024  # to a unit of time, which makes every delay a whole number
UNTIL = 60


def actions(names):
    return [{"type": "act", "params": name} for name in names]


def transition_config(transition):
    config = {"actions": actions(transition.effect)}
    if transition.target:
        config.update(target="#" + transition.target.name, reenter=True)
    if transition.guard:
        guard = transition.guard
        config["guard"] = ["in", guard[1].name] if guard[0] == "in" else guard
    return config


def region_config(region):
    return {"initial": region.states[0].name,
            "states": {vertex.name: vertex_config(vertex) for vertex in region.vertices}}


def vertex_config(vertex):
    config = {"id": vertex.name, "entry": actions(vertex.entry), "exit": actions(vertex.exit),
              "on": {}, "after": {}}
    if vertex.kind.startswith("history"):
        config.update(type="history", history="deep" if "*" in vertex.kind else "shallow",
                      target=vertex.region.states[0].name)
    elif vertex.kind == "end":
        config["type"] = "final"
    elif len(vertex.regions) == 1:
        config.update(region_config(vertex.regions[0]))
    elif vertex.regions:
        config.update(type="parallel", states={
            f"R{index}": region_config(region) for index, region in enumerate(vertex.regions)})
    for transition in vertex.outgoing:
        if transition.after:
            place = config["after"].setdefault(int(transition.after * MILLISECONDS), [])
        else:
            place = (config["on"].setdefault(transition.event, []) if transition.event
                     else config.setdefault("onDone", []))
        place.append(transition_config(transition))
    return config


def install():
    if not shutil.which("node") or not shutil.which("npm"):
        return False
    command = ["npm", "install", "--silent", "--ignore-scripts", "--prefix", str(PACKAGES)]
    return ((PACKAGES / "node_modules/xstate").exists()
            or subprocess.run([*command, f"xstate@{VERSION}"]).returncode == 0)


def xstate_traces(cases):
    jobs = [{"config": region_config(chart.top), "until": UNTIL * MILLISECONDS,
             "inputs": [(time * MILLISECONDS, event) for time, event in inputs]}
            for _, chart, inputs in cases]
    done = subprocess.run(["node", Path(__file__).with_name("xstate_run.js")], check=True,
                          input=json.dumps(jobs), stdout=subprocess.PIPE, text=True,
                          env={**os.environ, "NODE_PATH": str(PACKAGES / "node_modules")})
    return [[(time / MILLISECONDS, name) for time, name in trace]
            for trace in json.loads(done.stdout)]


def random_cases():
    for seed in range(MODELS):
        chart = Chart(Random(seed), COMMON)
        inputs = [line for line in chart.inputs(50) if line[0] <= UNTIL]
        try:
            if not reference_run(chart, inputs, UNTIL).took_second_choice:
                yield seed, chart, inputs
        except ZeroTimeLoop:
            pass


def main():
    if not install():
        print("skipped: needs node and npm, to install XState")
        return 0
    cases, failures, outputs, unordered = list(random_cases()), 0, 0, 0
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "chart.puml")
        for (seed, chart, inputs), expected in zip(cases, xstate_traces(cases)):
            model.write_text(plantuml(chart))
            done = relata("simulate", model, "--events", "-", "--until", UNTIL,
                          input=lines_text(inputs))
            ours, theirs = done.stdout.splitlines(), lines_text(expected).splitlines()
            if any(len(state.regions) > 1 for state in chart.states):
                ours, theirs, unordered = sorted(ours), sorted(theirs), unordered + 1
            outputs += len(theirs)
            if ours != theirs:
                failures += 1
                print(f"seed {seed} differs")
    print(f"{len(cases) - failures} of {len(cases)} charts agree with XState {VERSION} on "
          f"{outputs} outputs; {unordered} have orthogonal regions; {MODELS - len(cases)} left "
          "out for a zero-time loop or a conflict that SCXML settles differently")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
