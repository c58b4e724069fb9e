"""Runs a generated model: plays its events, and prints the trace as `relata simulate` does."""
import argparse
import contextlib
import io
import math
import sys
import time
from dataclasses import dataclass, field
from typing import Any, Iterator, NamedTuple, Optional, Sequence

from relata_devs import CLOCK_DECIMALS, Atomic, Block, Coupled, Event
from relata_values import ModelError, require, show


class Line(NamedTuple):
    """A line of the events file. With a `model`, it sets that model's variable `name`."""
    time: float
    name: str
    port: int = 0
    value: Any = None
    model: Optional[type[Atomic]] = None


@dataclass
class Progress:
    now: float = 0.0
    due: float = math.inf
    played: int = 0
    trace: list[str] = field(default_factory=list)


class Player(Block):
    def __init__(self, ports: Sequence[str], lines: Sequence[Line]) -> None:
        super().__init__("events", (), ports)
        self.lines = [*lines, Line(math.inf, "")]
        self.state = Progress(due=self.lines[0].time)
        self.setting_ports: dict[Any, int] = {}

    def outputFnc(self) -> dict[Any, Any]:
        line = self.lines[self.state.played]
        port = self.setting_ports.get(line.model, line.port)
        return self.send(Event(line.name, port, line.value))

    def intTransition(self) -> Progress:
        played = self.state.played + 1
        return Progress(self.state.due, self.lines[played].time, played)


class Logger(Block):
    def __init__(self, prefixes: Sequence[str], spellings: dict[str, str], until: float) -> None:
        super().__init__("trace", [f"in{number}" for number in range(len(prefixes))], ())
        self.prefixes, self.spellings, self.until = prefixes, spellings, until
        self.state = Progress()

    def extTransition(self, inputs: dict[Any, Any]) -> Progress:
        for event in self.arrivals(inputs):
            if (event.time or 0.0) <= self.until:
                name = self.prefixes[event.port] + self.spellings.get(event.name, event.name)
                value = "" if event.value is None else " " + show(event.value)
                self.state.trace.append(f"{show(event.time)} {name}{value}\n")
        if not self.uses_bags:  # a distributed run may yet take the lines back
            self.flush()
        return self.state

    def flush(self) -> None:
        assert sys.__stdout__
        sys.__stdout__.buffer.write("".join(self.state.trace).encode())
        sys.__stdout__.buffer.flush()
        self.state.trace.clear()


def ends_of(port: Any) -> Iterator[Any]:
    """The ports of atomic models that `port` leads to, depth first."""
    for target in port.outline:
        yield from [target] if isinstance(target.host_DEVS, Block) else ends_of(target)


class Experiment(Coupled):
    """The player comes last, so that a timeout goes before an input of the same time."""

    def __init__(self, model: Any, lines: Sequence[Line], logger: Logger) -> None:
        super().__init__("experiment")
        self.add(model)
        self.add(logger)
        self.player = self.add(Player(model.input_ports, lines))
        for ends in zip(self.player.outputs + model.outputs, model.inputs + logger.inputs):
            self.connectPorts(*ends)
        targets = {line.model for line in lines}
        for rank, block in enumerate(self.blocks()):
            block.rank = rank
            if type(block) in targets:
                self.wire_settings(block)
        for block in self.blocks():
            for number, port in enumerate(block.outputs):
                for end in ends_of(port):
                    route = end.host_DEVS.routes.setdefault((block.rank, number), [])
                    route.append(end.host_DEVS.inputs.index(end))

    def wire_settings(self, block: Block) -> None:
        name = f"settings{block.rank}"
        inner = block.addInPort(name)
        block.inputs.append(inner)
        while (owner := inner.host_DEVS.parent) is not self:
            outer = owner.addInPort(name)
            owner.connectPorts(outer, inner)
            inner = outer
        self.player.setting_ports[type(block)] = len(self.player.outputs)
        self.player.outputs.append(self.player.addOutPort(name))
        self.connectPorts(self.player.outputs[-1], inner)

    def distribute(self, ranks: int) -> None:
        """The player and the logger stay on the first rank."""
        blocks = list(self.blocks())
        for number, block in enumerate(blocks):
            block.uses_bags = True
            block.location = (number + 1) % ranks if number < len(blocks) - 2 else 0


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--until", type=float, default=math.inf, metavar="TIME",
                        help="stop after this time")
    parser.add_argument("--realtime", type=float, nargs="?", const=1.0, metavar="SPEED",
                        help="follow the wall clock")
    parser.add_argument("--seed", type=int, metavar="NUMBER", help="the seed of random draws")
    parser.add_argument("--most-steps", type=int, default=100_000, metavar="NUMBER",
                        help="the steps at one instant that mean a zero-time loop")
    options = parser.parse_args()
    if not options.until >= 0 or not (options.realtime is None or options.realtime > 0):
        parser.error("the time must not be negative, and the speed must be above 0")
    return options


