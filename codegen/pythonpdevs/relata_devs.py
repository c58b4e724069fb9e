"""Relata's DEVS on PythonPDEVS: base classes for the generated models.

PythonPDEVS rounds its clock to six decimals, so models keep the exact time themselves, and events
carry it. All that changes is in a model's `state`, which can be pickled, as the MPI mode requires.
"""
import copy
import math
import sys
from typing import Any, Callable, Iterator, NamedTuple, Optional, Sequence

from relata_values import ModelError, RandomStream, checked, require, show

try:
    from pypdevs.DEVS import AtomicDEVS, CoupledDEVS  # type: ignore[import]
except ModuleNotFoundError as missing:
    print(f"error: PythonPDEVS is needed: {missing}\n"
          "  hint: get cfoucher-laas/PythonPDEVS from GitHub, and put its src/ in PYTHONPATH",
          file=sys.stderr)
    sys.exit(2)

CLOCK_DECIMALS = 6


class Event(NamedTuple):
    name: str
    port: int = 0  # from 0
    value: Any = None
    time: Optional[float] = None  # exact; None from a model that is not generated
    sender: int = -1  # its place in select order


class State:
    """A generated model has a subclass for each state. `m` is the model's Memory."""
    name = ""

    @staticmethod
    def due(m: "Memory") -> float:
        """On entry: the time of the timeout."""
        return math.inf

    @staticmethod
    def output(m: "Memory") -> Optional[Event]:
        return None

    @staticmethod
    def time_out(m: "Memory") -> None:
        m.stay()

    @staticmethod
    def receive(m: "Memory", event: Event) -> None:
        pass


class Memory:
    """The state, the variables and the times of one atomic model."""

    def __init__(self, model: type["Atomic"], draws: RandomStream) -> None:
        self.model, self.draws = model, draws
        self.state = State
        self.now = self.last_transition = 0.0
        self.due = math.inf
        self.waiting: tuple[Event, ...] = ()

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, checked(value))

    def after(self, life_time: float) -> float:
        require(not life_time < 0, f"the lifetime is negative: {show(life_time)}")
        return self.now + life_time

    def enter(self, state: type[State], keeps_timer: bool = False) -> None:
        self.state, self.last_transition = state, self.now
        if not keeps_timer:
            self.due = max(state.due(self), self.now)
        self.model.check(self)

    def stay(self) -> None:
        self.due = math.inf

    def receive(self, event: Event) -> None:
        if event.name not in self.model.input_events:
            return
        if event.value is None:
            event = event._replace(value=self.model.input_events[event.name])
        if self.due <= self.now:
            self.waiting += (event,)
        else:
            self.state.receive(self, event)

    def assign(self, event: Event) -> None:
        setattr(self, event.name, event.value)
        self.model.check(self)
        if self.model.change_event is not None:
            self.receive(Event(self.model.change_event))

    def time_out(self) -> None:
        self.state.time_out(self)
        while self.waiting and self.due > self.now:
            event, self.waiting = self.waiting[0], self.waiting[1:]
            self.state.receive(self, event)


class Block(AtomicDEVS):  # type: ignore[misc]
    """An atomic model whose state has the exact times `now` and `due`."""

    def __init__(self, name: str, inputs: Sequence[str], outputs: Sequence[str]) -> None:
        super().__init__(name)
        self.inputs = [self.addInPort(port) for port in inputs]
        self.outputs = [self.addOutPort(port) for port in outputs]
        self.rank = -1
        self.uses_bags = False  # in parallel DEVS, a port carries a list
        # For a sender and its port: the ports on which its events arrive, in order.
        self.routes: dict[tuple[int, int], list[int]] = {}

    def blocks(self) -> Iterator["Block"]:
        yield self

    def timeAdvance(self) -> float:
        return float(round(self.state.due, CLOCK_DECIMALS) - round(self.state.now, CLOCK_DECIMALS))

    def send(self, event: Optional[Event]) -> dict[Any, Any]:
        if event is None:
            return {}
        event = event._replace(value=checked(event.value), time=self.state.due, sender=self.rank)
        return {self.outputs[event.port]: [event] if self.uses_bags else event}

    def arrivals(self, inputs: dict[Any, Any]) -> Iterator[Event]:
        """PythonPDEVS merges and reorders what takes several ways here, so the routes decide."""
        routed = {}
        for port, given in inputs.items():
            for event in given if self.uses_bags else [given]:
                if (event.sender, event.port) in self.routes:
                    routed[event.time, event.sender] = event
                else:
                    time = self.time_last[0] + self.elapsed if event.time is None else event.time
                    yield event._replace(port=self.inputs.index(port), time=time)
        for _, event in sorted(routed.items()):
            for number in self.routes[event.sender, event.port]:
                yield event._replace(port=number)


class Atomic(Block):
    """The base of each generated atomic model."""
    input_ports: Sequence[str] = ("in",)
    output_ports: Sequence[str] = ("out",)
    input_events: dict[str, Any] = {}  # with the value that each has if it brings none
    change_event: Optional[str] = None
    stream = 0

    def __init__(self, name: str, seed: int) -> None:
        super().__init__(name, self.input_ports, self.output_ports)
        self.state = Memory(type(self), RandomStream(seed, self.stream))
        self.guarded(self.start, self.state)

    @staticmethod
    def start(m: Memory) -> None:
        """Gives the variables their values, and enters the initial state."""
        raise NotImplementedError

    @staticmethod
    def check(m: Memory) -> None:
        """Requires the invariants."""

    def guarded(self, step: Callable[..., Any], memory: Memory, *arguments: Any) -> Any:
        try:
            return step(memory, *arguments)
        except (ModelError, ArithmeticError) as error:
            raise ModelError(f"{error} (at time {show(memory.now)}, '{self.name}' is in state "
                             f"'{memory.state.name}')") from error

    def outputFnc(self) -> Any:
        memory = copy.copy(self.state)
        memory.now = memory.due
        return self.guarded(lambda m: self.send(m.state.output(m)), memory)

    def intTransition(self) -> Memory:
        self.state.now = self.state.due
        self.guarded(Memory.time_out, self.state)
        return self.state

    def extTransition(self, inputs: dict[Any, Any]) -> Memory:
        for event in self.arrivals(inputs):
            self.state.now = min(max(self.state.now, event.time or 0.0), self.state.due)
            is_setting = event.port == len(self.input_ports)
            self.guarded(Memory.assign if is_setting else Memory.receive, self.state, event)
        return self.state


class Coupled(CoupledDEVS):  # type: ignore[misc]
    """The base of each generated coupled model. Components are added in select order."""
    input_ports: Sequence[str] = ("in",)
    output_ports: Sequence[str] = ("out",)

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.inputs = [self.addInPort(port) for port in self.input_ports]
        self.outputs = [self.addOutPort(port) for port in self.output_ports]
        self.parts: list[Any] = []

    def add(self, part: Any) -> Any:
        self.parts.append(self.addSubModel(part))
        return part

    def blocks(self) -> Iterator[Block]:
        for part in self.parts:
            yield from part.blocks()

    def select(self, imminent: list[Any]) -> Any:
        """Times that the clock cannot tell apart are still no tie."""
        return min(imminent, key=lambda part: min((b.state.due, b.rank) for b in part.blocks()))
