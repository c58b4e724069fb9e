"""The source keeps to docs/architecture.md."""
import os
import re
import unittest

from support import ROOT

BELOW_IO = {"base", "model"}
BELOW_RULES = BELOW_IO | {"io", "ocl"}
BELOW_JOBS = BELOW_RULES | {"qvtr", "mtl", "import", "sim"}
MAY_INCLUDE = {
    "base": set(), "model": {"base"}, "io": BELOW_IO, "ocl": BELOW_IO,
    "qvtr": BELOW_RULES, "mtl": BELOW_RULES, "import": BELOW_RULES, "sim": BELOW_RULES,
    "jobs": BELOW_JOBS, "cli": BELOW_JOBS | {"jobs"}, "api": BELOW_JOBS | {"jobs", "include"},
    "include": set(),
}
GENERIC_LAYERS = ("base", "model", "io", "ocl", "qvtr", "mtl")
# "uml" must start or end a word: EnumLiteral is none of it, but UmlName and plantuml are.
CONCEPT = re.compile(r"(?<![a-z])(?i:uml)|Uml|(?i:uml(?![a-z])|devs|state.?(chart|machine)"
                     r"|pseudostate|(atomic|coupled).?model|petri|pnml|\.pdm)")


def lines_of(layer):
    for file in sorted((ROOT / "engine" / layer).glob("*.[ch]")):
        for number, line in enumerate(file.read_text().splitlines(), 1):
            yield f"{file.relative_to(ROOT)}:{number}", line


class Layers(unittest.TestCase):
    def test_every_folder_has_its_place(self):
        self.assertEqual(set(os.listdir(ROOT / "engine")), set(MAY_INCLUDE))

    def test_includes_run_one_way(self):
        self.assertEqual([], [
            f"{place}: {line}" for layer, lower in MAY_INCLUDE.items()
            for place, line in lines_of(layer)
            if (match := re.match(r'#include "([^/"]+)/', line))
            and match[1] not in lower | {layer}])

    def test_lower_layers_name_no_formalism(self):
        self.assertEqual([], [f"{place}: {line}" for layer in GENERIC_LAYERS
                              for place, line in lines_of(layer) if CONCEPT.search(line)])


if __name__ == "__main__":
    unittest.main()
