"""Public PlantUML and Mermaid files open, with as many transitions as they have arrows, and map."""
import csv
import re
import sys

from support import ROOT, corpus_file, relata

COUNT = "Transition.allInstances()->select(kind <> TransitionKind::internal)->size()"
ARROW = re.compile(r'\s*("[^"]*"|[^\s\'%"]\S*?)\s*(-+(\[.*?\])?\w*-*>|<-+)')


def arrows_in(file):
    text = file.read_text(encoding="utf-8")
    if file.suffix == ".md":
        text = "\n".join(re.findall(r"```mermaid\n(.*?)```", text, re.S))
    return sum(bool(ARROW.match(line)) for line in text.splitlines())


def main():
    with open(ROOT / "tests/conformance/lists/diagrams.tsv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    files = [file for row in rows if (file := corpus_file(row["repo"], row["path"]))]
    opened = mapped = 0
    for file in files:
        done = relata("query", file, COUNT, status=None)
        if done.stdout.strip() == str(arrows_in(file)):
            opened += 1
        else:
            print(f"{file}: expected {arrows_in(file)} transitions\n{done.stdout}{done.stderr}")
        done = relata("transform", "uml2devs", file, status=None)
        mapped += done.returncode == 0
        for error in re.findall(".*error:.*", done.stderr):
            print(error)
    print(f"{opened} of {len(files)} diagrams open and {mapped} map to DEVS; "
          f"{len(rows) - len(files)} skipped, as they are not under $RELATA_CORPUS")
    return 0 if opened == len(files) else 1


if __name__ == "__main__":
    sys.exit(main())
