"""Rule sets for the property tests, each with a maker of random source models.

A maker takes `Choices` and gives a model in Relata's YAML form, as plain data. Each of its choices
has a label and depends on nothing else, so drawing one label anew is a small edit of the model.
"""
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

from flat_machines import quoted
from support import ROOT

EXAMPLES, BENCH = ROOT / "examples", ROOT / "bench"
NAMES = ["A", "B", "A", "B", "A-B", "A-B #2", "Menú", "two words", "a.b", "x = 1", "no", "else",
         "1",
         'say "hi"', "back\\slash", "it's", "a; b", "<&>", "f(x)", "🙂"]


class Choices:
    def __init__(self, seed, redrawn=None):
        self.seed, self.redrawn, self.labels = seed, redrawn or {}, {}

    def random(self, label, salt=""):
        self.labels[label] = None
        return Random(f"{self.seed} {label} {self.redrawn.get(label)}{salt}")

    def pick(self, label, options):
        return self.random(label).choice(options)

    def some(self, label, count):
        """Identifiers for the first of `count` things, and for most of the others."""
        ids = [f"{label}{number}" for number in range(count)]
        return ids[:1] + [each for each in ids[1:] if self.pick(each, [True, True, False])]

    def one(self, label, ids):
        """Stays with its choice when another of `ids` comes or goes."""
        return max(ids, key=lambda each: self.random(label, " " + each).random())

    def name(self, owner):
        return self.pick(owner + " name", NAMES)

    def own_name(self, owner):
        return self.name(owner) + owner

    def edited(self, random):
        labels = random.sample(list(self.labels), min(len(self.labels), random.randint(1, 3)))
        return Choices(self.seed, {**self.redrawn, **{label: random.random() for label in labels}})


def behaviour(text):
    return {"OpaqueBehavior": {"body": [text]}}


def uml_model(machine, elements):
    return {"metamodel": "uml",
            "Model": {"name": "m", "packagedElement": [{"StateMachine": machine}, *elements]}}


def time_event(identifier, seconds):
    duration = {"expr": {"LiteralReal": {"value": seconds}}}
    return {"TimeEvent": {"$id": identifier, "isRelative": True, "when": duration}}


def start_of(region, state):
    return ({"Pseudostate": {"$id": region + "start", "kind": "initial"}},
            {"source": region + "start", "target": state})


def flat_machine(choose):
    """A timer of zero leads only to a later state, so time always passes."""
    states, events = choose.some("s", 6), choose.some("e", 4)
    initial, start = start_of("r", choose.one("initial", states))
    elements = [{"SignalEvent": {"$id": event, "name": choose.name(event)}} for event in events]
    transitions = [start]

    def add(label, source, target, event):
        transitions.append({"source": source, "target": target, "trigger": [{"event": event}]})
        if choose.pick(label + " sends", [True, True, False]):
            transitions[-1]["effect"] = behaviour(quoted(choose.name(label)))

    for each in choose.some("t", 14):
        add(each, choose.one(each + " source", states), choose.one(each + " target", states),
            choose.one(each + " event", events))
    for state in states:
        target = choose.one(state + " next", states)
        seconds = choose.pick(state + " timer", [None, None, 0, 0.1, 2, 3])
        if seconds or seconds == 0 and target > state:
            elements.append(time_event(state + "timer", seconds))
            add(state + " timeout", state, target, state + "timer")
    vertices = [initial] + [{"State": {"$id": state, "name": choose.name(state)}}
                            for state in states]
    return uml_model({"name": choose.name("m"),
                      "region": [{"subvertex": vertices, "transition": transitions}]},
                     elements)


