"""Public UML files from many tools. Each must open with its count of transitions. Each machine then
simulates and exports to C++ that compiles, or is refused with a line and a reason."""
import csv
import re
import sys
import tempfile
from collections import Counter
from pathlib import Path

from powerdevs import compile_cpp
from support import ROOT, corpus_file, relata

SMALLEST_SHARE = 0.85
MACHINES = ("StateMachine.allInstances()"
            "->select(m | not State.allInstances()->exists(submachine = m)).name")
PLACED_ERROR = re.compile(r".*:\d+:\d+: error: .*")


def refusal_of(file, *options):
    """The errors on the way from the file to compiled C++, or None."""
    with tempfile.TemporaryDirectory() as folder:
        for step in (("simulate", file, "--until", "100"),
                     ("export", "powerdevs", file, "-o", folder)):
            done = relata(*step, *options, status=None)
            if done.returncode and "--machine" in done.stderr and not options:
                names = relata("query", file, MACHINES).stdout.splitlines()
                refusals = (refusal_of(file, "--machine", name) for name in names)
                return next(filter(None, refusals), None)
            if done.returncode:
                return done.stderr
        compile_cpp("-fsyntax-only", "-I", Path(folder, "atomics"), *Path(folder).rglob("*.cpp"))
    return None


def main():
    with open(ROOT / "tests/conformance/lists/uml.tsv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    tried, opened, ran = Counter(), Counter(), Counter()
    faults = 0
    for row in rows:
        file = corpus_file(row["repo"], row["path"])
        if not file:
            continue
        tried[row["tool"]] += 1
        done = relata("query", file, "Transition.allInstances()->size()", status=None)
        if done.stdout.strip() != row["transitions"]:
            print(f"FAILED {file}: expected {row['transitions']} transitions")
            print(done.stdout + done.stderr)
            faults += 1
            continue
        opened[row["tool"]] += 1
        refusal = refusal_of(file)
        ran[row["tool"]] += not refusal
        if refusal:
            placed = PLACED_ERROR.search(refusal)
            print(f"refused {placed[0]}" if placed else f"FAILED {file}, no place: {refusal}")
            faults += not placed
    print(f"{'tool':24} tried opened ran")
    for tool in tried:
        print(f"{tool:24} {tried[tool]:5} {opened[tool]:6} {ran[tool]:3}")
    print(f"{opened.total()} of {tried.total()} files open, and {ran.total()} run and compile; "
          f"{len(rows) - tried.total()} skipped, as they are not under $RELATA_CORPUS")
    return 1 if faults or ran.total() < SMALLEST_SHARE * tried.total() else 0


if __name__ == "__main__":
    sys.exit(main())
