"""Each runaway input is refused with its reason, within caps on memory and processor time."""
import os
import re
import resource
import tempfile
import unittest
from pathlib import Path

from runaways import FILES, RUNAWAYS
from support import IS_SANITIZED, relata

MEMORY, SECONDS = 3 << 30, 30


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))


@unittest.skipIf(IS_SANITIZED, "AddressSanitizer cannot run under a cap on memory")
class Limits(unittest.TestCase):
    def test_runaways_are_refused(self):
        for name, ((arguments, files), reason) in RUNAWAYS.items():
            with self.subTest(name), tempfile.TemporaryDirectory() as folder:
                files = {**FILES, **files}
                for file, text in files.items():
                    Path(folder, file).write_text(text)
                done = relata(*arguments, status=1 if arguments[0] == "lint" else 2, cwd=folder,
                              preexec_fn=cap)
                self.assertRegex(re.findall("error: (.*)", done.stderr)[0], reason)
                self.assertEqual(set(os.listdir(folder)), set(files))


if __name__ == "__main__":
    unittest.main()
