"""Models with events and the trace that they must give, for every target to be tried on."""
import os
import random
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import devs_models
import devs_reference
from flat_machines import Machine
from support import ROOT, relata

MODEL_SUFFIXES = (".uml", ".puml", ".mmd", ".yaml")
FAULTS = {
    "loop": "zero-time loop", "overflow": "does not fit in an Integer",
    "division": "division by zero", "notANumber": "not a number", "position": "no such position",
    "lifeTime": "lifetime is negative: -1", "invariant": 'invariant "small" does not hold',
}


@dataclass
class Case:
    name: str
    model: Path
    events: Path
    until: float
    trace: str
    options: tuple = ()

    def simulate(self):
        return relata("simulate", self.model, "--events", self.events, "--until", self.until,
                      *self.options).stdout

    def export(self, target, folder):
        """Returns the folder of this case's files."""
        output = Path(folder, self.name)
        relata("export", target, self.model, "--events", self.events, "-o", output, *self.options)
        return output


def written(folder, name, text):
    Path(folder, name).write_bytes(text.encode())
    return Path(folder, name)


def stored_case(model, until):
    """A model with NAME.events and NAME.trace beside it."""
    trace = model.with_suffix(".trace").read_text("utf-8")
    return Case(model.stem, model, model.with_suffix(".events"), until, trace)


def cash_machine():
    return stored_case(ROOT / "examples/atm/atm.uml", 200)


def examples(until=100):
    """The examples and statechart cases, with what the simulator gives for them."""
    cases = []
    traces = [*ROOT.glob("examples/**/*.trace"), *ROOT.glob("tests/statechart_cases/*.trace")]
    for trace in sorted(traces):
        events = trace.with_suffix(".events")
        events = events if events.exists() else os.devnull
        for model in filter(Path.exists, map(trace.with_suffix, MODEL_SUFFIXES)):
            name = f"{model.parent.name}_{model.stem}_{model.suffix[1:]}"
            cases.append(Case(name, model, events, until, ""))
            cases[-1].trace = cases[-1].simulate()
    return cases


def written_models():
    """Every type and operation, awkward names, and times that round."""
    return [stored_case(model, 1e17 if model.stem == "times" else 100)
            for model in sorted(ROOT.glob("tests/cases/export/models/*.yaml"))]


def failing_model():
    """Its variable `fault`, one of FAULTS, picks what goes wrong at time 2."""
    model = ROOT / "tests/cases/export/failing.yaml"
    return Case("failing", model, model.with_suffix(".events"), 10, "1 ready\n")


def flat_machines(seeds, folder):
    """The traces come from an interpreter of the UML machines themselves."""
    machines = {f"flat{seed}": Machine(seed) for seed in seeds}
    return [Case(name, written(folder, f"{name}.uml", machine.xmi()),
                 written(folder, f"{name}.events", machine.events_text()),
                 machine.until, machine.trace())
            for name, machine in machines.items()]


def devs_networks(seeds, folder, until=20):
    """Those of the seeds' models that print something, and in which time does not stand still."""
    cases = []
    for seed in seeds:
        generator, name = random.Random(seed), f"network{seed}"
        model = devs_models.random_model(generator, name=name)
        inputs = devs_models.random_inputs(generator, model)
        try:
            trace = devs_reference.reference_trace(model, inputs, until, seed)
        except devs_reference.ZeroTimeLoop:
            continue
        if trace:
            cases.append(Case(
                name, written(folder, f"{name}.devs", devs_models.model_xmi(model)),
                written(folder, f"{name}.events", devs_reference.events_text(model, inputs)),
                until, trace, ("--seed", seed)))
    return cases


def run_python(output, library, *options):
    """Runs an export for PythonPDEVS with the `pypdevs` package in the folder `library`."""
    return subprocess.run([sys.executable, "-B", Path(output, "main.py"), *map(str, options)],
                          env=dict(os.environ, PYTHONPATH=str(library)),
                          capture_output=True, encoding="utf-8", timeout=300)
