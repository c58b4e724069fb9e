"""A name stays text wherever a command shows it: on a terminal, and in XML, YAML, JSON and CSV."""
import csv
import io
import json
import os
import pty
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from support import RELATA, relata

# XML 1.0 can hold the second, but not the first.
ESCAPES = "mark\x1b[2J\x1b]0;title\x07\x08\r\x9b2J\x7f"
MARKUP = "=mark\"',;<a>&amp;]]>\\n\n\t# - : {}\x9b\x7f\u2028 "
RULES = """transformation t(a : devs, b : devs) {
    top relation R {
        checkonly domain a s : State {};
        enforce domain b t : State { name = s.name + '!' };
    }
}"""
TEMPLATE = """[module t('devs')/][template public main(m : AtomicModel)]
[m.name/][file (m.name)][m.name/][/file][/template]"""


def model(name, **changes):
    return json.dumps({"metamodel": "devs", "AtomicModel": {
        "name": name, "initialState": "a", "inputEvents": [{"name": name}],
        "states": [{"name": "a", "lifeTime": 1}, {"$id": "s", "name": name}],
        "variables": [{"name": name, "type": "String", "observed": True}],
        "outputEvents": [{"$id": "e", "name": name}],
        "outputFunctions": [{"state": "a", "outputEvent": "e"}],
        "internalTransitions": [{"source": "a", "target": "s"}], **changes}})


class Names(unittest.TestCase):
    def write_files(self, name):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        line = name.replace("\r", "")
        files = {
            "m.yaml": model(name), "t.qvtr": RULES, "t.mtl": TEMPLATE, "e.events": f'1 "x{line}"',
            "other.yaml": model(name + "2"), "dangling.yaml": model(name, initialState=name + "?"),
            "twice.yaml": model(name, inputEvents=[{"name": name}] * 2),
            "bad.qvtr": f"-- {line}\n'{line}'", "bad.puml": f"@startuml\n{line}\n@enduml",
            "plan.qvtr": RULES.replace("!", line.replace("'", "")),
        }
        for file, text in files.items():
            (self.folder / file).write_text(text)

    def output(self, command, status=0):
        return relata(*command.split(), cwd=self.folder, status=status).stdout

    def on_terminal(self, arguments):
        screen, device = pty.openpty()
        with subprocess.Popen([RELATA, *arguments], cwd=self.folder, stdout=device, stderr=device,
                              env=dict(os.environ, NO_COLOR="1")) as process:
            os.close(device)
            shown = b""
            try:
                while part := os.read(screen, 1 << 16):
                    shown += part
            except OSError:  # is how a terminal says that the other side has closed
                pass
        os.close(screen)
        self.assertIn(process.returncode, (0, 1, 2))
        return shown.decode().replace("\r\n", "\n")

    def test_no_control_character_reaches_a_terminal(self):
        self.write_files(ESCAPES)
        commands = [
            "query m.yaml name", "query m.yaml states", "convert m.yaml",
            "convert dangling.yaml", "validate twice.yaml", "diff m.yaml other.yaml",
            "simulate m.yaml --states --stats --events e.events",
            "simulate m.yaml --states --format csv", "simulate m.yaml --stats --format csv",
            "simulate m.yaml --states --stats --format jsonl", "transform t.qvtr m.yaml --dry-run",
            "check t.qvtr m.yaml other.yaml", "check t.qvtr m.yaml other.yaml --format json",
            "check t.qvtr m.yaml other.yaml --format junit", "explain t.qvtr m.yaml --element s",
            "generate t.mtl m.yaml -o out", "export powerdevs m.yaml -o out", "lint bad.qvtr",
            "lint plan.qvtr --plan", "convert bad.puml", "draw m.yaml -o -", "report m.yaml -o -",
        ]
        for arguments in [*map(str.split, commands), ["convert", ESCAPES], [ESCAPES]]:
            with self.subTest(arguments):
                shown = self.on_terminal(arguments)
                self.assertIn("mark", shown)
                self.assertNotRegex(shown, "[\x00-\x08\x0b-\x1f\x7f-\x9f]")

    def test_markup_in_a_name_adds_nothing_to_a_picture_or_a_page(self):
        self.write_files(MARKUP + "</script><script> ")
        self.output("draw m.yaml -o m.svg")
        shown = "".join(ElementTree.parse(self.folder / "m.svg").getroot().itertext())
        self.assertIn("<a>&amp;]]>", shown)
        self.output("report m.yaml -o m.html")
        self.assertNotRegex((self.folder / "m.html").read_text(), "<a>&amp;|</script><script> ")

    def test_markup_in_a_name_reads_back(self):
        self.write_files(MARKUP)
        xmi = self.output("convert m.yaml")
        self.assertEqual(ElementTree.fromstring(xmi).get("name"), MARKUP)
        self.assertNotIn("\x9b", xmi)
        self.output("convert m.yaml -o copy.yaml")
        self.assertEqual(self.output("query copy.yaml name"), MARKUP + "\n")
        line = json.loads(self.output("simulate m.yaml --format jsonl"))
        self.assertEqual(line["event"], MARKUP)
        rows = list(csv.DictReader(io.StringIO(self.output("simulate m.yaml --format csv"))))
        printable = MARKUP.translate({10: r"\n", 9: r"\t", 0x9B: r"\x9B", 0x7F: r"\x7F"})
        self.assertEqual([row["event"] for row in rows], ["'" + printable])
        check = "check t.qvtr m.yaml other.yaml --format "
        self.assertIn("<a>&amp;]]>", json.dumps(json.loads(self.output(check + "json", 1))))
        failures = ElementTree.fromstring(self.output(check + "junit", 1)).iter("failure")
        self.assertIn("<a>&amp;]]>", "".join(failure.text for failure in failures))


if __name__ == "__main__":
    unittest.main()
