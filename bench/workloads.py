"""Inputs for the benchmarks, beyond those of generate.py. Each function yields a file's text."""
import re
from collections.abc import Iterator

XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
XMI = 'xmi:version="2.0" xmlns:xmi="http://www.omg.org/XMI"'
XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
EVENTS = 10
GROUP = 10  # states in each composite state of a nested machine


def uml_state(number: int) -> str:
    return f'<subvertex xmi:type="uml:State" xmi:id="s{number}" name="S{number}"/>\n'


def uml_transition(number: int, target: int) -> str:
    effect = (
        f'<effect xmi:type="uml:OpaqueBehavior" xmi:id="a{number}" name="out{number % 7}"/>'
        if number % 4 == 0 else ""
    )
    return (
        f'<transition xmi:id="t{number}" source="s{number}" target="s{target}">{effect}'
        f'<trigger xmi:id="g{number}" event="e{number % EVENTS}"/></transition>\n'
    )


def uml_start(region: str, target: str) -> str:
    return (
        f'<subvertex xmi:type="uml:Pseudostate" xmi:id="i{region}"/>\n'
        f'<transition xmi:id="start{region}" source="i{region}" target="{target}"/>\n'
    )


def uml_machine(states: int, is_nested: bool) -> Iterator[str]:
    """One transition leaves each state, and every fourth has an action."""
    yield (
        f'{XML}<uml:Model xmi:version="20131001" xmlns:xmi="http://www.omg.org/spec/XMI/20131001" '
        'xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" xmi:id="model" name="Model">\n'
        '<packagedElement xmi:type="uml:StateMachine" xmi:id="machine" name="Large">\n'
        '<region xmi:id="region" name="main">\n'
    )
    yield uml_start("", "c0" if is_nested else "s0")
    for number in range(states):
        if is_nested and number % GROUP == 0:
            yield (
                f'<subvertex xmi:type="uml:State" xmi:id="c{number}" name="C{number}">'
                f'<region xmi:id="r{number}" name="inside">\n'
            )
            yield uml_start(str(number), f"s{number}")
        yield uml_state(number)
        if is_nested and number % GROUP == GROUP - 1:
            yield "</region></subvertex>\n"
    for number in range(states):
        yield uml_transition(number, (number + 1) % states)
    yield "</region>\n</packagedElement>\n"
    for event in range(EVENTS):
        yield f'<packagedElement xmi:type="uml:SignalEvent" xmi:id="e{event}" name="in{event}"/>\n'
    yield "</uml:Model>\n"


def uml_machines(count: int) -> Iterator[str]:
    """Machines of ten states, each with its own events, one of which the previous machine sends."""
    head, start, rest = "".join(uml_machine(10, False)).partition("<packagedElement")
    body, end, _ = (start + rest).partition("</uml:Model>")
    yield head
    for number in range(count):
        text = re.sub(r'(xmi:id|source|target|event)="', rf'\1="m{number}_', body)
        for old, new in (("Large", f"M{number}"), ("in", f"in{number}_"),
                         ("out0", f"in{number + 1}_1"), ("out", f"out{number}_")):
            text = text.replace(f'name="{old}', f'name="{new}')
        yield text
    yield end


def circle(count: int) -> Iterator[str]:
    """A circular list of circle.yaml."""
    yield f'{XML}<circle:Circle {XMI} xmlns:circle="urn:bench:circle" name="c">\n'
    for number in range(count):
        yield f' <links name="L{number}" next="//@links.{(number + 1) % count}"/>\n'
    yield "</circle:Circle>\n"


def players(count: int) -> Iterator[str]:
    """DEVS atomics in pairs, each pair playing ping-pong at one message a time unit."""
    yield f'{XML}<devs:CoupledModel {XMI} {XSI} xmlns:devs="urn:relata:devs:1" name="table">\n'
    for number in range(count):
        own = f"//@components.{number}"
        hit, wait = f"{own}/@states.0", f"{own}/@states.1"
        yield (
            f'<components xsi:type="devs:AtomicModel" name="p{number}" '
            f'initialState="{wait if number % 2 else hit}">'
            '<states name="hit" lifeTime="1"/><states name="wait"/>'
            '<inputEvents name="ball"/><outputEvents name="ball"/>'
            f'<internalTransitions source="{hit}" target="{wait}"/>'
            f'<externalTransitions source="{wait}" target="{hit}" '
            f'inputEvent="{own}/@inputEvents.0"/>'
            f'<outputFunctions state="{hit}" outputEvent="{own}/@outputEvents.0"/></components>\n'
        )
    for number in range(count):
        yield f'<couplings source="//@components.{number}" target="//@components.{number ^ 1}"/>\n'
    yield "</devs:CoupledModel>\n"
