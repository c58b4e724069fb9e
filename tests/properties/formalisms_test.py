"""Classes, architectures and nets against theory, sums and plain interpreters; `check` on each
pair; and the generated C++, which runs on our stand-in here."""
import json
import os
import re
import tempfile
import unittest
from pathlib import Path

import formalism_cases
from architectures import Architecture
from devs_reference import RandomStream
from export_cases import Case, written
from powerdevs import StandIn, diagram_in
from support import ROOT, relata

EXAMPLES = ROOT / "examples"
PROCESSOR = EXAMPLES / "processor/processor.yaml"
MVC = EXAMPLES / "mvc/mvc.yaml"
PETRI = EXAMPLES / "petri/petri.yaml"
CALC = EXAMPLES / "petri/calc.yaml"

# For each model its rules, and edits of its text that each change what it means.
PAIRS = {
    PROCESSOR: ("ocl2devs", [("init: 2,", "init: 3,"), ("count@pre + 1", "count@pre + 2"),
                             ("        NobodyWaitsInVain", "        #"),
                             ("        count:", "        extra: {init: 0}\n        count:")]),
    MVC: ("arch2devs", [("time: 5", "time: 6"), ("[changeData]", "[display]"), ("View", "Page")]),
    CALC: ("petri2devs", [("[10]", "[9]"), ("hold: 20", "hold: 2"),
                          ("[p11, {place: inp", "[{place: inp"),
                          ("    - {from: D2.outp, to: returnsToD1}\n", "")]),
}


def example(model):
    events = model.with_suffix(".events")
    return Case(model.stem, model, events if events.exists() else os.devnull, 100,
                model.with_suffix(".trace").read_text())


def simulate(model, *options):
    """The events as (time, port, event, value), and the statistics by kind and name."""
    text = relata("simulate", model, "--stats", "--format", "jsonl", *options).stdout
    rows = [json.loads(line) for line in text.splitlines()]
    return ([(row["time"], row.get("port"), row["event"], row.get("value"))
             for row in rows if "event" in row],
            {(row["statistic"], f"{row.get('component')}.{row['name']}"): row
             for row in rows if "statistic" in row})


