"""The stand-in's kernel. Like PythonPDEVS it rounds its clock, and a port holds one input."""
import math
import pickle
import sys

from pypdevs.DEVS import AtomicDEVS

size = 1


def reached_from(port):
    """Breadth first, which is not the order that the models need."""
    ports = list(port.outline)
    for port in ports:
        ports += port.outline
    return [port for port in ports if isinstance(port.host_DEVS, AtomicDEVS)]


class BaseSimulator:
    prevtime = (0.0, 0)  # the time, and the steps taken at that time

    def check(self):
        if self.prevtime[1] > 1000:
            print("Maximal number of 0 timeAdvance loops detected")
            sys.exit(1)


class Simulator(BaseSimulator):
    def __init__(self, model):
        self.model, self.loglevel, self.until, self.is_over = model, "syslog", math.inf, None
        self.next = {block: block.timeAdvance() for block in model.blocks()}

    def setClassicDEVS(self, is_classic):
        assert is_classic

    def setFetchAllAfterSimulation(self, fetches):
        assert not fetches

    def setTerminationTime(self, until):
        self.until = until

    def setTerminationCondition(self, is_over):
        self.is_over = is_over

    def choose(self, model, clock):
        if isinstance(model, AtomicDEVS):
            return model
        imminent = [part for part in reversed(model.parts)
                    if any(round(self.next[block], 6) == clock for block in part.blocks())]
        return self.choose(model.select(imminent), clock)

    def settle(self, block, state, clock):
        block.state = pickle.loads(pickle.dumps(state))  # as the MPI mode does
        assert block.timeAdvance() >= 0
        self.next[block] = clock + block.timeAdvance()

    def step(self, clock):
        sender, inputs = self.choose(self.model, clock), {}
        for port, event in sender.outputFnc().items():
            for target in reached_from(port):
                inputs.setdefault(target.host_DEVS, {})[target] = event
        self.settle(sender, sender.intTransition(), clock)
        for receiver, events in inputs.items():
            self.settle(receiver, receiver.extTransition(events), clock)

    def simulate(self):
        assert self.loglevel is None
        while (clock := round(min(self.next.values()), 6)) <= self.until and clock < math.inf:
            self.check()
            if self.is_over and self.is_over(self.prevtime, self.model):
                return
            self.step(clock)
            self.prevtime = (clock, self.prevtime[1] + 1 if clock == self.prevtime[0] else 1)
