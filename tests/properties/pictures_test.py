"""Users' text stays text in pictures and reports, and Graphviz takes them without complaint."""
import json
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

from pictures import AWKWARD, awkward_machine, large_machine, page_data, squeezed, svg_text
from support import ROOT, relata


def texts(seed):
    chance = random.Random(seed)
    mixed = [
        "".join(chance.choices([*"\"'\\<>&;#[]{}|/$ ", "N", "amp", "é"], k=12)) for _ in range(20)
    ]
    return [f"{text}x{i}" if i % 2 else f"x{i}{text}" for i, text in enumerate(AWKWARD * 2 + mixed)]


class Pictures(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.folder / name

    def picture(self, path, *options):
        graph = relata("draw", path, *options, "-o", "-").stdout
        done = subprocess.run(
            ["dot", "-Tsvg"], input=graph, capture_output=True, encoding="utf-8", check=True
        )
        self.assertEqual(done.stderr, "", path)
        return svg_text(done.stdout)

    def assert_shown(self, model, wanted):
        shown = self.picture(self.write("model.yaml", json.dumps(model, ensure_ascii=False)))
        for text in wanted:
            self.assertIn(squeezed(text), shown)

    def test_uml_text(self):
        words = texts(1)
        states = [
            {
                "State": {
                    "$id": f"s{i}",
                    "name": text,
                    "entry": {"OpaqueBehavior": {"body": [text]}},
                    "region": [{}] * (i % 2),
                }
            }
            for i, text in enumerate(words)
        ]
        arrows = [
            {"source": f"s{i}", "target": f"s{i // 2}", "trigger": [{"name": "on" + text}]}
            for i, text in enumerate(words)
        ]
        self.assert_shown(
            {
                "metamodel": "uml",
                "StateMachine": {"region": [{"subvertex": states, "transition": arrows}]},
            },
            [f"{text}entry/{text}" for text in words] + ["on" + text for text in words],
        )

    def test_devs_text(self):
        words = texts(2)
        states = [{"$id": f"s{i}", "name": text} for i, text in enumerate(words)]
        arrows = [
            {"source": f"s{i}", "target": f"s{i // 2}", "guard": text}
            for i, text in enumerate(words)
        ]
        self.assert_shown(
            {"metamodel": "devs", "AtomicModel": {"states": states, "internalTransitions": arrows}},
            [f"{text}ta=∞" for text in words] + [f"[{text}]" for text in words],
        )
        parts = [{"AtomicModel": {"name": text, "inputPorts": [{"name": text}]}} for text in words]
        self.assert_shown(
            {"metamodel": "devs", "CoupledModel": {"components": parts}},
            [f"{text}0states{text}" for text in words],
        )

    def test_text_that_xml_cannot_hold(self):
        model = {
            "metamodel": "devs",
            "AtomicModel": {"states": [{"name": "a\x01b"}, {"name": " "}, {"name": "w" * 20000}]},
        }
        self.assert_shown(model, ["a\ufffdb", "(unnamed)", "w" * 600 + "…"])

    def test_report_text(self):
        model, events = awkward_machine()
        page = self.folder / "page.html"
        relata(
            "report",
            self.write("ring.yaml", model),
            "--events",
            self.write("ring.events", events),
            "-o",
            page,
        )
        data = page_data(page)
        self.assertEqual(
            [each["name"] for each in data["run"]["figures"] if each["kind"] == "state"], AWKWARD
        )
        frame = (ROOT / "codegen/report/page.html").read_text(encoding="utf-8")
        for markup in ("<script", "</script", "<!--", "<img"):
            self.assertEqual(
                page.read_text(encoding="utf-8").count(markup), frame.count(markup), markup
            )

    def test_shipped_models(self):
        for name in (
            "examples/mp3/mp3.puml",
            "examples/petri/calc.yaml",
            "examples/processor/processor.yaml",
            "examples/bakery/bakery.yaml",
            "metamodels/devs.ecore",
            "tests/cases/dialects/cameo-2022.xml",
        ):
            self.assertNotIn("?", self.picture(ROOT / name), name)

    def test_large_machines_show_every_state(self):
        for group in (0, 10):
            shown = self.picture(self.write("large.puml", large_machine(130, group)))
            self.assertEqual(shown.count("S"), 130)
            self.assertEqual(shown.count("jump/beep"), 130)


if __name__ == "__main__":
    unittest.main()
