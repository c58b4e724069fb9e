"""The source keeps to docs/architecture.md, and the manual's links lead somewhere."""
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


def manual_pages():
    return [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("examples/*/*.md"),
            *ROOT.glob("editors/*/*.md")]


def prose_of(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text())


def links_of(page):
    links = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose_of(page)))
    return [link for link in links if "://" not in link]


def anchors_of(page):
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"(?m)^#+ (.*)", prose_of(page))}


def resolves(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors_of(target))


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


class Manual(unittest.TestCase):
    def test_links_resolve(self):
        self.assertEqual([], [f"{page.relative_to(ROOT)}: {link}" for page in manual_pages()
                              for link in links_of(page) if not resolves(page, link)])

    def test_the_readme_lists_every_page(self):
        listed = {link.partition("#")[0] for link in links_of(ROOT / "README.md")}
        self.assertEqual(set(), {f"docs/{page.name}" for page in ROOT.glob("docs/*.md")} - listed)


if __name__ == "__main__":
    unittest.main()