def statechart(choose):
    targets, sources = [], []

    def state(label, depth):
        sources.append(label)
        fields = {"$id": label, "name": choose.name(label)}
        for feature in "entry", "exit":
            if text := choose.pick(f"{label} {feature}", [None, None, "beep", "n++"]):
                fields[feature] = behaviour(text)
        count = choose.pick(label + " regions",
                            [0, 0, 1, 2]) if depth < 2 and label[-1] == "0" else 0
        fields["region"] = [region(f"{label}r{number}", depth + 1) for number in range(count)]
        return {"State": fields}

    def region(label, depth):
        states = choose.some(label + "s", 3 - min(depth, 1))
        initial, start = start_of(label, states[0])
        vertices = [initial] + [state(each, depth) for each in states]
        if kind := depth and choose.pick(label + " history",
                                         [None, "shallowHistory", "deepHistory"]):
            vertices.append({"Pseudostate": {"$id": label + "h", "kind": kind}})
            targets.append(label + "h")
        return {"subvertex": vertices, "transition": [start]}

    top = region("r", 0)
    top["transition"][0]["effect"] = behaviour("n = 0")
    for each in choose.some("t", 7):
        transition = {"source": choose.one(each + " source", sources),
                      "target": choose.one(each + " target", sources + targets),
                      "trigger": [{"event": choose.pick(each + " event", ["go", "stop", "timer"])}]}
        if text := choose.pick(each + " effect", [None, "beep", "n++; show(n)"]):
            transition["effect"] = behaviour(text)
        if text := choose.pick(each + " guard", [None, None, "n < 3"]):
            transition["ownedRule"] = [{"$id": each + "g",
                                        "specification": {"OpaqueExpression": {"body": [text]}}}]
            transition["guard"] = each + "g"
        top["transition"].append(transition)
    events = [{"SignalEvent": {"name": name}} for name in ("go", "stop")] + [time_event("timer", 2)]
    return uml_model({"name": choose.name("m"), "region": [top]}, events)


def flat_devs(choose):
    """As written by hand: nothing is marked auxiliary, and states of lifetime zero form chains."""
    states, inputs, outputs = choose.some("s", 8), choose.some("i", 3), choose.some("o", 3)
    model = {"name": choose.name("m"), "initialState": choose.one("initial", states), "states": [],
             "inputEvents": [{"$id": each, "name": NAMES[-1 - int(each[1])] + choose.name(each)}
                             for each in inputs],
             "outputEvents": [{"$id": each, "name": NAMES[-1 - int(each[1])] + choose.name(each)}
                              for each in outputs],
             "internalTransitions": [], "externalTransitions": [], "outputFunctions": []}
    for state in states:
        model["states"].append({"$id": state, "name": choose.name(state)})
        seconds = choose.pick(state + " life", [None, None, 0, 0, 0, 0.1, 2])
        if seconds is None:
            continue
        model["states"][-1]["lifeTime"] = seconds
        onward = [each for each in states if seconds or each > state]
        is_idle = not onward or choose.pick(state + " idles", [True] + [False] * 7)
        model["internalTransitions"].append(
            {"source": state, "target": state, "guard": "false"} if is_idle
            else {"source": state, "target": choose.one(state + " next", onward)})
        if choose.pick(state + " sends", [True, True, False]):
            model["outputFunctions"].append({"state": state,
                                             "outputEvent": choose.one(state + " output", outputs)})
    for each in choose.some("t", 18):
        source, target = choose.one(each + " source", states), choose.one(each + " target", states)
        model["externalTransitions"].append({
            "source": source, "target": target, "inputEvent": choose.one(each + " event", inputs),
            "priority": int(each[1:]) * choose.pick(each + " priority", [1, -1]),
            "keepsTimer": source == target and choose.pick(each + " keeps", [True, False])})
    return {"metamodel": "devs", "AtomicModel": model}


def class_model(choose):
    """Parents and parts come earlier in the list, so neither forms a cycle."""
    classes = choose.some("c", 5)
    stored = [each for each in classes if choose.pick(each + " persistent", [True, True, False])]
    types = [{"Primitive": {"name": name}} for name in ("Text", "Number")]
    for number, each in enumerate(classes):
        usable = ["Text", "Number", *dict.fromkeys(classes[:number] + stored)]
        fields = {"$id": each, "name": choose.name(each), "persistent": each in stored,
                  "attributes": [
            {"name": choose.own_name(label), "type": choose.one(label + " type", usable),
             "identifies": choose.pick(label + " identifies", [True, False])}
            for label in choose.some(each + "a", 3)]}
        if number and choose.pick(each + " inherits", [True, False]):
            fields["parent"] = choose.one(each + " parent", classes[:number])
        types.append({"Class": fields})
    return {"Package": {"name": choose.name("p"), "types": types}}


