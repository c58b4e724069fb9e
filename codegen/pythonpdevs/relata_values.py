"""The operations of the DEVS expression language that Python lacks, and the text of a trace.

A sequence is a tuple, a tuple is a dict, and a literal of an enumeration is its name.
"""
import math
from decimal import Decimal
from typing import Any, Iterable

MASK = 2**64 - 1


class ModelError(Exception):
    """The model did something that has no meaning."""


def require(holds: bool, reason: str) -> None:
    if not holds:
        raise ModelError(reason)


def checked(value: Any) -> Any:
    require(value == value, "the result is not a number")
    require(not isinstance(value, int) or -2**63 <= value < 2**63,
            "the result does not fit in an Integer")
    return value


def div(a: int, b: int) -> int:
    """Truncates, as C does."""
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def mod(a: int, b: int) -> int:
    return a - b * div(a, b)


def round_half_up(number: float) -> int:
    return math.floor(number) + (number - math.floor(number) >= 0.5)


def at(items: tuple[Any, ...], position: int) -> Any:
    require(1 <= position <= len(items), "the sequence has no such position")
    return items[position - 1]


def last(items: tuple[Any, ...]) -> Any:
    return at(items, len(items))


def index_of(items: tuple[Any, ...], wanted: Any) -> int:
    return items.index(wanted) + 1 if wanted in items else 0


def excluding(items: tuple[Any, ...], unwanted: Any) -> tuple[Any, ...]:
    return tuple(item for item in items if item != unwanted)


def sub_sequence(items: tuple[Any, ...], first: int, final: int) -> tuple[Any, ...]:
    require(0 <= first - 1 <= final <= len(items), "the sequence has no such positions")
    return items[first - 1:final]


def total(items: Iterable[Any], start: Any) -> Any:
    """From left to right; sum() may round differently."""
    for item in items:
        start += item
    return start


def first_match(matches: Iterable[Any]) -> Any:
    for item in matches:
        return item
    raise ModelError("no item fits the condition of 'any'")


class RandomStream:
    """SplitMix64, with the simulator's constants and formulas."""

    def __init__(self, seed: int, number: int) -> None:
        self.position = (seed * 0xD1342543DE82EF95 + number * 0xD1B54A32D192ED03) & MASK

    def fraction(self) -> float:
        mixed = self.position = (self.position + 0x9E3779B97F4A7C15) & MASK
        mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9 & MASK
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB & MASK
        return ((mixed ^ mixed >> 31) >> 11) / 2**53

    def uniform(self, low: float, high: float) -> float:
        return low + (high - low) * self.fraction()

    def exponential(self, mean: float) -> float:
        return mean * (0 - math.log(1 - self.fraction()))

    def normal(self, mean: float, deviation: float) -> float:
        radius = math.sqrt(-2 * math.log(1 - self.fraction()))
        return mean + deviation * (radius * math.cos(6.283185307179586 * self.fraction()))


ESCAPES = {code: f"\\x{code:02X}" for code in (*range(0x20), *range(0x7F, 0xA0))}
ESCAPES.update({ord("\n"): "\\n", ord("\t"): "\\t", ord('"'): '\\"', ord("\\"): "\\\\"})


def show(value: Any) -> str:
    """As a trace spells it."""
    if isinstance(value, (bool, int)):
        return str(value).lower()
    if isinstance(value, float):
        number = Decimal(repr(value + 0.0)).normalize()
        return format(number, "f" if -7 < number.adjusted() < 21 else "e")
    if isinstance(value, str):
        return '"' + value.translate(ESCAPES) + '"'
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name}: {show(part)}" for name, part in value.items()) + "}"
    return "[" + ", ".join(map(show, value)) + "]"
