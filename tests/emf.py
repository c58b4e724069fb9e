"""Loads and validates files with Debian's EMF. Starting Java is slow, so give all runs at once."""
import os
import subprocess
from collections import namedtuple

from support import ROOT

JARS = ("eclipse-emf-common", "eclipse-emf-ecore", "eclipse-emf-ecore-xmi")

# `status` is 0 for valid, 1 for invalid and 2 for unreadable. `counts` is by "package.Class".
Verdict = namedtuple("Verdict", "status counts messages")


def emf_check(*runs):
    """Gives a Verdict for each run: [--no-validate] [--save OUT] METAMODEL.ecore... FILE."""
    command = ["java", "-XX:TieredStopAtLevel=1", "-Xshare:auto",
               "-cp", ":".join(f"/usr/share/java/{jar}.jar" for jar in JARS),
               str(ROOT / "tests/EmfCheck.java")]
    lines = "".join("\t".join(map(str, run)) + "\n" for run in runs)
    done = subprocess.run(command, input=lines, capture_output=True, encoding="utf-8", timeout=240,
                          env={**os.environ, "LC_ALL": "C.UTF-8"})
    verdicts, counts, messages = [], {}, []
    for line in done.stdout.splitlines():
        name, _, number = line.partition("\t")
        if name == "exit":
            verdicts.append(Verdict(int(number), counts, "\n".join(messages)))
            counts, messages = {}, []
        elif number.isdigit():
            counts[name] = int(number)
        else:
            messages.append(line)
    if len(verdicts) != len(runs):
        raise AssertionError(f"EMF did not run:\n{done.stdout}{done.stderr}")
    return verdicts


def assert_emf_accepts(*runs):
    """The same, and fails unless every file is valid."""
    verdicts = emf_check(*runs)
    for run, verdict in zip(runs, verdicts):
        if verdict.status:
            raise AssertionError(f"EMF refuses {run[-1]}:\n{verdict.messages}")
    return verdicts
