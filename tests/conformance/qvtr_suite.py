"""Runs and parses public QVT-R files, unchanged: lists/qvtr-runs.tsv and qvtr-syntax.tsv."""
import csv
import sys
import tempfile
from pathlib import Path

from support import corpus_file, relata

LISTS = Path(__file__).parent / "lists"


def rows(name):
    with open(LISTS / name, encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def run(row, folder):
    """The row must give its result, which must then check and be stable."""
    root = corpus_file(row["repo"])
    metamodels = [word for path in row["metamodels"].split(",") for word in ("-m", root / path)]
    inputs = [f"{name}={root / path}" for name, path in
              (entry.split("=", 1) for entry in row["inputs"].split(","))]
    rules = [root / row["rules"], *inputs, *metamodels, "--dialect", row["dialect"]]
    if row["direction"] == "*":
        relata("check", *rules, status={"consistent": 0, "inconsistent": 1}[row["expected"]])
        return
    result = Path(folder, "result.xmi")
    rules += ["--to", row["direction"]]
    relata("transform", *rules, "-o", result)
    relata("diff", result, root / row["expected"], *metamodels)
    for target in (result, root / row["expected"]):
        given = f"{row['direction']}={target}"
        relata("check", *rules, given)
        changes = relata("transform", *rules, given, "--dry-run").stdout
        assert not changes, f"enforcing {target.name} again would change it:\n{changes}"


def parse(row, _folder):
    relata("lint", "--syntax-only", corpus_file(row["repo"], row["path"]))


def attempt(title, table, key, action):
    present = [row for row in table if corpus_file(row["repo"], row[key])]
    failed = 0
    for row in present:
        try:
            with tempfile.TemporaryDirectory() as folder:
                action(row, folder)
        except AssertionError as error:
            print(f"FAILED {row.get('name', row[key])}: {error}")
            failed += 1
    print(f"{title}: {len(present) - failed} of {len(present)} passed")
    for repository in sorted({row["repo"] for row in table if row not in present}):
        print(f"  skipped {repository}: not under $RELATA_CORPUS")
    return failed


if __name__ == "__main__":
    failures = attempt("runs", rows("qvtr-runs.tsv"), "rules", run)
    failures += attempt("syntax", rows("qvtr-syntax.tsv"), "path", parse)
    sys.exit(1 if failures else 0)
