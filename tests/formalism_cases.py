"""Classes, architectures and nets for every export target to be tried on."""
from architectures import Architecture
from devs_reference import RandomStream
from export_cases import Case, stored_case, written
from petri_nets import PlainNet, TimedNet
from support import ROOT, relata


def written_models():
    return [stored_case(model, 100)
            for model in sorted(ROOT.glob("tests/cases/formalisms/models/*.yaml"))]


def timed_nets(seeds, folder):
    return [Case(net.name, written(folder, f"{net.name}.yaml", net.text()),
                 written(folder, f"{net.name}.events", net.events_text()), net.until, net.trace())
            for net in map(TimedNet, seeds)]


def plain_nets(seeds, folder):
    return [Case(f"plain{seed}", written(folder, f"plain{seed}.pnml", PlainNet(seed).text()),
                 written(folder, "none.events", ""), 20,
                 PlainNet(seed).trace(RandomStream(seed, 0), 20), ("--seed", seed))
            for seed in seeds]


def architectures(seeds, folder):
    """The traces are the simulator's, as the reference leaves the order at an instant open."""
    cases = []
    for each in map(Architecture, seeds):
        model = written(folder, f"{each.name}.yaml", each.text())
        events = written(folder, f"{each.name}.events", each.events_text())
        cases.append(Case(each.name, model, events, 100,
                          relata("simulate", model, "--events", events, "--until", 100).stdout))
    return cases


def for_export(folder):
    return [*written_models(), *timed_nets(range(2), folder), *plain_nets(range(1), folder),
            *architectures(range(1), folder)]
