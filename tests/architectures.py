"""Random architectures, and what docs/architectures.md says of them, worked out without DEVS."""
import json
import random


class Architecture:
    """Responsibilities r0, r1, ... of which each may cause later ones, in nested elements."""

    def __init__(self, seed):
        generator = random.Random(seed)
        self.name = f"architecture{seed}"
        self.paths = [()]
        for number in range(generator.randint(1, 5)):
            parent = generator.choice([p for p in self.paths if not p or p[-1][0] == "c"])
            self.paths.append((*parent, f"{generator.choice('ccw')}{number}"))
        count = generator.randint(2, 7)
        self.homes = [generator.choice(self.paths) for _ in range(count)]
        self.times = [generator.choice([0, 1, 2, 3, 5]) for _ in range(count)]
        self.before = [[other for other in range(own) if generator.random() < 0.4]
                       for own in range(count)]
        self.requests = sorted(generator.randrange(40) for _ in range(10))

    def element(self, path):
        parts = [part for part in self.paths if part and part[:-1] == path]
        element = {
            "name": path[-1] if path else self.name,
            "responsibilities": [
                {"name": f"r{own}", "time": self.times[own],
                 "after": [f"r{other}" for other in self.before[own]]}
                for own, home in enumerate(self.homes) if home == path],
            "components": [self.element(part) for part in parts if part[-1][0] == "c"],
            "connectors": [self.element(part) for part in parts if part[-1][0] == "w"]}
        return {key: value for key, value in element.items() if value}

    def text(self):
        return json.dumps({"metamodel": "arch", "Architecture": self.element(())}, indent=1)

    def events_text(self):
        return "".join(f"{time} request\n" for time in self.requests)

    def outcome(self):
        """The events {(time, port, event, value)}, and the ignored requests by responsibility."""
        finishes, ignored, events = [], {}, set()
        asked = dict(enumerate(self.requests, 1))
        for own, duration in enumerate(self.times):
            ready = last_of([finishes[other] for other in self.before[own]] or [asked])
            finishes.append({})
            free = 0
            for request, time in sorted(ready.items()):
                if time >= free:
                    free = finishes[own][request] = time + duration
                    events |= {(time, f"r{own}", "activated", request),
                               (free, f"r{own}", "measure", duration),
                               (free, f"r{own}", "finished", request)}
            ignored[f"r{own}"] = len(ready) - len(finishes[own])
        for path in self.paths[1:]:
            inside = [own for own, home in enumerate(self.homes) if home[:len(path)] == path]
            for time in last_of([finishes[own] for own in inside] or [{}]).values():
                events.add((time, path[-1], "time", sum(self.times[own] for own in inside)))
        ends = [done for own, done in enumerate(finishes)
                if not any(own in others for others in self.before)]
        events |= {(time, "user", "request", request) for request, time in asked.items()}
        events |= {(time, "user", "responseTime", time - asked[request])
                   for request, time in last_of(ends).items()}
        return events, ignored


def last_of(schedules):
    """For each request that is in all of them, its latest time."""
    return {request: max(schedule[request] for schedule in schedules) for request in schedules[0]
            if all(request in schedule for schedule in schedules)}
