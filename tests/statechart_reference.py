"""Runs the charts of statecharts.py directly, by UML's rules and the choices in docs/uml.md.

It shares no method with the mapping: it walks the tree of states by recursion, and finds conflicts
by comparing the states that transitions leave.
"""
from statecharts import common_region


class ZeroTimeLoop(Exception):
    pass


class Run:
    def __init__(self, chart, is_outer_first=False):
        self.chart, self.is_outer_first = chart, is_outer_first
        self.active, self.last, self.timers, self.routes = {}, {}, {}, {}
        self.completed, self.queue, self.deferred, self.chosen = [], [], [], []
        self.n, self.now, self.steps, self.trace = 0, 0, 0, []
        self.took_second_choice = False  # UML fires as many transitions as it can; SCXML does not

    def is_active(self, state):
        return self.active.get(state.region) is state

    def perform(self, actions):
        for action in actions:
            if action.startswith("raise"):
                self.queue.append(action.split()[1])
            elif action in ("n++", "n = 0"):
                self.n = self.n + 1 if action == "n++" else 0
            else:
                self.trace.append((self.now, f"show {self.n}" if action == "show(n)" else action))

    def holds(self, guard):
        if guard in (None, "else"):
            return True
        return self.is_active(guard[1]) if guard[0] == "in" else self.n % guard[1] == guard[2]

    def is_open(self, transition):
        """Also notes the way through the junctions ahead."""
        target = transition.target
        if not self.holds(transition.guard):
            return False
        if target and target.kind in ("junction", "join"):
            self.routes[target] = self.first_open(target.outgoing)
            return self.routes[target] is not None
        return True

    def first_open(self, transitions):
        ranked = sorted(transitions, key=lambda transition: transition.guard == "else")
        return next((transition for transition in ranked if self.is_open(transition)), None)

    def is_finished(self, state):
        return all(region in self.active and self.active[region].kind == "end"
                   for region in state.regions)

    def leave(self, region):
        state = self.active.get(region)
        if state:
            for inner in state.regions:
                self.leave(inner)
            self.perform(state.exit)
            del self.active[region]
            self.completed = [other for other in self.completed if other is not state]
            self.chosen = [other for other in self.chosen if other.source is not state]
            for transition in state.outgoing:
                self.timers.pop(transition, None)

    def enter(self, region, targets, is_deep=False):
        """Gives the pseudostate at which entering was broken off, if any."""
        wanted = [vertex for target in targets for vertex in target.lineage()
                  if vertex.region is region]
        vertex = wanted[0] if wanted else self.last.get(region) if is_deep else None
        if vertex and vertex.kind.startswith("history"):
            last = self.last.get(region)
            is_deep = vertex.kind == "history*"
            vertex = last if last and last.kind != "end" else None
        if not vertex:
            self.perform(region.start)
            vertex, is_deep = region.states[0], False
        if vertex.kind not in ("state", "end"):
            return vertex
        self.active[region] = self.last[region] = vertex
        self.perform(vertex.entry)
        self.timers.update({each: self.now + each.after for each in vertex.outgoing if each.after})
        if not vertex.regions:
            self.completed.append(vertex)
        if vertex.kind == "end" and self.is_finished(region.owner):
            self.completed.append(region.owner)
        for inner in vertex.regions:
            pending = self.enter(inner, targets, is_deep)
            if pending:
                return pending
        return None

    def open_regions(self, region):
        """Enters by default what a detour through a pseudostate left empty."""
        if region not in self.active:
            self.enter(region, [])
        else:
            for inner in self.active[region].regions:
                self.open_regions(inner)

    def fire(self, transition):
        while transition:
            source, target = transition.source, transition.target
            if not target:
                self.perform(transition.effect)
                break
            legs = (source.outgoing if source.kind == "fork"
                    else target.incoming if target.kind == "join" else [transition])
            targets = [leg.target for leg in legs]
            scope = common_region(source, *targets)
            self.leave(scope)
            for leg in legs:
                self.perform(leg.effect)
            vertex = self.enter(scope, targets)
            if not vertex:
                self.open_regions(self.chart.top)
                break
            is_static = vertex.kind in ("junction", "join")
            transition = self.routes[vertex] if is_static else self.first_open(vertex.outgoing)
        self.queue, self.deferred = self.deferred + self.queue, []

    def active_states(self, region):
        state = self.active[region]
        inside = [each for inner in state.regions for each in self.active_states(inner)]
        return [state] + inside if self.is_outer_first else inside + [state]

    def states_left(self, transition):
        scope = common_region(transition.source, transition.target or transition.source)
        return set(self.active_states(scope))

    def dispatch(self, event):
        states = self.active_states(self.chart.top)
        deferring = [state for state in states if event in state.defers]
        losers = []
        for state in states:
            if not self.is_outer_first and any(state in each.lineage()[:-1] for each in deferring):
                continue
            for transition in state.outgoing:
                if transition.event != event or not self.is_open(transition):
                    continue
                left = self.states_left(transition)
                if any(left & self.states_left(other) for other in self.chosen):
                    losers.append(state)
                else:
                    self.chosen.append(transition)
                    self.took_second_choice |= any(state in loser.lineage() for loser in losers)
        if deferring and not self.chosen:
            self.deferred.append(event)
        while self.chosen:
            self.fire(self.chosen.pop(0))

    def complete(self, state):
        def is_ready(transition):
            legs = transition.target.incoming if transition.target.kind == "join" else [transition]
            return all(self.is_active(leg.source) and self.is_finished(leg.source) for leg in legs)
        transition = self.first_open([each for each in state.outgoing
                                      if not each.event and not each.after and is_ready(each)])
        if transition:
            self.fire(transition)

    def settle(self):
        while self.completed or self.queue:
            self.steps += 1
            if self.steps > 3000:
                raise ZeroTimeLoop()
            if self.completed:
                self.complete(self.completed.pop(0))
            else:
                self.dispatch(self.queue.pop(0))

    def advance(self, until):
        while self.timers and min(self.timers.values()) <= until:
            self.now = min(self.timers.values())
            due = next(each for state in self.active_states(self.chart.top)
                       for each in state.outgoing if self.timers.get(each) == self.now)
            del self.timers[due]
            if self.is_open(due):
                self.fire(due)
            self.settle()
        self.now = until


def reference_run(chart, inputs, until, is_outer_first=False):
    run = Run(chart, is_outer_first)
    run.enter(chart.top, [])
    run.settle()
    for time, event in inputs:
        if time <= until:
            run.advance(time)
            run.dispatch(event)
            run.settle()
    run.advance(until)
    return run
