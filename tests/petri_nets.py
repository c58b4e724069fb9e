"""Random Petri nets, and an interpreter of docs/petri-nets.md that is apart from the rules."""
import itertools
import json
import random
from collections import Counter, namedtuple

# `token` is a variable's name, a number or None. A guard or a result is in both OCL and Python.
Arc = namedtuple("Arc", "place token weight is_read")
Transition = namedtuple("Transition", "inputs guard hold gives")

# Tokens move down this list, or else take time. Capitals have no type.
PLACES = ["inp", "A", "b", "c", "D", "e", "outp"]


class TimedNet:
    def __init__(self, seed):
        generator = random.Random(seed)
        self.name = f"net{seed}"
        self.marking = {place: [None if place.isupper() else generator.randrange(3)
                                for _ in range(generator.randint(2, 5))] for place in PLACES}
        self.transitions = [random_transition(generator) for _ in range(6)]
        self.inputs = sorted((generator.randrange(12), generator.randrange(3)) for _ in range(8))
        self.until = 12

    def text(self):
        def place(name):
            tokens = self.marking[name]
            return {"name": name, "tokens": len(tokens)} if name.isupper() else {
                "name": name, "type": "Integer", "tokens": tokens}

        def arcs(some):
            return [present(place=arc.place, token=arc.token, weight=arc.weight) for arc in some]

        return json.dumps({"metamodel": "petri", "Net": {
            "name": self.name, "inputs": [place("inp")], "outputs": [place("outp")],
            "places": [place(name) for name in PLACES[1:-1]],
            "transitions": [
                present(name=f"t{number}", guard=each.guard, hold=each.hold, gives=arcs(each.gives),
                        takes=arcs(arc for arc in each.inputs if not arc.is_read),
                        reads=arcs(arc for arc in each.inputs if arc.is_read))
                for number, each in enumerate(self.transitions)]}}, indent=1)

    def events_text(self):
        return "".join(f"{time} inp {value}\n" for time, value in self.inputs)

    def trace(self):
        marking = {place: list(tokens) for place, tokens in self.marking.items()}
        inputs, calendar, lines, now = list(self.inputs), [], [], 0
        while now <= self.until:
            calendar.sort(key=lambda firing: firing[:2])
            if marking["outp"]:
                lines.append(f"{now} outp {marking['outp'].pop(0)}\n")
            elif calendar and calendar[0][0] == now:
                _, number, variables = calendar.pop(0)
                give(self.transitions[number], variables, marking)
            elif not self.fire(marking, calendar, now):
                if inputs and inputs[0][0] == now:
                    marking["inp"].append(inputs.pop(0)[1])
                else:
                    now += 1
        return "".join(lines)

    def fire(self, marking, calendar, now):
        for number, transition in enumerate(self.transitions):
            for taken, variables in bindings(transition, marking):
                for place, value in taken:
                    marking[place].remove(value)
                if transition.hold:
                    calendar.append((now + transition.hold, number, variables))
                else:
                    give(transition, variables, marking)
                return True
        return False


def present(**features):
    return {name: value for name, value in features.items() if value is not None}


def random_transition(generator):
    def arc(places, tokens, is_read=False):
        place = generator.choice(places)
        return Arc(place, None if place.isupper() else generator.choice(tokens),
                   generator.choice([1, 1, 1, 2]), is_read)

    patterns = ["x", "x", "y", "y", 1, None]
    takes = [arc(PLACES[:-1], patterns) for _ in range(generator.randint(1, 2))]
    inputs = takes + [arc(PLACES[:-1], patterns, True) for _ in range(generator.randrange(3) // 2)]
    names = sorted({each.token for each in inputs} & {"x", "y"})
    guard = generator.choice([None, None, " < ".join(["0", *names][-2:]) if names else None])
    hold = generator.choice([None, 2, 3])
    later = PLACES[0 if hold else max(PLACES.index(each.place) for each in takes) + 1:]
    results = [2, *names, " + ".join([*names, "1"])]
    return Transition(inputs, guard, hold, [arc(later, results), arc(["outp"], results)])


def bindings(transition, marking):
    """Tries every choice of distinct tokens, the oldest first."""
    slots = [arc for arc in transition.inputs for _ in range(arc.weight)]
    choices = [[(arc.place, position) for position in range(len(marking[arc.place]))]
               for arc in slots]
    for choice in itertools.product(*choices):
        values = [marking[place][position] for place, position in choice]
        variables = {}
        fits = len(set(choice)) == len(choice) and all(
            arc.token is None or value == (variables.setdefault(arc.token, value)
                                           if isinstance(arc.token, str) else arc.token)
            for arc, value in zip(slots, values))
        if fits and eval(transition.guard or "True", {}, variables):
            yield [(arc.place, value) for arc, value in zip(slots, values)
                   if not arc.is_read], variables


def give(transition, variables, marking):
    for arc in transition.gives:
        marking[arc.place] += [eval(str(arc.token), {}, variables)] * arc.weight


class PlainNet:
    """A place/transition net, as PNML."""

    def __init__(self, seed):
        generator = random.Random(seed)
        places = [f"p{number}" for number in range(5)]
        self.marking = Counter(generator.choices(places, k=9))
        self.transitions = {
            f"t{number}": [Counter(generator.choices(places, k=generator.randint(1, 3)))
                           for _ in ("takes", "gives")] for number in range(5)}
        self.places = places

    def text(self):
        lines = [f'<place id="{place}"><initialMarking><text>{self.marking[place]}</text>'
                 "</initialMarking></place>" for place in self.places]
        for name, (takes, gives) in self.transitions.items():
            lines.append(f'<transition id="{name}"/>')
            arcs = [(place, name, weight) for place, weight in takes.items()]
            arcs += [(name, place, weight) for place, weight in gives.items()]
            lines += [f'<arc id="{source}{target}" source="{source}" target="{target}">'
                      f"<inscription><text>{weight}</text></inscription></arc>"
                      for source, target, weight in arcs]
        return "\n".join(['<pnml><net id="plain"><page id="page">', *lines, "</page></net></pnml>"])

    def trace(self, stream, until):
        marking, lines = self.marking, []
        for step in range(1, until + 1):
            enabled = [name for name, (takes, _) in self.transitions.items() if not takes - marking]
            if enabled:
                name = enabled[int(stream.uniform(0, 1) * len(enabled))]
                marking = marking - self.transitions[name][0] + self.transitions[name][1]
                lines.append(f"{step} {name}\n")
        return "".join(lines)
