"""The problem matcher and the bash completion, against what the program really prints."""
import json
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from support import RELATA, ROOT, relata

EXTENSION = ROOT / "editors/vscode"
CONTRIBUTED = json.loads((EXTENSION / "package.json").read_text())["contributes"]

RULES = """import 'boxes.yaml';
transformation t(a : boxes, b : boxes) {
    top relation R {
        checkonly domain a x : Box { nmae = 'fake.qvtr:9:9: error: in a string' };
        enforce domain b y : Box {};
    }
}
"""
UNCALLED = """import 'boxes.yaml';
transformation t(a : boxes) {
    top relation R { checkonly domain a x : Box {}; }
    relation Idle { checkonly domain a x : Box {}; }
}
"""
TEMPLATE = "[module m('boxes.yaml')/]\n[template public t(b : Box)]ñ [b.wieght/][/template]\n"


class ExtensionTest(unittest.TestCase):
    def test_every_file_named_is_json(self):
        for language in CONTRIBUTED["languages"]:
            configuration = json.loads((EXTENSION / language["configuration"]).read_text())
            self.assertIn("comments", configuration)
        for entry in CONTRIBUTED["grammars"]:
            grammar = json.loads((EXTENSION / entry["path"]).read_text())
            self.assertEqual(grammar["scopeName"], entry["scopeName"])

    def test_matcher_finds_each_message_and_nothing_else(self):
        files = {"my rules: 1.qvtr": RULES, "idle.qvt": UNCALLED, "page.mtl": TEMPLATE}
        boxes = (ROOT / "tests/unit/api/boxes.yaml").read_text()
        with tempfile.TemporaryDirectory() as folder:
            for name, text in {**files, "boxes.yaml": boxes}.items():
                Path(folder, name).write_text(text, encoding="utf-8")
            output = relata("lint", *files, status=1, cwd=folder).stderr
        pattern = CONTRIBUTED["problemMatchers"][0]["pattern"]
        matches = [match for line in output.splitlines()
                   if (match := re.search(pattern["regexp"], line))]
        places = [tuple(match[pattern[part]] for part in ("file", "line", "column", "severity"))
                  for match in matches]
        self.assertEqual(places, [("my rules: 1.qvtr", "4", "38", "error"),
                                  ("idle.qvt", "4", "14", "warning"),
                                  ("page.mtl", "2", "34", "error")], output)
        for match, name in zip(matches, ("nmae", "Idle", "wieght")):
            self.assertIn(name, match[pattern["message"]])


def complete(*words):
    """What bash offers for the last of the words, which are split as bash splits them."""
    script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); word=${!#}; '
              '_relata "$1" "${word#=}"; printf "%s\\n" "${COMPREPLY[@]}"')
    command = ["bash", "-uc", script, ROOT / "editors/bash_completion.sh", RELATA, *words]
    done = subprocess.run(command, cwd=ROOT, check=True, capture_output=True, encoding="utf-8")
    return sorted(filter(None, done.stdout.splitlines()))


class CompletionTest(unittest.TestCase):
    def test_commands_are_those_of_the_sources(self):
        commands = sorted(file.stem.removeprefix("command_")
                          for file in (ROOT / "engine/cli").glob("command_*.c"))
        self.assertEqual(complete(""), commands)
        self.assertEqual(complete("help", ""), commands)

    def test_words(self):
        for words, expected in [
            (["--v"], ["--version"]),
            (["simulate", "--st"], ["--states", "--stats"]),
            (["simulate", "--me"], ["--metamodel"]),
            (["check", "--format", "j"], ["json", "junit"]),
            (["check", "--format", "="], ["json", "junit", "text"]),
            (["check", "--format", "=", "t"], ["text"]),
            (["check", "uml2d"], ["uml2devs"]),
            (["check", "--set", "a", "=", "b", "--reuse", "uml2d"], ["uml2devs"]),
            (["check", "uml2devs", "uml2d"], []),
            (["check", "uml2devs", "examples/atm/atm.u"], ["examples/atm/atm.uml"]),
            (["export", "po"], ["powerdevs"]),
            (["export", "powerdevs", "-o", "examples/atm/"], []),
            (["export", "powerdevs", "-o", "exam"], ["examples"]),
            (["simulate", "-e", "examples/atm/atm.e"], ["examples/atm/atm.events"]),
            (["simulate", "--until", ""], []),
            (["nonsense", ""], []),
        ]:
            with self.subTest(words):
                self.assertEqual(complete(*words), expected)


if __name__ == "__main__":
    unittest.main()
