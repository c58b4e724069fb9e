"""Public .ecore files: each opens with its count of classes, serves as a metamodel, and comes back
the same from YAML."""
import csv
import sys
import tempfile
from pathlib import Path

from support import ROOT, corpus_file, relata


def first_error(done):
    return next((line for line in done.stderr.splitlines() if "error" in line), done.stdout[:200])


def fault_of(file, classes, folder):
    counted = relata("query", file, "EClass.allInstances()->size()", status=None)
    if counted.returncode:
        return first_error(counted)
    if counted.stdout.strip() != classes:
        return f"{counted.stdout.strip()} classes, not {classes}"
    as_yaml, as_ecore = folder / "copy.yaml", folder / "copy.ecore"
    for step in (("convert", file, "-m", file, "-o", as_yaml),
                 ("convert", as_yaml, "-o", as_ecore),
                 ("diff", file, as_ecore)):
        done = relata(*step, status=None)
        if done.returncode:
            return f"{step[0]}: {first_error(done)}"
    return None


def main():
    with open(ROOT / "tests/conformance/lists/ecore.tsv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    passed = failed = 0
    with tempfile.TemporaryDirectory() as folder:
        for row in rows:
            file = corpus_file(row["repo"], row["path"])
            fault = file and fault_of(file, row["eclasses"], Path(folder))
            if fault:
                print(f"FAILED {row['repo']} {row['path']}: {fault}")
            failed += bool(fault)
            passed += bool(file and not fault)
    print(f"{passed} passed, {failed} failed, "
          f"{len(rows) - passed - failed} skipped as not under $RELATA_CORPUS")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