def bound_global_time(kernel: Any, limit: float) -> None:
    """Once all ranks are done, PythonPDEVS 2.4.2 takes the floor of an infinite time, and hangs."""
    receive = kernel.BaseSimulator.receiveControl

    def bounded(self: Any, message: list[Any], first: bool = False) -> Any:
        return receive(self, [min(message[0], limit), *message[1:]], first)

    kernel.BaseSimulator.receiveControl = bounded


def allow_steps(kernel: Any, most: int) -> None:
    """PythonPDEVS stops after 1,000 steps at one instant, which a large model can well need."""
    check = kernel.BaseSimulator.check

    def lenient(self: Any) -> Any:
        clock = self.prevtime
        self.prevtime = (clock[0], min(clock[1], 1000)) if clock[1] <= most else clock
        try:
            return check(self)
        finally:
            self.prevtime = clock

    kernel.BaseSimulator.check = lenient


def simulate(kernel: Any, experiment: Experiment, options: argparse.Namespace) -> None:
    until, speed = options.until, options.realtime
    if kernel.size > 1:
        experiment.distribute(kernel.size)
        bound_global_time(kernel, until + 1)
    else:
        allow_steps(kernel, options.most_steps)
    simulator = kernel.Simulator(experiment)
    simulator.loglevel = None  # or it would log to syslog
    simulator.setClassicDEVS(kernel.size == 1)
    simulator.setFetchAllAfterSimulation(kernel.size > 1)
    if speed:
        # Its own real-time mode returns at once, and loses errors in other threads.
        start = time.monotonic()

        def wait_for_next(clock: Any, root: Any) -> bool:
            due = min(block.state.due for block in experiment.blocks())
            if due <= until and due < math.inf:
                time.sleep(max(0.0, start + due / speed - time.monotonic()))
            return bool(due > until)

        simulator.setTerminationCondition(wait_for_next)
    else:
        simulator.setTerminationTime(round(until, CLOCK_DECIMALS) + 10**-(CLOCK_DECIMALS + 1))
    # The kernel prints its own errors, and exits.
    said = io.StringIO()
    try:
        with contextlib.redirect_stdout(said):
            simulator.simulate()
    except SystemExit as error:
        reason = said.getvalue().strip()
        raise ModelError("zero-time loop: timeouts follow each other, and time does not advance"
                         if "0 timeAdvance" in reason else reason) from error


def run(model: Any, lines: list[Line], prefixes: list[str], spellings: dict[str, str]) -> int:
    """`model` is the generated class. Returns the exit status."""
    options = read_options()
    # Under MPI, the other ranks serve from inside this import, so the models come before it.
    from pypdevs import simulator as kernel  # type: ignore[import]

    logger = Logger(prefixes, spellings, options.until)
    try:
        require(kernel.size == 1 or (options.until < math.inf and not options.realtime),
                "a distributed run needs --until, and cannot follow the wall clock")
        instance = model() if options.seed is None else model(seed=options.seed)
        simulate(kernel, Experiment(instance, lines, logger), options)
    except ModelError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    logger.flush()
    return 0
