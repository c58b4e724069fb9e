"""Seeded random statecharts, as objects and as PlantUML text.

A chart has one variable, `n`. An action is an output's name, or "n++", "n = 0", "show(n)" or
"raise EVENT". A guard is None, "else", ("n", modulus, remainder) or ("in", state).
"""
from dataclasses import dataclass, field

EVENTS = ["a", "b", "c", "d"]
# SCXML and UML agree on these, within the limits that the generator keeps to.
COMMON = frozenset({"regions", "timers", "guards", "internal", "history", "finals"})
EVERYTHING = COMMON | {"branches", "forks", "defers", "raises", "completions", "ties", "loose"}


@dataclass(eq=False)
class Region:
    owner: object
    vertices: list = field(default_factory=list)
    start: list = field(default_factory=list)  # the actions of the initial transition

    @property
    def states(self):
        return [vertex for vertex in self.vertices if vertex.kind in ("state", "end")]

    def path(self):
        return (self.owner.region.path() if self.owner else []) + [self]


@dataclass(eq=False)
class Vertex:
    name: str
    kind: str  # "state", or PlantUML's stereotype
    region: Region
    regions: list = field(default_factory=list)
    entry: list = field(default_factory=list)
    exit: list = field(default_factory=list)
    defers: list = field(default_factory=list)
    outgoing: list = field(default_factory=list)
    incoming: list = field(default_factory=list)

    def lineage(self):
        return [region.owner for region in self.region.path()[1:]] + [self]


@dataclass(eq=False)
class Transition:
    source: Vertex
    target: Vertex  # None for an internal transition
    event: str = None
    after: float = None
    guard: object = None
    effect: list = field(default_factory=list)


def common_region(*vertices):
    shared = [level[0] for level in zip(*(vertex.region.path() for vertex in vertices))
              if all(region is level[0] for region in level)]
    return shared[-1]


def are_concurrent(a, b):
    depth = len(common_region(a, b).path())
    first, second = a.lineage(), b.lineage()
    return min(len(first), len(second)) > depth and first[depth - 1] is second[depth - 1]


