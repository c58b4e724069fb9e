"""Seeded random DEVS models and expressions, and their XMI.

Each expression is made twice, as text and as a Python function of a running model, so that
devs_reference.py needs no parser.
"""
import math
from dataclasses import dataclass, field
from typing import Callable
from xml.sax.saxutils import quoteattr

EVENTS = {"go": None, "open door": None, 'say "hi"': None, "número": "Integer", "x.y": "Real"}
VARIABLES = {"n": "Integer", "r": "Real", "flag": "Boolean", "queue": "Sequence(Integer)"}
LIFETIMES = [0, 0.1, 0.3, 0.5, 1, 1, 2, math.inf, math.inf]


@dataclass
class Expression:
    text: str
    evaluate: Callable


def combine(pattern, function, *operands):
    return Expression(f"({pattern.format(*(x.text for x in operands))})",
                      lambda model: function(*(x.evaluate(model) for x in operands)))


def constant(text, value):
    return Expression(text, lambda model: value)


def truncated_division(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


# For each type: a pattern, its meaning, and the types of its operands.
B, N, R, Q = "Boolean", "Integer", "Real", "Sequence(Integer)"
FORMS = {
    B: [
        ("not {}", lambda a: not a, B),
        ("{} and {}", lambda a, b: a and b, B, B),
        ("{} or {}", lambda a, b: a or b, B, B),
        ("{} xor {}", lambda a, b: a != b, B, B),
        ("{} implies {}", lambda a, b: not a or b, B, B),
        ("{} < {}", lambda a, b: a < b, N, R),
        ("{} >= {}", lambda a, b: a >= b, N, N),
        ("{} = {}", lambda a, b: a == b, Q, Q),
        ("{}->includes({})", lambda q, a: a in q, Q, N),
        ("{}->exists(i | i > {})", lambda q, a: any(i > a for i in q), Q, N),
        ("{}->forAll(i | i <> {})", lambda q, a: all(i != a for i in q), Q, N),
    ],
    N: [
        ("{} + {}", lambda a, b: a + b, N, N),
        ("{} - {} * 2", lambda a, b: a - b * 2, N, N),
        ("{}.div(-3)", lambda a: truncated_division(a, -3), N),
        ("{}.mod(4)", lambda a: int(math.fmod(a, 4)), N),
        ("{}.abs().min({})", lambda a, b: min(abs(a), b), N, N),
        ("{}.floor()", math.floor, R),
        ("if {} then {} else {} endif", lambda c, a, b: a if c else b, B, N, N),
        ("let i = {} in i - {} + i", lambda a, b: a - b + a, N, N),
        ("{}->sum()", sum, Q),
        ("{}->count({})", lambda q, a: q.count(a), Q, N),
        ("{}->append({})->first()", lambda q, a: (q + [a])[0], Q, N),
        ("{}->prepend({})->max()", lambda q, a: max(q + [a]), Q, N),
        ("Tuple{{b = {}, a = {}}}.b", lambda b, a: b, N, R),
    ],
    R: [
        ("{} + {}", lambda a, b: a + b, R, N),
        ("{} / 3", lambda a: a / 3, N),
        ("{} * 0.1 - {}", lambda a, b: a * 0.1 - b, R, R),
        ("{}.max({})", lambda a, b: float(max(a, b)), N, R),
        ("- {}", lambda a: 0 - a, R),
    ],
    Q: [
        ("{}->append({})", lambda q, a: q + [a], Q, N),
        ("{}->union({})", lambda a, b: a + b, Q, Q),
        ("{}->excluding({})", lambda q, a: [i for i in q if i != a], Q, N),
        ("{}->select(i | i < {})", lambda q, a: [i for i in q if i < a], Q, N),
        ("{}->collect(i | 3 - i)", lambda q: [3 - i for i in q], Q),
        ("{}->sortedBy(i | i.abs())", lambda q: sorted(q, key=abs), Q),
        ("Sequence{{{}, {}}}", lambda a, b: [a, b], N, N),
        ("Sequence{{1..{}.min(3)}}", lambda a: list(range(1, min(a, 3) + 1)), N),
    ],
}
# Applied to each value that is kept or sent, so that nothing grows without bound.
BOUNDS = {
    B: ("{}", lambda a: a),
    N: ("{}.mod(10)", lambda a: int(math.fmod(a, 10))),
    R: ("{}.min(100).max(-100)", lambda a: float(max(min(a, 100), -100))),
    Q: ("let s = {} in s->subSequence((s->size() - 3).max(1), s->size())", lambda q: q[-4:]),
}
DRAWS = [
    Expression("uniform(0.5, 2)", lambda model: model.random.uniform(0.5, 2)),
    Expression("exponential(1.5)", lambda model: model.random.exponential(1.5)),
    Expression("normal(1, 0.5).max(0.1)", lambda model: max(model.random.normal(1, 0.5), 0.1)),
]


def random_expression(random, kind, depth, value_type=None):
    if depth > 0 and random.random() < 0.8:
        pattern, function, *kinds = random.choice(FORMS[kind])
        operands = [random_expression(random, k, depth - 1, value_type) for k in kinds]
        return combine(pattern, function, *operands)
    name = next(name for name in VARIABLES if VARIABLES[name] == kind)
    leaves = [Expression(name, lambda model: model.variables[name])]
    if kind == value_type:
        leaves.append(Expression("value", lambda model: model.value))
    if kind == N:
        number = random.randrange(5)
        leaves.append(constant(f"({number})", number))
    if kind == R:
        leaves += [constant("(0.7)", 0.7), Expression("now", lambda model: model.now),
                   Expression("elapsed()", lambda model: model.now - model.last_transition)]
    return random.choice(leaves)


def bounded_expression(random, kind, value_type=None):
    return combine(*BOUNDS[kind], random_expression(random, kind, 2, value_type))


@dataclass
class State:
    life_time: float = math.inf
    computed: Expression = None
    deadline: Expression = None


@dataclass
class Alternative:
    """A transition or an output function. States and ports are numbers."""
    state: int
    guard: Expression
    priority: int
    target: int = None
    event: str = None
    port: int = None
    keeps_timer: bool = False
    value: Expression = None
    effect: list = field(default_factory=list)  # of (variable, expression)


@dataclass
class Model:
    name: str
    inputs: int  # how many ports it declares
    outputs: int
    states: list = field(default_factory=list)
    internal: list = field(default_factory=list)
    external: list = field(default_factory=list)
    emissions: list = field(default_factory=list)
    components: list = field(default_factory=list)
    select: list = field(default_factory=list)
    couplings: list = field(default_factory=list)  # (component or None, port) twice


def random_state(random, may_be_instant):
    if random.random() < 0.2:
        return State(computed=random.choice(DRAWS))
    if random.random() < 0.1:
        return State(deadline=Expression("now.floor() + 2", lambda m: math.floor(m.now) + 2.0))
    return State(random.choice(LIFETIMES if may_be_instant else LIFETIMES[1:]))


def random_transition(random, state, targets, event=None):
    kind = EVENTS.get(event)
    guard = random_expression(random, B, 2, kind) if random.random() < 0.4 else None
    effect = [(name, bounded_expression(random, VARIABLES[name], kind))
              for name in random.sample(sorted(VARIABLES), random.randrange(3))]
    if random.random() < 0.1:
        effect.append(("r", random.choice(DRAWS)))
    return Alternative(state, guard, random.randrange(2), random.choice(targets), event,
                       effect=effect)


def add_timeouts(random, model, number):
    # A state without duration leads only onwards, so that no model loops on its own.
    first = number + 1 if model.states[number].life_time == 0 else 0
    for priority in random.sample(range(2), random.randint(1, 2)):
        transition = random_transition(random, number, range(first, len(model.states)))
        transition.priority = priority * (transition.guard is None)
        model.internal.append(transition)
    for is_guarded in random.choice([[], [False], [False], [True, False], [False, True]]):
        event = random.choice(sorted(EVENTS))
        model.emissions.append(Alternative(
            number, random_expression(random, B, 2) if is_guarded else None, random.randrange(2),
            event=event, port=random.randrange(model.outputs) if model.outputs else None,
            value=EVENTS[event] and bounded_expression(random, EVENTS[event])))


def fill_atomic(random, model):
    count = random.randint(2, 4)
    model.states = [random_state(random, i < count - 1) for i in range(count)]
    for number, state in enumerate(model.states):
        if state.life_time < math.inf or state.computed or state.deadline:
            add_timeouts(random, model, number)
        for event in random.choices(sorted(EVENTS), k=3):
            transition = random_transition(random, number, range(count), event)
            transition.port = random.choice([None, *range(model.inputs)])
            transition.keeps_timer = random.random() < 0.2
            model.external.append(transition)
    for alternatives in model.internal, model.external, model.emissions:
        random.shuffle(alternatives)


def fill_coupled(random, model, depth):
    count = random.randint(1, 3)
    model.components = [random_model(random, depth - 1, f"part {i}") for i in range(count)]
    model.select = random.sample(range(count), random.randint(0, count))
    sources = [(None, port) for port in range(model.inputs or 1)]
    targets = [(None, port) for port in range(model.outputs or 1)]
    for number, component in enumerate(model.components):
        sources += [(number, port) for port in range(component.outputs or 1)]
        targets += [(number, port) for port in range(component.inputs or 1)]
    pairs = [(source, target) for source in sources for target in targets if source[0] != target[0]]
    model.couplings = random.sample(pairs, random.randint(len(pairs) // 3, len(pairs)))


def random_model(random, depth=2, name="top"):
    model = Model(name, random.randrange(3), random.randrange(3))
    if depth > 0 and random.random() < 0.75:
        fill_coupled(random, model, depth)
    else:
        fill_atomic(random, model)
    return model


def random_inputs(random, model, count=25):
    """Tuples of time, port, event and value; or of time, None, variable and value."""
    inputs, tenths = [], 0
    for _ in range(count):
        tenths += random.choice([0, 0, 1, 3, 5, 10])
        event = random.choice(sorted(EVENTS))
        value = {None: None, N: random.randrange(9), R: random.randrange(9) / 4}[EVENTS[event]]
        inputs.append((tenths / 10, random.randrange(model.inputs or 1), event, value)
                      if random.random() < 0.9 else (tenths / 10, None, "n", random.randrange(9)))
    return inputs


def element(tag, children="", **attributes):
    pairs = "".join(f" {name.replace('_', ':')}={quoteattr(str(getattr(value, 'text', value)))}"
                    for name, value in attributes.items() if value is not None)
    return f"<{tag}{pairs}>\n{children}</{tag}>\n" if children else f"<{tag}{pairs}/>\n"


def atomic_content(model, path):
    def link(feature, number):
        return None if number is None else f"{path}/@{feature}.{number}"

    def transition(tag, t, **more):
        effect = "; ".join(f"{name} := {value.text}" for name, value in t.effect)
        return element(tag, source=link("states", t.state), target=link("states", t.target),
                       guard=t.guard, priority=t.priority, effect=effect or None, **more)

    names = list(EVENTS)
    lines = [element("variables", name=name, type=kind) for name, kind in VARIABLES.items()]
    lines += [element("states", name=f"s{i}", computedLifeTime=s.computed, deadline=s.deadline,
                      lifeTime=s.life_time if s.life_time < math.inf else None)
              for i, s in enumerate(model.states)]
    lines += [element(tag, name=name, type=kind)
              for tag in ("inputEvents", "outputEvents") for name, kind in EVENTS.items()]
    lines += [transition("internalTransitions", t) for t in model.internal]
    lines += [transition("externalTransitions", t, port=link("inputPorts", t.port),
                         inputEvent=link("inputEvents", names.index(t.event)),
                         keepsTimer="true" if t.keeps_timer else None) for t in model.external]
    lines += [element("outputFunctions", state=link("states", e.state), guard=e.guard,
                      outputEvent=link("outputEvents", names.index(e.event)), value=e.value,
                      priority=e.priority, port=link("outputPorts", e.port))
              for e in model.emissions]
    return "".join(lines)


def coupled_content(model, path):
    def end(number, port, is_source):
        owner = model if number is None else model.components[number]
        place = path if number is None else f"{path}/@components.{number}"
        if (number is None) == is_source:
            return f"{place}/@inputPorts.{port}" if owner.inputs else place
        return f"{place}/@outputPorts.{port}" if owner.outputs else place

    lines = [model_element("components", component, f"{path}/@components.{i}")
             for i, component in enumerate(model.components)]
    lines += [element("couplings", source=end(*source, True), target=end(*target, False))
              for source, target in model.couplings]
    return "".join(lines)


def model_element(tag, model, path, **attributes):
    kind = "devs:CoupledModel" if model.components else "devs:AtomicModel"
    content = "".join([element("inputPorts", name=f"in{i}") for i in range(model.inputs)] +
                      [element("outputPorts", name=f"out{i}") for i in range(model.outputs)])
    content += (coupled_content if model.components else atomic_content)(model, path)
    return element(tag or kind, content, xsi_type=tag and kind, name=model.name, **attributes,
                   initialState=f"{path}/@states.0" if model.states else None,
                   select=" ".join(f"{path}/@components.{i}" for i in model.select) or None)


def model_xmi(model):
    return model_element(None, model, "/", xmlns_devs="urn:relata:devs:1",
                         xmlns_xsi="http://www.w3.org/2001/XMLSchema-instance")
