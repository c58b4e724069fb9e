"""What the tests of each way to install share."""
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from support import ROOT

TRACE = (ROOT / "examples/atm/atm.trace").read_text()


class InstalledCase(unittest.TestCase):
    """Works in a folder of its own, outside the checkout."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name).resolve()

    def call(self, *command, **variables):
        done = subprocess.run([str(word) for word in command], cwd=self.folder, encoding="utf-8",
                              env={**os.environ, **variables}, capture_output=True)
        self.assertEqual(done.returncode, 0, f"{command}\n{done.stdout}{done.stderr}")
        return done.stdout

    def assert_main_job_runs(self, program, examples):
        shutil.copytree(examples / "atm", self.folder, dirs_exist_ok=True)
        self.call(program, "transform", "uml2devs", "atm.uml", "-o", "atm.devs")
        self.call(program, "check", "uml2devs", "atm.uml", "atm.devs")
        trace = self.call(program, "simulate", "atm.devs", "--events", "atm.events", "--until", 200)
        self.assertEqual(trace, TRACE)
        self.call(program, "export", "powerdevs", "atm.devs", "-o", "out", "--events", "atm.events")
        self.assertLessEqual({".pdm", ".h", ".cpp"},
                             {file.suffix for file in (self.folder / "out").rglob("*")})
