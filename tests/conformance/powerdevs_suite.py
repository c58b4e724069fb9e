"""Runs exports in real PowerDEVS, through $POWERDEVS_RUN, and compares their traces."""
import os
import sys
import tempfile

import export_cases
import formalism_cases
from powerdevs import Real, diagram_in, stock_cases


def main():
    if not os.environ.get("POWERDEVS_RUN"):
        print("skipped: POWERDEVS_RUN is not set")
        return 0
    with tempfile.TemporaryDirectory() as folder:
        cases = [export_cases.cash_machine(), *export_cases.written_models(),
                 *export_cases.examples(),
                 *export_cases.flat_machines(range(16), folder),
                 *export_cases.devs_networks(range(16), folder),
                 *formalism_cases.for_export(folder)]
        wanted = [case for case in cases if case.name in sys.argv[1:]] or cases
        failed = 0
        for case in wanted:
            done = Real().run(diagram_in(case.export("powerdevs", folder)), case.until)
            agrees = (done.returncode, done.stdout) == (0, case.trace)
            failed += not agrees
            print(f"{case.name}: {'same trace' if agrees else 'DIFFERS'}", flush=True)
            if not agrees:
                print(f"{done.stderr}expected:\n{case.trace}got:\n{done.stdout}")
        print(f"{len(wanted) - failed} of {len(wanted)} models give their trace in PowerDEVS")
        for diagram, table, expected in stock_cases(folder):
            Real().trace(diagram, 10)
            agrees = table.read_text() == expected
            failed += not agrees
            print(f"{diagram.stem} between stock blocks: {'as expected' if agrees else 'DIFFERS'}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
