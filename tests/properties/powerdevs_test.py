"""Exported C++ gives the simulator's trace. It runs on our stand-in here, not in PowerDEVS."""
import itertools
import re
import tempfile
import unittest
from pathlib import Path

import export_cases
import pdm
from powerdevs import StandIn, compile_cpp, diagram_in, stock_cases

METHODS = {"init": "void {}::init(double t,...)", "ta": "double {}::ta(double t)",
           "dint": "void {}::dint(double t)", "dext": "void {}::dext(Event x, double t)",
           "lambda": "Event {}::lambda(double t)", "exit": "void {}::exit()"}


def body_of(method, source):
    """As the Atomic Editor finds it: by braces, knowing line comments but not strings."""
    start = source.index("{", source.index(f"::{method}(")) + 2
    depth = 1
    for token in re.finditer(r"//.*|/\*|[{}]", source[start:]):
        assert token[0] != "/*", "the editor mishandles block comments"
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        if depth == 0:
            return source[start:start + token.start()]
    raise AssertionError(f"{method} has no end")


def save_as_atomic_editor(header):
    """Leaves only what the Atomic Editor keeps of a block."""
    def write(path, text):
        path.write_bytes(text.replace("\u2028", "\n").encode("latin-1", "replace"))

    name, lines = header.stem, header.read_text("utf-8").split("\n")
    first = next(number for number, line in enumerate(lines) if "class" in line)
    last = next(number for number, line in enumerate(lines) if "void init(" in line)
    assert lines[first] == f"class {name}: public Simulator {{"
    includes = [line for line in lines[:first] if line.startswith("#include")]
    declarations = [signature.format("").replace("::", "") + ";" for signature in METHODS.values()]
    write(header, "\n".join([*includes, *lines[first:last - 2], "public:",
                             f"{name}(const char *n): Simulator(n) {{}}", *declarations, "};\n"]))
    source = header.with_suffix(".cpp").read_text("utf-8")
    write(header.with_suffix(".cpp"), f'#include "{name}.h"\n' + "".join(
        f"{signature.format(name)} {{\n{body_of(method, source)}}}\n"
        for method, signature in METHODS.items()))


def overlap(a, b):
    return all(a[axis] < b[axis] + b[axis + 2] and b[axis] < a[axis] + a[axis + 2]
               for axis in (0, 1))


class Exports(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.folder = Path(scratch.name)
        flat = export_cases.flat_machines(range(16), cls.folder)
        written = export_cases.written_models()
        cls.cases = [export_cases.cash_machine(), *flat, *written,
                     *export_cases.devs_networks(range(8), cls.folder)]
        cls.diagrams = {case.name: diagram_in(case.export("powerdevs", cls.folder))
                        for case in cls.cases}
        cls.failing = diagram_in(export_cases.failing_model().export("powerdevs", cls.folder))
        for case in flat[::2] + written:
            for source in cls.diagrams[case.name].parent.glob("atomics/*/*.cpp"):
                save_as_atomic_editor(source.with_suffix(".h"))
        cls.stock = stock_cases(cls.folder)
        others = [cls.failing, *(case[0] for case in cls.stock)]
        cls.program = StandIn([*cls.diagrams.values(), *others], cls.folder)

    def test_traces(self):
        self.assertGreater(sum(case.trace.count("\n") for case in self.cases), 500)
        for case in self.cases:
            with self.subTest(case.name):
                diagram = self.diagrams[case.name]
                self.assertEqual(self.program.trace(diagram, case.until), case.trace)
                self.assertEqual(case.simulate(), case.trace)

    def test_stock_blocks_pass_plain_numbers(self):
        for diagram, table, expected in self.stock:
            self.program.trace(diagram, 10)
            self.assertEqual(table.read_text(), expected)

    def test_failures_are_said(self):
        text = self.failing.read_text()
        choices = re.search(r"fault = Lst; 1%(.*)% ;", text)[1].split("%")
        self.assertEqual(self.program.trace(self.failing, 10), "1 ready\n")
        for fault, reason in export_cases.FAULTS.items():
            with self.subTest(fault):
                choice = f"Lst; {choices.index(fault) + 1}%"
                self.failing.write_text(text.replace("Lst; 1%", choice))
                done = self.program.run(self.failing, 10)
                self.assertEqual((done.returncode, done.stdout), (2, "1 ready\n"))
                self.assertRegex(done.stderr, f"error: .*{reason}.*at time 2, block 'failing'")

    def test_a_flat_machine_compiles_alone_as_old_cpp(self):
        source = self.diagrams["atm"].parent / "atomics/cab/cab_devs.cpp"
        compile_cpp("-std=c++98", "-O2", "-c", source, "-o", self.folder / "alone.o")

    def test_paths_are_safe_in_powerdevs(self):
        for diagram in self.diagrams.values():
            stem = diagram.stem
            for path in {block.path for block in pdm.read(diagram).walk()} - {""}:
                self.assertRegex(path, f"^(?=[a-z0-9_/]*.h$){stem}/{stem}.*_devs.h$")
                self.assertNotIn("class", path)

    def test_blocks_do_not_overlap(self):
        for diagram in self.diagrams.values():
            for block in pdm.read(diagram).walk():
                for a, b in itertools.combinations(block.children + block.boundary, 2):
                    self.assertFalse(overlap(a.box, b.box), f"{diagram}: {a.name}, {b.name}")
                    self.assertNotEqual(a.name, b.name)

    def test_blocks_follow_the_flow(self):
        blocks = pdm.read(self.diagrams["line"]).children[0].children
        self.assertEqual([block.name for block in blocks], ["sink", "cell", "Generator"])
        self.assertGreater(blocks[0].box[0], blocks[1].box[0])
        self.assertGreater(blocks[1].box[0], blocks[2].box[0])


if __name__ == "__main__":
    unittest.main()
