"""docs/devs.md written out plainly, to compare the simulator with. It walks the tree of models at
each step, where the simulator flattens it, and shares no code with it."""
import itertools
import math
from decimal import Decimal

from devs_models import VARIABLES

MASK = 2**64 - 1


class ZeroTimeLoop(Exception):
    pass


class RandomStream:
    def __init__(self, seed, number):
        self.state = (seed * 0xD1342543DE82EF95 + number * 0xD1B54A32D192ED03) & MASK

    def fraction(self):
        z = self.state = (self.state + 0x9E3779B97F4A7C15) & MASK
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & MASK
        z = (z ^ z >> 27) * 0x94D049BB133111EB & MASK
        return ((z ^ z >> 31) >> 11) / 2**53

    def uniform(self, low, high):
        return low + (high - low) * self.fraction()

    def exponential(self, mean):
        return mean * (0 - math.log(1 - self.fraction()))

    def normal(self, mean, deviation):
        radius = math.sqrt(-2 * math.log(1 - self.fraction()))
        return mean + deviation * (radius * math.cos(6.283185307179586 * self.fraction()))


class Atomic:
    def __init__(self, model, random):
        self.model, self.random = model, random
        self.variables = dict(zip(VARIABLES, [0, 0.0, False, []]))
        self.now, self.value, self.waiting = 0.0, None, []
        self.enter(0)

    def atomics(self):
        return [self]

    def enter(self, number, keeps_timer=False):
        self.state, self.last_transition = number, self.now
        state = self.model.states[number]
        if keeps_timer:
            return
        if state.deadline:
            self.due = max(self.now, state.deadline.evaluate(self))
        else:
            self.due = self.now + (state.computed.evaluate(self) if state.computed
                                   else state.life_time)

    def choose(self, alternatives):
        return next((a for a in sorted(alternatives, key=lambda a: a.priority)
                     if a.state == self.state and (not a.guard or a.guard.evaluate(self))), None)

    def take(self, transition):
        for name, expression in transition.effect:
            self.variables[name] = expression.evaluate(self)
        self.enter(transition.target, transition.keeps_timer)

    def receive(self, now, port, event, value):
        if self.due <= now:
            self.waiting.append((port, event, value))
            return
        self.now, self.value = now, value
        if transition := self.choose(t for t in self.model.external
                                     if t.event == event and t.port in (None, port)):
            self.take(transition)

    def time_out(self, send):
        self.now = self.due
        if emission := self.choose(self.model.emissions):
            send(emission.port or 0, emission.event,
                 emission.value and emission.value.evaluate(self))
        if transition := self.choose(self.model.internal):
            self.take(transition)
        else:
            self.due = math.inf
        while self.waiting and self.due > self.now:
            self.receive(self.now, *self.waiting.pop(0))


class Coupled:
    def __init__(self, model, components):
        self.model, self.components = model, components

    def atomics(self):
        return [atomic for component in self.components for atomic in component.atomics()]

    @property
    def due(self):
        return min(component.due for component in self.components)

    def route(self, now, source, event, value, send):
        for start, (number, port) in self.model.couplings:
            if start == source and number is None:
                send(port, event, value)
            elif start == source:
                self.components[number].receive(now, port, event, value)

    def receive(self, now, port, event, value):
        self.route(now, (None, port), event, value, None)

    def time_out(self, send):
        now = self.due
        order = self.model.select + list(range(len(self.components)))
        number = next(n for n in order if self.components[n].due == now)
        self.components[number].time_out(
            lambda port, event, value: self.route(now, (number, port), event, value, send))


def start(model, seed, numbers):
    if model.components:
        return Coupled(model, [start(component, seed, numbers) for component in model.components])
    return Atomic(model, RandomStream(seed, next(numbers)))


def number_text(number):
    decimal = Decimal(repr(number + 0)).normalize()
    return f"{decimal:e}" if 0 < abs(number) < 1e-6 else f"{decimal:f}"


def event_line(time, port, event, value):
    name = '"' + event.replace('"', r'\"') + '"' if " " in event else event
    return f"{number_text(time)} {port}{name}{'' if value is None else ' ' + number_text(value)}\n"


def events_text(model, inputs):
    return "".join(f"{number_text(time)} {name}={value}\n" if port is None else
                   event_line(time, f"in{port}." if model.inputs > 1 else "", name, value)
                   for time, port, name, value in inputs)


def reference_trace(model, inputs, until, seed):
    """Raises ZeroTimeLoop if time stands still for suspiciously long."""
    top, lines = start(model, seed, itertools.count()), []

    def advance(time):
        steps, before = 0, None
        while (now := top.due) <= time:
            steps, before = steps + 1 if now == before else 0, now
            if steps > 300:
                raise ZeroTimeLoop
            top.time_out(lambda port, event, value: lines.append(
                event_line(now, f"out{port}." if model.outputs > 1 else "", event, value)))

    for time, port, name, value in inputs:
        if time > until:
            break
        advance(time)
        if port is not None:
            top.receive(time, port, name, value)
        for atomic in top.atomics() if port is None else ():
            atomic.variables[name] = value
    advance(until)
    return "".join(lines)