def calendar(choose):
    return {"Calendar": {"owner": choose.name("c"), "meetings": [
        {"title": choose.pick(each + " title", "AB"), "start": choose.pick(each + " start", [0, 9]),
         "end": choose.pick(each + " end", [9, 12])} for each in choose.some("m", 7)]}}


def planner(choose):
    return {"Planner": {"person": choose.name("p"), "tasks": [
        {"name": choose.pick(each + " name", "AB"), "hour": choose.pick(each + " hour", [0, 9]),
         "hours": choose.pick(each + " hours", [0, 3])} for each in choose.some("t", 7)]}}


def ring(choose):
    beads = choose.some("b", 7)
    order = sorted(beads, key=lambda each: choose.pick(each + " place", range(100)))
    following = dict(zip(order, order[1:] + order[:1]))
    return {"Ring": {"name": choose.name("r"), "head": choose.one("head", beads), "beads": [
        {"$id": each, "name": choose.pick(each + " name", "ABC"), "next": following[each]}
        for each in beads]}}


def design(choose):
    classes = [f"c{number}" for number in range(7)]
    return {"metamodel": str(EXAMPLES / "pull_up/design.yaml"), "Design": {"name": "d", "classes": [
        {"name": each, **({"parent": classes[(number - 1) // 2]} if number else {}), "fields": [
            {"name": name, "type": choose.pick(each + name, ["Real"] * 7 + ["Text"])}
            for name in "abcd"
            if choose.pick(f"{each} has {name}", [number > 2] * 7 + [number <= 2])]}
        for number, each in enumerate(classes)]}}


def town(choose):
    return {"Town": {"name": choose.name("t"), "families": [
        {"name": choose.pick(family + " name", "AB"), "members": [
            {"name": choose.pick(each + " name", "xy"), "sex": choose.pick(each + " sex", "mmff?")}
            for each in choose.some(family + "m", 3)]}
        for family in choose.some("f", 4)]}}


def automaton(choose):
    states = choose.some("s", 5)
    return {"Machine": {
        "name": choose.name("m"),
        "states": [{"$id": each, "name": choose.pick(each + " name", "ABC"),
                    "timeout": choose.pick(each + " timeout", [0, 1])} for each in states],
        "transitions": [{"name": choose.pick(each + " name", "tu"),
                         "event": choose.pick(each + " event", "efg"),
                         "src": choose.one(each + " source", states),
                         "dst": choose.one(each + " target", states)}
                        for each in choose.some("t", 7)]}}


@dataclass
class Subject:
    rules: Path
    source: str
    target: str
    make: object
    metamodels: list = field(default_factory=list)


def example(path, source, target, make, *metamodels):
    rules = EXAMPLES / path
    return Subject(rules, source, target, make, [rules.with_name(name) for name in metamodels])


def benchmark(name, source, target, make, *metamodels):
    return Subject(BENCH / name, source, target, make, [BENCH / name for name in metamodels])


SUBJECTS = {
    "flat": Subject(ROOT / "rules/uml2devs.qvtr", "uml", "devs", flat_machine),
    "statechart": Subject(ROOT / "rules/uml2devs.qvtr", "uml", "devs", statechart),
    "devs2uml": Subject(ROOT / "rules/devs2uml.qvtr", "devs", "uml", flat_devs),
    "tables": example("tables/classes2tables.qvtr", "oo", "db", class_model, "classes.yaml",
                      "tables.yaml"),
    "calendar": example("agenda/agenda.qvtr", "calendar", "planner", calendar, "calendar.yaml",
                        "planner.yaml"),
    "planner": example("agenda/agenda.qvtr", "planner", "calendar", planner, "calendar.yaml",
                       "planner.yaml"),
    "ring": example("ring/reverse.qvtr", "forward", "backward", ring, "ring.yaml"),
    "families": benchmark("fam2per.qvt", "src", "dst", town, "fam.ecore", "per.ecore"),
    "phases": benchmark("fsm2phase.qvt", "sm", "dv", automaton, "fsm.ecore", "phase.ecore"),
    "nested": benchmark("fsm2phase-nested.qvt", "sm", "dv", automaton, "fsm.ecore", "phase.ecore"),
}