class Formalisms(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def test_the_processor_is_an_m_m_1_queue(self):
        """The mean of 100,000 stays at load 0.5 has a standard error of 0.02."""
        _, figures = simulate(PROCESSOR, "--until", 200000, "--quiet", "--seed", 7)
        arrival_rate, service_rate = 1 / 2, 1 / 1
        self.assertAlmostEqual(figures["output", "SimpleProcessor.timeInSystem"]["mean"],
                               1 / (service_rate - arrival_rate), delta=0.06)
        self.assertAlmostEqual(figures["state", "SimpleProcessor.working"]["share"],
                               arrival_rate / service_rate, delta=0.01)

    def test_each_stay_follows_lindleys_recursion(self):
        events, _ = simulate(PROCESSOR, "--until", 100)
        self.assertGreater(len(events), 30)
        gaps, services = RandomStream(1, 0), RandomStream(1, 1)
        arrival = departure = 0
        for time, _, _, stay in events:
            arrival += gaps.exponential(2)
            departure = max(arrival, departure) + services.exponential(1)
            self.assertAlmostEqual(time, departure)
            self.assertAlmostEqual(stay, departure - arrival)

    def test_mvc_sums(self):
        """Of five requests, one is ignored by the controller and one by the model."""
        _, figures = simulate(MVC, "--events", MVC.with_suffix(".events"))
        response = figures["output", "user.responseTime"]
        self.assertEqual((response["count"], response["mean"]), (3, 2 + 1 + 5 + 3))
        for name, served, time in ("Controller", 4, 2 + 1), ("Model", 3, 5), ("View", 3, 3):
            self.assertEqual(figures["output", f"{name}.meter.time"]["mean"], time)
            self.assertEqual(figures["state", f"{name}.meter.busy"]["time"], served * time)
        self.assertEqual({name: row["ignored"] for (_, name), row in figures.items()
                          if row.get("ignored")},
                         {"Controller.handleEvent.request": 1, "Model.changeData.finished": 1})

    def test_drawn_times_add_up(self):
        text = MVC.read_text().replace("time: 5", "time: 'uniform(4, 8)'")
        text = text.replace("name: mvc", "name: mvc\n  arrivals: 20 + exponential(5)")
        _, figures = simulate(written(self.folder, "drawn.yaml", text), "--until", 50000, "--quiet")
        response = figures["output", "user.responseTime"]
        model = figures["output", "Model.meter.time"]
        self.assertAlmostEqual(response["count"], 50000 / 25, delta=40)
        self.assertAlmostEqual(response["mean"], 2 + 1 + 6 + 3, delta=0.1)
        self.assertAlmostEqual(model["max"] - model["min"], 4, delta=0.1)

    def test_random_architectures(self):
        ignored_in_all = 0
        for each in map(Architecture, range(int(os.environ.get("SEEDS", 12)))):
            with self.subTest(each.name):
                events, figures = simulate(written(self.folder, "a.yaml", each.text()), "--events",
                                           written(self.folder, "a.events", each.events_text()))
                expected, ignored = each.outcome()
                self.assertEqual(set(events), expected)
                self.assertEqual({name.split(".")[-2]: row["ignored"]
                                  for (_, name), row in figures.items() if "ignored" in row},
                                 ignored)
                ignored_in_all += sum(ignored.values())
        self.assertGreater(ignored_in_all, 10)

    def test_the_papers_net_stops_with_11_in_p1(self):
        lines = relata("simulate", PETRI, "--states").stdout.splitlines()
        self.assertEqual([line for line in lines if " -> " not in line],
                         ["20 leavesD1.outp 10", "20 returnsToD1.outp 11"])
        marking = dict(line.split(" -> ")[1].split("=") for line in lines if " -> " in line)
        self.assertEqual({place: tokens for place, tokens in marking.items() if tokens != "[]"},
                         {"D1.p1": "[11]"})

    def test_random_nets(self):
        seeds = range(int(os.environ.get("SEEDS", 12)))
        cases = formalism_cases.timed_nets(seeds, self.folder)
        cases += formalism_cases.plain_nets(seeds[::3], self.folder)
        self.assertGreater(sum(case.trace.count("\n") for case in cases), 200)
        for case in cases:
            with self.subTest(case.name):
                self.assertEqual(case.simulate(), case.trace)

    def test_check_sees_each_edit_and_an_update_mends_it(self):
        devs, updated = self.folder / "devs.yaml", self.folder / "updated.yaml"
        for model, (rules, edits) in PAIRS.items():
            relata("transform", rules, model, "-o", devs)
            relata("check", rules, model, devs)
            for old, new in edits:
                with self.subTest(f"{model.name}: {old}"):
                    self.assertIn(old, model.read_text())
                    edited = written(self.folder, "new.yaml", model.read_text().replace(old, new))
                    relata("check", rules, edited, devs, status=1)
                    relata("transform", rules, edited, devs, "-o", updated)
                    relata("check", rules, edited, updated)
            text, count = re.subn(r"effect: ['\"]?", r"\g<0>let stray = 1; ", devs.read_text(), 1)
            self.assertEqual(count, 1)
            relata("check", rules, model, written(self.folder, "stray.yaml", text), status=1)

    def test_the_simulator_and_the_generated_code_give_each_trace(self):
        cases = [*map(example, [PROCESSOR, MVC, PETRI, CALC, EXAMPLES / "bakery/bakery.yaml"]),
                 *formalism_cases.for_export(self.folder)]
        diagrams = [diagram_in(case.export("powerdevs", self.folder)) for case in cases]
        program = StandIn(diagrams, self.folder)
        for case, diagram in zip(cases, diagrams):
            with self.subTest(case.name):
                self.assertTrue(case.trace)
                self.assertEqual(case.simulate(), case.trace)
                self.assertEqual(program.trace(diagram, case.until), case.trace)


if __name__ == "__main__":
    unittest.main()
