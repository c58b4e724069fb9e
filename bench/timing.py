"""Times whole processes, and prints the table of results."""
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Cost:
    seconds: float
    mebibytes: float
    output: str


@dataclass(frozen=True)
class Job:
    command: Command
    removes: Path | None = None  # before each run


class WrongResult(Exception):
    pass


def run_once(command: Command) -> Cost:
    words = [str(word) for word in command]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = os.posix_spawnp(words[0], words, os.environ, file_actions=[
            (os.POSIX_SPAWN_DUP2, output.fileno(), 1), (os.POSIX_SPAWN_DUP2, errors.fileno(), 2)])
        _, status, usage = os.wait4(process, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        text = output.read().decode()
        if command[0] == "timeout" and os.waitstatus_to_exitcode(status) == 124:
            raise TimeoutError
        if status != 0:
            raise WrongResult(f"{subprocess.list2cmdline(words)} failed:\n"
                              f"{text[:2000]}{errors.read(2000).decode(errors='replace')}")
        return Cost(seconds, usage.ru_maxrss / 1024, text)


def quickest(costs: Sequence[Cost]) -> Cost:
    """Anything else on the machine can only add time."""
    return min(costs, key=lambda cost: cost.seconds)


def measure_together(jobs: Sequence[Job], runs: int) -> list[Cost]:
    """The quickest run of each job. They take turns, so that a slow minute falls on all alike."""
    costs: list[list[Cost]] = [[] for _ in jobs]
    for _ in range(runs):
        for job, own in zip(jobs, costs):
            if job.removes:
                job.removes.unlink(missing_ok=True)
            own.append(run_once(job.command))
    return [quickest(own) for own in costs]


def measure(command: Command, runs: int, removes: Path | None = None) -> Cost:
    return measure_together([Job(command, removes)], runs)[0]


def expect(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        raise WrongResult(f"{what}: expected {wanted!r}, but found {found!r}")


class Table:
    """Prints Markdown, a row at a time."""

    def __init__(self) -> None:
        self.missed = 0
        print("| Work | Measured | Beside | Ratio | Target | |\n|---|---|---|---|---|---|")

    def row(self, work: str, measured: str, beside: str, ratio: float,
            at_most: float = 0, at_least: float = 0) -> None:
        is_met = ratio <= at_most if at_most else ratio >= at_least
        self.missed += not is_met
        target = f"at most {at_most:g}" if at_most else f"at least {at_least:g}"
        print(f"| {work} | {measured} | {beside} | {ratio:.{2 if ratio < 10 else 1}f} | {target} | "
              f"{'met' if is_met else 'MISSED'} |", flush=True)

    def times(self, work: str, cost: Cost, name: str, other: Cost, at_most: float) -> None:
        self.row(work, duration(cost.seconds), f"{name} {duration(other.seconds)}",
                 cost.seconds / other.seconds, at_most=at_most)

    def speed_up(self, work: str, cost: Cost, name: str, other: Cost, at_least: float) -> None:
        self.row(work, duration(cost.seconds), f"{name} {duration(other.seconds)}",
                 other.seconds / cost.seconds, at_least=at_least)

    def skip(self, work: str, reason: str) -> None:
        print(f"| {work} | skipped: {reason} | | | | |", flush=True)


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 0.1 else f"{seconds:.2f} s"


def note(text: str) -> None:
    print(text, file=sys.stderr)
