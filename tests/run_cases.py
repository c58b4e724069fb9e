#!/usr/bin/env python3
"""Runs .test files and the console examples in Markdown. CONTRIBUTING.md gives the format."""
import argparse
import difflib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from support import RELATA, ROOT


@dataclass
class Step:
    line: int  # of its first expected line, from 0
    file: str = ""
    command: str = ""
    lines: list = field(default_factory=list)  # the file's content, or the expected output


def parse_steps(lines, first=0):
    steps, current = [], None
    for number, line in enumerate(lines, first):
        if line.startswith("$ "):
            current = Step(number + 1, command=line[2:])
            steps.append(current)
        elif line.startswith("--- "):
            current = Step(number + 1, file=line[4:])
            steps.append(current)
        elif line.startswith("## "):
            current = None
        elif current and current.command.endswith("\\"):
            current.command += "\n" + line
            current.line += 1
        elif current:
            current.lines.append(line)
    for step in steps:
        while step.lines and not step.lines[-1]:
            step.lines.pop()
    return steps


def parse_markdown(text):
    steps = []
    for block in re.finditer(r"^```(.*)\n((?:.*\n)*?)```$", text, re.MULTILINE):
        first = text.count("\n", 0, block.start(2))
        lines = block[2].split("\n")[:-1]
        if title := re.search(r'title="(.+)"', block[1]):
            steps.append(Step(first, file=title[1], lines=lines))
        elif block[1] == "console":
            steps += parse_steps(lines, first)
    return steps


def split_lines(output, folder):
    text = output.decode(errors="backslashreplace")
    text = text.replace(folder, "$HERE").replace(str(ROOT), "$ROOT").rstrip("\n")
    return text.split("\n") if text else []


def run_command(command, folder, is_document):
    environment = dict(os.environ, ROOT=str(ROOT), HERE=folder, LC_ALL="C.UTF-8")
    environment["PATH"] = f"{RELATA.parent}:{environment['PATH']}"
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command], cwd=folder, env=environment, timeout=120,
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT if is_document else subprocess.PIPE,
    )
    lines = split_lines(done.stdout, folder)
    lines += [f"! {line}".rstrip() for line in split_lines(done.stderr or b"", folder)]
    return lines + ([f"[exit {done.returncode}]"] if done.returncode else [])


def matches(expected, actual):
    def pattern(line):
        if line == "...":  # any lines, but never the exit status
            return r"(?:(?!\[exit \d+\]\n).*\n)*?"
        return re.escape(line).replace(re.escape("[...]"), ".*") + "\n"

    return re.fullmatch("".join(map(pattern, expected)), "".join(f"{line}\n" for line in actual))


def prepare(path, folder):
    if path.suffix == ".test":
        shutil.copytree(path.parent, folder, ignore=shutil.ignore_patterns("*.test"),
                        dirs_exist_ok=True)
    for name in ("examples", "metamodels", "rules") if path.suffix == ".md" else ():
        shutil.copytree(ROOT / name, Path(folder, name))


def run_file(path, update):
    """Returns how many commands ran, and how many of them failed."""
    text = path.read_bytes().decode()
    is_document = path.suffix == ".md"
    steps = parse_markdown(text) if is_document else parse_steps(text.split("\n"))
    failures = []
    with tempfile.TemporaryDirectory() as folder:
        prepare(path, folder)
        for step in steps:
            if step.file:
                Path(folder, step.file).parent.mkdir(parents=True, exist_ok=True)
                Path(folder, step.file).write_bytes("".join(f"{x}\n" for x in step.lines).encode())
            elif not matches(step.lines, actual := run_command(step.command, folder, is_document)):
                print(f"{path}:{step.line}: $ {step.command}")
                print(*list(difflib.unified_diff(step.lines, actual, lineterm=""))[2:], sep="\n")
                failures.append((step, actual))
    if update and failures:
        lines = text.split("\n")
        for step, actual in reversed(failures):
            lines[step.line:step.line + len(step.lines)] = actual
        path.write_bytes("\n".join(lines).encode())
    return sum(1 for step in steps if step.command), len(failures)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="files, or folders to search")
    parser.add_argument("--update", action="store_true", help="write what was seen into the files")
    arguments = parser.parse_args()
    files = [
        file for path in arguments.paths
        for file in (sorted(path.rglob("*")) if path.is_dir() else [path])
        if file.suffix in (".test", ".md")
    ]
    results = [run_file(file, arguments.update) for file in files]
    ran, failed = sum(result[0] for result in results), sum(result[1] for result in results)
    print(f"{ran} commands in {len(files)} files, {failed} failed")
    return 1 if failed or not ran else 0


if __name__ == "__main__":
    sys.exit(main())
