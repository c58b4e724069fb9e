"""Measures whole processes side by side, and checks each result. See docs/performance.md."""
import argparse
import os
import shlex
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import generate
import workloads
from timing import (Command, Cost, Job, Table, WrongResult, expect, measure, measure_together, note,
                    quickest, run_once)

HERE = Path(__file__).resolve().parent
RELATA = Path(os.environ.get("RELATA", HERE.parent / "build/relata"))
MEDINI_JAR = ("eMoflon/benchmarx/examples/familiestopersons/BenchmarxFamiliesToPersons/"
              "lib/mediniQVT/qvtemf.jar")
EMF_JARS = [f"/usr/share/java/eclipse-emf-{part}.jar" for part in ("common", "ecore", "ecore-xmi")]

# Rules -> their source and target metamodels, and the typed model to make.
RULES = {
    "fsm2phase": ("fsm", "phase", "dv"),
    "fsm2phase-nested": ("fsm", "phase", "dv"),
    "fam2per": ("fam", "per", "dst"),
}
LINEAR = 13  # times the cost, for ten times the work
MEDINI_PATIENCE = 30  # seconds; it is quadratic on some rules, and then this is a lower bound


def short(count: int) -> str:
    return f"{count / 10**6:g}M" if count >= 10**6 else f"{count / 1000:g}k"


def count_lines(path: Path, *marks: str) -> list[int]:
    counts = [0] * len(marks)
    with open(path, encoding="utf-8") as file:
        while lines := file.readlines(1 << 20):
            text = "".join(lines)
            counts = [count + text.count(mark) for count, mark in zip(counts, marks)]
    return counts


def relata_job(*arguments: str | Path, output: Path | None = None) -> Job:
    if not output:
        return Job([RELATA, *arguments])
    return Job([RELATA, *arguments, "-o", output], None if output.is_dir() else output)


def floor_job(*files: Path) -> Job:
    return Job(["xmllint", "--stream", "--noout", *files])


