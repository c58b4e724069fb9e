"""Runs exports: on our own stand-in for PowerDEVS's interface, or in the real thing.

    diagrams = [export(model, folder, "--events", events) for ...]
    program = StandIn(diagrams, scratch_folder)     # compiles them all at once
    program.trace(diagrams[0], until=100)           # what the logger printed

`Real()` has the same methods, and goes through $POWERDEVS_RUN.
"""
import os
import shlex
import subprocess
from pathlib import Path

import pdm
from support import ROOT, relata

STAND_IN = ROOT / "tests/stand_in"
COMPILER = [os.environ.get("CXX", "c++"), "-Wall", "-Wextra", "-Werror", f"-I{STAND_IN}"]


def diagram_in(folder):
    (diagram,) = Path(folder).glob("*.pdm")
    return diagram


def export(model, folder, *options):
    """Exports into a folder of its own, and returns the path of the .pdm file."""
    relata("export", "powerdevs", model, "-o", folder, *options)
    return diagram_in(folder)


def stock_block(name, path, ports, x, values):
    return "\n".join([
        "Atomic", "{", f"Name = {name}", f"Ports = {ports}", f"Path = {path}", "Description =",
        "Graphic", "{", f"Position = {x} ; 0", "Dimension = 720 ; 720", "Direction = Right",
        "Color = 15", "Icon = None", "}", "Parameters", "{",
        *(f"p{number} = Str; {value} ; " for number, value in enumerate(values)), "}", "}\n"])


def wire_to_stock_blocks(diagram, level, table):
    """Feeds the model a step from 0 to `level` at time 1, and has its output written to `table`."""
    text = diagram.read_text()
    end = text.rindex("    }")
    added = stock_block("step", "sources/step_sci.h", "0 ; 1", -2400, [0, 1, level])
    added += stock_block("disk", "sinks/to_disk.h", "1 ; 0", 2400, [table])
    for source, sink in (2, 1), (1, 3):
        added += (f"Line\n{{\nSource = Cmp ; {source} ; 1 ; 0\nSink = Cmp ; {sink} ; 1 ; -1\n"
                  "PointX =\nPointY =\n}\n")
    diagram.write_text(text[:end] + added + text[end:])


def stock_cases(folder):
    """For each: a diagram with stock blocks, the file that it writes, and that file's text."""
    cases = []
    for name, level, expected in ("lamp", 1, "3.5, 2\n"), ("doubler", 2.25, "0.5, 0\n1.5, 4.5\n"):
        diagram = export(ROOT / f"tests/cases/export/{name}.yaml", Path(folder, name))
        wire_to_stock_blocks(diagram, level, diagram.with_suffix(".csv"))
        cases.append((diagram, diagram.with_suffix(".csv"), expected))
    return cases


def compile_cpp(*arguments):
    done = subprocess.run([*COMPILER, *map(str, arguments)], capture_output=True, errors="replace")
    assert done.returncode == 0 and not done.stderr, done.stderr[:6000]


def describe(block):
    """The lines that tests/stand_in/coordinator.h reads."""
    if block.kind == "Atomic":
        head = f"atomic {Path(block.path).stem} {len(block.parameters)}"
        return [head, block.name, *block.parameters.values()]
    inside = [line for child in block.children for line in describe(child)]
    wires = [" ".join(map(str, line)) for line in block.lines]
    return [f"coupled {len(block.children)} {len(block.lines)}", *inside, *wires]


class Runner:
    def trace(self, diagram, until):
        done = self.run(diagram, until)
        assert done.returncode == 0, f"{diagram} exited with {done.returncode}\n{done.stderr}"
        return done.stdout

    def run(self, diagram, until):
        """The finished process."""
        raise NotImplementedError


class StandIn(Runner):
    """One program for many exports, since a compiler takes longer to start than to read them."""

    def __init__(self, diagrams, folder):
        batches = []
        self.programs = {}
        for diagram in diagrams:
            sources = {file.stem: file for file in diagram.parent.glob("atomics/*/*.cpp")}
            free = [batch for batch in batches if not batch.keys() & sources.keys()]
            if not free:
                batches.append({})
            batch = free[0] if free else batches[-1]
            batch.update(sources)
            self.programs[diagram] = Path(folder, f"stand_in_{batches.index(batch)}")
        for number, batch in enumerate(batches):
            self.build(batch, Path(folder, f"stand_in_{number}"))

    @staticmethod
    def build(sources, program):
        files = ["coordinator.h", "stock_blocks.h", *sources.values()]
        lines = [f'#include "{file}"' for file in files]
        lines.append("Simulator *stand_in::create(const char *className, const char *name) {")
        lines += [f'if (!strcmp(className, "{name}")) return new {name}(name);'
                  for name in ("step_sci", "to_disk", *sources)]
        lines.append("abort(); }")
        lines.append("int main(int, char **words) { return stand_in::run(atof(words[1])); }")
        program.with_suffix(".cpp").write_text("\n".join(lines) + "\n")
        compile_cpp(program.with_suffix(".cpp"), "-o", program)

    def run(self, diagram, until):
        wiring = "\n".join(describe(pdm.read(diagram))) + "\n"
        return subprocess.run([self.programs[diagram], str(until)], input=wiring,
                              capture_output=True, encoding="utf-8", timeout=60)


class Real(Runner):
    def __init__(self, diagrams=(), folder=None):
        self.command = shlex.split(os.environ["POWERDEVS_RUN"])

    def run(self, diagram, until):
        return subprocess.run([*self.command, diagram, "-tf", str(until)],
                              capture_output=True, encoding="utf-8", timeout=900)
