"""A clone of the last commit builds, and its program does the main job outside it."""
import os
import unittest

from installed import InstalledCase
from support import ROOT


@unittest.skipUnless((ROOT / ".git").exists(), "this is no git checkout")
class CloneTest(InstalledCase):
    def test_main_job(self):
        clone = self.folder / "a clone"
        self.call("git", "-c", "safe.directory=*", "clone", "--depth=1", ROOT.as_uri(), clone)
        # Unoptimised, since that takes a fraction of the time.
        self.call("cmake", "-S", clone, "-B", clone / "build", "-DCMAKE_BUILD_TYPE=None",
                  "-DRELATA_TESTS=OFF")
        self.call("cmake", "--build", clone / "build", "--target", "relata", "-j",
                  len(os.sched_getaffinity(0)))
        self.assert_main_job_runs(clone / "build/relata", clone / "examples")


if __name__ == "__main__":
    unittest.main()
