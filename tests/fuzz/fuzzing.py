#!/usr/bin/env python3
"""Runs the libFuzzer targets one at a time, on seeds taken from the project's own files."""
import argparse
import hashlib
import os
import re
import resource
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from run_cases import parse_steps
from support import RELATA, ROOT

HERE = ROOT / "tests/fuzz"
PROGRAMS = RELATA.parent / "tests/fuzz"
LONGEST_INPUT = 4096


def own_files(*suffixes):
    """The files of those kinds, and those that the .test files hold."""
    for folder in ("tests", "examples", "rules", "codegen", "bench"):
        for path in sorted((ROOT / folder).rglob("*")):
            if path.suffix in suffixes:
                yield path.read_text(errors="replace")
            elif path.suffix == ".test":
                for step in parse_steps(path.read_text().split("\n")):
                    if step.file.endswith(suffixes):
                        yield "\n".join(step.lines) + "\n"


def ocl_seeds():
    for path in sorted((ROOT / "tests/unit/ocl").glob("*.txt")):
        yield from re.findall(r"^(.+) => ", path.read_text(), re.MULTILINE)


def prose_seeds():
    for text in own_files(".puml", ".mmd"):
        for label in re.findall(r"^[^:\n]*:(.+)", text, re.MULTILINE):
            yield from re.split(r"[][]| / |after", label)
    for text in own_files(".uml"):
        yield from re.findall(r"<body>([^<]+)", text)
    yield from expression_seeds()


def expression_seeds():
    text = (ROOT / "tests/cases/simulate/expressions.test").read_text()
    for step in parse_steps(text.split("\n")):
        if step.command.startswith("./compute.sh"):
            yield from shlex.split(step.command)[1:]


# Each target's folder of models, and its seeds.
TARGETS = {
    "ocl": ("cases/ocl", ocl_seeds),
    "rules": ("cases/qvtr", lambda: own_files(".qvtr", ".qvt")),
    "template": ("cases/templates", lambda: own_files(".mtl")),
    "prose": ("fuzz", prose_seeds),
    "diagram": ("fuzz", lambda: own_files(".puml", ".mmd", ".md")),
    "events": ("cases/simulate", lambda: own_files(".events", ".csv", ".trace")),
    "expression": ("fuzz", expression_seeds),
    "model": ("cases/xmi", lambda: own_files(".xmi", ".xml", ".uml", ".ecore", ".yaml", ".pnml")),
}


def prepare(name, scratch, corpus):
    models, make_seeds = TARGETS[name]
    shutil.copytree(ROOT / "tests" / models, scratch, dirs_exist_ok=True)
    corpus.mkdir(parents=True, exist_ok=True)
    for seed in (text.encode() for text in make_seeds()):
        if 0 < len(seed) <= LONGEST_INPUT:
            (corpus / hashlib.sha1(seed).hexdigest()).write_bytes(seed)


def run(name, arguments, scratch):
    return subprocess.run(
        [PROGRAMS / f"{name}_fuzz", *arguments], cwd=scratch, stdin=subprocess.DEVNULL,
        env=dict(os.environ, RELATA_PATH=str(ROOT)), capture_output=True, text=True,
        errors="replace")


def replay(name, scratch):
    """Gives the target some of its seeds and all its earlier findings."""
    corpus = Path(scratch, "seeds")
    prepare(name, scratch, corpus)
    seeds = sorted(corpus.iterdir())[:25]
    done = run(name, seeds + sorted(HERE.glob(f"findings/{name}-*")), scratch)
    print(f"{name}: {len(seeds)} seeds, status {done.returncode}")
    if done.returncode:
        print(done.stderr[-6000:])
    return bool(seeds) and done.returncode == 0


def children_time():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def fuzz(name, scratch, seconds):
    """Starts the target again after each finding, until the time is up."""
    corpus, found = PROGRAMS / "corpus" / name, PROGRAMS / "found"
    prepare(name, scratch, corpus)
    found.mkdir(exist_ok=True)
    end, start, executions, findings = time.time() + seconds, children_time(), 0, 0
    while (left := end - time.time()) > 0:
        done = run(name, [corpus, f"-max_total_time={int(left) + 1}", f"-max_len={LONGEST_INPUT}",
                          "-timeout=30", "-rss_limit_mb=4000", "-print_final_stats=1",
                          f"-artifact_prefix={found}/{name}-"], scratch)
        executions += sum(map(int, re.findall(r"number_of_executed_units: (\d+)", done.stderr)))
        if done.returncode:
            findings += 1
            saved = re.search(r"Test unit written to (.*)", done.stderr)
            if not saved:
                sys.exit(done.stderr)
            Path(f"{saved[1]}.log").write_text(done.stderr[-20000:])
            (corpus / saved[1].rpartition("-")[2]).unlink(missing_ok=True)
            print(f"found {saved[1]}", flush=True)
    print(f"{name}: {executions} executions in {children_time() - start:.0f} s of processor time, "
          f"{findings} findings", flush=True)
    return findings == 0


def main():
    parser = argparse.ArgumentParser(prog="./dev fuzz", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    parser.add_argument("--seconds", type=int, default=300, help="for each target (default 300)")
    parser.add_argument("--replay", action="store_true", help="only run seeds and past findings")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(TARGETS):
        parser.error(f"there is no target '{min(unknown)}'")
    results = []
    for name in arguments.names or TARGETS:
        with tempfile.TemporaryDirectory() as scratch:
            results.append(replay(name, scratch) if arguments.replay
                           else fuzz(name, scratch, arguments.seconds))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
