"""Statecharts give the right trace, in the simulator and as generated C++."""
import os
import re
import tempfile
import unittest
from collections import Counter
from pathlib import Path
from random import Random

from powerdevs import StandIn, export
from statechart_reference import ZeroTimeLoop, reference_run
from statecharts import EVERYTHING, Chart, lines_text, plantuml
from support import ROOT, relata

MODELS = int(os.environ.get("RELATA_TEST_MODELS", 16))
COMPILED = int(os.environ.get("RELATA_TEST_COMPILED", 3))
UNTIL = 40
STORED_UNTIL = 100
SIZES = "Sequence{State.allInstances()->size(), Transition.allInstances()->size()}"
# The mapping without its short ways for plain states and transitions.
LONG_WAY = """import 'uml2devs.qvtr';
transformation longWay(uml : uml, devs : devs) extends uml2devs {
    query isPlainStart(v : Vertex) : Boolean { false }
    query waitsPlainly(t : uml::Transition) : Boolean { false }
    query restlessStatesOf(m : StateMachine) : Set(uml::State) { statesOf(m)->asSet() }
    query bareTextsOf(m : StateMachine) : Set(String) { Set{} }
}"""
SHORT_WAYS = ("PlainTransitionToSteps", "PlainLeapToSteps", "LeapToGoals", "StartToSteps")


def stored_cases():
    models = [*sorted(ROOT.glob("tests/statechart_cases/*.puml")),
              *(ROOT / f"examples/{name}/{name}.puml" for name in ("crosswalk", "mp3", "talking"))]
    for model in models:
        trace = model.with_suffix(".trace").read_text()
        yield model, ["--events", model.with_suffix(".events")], trace


def random_cases(folder, count):
    """(model, options, expected trace) for the first charts that have no zero-time loop."""
    seed = 0
    while count:
        seed += 1
        chart = Chart(Random(seed))
        inputs, is_outer_first = chart.inputs(35), seed % 4 == 0
        try:
            expected = lines_text(reference_run(chart, inputs, UNTIL, is_outer_first).trace)
        except ZeroTimeLoop:
            continue
        model = Path(folder, f"chart{seed}.puml")
        model.write_text(plantuml(chart))
        model.with_suffix(".events").write_text(lines_text(inputs))
        yield model, ["--events", model.with_suffix(".events"),
                      "--priority", "outer" if is_outer_first else "inner"], expected
        count -= 1


class StatechartsTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_the_stored_cases_give_their_traces(self):
        for model, options, expected in stored_cases():
            done = relata("simulate", model, *options, "--until", STORED_UNTIL)
            self.assertEqual(done.stdout, expected, model.name)

    def test_random_charts_follow_the_reference(self):
        lines = 0
        for model, options, expected in random_cases(self.folder, MODELS):
            done = relata("simulate", model, *options, "--until", UNTIL)
            self.assertEqual(done.stdout, expected, f"{model.name}\n{model.read_text()}")
            lines += expected.count("\n")
        self.assertGreater(lines, 20 * MODELS)

    def test_the_generated_code_gives_the_same_traces(self):
        cases = [(*case, UNTIL) for case in random_cases(self.folder, COMPILED)]
        cases += [(*case, STORED_UNTIL) for case in stored_cases()]
        diagrams = [export(model, self.folder / model.stem, *options)
                    for model, options, _, _ in cases]
        program = StandIn(diagrams, self.folder)
        for diagram, (_, _, expected, until) in zip(diagrams, cases):
            self.assertEqual(program.trace(diagram, until), expected, diagram.name)

    def test_check_sees_an_edit_and_an_update_mends_it(self):
        old, updated, fresh = (self.folder / f"{name}.xmi" for name in ("old", "updated", "fresh"))
        for seed, (model, _, _) in enumerate(random_cases(self.folder, MODELS // 4)):
            relata("transform", "uml2devs", model, "-o", old)
            relata("check", "uml2devs", model, old)
            lines = model.read_text().splitlines(keepends=True)
            sending = [line for line in lines
                       if " / o" in line and (" : entry" in line or " : a" in line)]
            if not sending:
                continue
            lines.remove(Random(seed).choice(sending))
            model.write_text("".join(lines))
            relata("check", "uml2devs", model, old, status=1)
            relata("transform", "uml2devs", model, old, "-o", updated)
            relata("transform", "uml2devs", model, "-o", fresh)
            relata("check", "uml2devs", model, updated)
            self.assertEqual(*(relata("query", file, SIZES).stdout for file in (updated, fresh)))

    def test_the_short_ways_give_what_the_long_way_gives(self):
        rules, short, long, trace = (self.folder / name for name in (
            "long.qvtr", "short.xmi", "long.xmi", "trace.xmi"))
        rules.write_text(LONG_WAY)
        taken = Counter()
        models = [case[0] for case in (*stored_cases(), *random_cases(self.folder, MODELS // 2))]
        for seed in range(MODELS // 2):  # most short ways are not for orthogonal regions
            models.append(self.folder / f"single{seed}.puml")
            models[-1].write_text(plantuml(Chart(Random(seed), EVERYTHING - {"regions"})))
        for model in models:
            profile = relata("transform", "uml2devs", model, "-o", short, "--profile").stderr
            taken.update(re.findall(r"(?m)^ *[\d.]+ +[1-9]\d* +\d+ +(\w+)$", profile))
            # A run that keeps a trace also records every call, where another may not.
            relata("transform", rules, model, "-o", long, "--trace", trace)
            self.assertNotRegex(trace.read_text(), "|".join(SHORT_WAYS))
            relata("diff", short, long)
        for relation in SHORT_WAYS:
            self.assertGreater(taken[relation], 3, relation)

    def test_the_model_grows_with_the_sum_of_the_regions(self):
        def size(regions):
            rings = ["\n".join([f"[*] --> R{r}S0"] + [
                f"R{r}S{s} --> R{r}S{(s + 1) % 10} : e{s} / o{r}" for s in range(10)])
                for r in range(regions)]
            model = self.folder / "rings.puml"
            model.write_text("[*] --> All\nstate All {\n" + "\n--\n".join(rings) + "\n}\n")
            return relata("transform", "uml2devs", model).stdout.count("<states ")
        two, three, ten = size(2), size(3), size(10)
        self.assertEqual(ten, two + 8 * (three - two))
        self.assertLess(ten, 300)


if __name__ == "__main__":
    unittest.main()