class Bench:
    def __init__(self, folder: Path, size: int, runs: int) -> None:
        self.folder = folder
        self.size = size
        self.runs = runs
        self.table = Table()
        self.java: Command | None = None

    def write(self, name: str, text: Iterator[str]) -> Path:
        path = self.folder / name
        if not path.exists():
            with open(path, "w", encoding="utf-8") as file:
                file.writelines(text)
        return path

    def relata(self, *arguments: str | Path, runs: int = 0, output: Path | None = None) -> Cost:
        return measure_together([relata_job(*arguments, output=output)], runs or self.runs)[0]

    def together(self, *jobs: Job) -> list[Cost]:
        return measure_together(jobs, self.runs)

    def source(self, rules: str, count: int) -> Path:
        kind = RULES[rules][0]
        text = generate.fsm(count) if kind == "fsm" else generate.fam(count)
        return self.write(f"{kind}{count}.xmi", text)

    def result(self, rules: str, count: int) -> Path:
        return self.folder / f"{rules}{count}.xmi"

    def metamodels(self, rules: str) -> list[str | Path]:
        return ["-m", HERE / f"{RULES[rules][0]}.ecore", "-m", HERE / f"{RULES[rules][1]}.ecore"]

    def fresh_job(self, rules: str, count: int) -> Job:
        return relata_job("transform", HERE / f"{rules}.qvt", self.source(rules, count),
                          *self.metamodels(rules), output=self.result(rules, count))

    def transform(self, rules: str, count: int) -> Cost:
        runs = self.runs * (5 if count <= 10**4 else 1)
        cost = measure_together([self.fresh_job(rules, count)], runs)[0]
        self.check_result(rules, count)
        return cost

    def check_result(self, rules: str, count: int) -> None:
        if rules == "fam2per":
            marks = ["per:Man", "per:Woman", f'name="F{count // 5 - 1}, M3"']
            wanted = [count // 5 * 2, count // 5 * 2, 1]
        else:
            last = count // 2 - 1
            marks = ["<phases ", "<externals ", "<ports ",
                     f'src="//@phases.{last}" dst="//@phases.{(last * 7 + 1) % (count // 2)}"']
            wanted = [count // 2, count // 2, 10, 1]
        expect(f"{marks} in the result of {rules}",
               count_lines(self.result(rules, count), *marks), wanted)

    def medini(self, rules: str, count: int) -> Cost | None:
        jar = Path(os.environ.get("RELATA_CORPUS", self.folder), MEDINI_JAR)
        if not jar.exists() or not shutil.which("javac") or not Path(EMF_JARS[0]).exists():
            return None
        if not self.java:
            path = ":".join([*EMF_JARS, str(jar), str(self.folder)])
            run_once(["javac", "-nowarn", "-sourcepath", HERE, "-cp", path, "-d", self.folder,
                      HERE / "Medini.java"])
            self.java = ["java", "-Xss64m", "-cp", path, "Medini"]
        source, target, direction = RULES[rules]
        result = self.folder / "medini.xmi"
        command: Command = [
            "timeout", str(MEDINI_PATIENCE), *self.java, HERE / f"{rules}.qvt", direction,
            f"{HERE / source}.ecore,{HERE / target}.ecore", self.source(rules, count), result]
        try:
            cost = measure(command, 2, result)
        except TimeoutError:
            return Cost(MEDINI_PATIENCE, 0, "stopped")
        self.transform(rules, count)
        self.relata("diff", result, self.result(rules, count), *self.metamodels(rules), runs=1)
        return cost


def bench_floor(bench: Bench) -> None:
    for rules in RULES:
        cost, floor = bench.together(
            bench.fresh_job(rules, bench.size),
            floor_job(bench.source(rules, bench.size), bench.result(rules, bench.size)))
        bench.check_result(rules, bench.size)
        work = f"`{rules}`, {short(bench.size)} objects"
        bench.table.times(work, cost, "`xmllint`", floor, 1.5)
        bench.table.row(f"{work}: memory", f"{cost.mebibytes:.0f} MiB", "400 MiB",
                        cost.mebibytes / 400, at_most=1)


def bench_growth(bench: Bench) -> None:
    for rules in RULES:
        counts = [bench.size // 10, bench.size, bench.size * 10]
        costs = bench.together(*(bench.fresh_job(rules, count) for count in counts))
        for count in counts:
            bench.check_result(rules, count)
        for count, small, large in zip(counts, costs, costs[1:]):
            work = f"`{rules}`, {short(count * 10)} objects"
            bench.table.times(work, large, short(count), small, LINEAR)
            bench.table.row(f"{work}: memory", f"{large.mebibytes:.0f} MiB",
                            f"{short(count)} {small.mebibytes:.0f} MiB",
                            large.mebibytes / small.mebibytes, at_most=11)
        bench.result(rules, bench.size * 10).unlink()


def bench_medini(bench: Bench) -> None:
    reason = "needs a JDK, EMF, and medini QVT under `$RELATA_CORPUS`"
    for rules in RULES:
        work = f"`{rules}`, 10k objects"
        if other := bench.medini(rules, 10**4):
            name = "medini QVT, stopped at" if other.output == "stopped" else "medini QVT"
            bench.table.speed_up(work, bench.transform(rules, 10**4), name, other, 200)
        else:
            bench.table.skip(work, reason)
    bench_cash_machine(bench, reason)


def export_cash_machine(bench: Bench, folder: Path) -> Cost:
    cost = bench.relata("export", "powerdevs", HERE.parent / "examples/atm/atm.uml", output=folder,
                        runs=1)
    expect("the number of .pdm files", len(list(folder.glob("*.pdm"))), 1)
    shutil.rmtree(folder)
    return cost


def bench_cash_machine(bench: Bench, reason: str) -> None:
    work = "Cash machine, UML to PowerDEVS files"
    ours, theirs = [], []
    for _ in range(bench.runs):
        ours += [export_cash_machine(bench, bench.folder / "atm") for _ in range(5)]
        if other := bench.medini("fsm2phase", 100):
            theirs.append(other)
    cost = quickest(ours)
    if theirs:
        bench.table.speed_up(work, cost, "medini QVT on 100 objects", quickest(theirs), 30)
    else:
        bench.table.skip(f"{work} ({cost.seconds * 1000:.1f} ms), beside medini QVT", reason)


def bench_update(bench: Bench) -> None:
    for rules, old in (("fsm2phase", '"S77"'), ("fsm2phase-nested", '"S77"'), ("fam2per", '"F77"')):
        source, result = bench.source(rules, bench.size), bench.result(rules, bench.size)
        arguments = [result, *bench.metamodels(rules)]
        with open(source, encoding="utf-8") as lines:
            edited = bench.write(f"edited-{source.name}",
                                 (line.replace(old, '"renamed"') for line in lines))
        updated = bench.folder / "updated.xmi"
        fresh, check, update = bench.together(
            bench.fresh_job(rules, bench.size),
            relata_job("check", HERE / f"{rules}.qvt", source, *arguments),
            relata_job("transform", HERE / f"{rules}.qvt", edited, *arguments, output=updated))
        bench.check_result(rules, bench.size)
        expect("the verdict", check.output, "consistent\n")
        bench.table.times(f"`{rules}`: check", check, "fresh", fresh, 1.5)
        with open(result, encoding="utf-8") as before, open(updated, encoding="utf-8") as after:
            changed = [line for other, line in zip(before, after, strict=True) if line != other]
        expect("the changed lines", ["renamed" in line for line in changed],
               [True] * (4 if rules == "fam2per" else 1))
        bench.table.times(f"`{rules}`: update after one edit", update, "fresh", fresh, 1.5)


def bench_cycle(bench: Bench) -> None:
    costs = []
    for count in (bench.size // 10, bench.size):
        result = bench.folder / "reversed.xmi"
        costs.append(bench.relata("transform", HERE / "reverse.qvtr",
                                  bench.write(f"circle{count}.xmi", workloads.circle(count)),
                                  output=result))
        query = "links->forAll(l | l.next.name = 'L' + ((l.name.substring(2, l.name.size())" \
                f".toInteger() + {count - 1}).mod({count})).toString()) and links->size() = {count}"
        expect("the reversal", bench.relata("query", result, query, runs=1).output, "true\n")
    bench.table.times(f"Circular list reversal, {short(bench.size)} objects", costs[1],
                      short(bench.size // 10), costs[0], LINEAR)


def bench_joins(bench: Bench) -> None:
    costs = []
    for count in (bench.size // 10, bench.size):
        result = bench.folder / "joined.xmi"
        costs.append(bench.relata("transform", HERE / "joins.qvt", bench.source("fsm2phase", count),
                                  *bench.metamodels("fsm2phase"), output=result))
        expect("the phases, the ports and the arrival at S8",
               count_lines(result, "<phases ", "<ports ", '"T1S8"'), [count // 2, count // 2, 1])
    bench.table.times(f"Joins, {short(bench.size)} objects", costs[1], short(bench.size // 10),
                      costs[0], LINEAR)


def measure_machine(bench: Bench, states: int, shape: str) -> dict[str, Cost]:
    uml = bench.write(f"{shape}{states}.uml", workloads.uml_machine(states, shape == "nested"))
    devs, yaml = uml.with_suffix(".devs"), uml.with_suffix(".yaml")
    costs = dict(zip(("`uml2devs`", "floor"), bench.together(
        relata_job("transform", "uml2devs", uml, output=devs), floor_job(uml, devs))))
    events = bench.write("large.events", (f"{i + 1} in{i % 10}\n" for i in range(25)))
    expect("the trace", bench.relata("simulate", devs, "--events", events, runs=1).output,
           "".join(f"{i + 1} out{i % 7}\n" for i in range(0, 25, 4)))
    costs["`validate`"] = bench.relata("validate", devs)
    costs["`export powerdevs`"] = bench.relata("export", "powerdevs", devs, runs=1,
                                               output=bench.folder / f"{shape}{states}")
    bench.relata("convert", devs, output=yaml, runs=1)
    costs["Reading YAML"] = bench.relata("query", yaml, "states->size()")
    expect("the states in YAML", [int(costs["Reading YAML"].output)], count_lines(devs, "<states "))
    return costs


def bench_uml(bench: Bench) -> None:
    states = bench.size // 10
    for shape in ("flat", "nested"):
        small, large = (measure_machine(bench, count, shape) for count in (states // 10, states))
        size = f"{short(states)} states, {shape}"
        bench.table.times(f"`uml2devs`, {size}", large["`uml2devs`"], "`xmllint`",
                          large.pop("floor"), 3)
        for work, cost in large.items():
            bench.table.times(f"{work}, {size}", cost, short(states // 10), small[work], LINEAR)


def bench_machines(bench: Bench) -> None:
    costs = []
    for count in (bench.size // 1000, bench.size // 100):
        uml = bench.write(f"machines{count}.uml", workloads.uml_machines(count))
        devs = uml.with_suffix(".devs")
        costs.append(bench.relata("transform", "uml2devs", uml, output=devs))
        query = "couplings->select(c | c.source <> self and c.target <> self)->size()"
        expect("the couplings between machines", bench.relata("query", devs, query, runs=1).output,
               f"{count - 1}\n")
    bench.table.times(f"`uml2devs`, {short(bench.size // 100)} machines", costs[1],
                      short(bench.size // 1000), costs[0], LINEAR)


def messages_per_second(run: Callable[[int], Cost], players: int, messages: int) -> float:
    """Start-up, which for PowerDEVS includes compiling, is the time of a run that ends at once."""
    return messages / (run(2 * messages // players).seconds - run(0).seconds)


def bench_simulator(bench: Bench) -> None:
    messages = bench.size * 20
    rates = {}
    for players in (2, 100, 10000):
        model = bench.write(f"players{players}.xmi", workloads.players(players))
        stats = bench.relata("simulate", model, "--until", "10", "--states", runs=1).output
        expect("the entries into 'hit'", stats.count("hit"), 11 * players // 2)
        rates[players] = messages_per_second(
            lambda until: bench.relata("simulate", model, "--until", str(until)), players, messages)
    bench.table.row("`simulate`, 10,000 components: cost of a message",
                    f"{1e9 / rates[10000]:.0f} ns", f"100 components {1e9 / rates[100]:.0f} ns",
                    rates[100] / rates[10000], at_most=2)
    work, ours = "`simulate`, ping-pong", f"{rates[2] / 1e6:.1f}M messages/s"
    if not (runner := shlex.split(os.environ.get("POWERDEVS_RUN", ""))):
        bench.table.skip(f"{work} ({ours}), beside PowerDEVS", "needs `$POWERDEVS_RUN`")
        return
    folder = bench.folder / "ping-pong"
    bench.relata("export", "powerdevs", bench.folder / "players2.xmi", output=folder, runs=1)
    command: Command = [*runner, next(folder.glob("*.pdm")), "-tf"]
    theirs = messages_per_second(lambda until: measure([*command, str(until)], 2), 2, messages)
    bench.table.row(work, ours, f"PowerDEVS {theirs / 1e6:.1f}M", rates[2] / theirs, at_least=1)


PARTS = {"floor": bench_floor, "growth": bench_growth, "medini": bench_medini,
         "update": bench_update, "cycle": bench_cycle, "joins": bench_joins,
         "uml": bench_uml, "machines": bench_machines, "simulator": bench_simulator}


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--size", type=int, default=10**6, help="objects (default: a million)")
    parser.add_argument("--runs", type=int, default=5,
                        help="of which the quickest counts (default: 5)")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    if arguments.size % 10**4 or arguments.size <= 0 or arguments.runs <= 0:
        parser.error("--size must be a positive multiple of 10000, and --runs positive")
    with tempfile.TemporaryDirectory(prefix="relata-bench-") as folder:
        bench = Bench(Path(folder), arguments.size, arguments.runs)
        try:
            for part in arguments.parts or PARTS:
                PARTS[part](bench)
        except WrongResult as error:
            note(f"bench: {error}")
            return 1
    note(f"Every result was right. Targets missed: {bench.table.missed}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