class Chart:
    def __init__(self, random, features=EVERYTHING):
        self.random, self.features = random, set(features)
        if "loose" not in features:
            self.features -= {random.choice(["history", "finals"]),
                              random.choice(["regions", "internal"])}
        self.vertices, self.outputs = [], 0
        self.top = self.add_region(None, 0)
        self.states = [vertex for vertex in self.vertices if vertex.kind == "state"]
        self.targets = [vertex for vertex in self.vertices]
        for state in self.states:
            self.add_transitions(state)
        for state in self.states:
            if len(state.regions) > 1 and self.sometimes("forks", 0.5):
                self.add_fork_and_join(state)

    def sometimes(self, feature, chance):
        return feature in self.features and self.random.random() < chance

    def actions(self, chance):
        actions = []
        while self.random.random() < chance and len(actions) < 3:
            self.outputs += 1
            choices = [f"o{self.outputs}"] * 4 + ["n++"]
            if "loose" in self.features:
                choices += ["n = 0", "show(n)"]
            if self.sometimes("raises", 0.1):
                choices = ["raise " + self.random.choice(EVENTS)]
            actions.append(self.random.choice(choices))
        return actions

    def add_vertex(self, kind, region):
        vertex = Vertex(f"S{len(self.vertices)}", kind, region)
        self.vertices.append(vertex)
        region.vertices.append(vertex)
        return vertex

    def add_region(self, owner, depth):
        region = Region(owner, start=self.actions(0.3) if "loose" in self.features else [])
        for _ in range(self.random.randint(2, 3)):
            state = self.add_vertex("state", region)
            state.entry, state.exit = self.actions(0.5), self.actions(0.4)
            if self.sometimes("defers", 0.12):
                state.defers = [self.random.choice(EVENTS)]
            if len(self.vertices) < 14 and self.random.random() < 0.6 - 0.2 * depth:
                count = self.random.randint(2, 3) if self.sometimes("regions", 0.5) else 1
                state.regions = [self.add_region(state, depth + 1) for _ in range(count)]
        if owner and self.sometimes("finals", 0.5):
            self.add_vertex("end", region)
        if owner and self.sometimes("history", 0.5):
            self.add_vertex(self.random.choice(["history", "history*"]), region)
        return region

    def guard(self, chance):
        if not self.sometimes("guards", chance):
            return None
        if self.random.random() < 0.3:
            return ("in", self.random.choice(self.states))
        return ("n", self.random.randint(2, 3), self.random.randint(0, 1))

    def target_for(self, source):
        def fits(target):
            if "loose" in self.features:
                return True
            is_history = target.kind.startswith("history")
            return not are_concurrent(source, target) and not (
                is_history and target.region.owner in source.lineage())
        near = [target for target in self.targets if target.region is source.region]
        pool = near if self.random.random() < 0.6 else self.targets
        return self.random.choice([target for target in pool if fits(target)])

    def connect(self, source, target, **label):
        transition = Transition(source, target, effect=self.actions(0.6), **label)
        source.outgoing.append(transition)
        if target:
            target.incoming.append(transition)

    def add_branch(self, source):
        region = self.random.choice([source.region, self.target_for(source).region])
        branch = self.add_vertex(self.random.choice(["choice", "junction"]), region)
        guards = [self.guard(1) for _ in range(self.random.randint(1, 2))]
        if branch.kind == "choice" or self.random.random() < 0.5:
            guards.insert(self.random.randint(0, len(guards)), "else")
        for guard in guards:
            # An `else` that led to a closed junction would leave a choice without a way on.
            goes_on = guard != "else" and self.random.random() < 0.15
            self.connect(branch, self.add_branch(branch) if goes_on else self.target_for(branch),
                         guard=guard)
        return branch

    def add_transitions(self, state):
        def target():
            if self.sometimes("internal", 0.15):
                return None
            branches = self.sometimes("branches", 0.15)
            return self.add_branch(state) if branches else self.target_for(state)
        count = self.random.randint(1, 2 if state.regions else 3)
        for event in self.random.choices(EVENTS, k=count):
            self.connect(state, target(), event=event, guard=self.guard(0.3))
        while self.sometimes("timers", 0.25):
            after = (self.random.randint(1, 4) if "ties" in self.features
                     else self.random.randint(1024, 6000) / 1024)
            self.connect(state, target(), after=after, guard=self.guard(0.2))
        can_finish = all(region.states[-1].kind == "end" for region in state.regions)
        if can_finish and (state.regions or self.sometimes("completions", 0.1)):
            self.connect(state, self.target_for(state),
                         guard=self.guard(0.3) if "completions" in self.features else None)

    def add_fork_and_join(self, state):
        fork, join = self.add_vertex("fork", state.region), self.add_vertex("join", state.region)
        self.connect(self.random.choice(self.states), fork, event=self.random.choice(EVENTS))
        for region in self.random.sample(state.regions, 2):
            self.connect(fork, self.random.choice(region.states))
            simple = [each for each in region.states if each.kind == "state"]
            self.connect(self.random.choice(simple), join)
        join.incoming.sort(key=lambda leg: self.vertices.index(leg.source))  # as in the text
        self.connect(join, self.target_for(state))

    def inputs(self, count):
        time, lines = 0, []
        for _ in range(count):
            time += (self.random.randint(0, 2) if "ties" in self.features
                     else self.random.randint(1, 2000) / 1024 + 2**-20)
            lines.append((time, self.random.choice(EVENTS)))
        return lines


def label_of(transition):
    guard = transition.guard
    if isinstance(guard, tuple):
        guard = f"in({guard[1].name})" if guard[0] == "in" else f"n % {guard[1]} == {guard[2]}"
    trigger = f"after({transition.after})" if transition.after else transition.event
    effect = "; ".join(transition.effect or ([] if transition.target else ["n = n"]))
    return " ".join(filter(None, [trigger, guard and f"[{guard}]", effect and f"/ {effect}"]))


def region_lines(region):
    for vertex in region.vertices:
        yield f"state {vertex.name}" + (
            " {" if vertex.regions else "" if vertex.kind == "state" else f" <<{vertex.kind}>>")
        for index, inner in enumerate(vertex.regions):
            yield from ["--"] * (index > 0)
            yield from ("  " + line for line in region_lines(inner))
        yield from ["}"] * bool(vertex.regions)
    start = ["n = 0"] * (region.owner is None) + region.start
    yield f"[*] --> {region.states[0].name}" + (" : / " + "; ".join(start) if start else "")


def plantuml(chart):
    # A state that nothing reaches awaits every event, so that `raise` is never taken for prose.
    lines = ["@startuml", *region_lines(chart.top), "Unused --> Unused : " + ", ".join(EVENTS)]
    for vertex in chart.vertices:
        for word, actions in ("entry", vertex.entry), ("exit", vertex.exit):
            lines += [f"{vertex.name} : {word} / {'; '.join(actions)}"] * bool(actions)
        lines += [f"{vertex.name} : {event} / defer" for event in vertex.defers]
        for transition in vertex.outgoing:
            arrow = f" --> {transition.target.name}" if transition.target else ""
            lines.append(f"{vertex.name}{arrow} : {label_of(transition)}")
    return "\n".join(lines + ["@enduml", ""])


def time_text(time):
    return str(int(time)) if time == int(time) else repr(time)


def lines_text(lines):
    return "".join(f"{time_text(time)} {text}\n" for time, text in lines)
