"""Exported Python gives the simulator's trace. It runs on our stand-in here, not in PythonPDEVS."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import export_cases
from support import ROOT

STAND_IN = ROOT / "tests/stand_in"


class Exports(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def test_traces(self):
        for case in (*export_cases.written_models(),
                     *export_cases.flat_machines(range(3), self.folder),
                     *export_cases.devs_networks(range(8), self.folder)):
            with self.subTest(case.name):
                output = case.export("pythonpdevs", self.folder)
                done = export_cases.run_python(output, STAND_IN, "--until", case.until)
                self.assertEqual((done.stderr, done.stdout), ("", case.trace))

    def test_real_time_gives_the_same_trace(self):
        case = export_cases.cash_machine()
        output = case.export("pythonpdevs", self.folder)
        done = export_cases.run_python(output, STAND_IN, "--until", case.until, "--realtime", 1e4)
        self.assertEqual((done.stderr, done.stdout), ("", case.trace))

    def test_a_missing_simulator_is_said(self):
        output = export_cases.cash_machine().export("pythonpdevs", self.folder)
        done = subprocess.run([sys.executable, "-E", "-S", output / "main.py"],
                              capture_output=True, text=True)
        self.assertEqual(done.returncode, 2)
        self.assertRegex(done.stderr, "^error: PythonPDEVS is needed.*\n  hint: .*PYTHONPATH\n$")

    def test_failures_are_said(self):
        model = export_cases.failing_model().export("pythonpdevs", self.folder) / "model.py"
        text = model.read_text()
        for fault, reason in export_cases.FAULTS.items():
            with self.subTest(fault):
                model.write_text(text.replace('m.fault_ = "none"', f'm.fault_ = "{fault}"'))
                done = export_cases.run_python(model.parent, STAND_IN, "--most-steps", 1100)
                self.assertEqual((done.returncode, done.stdout), (2, "1 ready\n"))
                self.assertRegex(done.stderr, f"^error: .*{reason}")


if __name__ == "__main__":
    unittest.main()
