"""Runs exports in real PythonPDEVS, from $RELATA_CORPUS, and compares their traces."""
import sys
import tempfile

import export_cases
import formalism_cases
from support import corpus_file


def main():
    library = corpus_file("cfoucher-laas/PythonPDEVS", "src")
    if not library:
        print("skipped: $RELATA_CORPUS has no cfoucher-laas/PythonPDEVS")
        return 0
    with tempfile.TemporaryDirectory() as folder:
        cases = [export_cases.cash_machine(), *export_cases.written_models(),
                 *export_cases.examples(), *export_cases.flat_machines(range(40), folder),
                 *export_cases.devs_networks(range(80), folder),
                 *formalism_cases.for_export(folder)]
        failed = 0
        for case in cases:
            output = case.export("pythonpdevs", folder)
            done = export_cases.run_python(output, library, "--until", case.until)
            if (done.returncode, done.stdout) != (0, case.trace):
                failed += 1
                print(f"{case.name} DIFFERS\n{done.stderr}")
                print(f"expected:\n{case.trace}got:\n{done.stdout}")
    print(f"{len(cases) - failed} of {len(cases)} models give their trace in PythonPDEVS")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
