"""The laws of enforcement, for the shipped rules, the examples and the benchmarks.

RELATA_TEST_MODELS sets how many seeds each rule set gets, and RELATA_TEST_SEED the first.
"""
import json
import os
import re
import shutil
import tempfile
import unittest
import xml.etree.ElementTree as ET
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

from emf import assert_emf_accepts
from flat_machines import quoted
from rule_subjects import SUBJECTS, Choices, design, flat_devs, flat_machine
from support import ROOT, relata

FIRST = int(os.environ.get("RELATA_TEST_SEED", 1))
COUNT = int(os.environ.get("RELATA_TEST_MODELS", 1 if "debug" in os.environ.get("RELATA", "")
                           else 6))
SEEDS = range(FIRST, FIRST + COUNT)
RELATION = re.compile(r"^( +)(?:top )?relation \w+.*\n(?:(?:\1 .*)?\n)*?\1\}\n", re.MULTILINE)
CLAUSE = re.compile(r"\b(when|where) \{((?:'(?:\\.|[^'\\])*'|[^{}']|\{[^{}]*\})*)\}")
PREDICATE = re.compile(r"(?:'(?:\\.|[^'\\])*'|\([^()']*\)|[^;'])+;")
PATH = re.compile(r"(?:/\d*(?:/@\w+(?:\.\d+)?)* ?)+")


def write_model(path, model):
    path.write_text(json.dumps(model, ensure_ascii=False, indent=1), encoding="utf-8")
    return path


def shuffled_matches(pattern, text, random):
    parts = [match[0] for match in pattern.finditer(text)]
    random.shuffle(parts)
    return pattern.sub(lambda _: parts.pop(), text)


def shuffled_rules(text, random):
    text = re.sub(r"(?m)^\s*--.*\n", "", text)
    text = CLAUSE.sub(lambda m: f"{m[1]} {{{shuffled_matches(PREDICATE, m[2], random)}}}", text)
    return shuffled_matches(RELATION, text, random)


def path_targets(root):
    """Each element of an XMI file with one root, by its path."""
    found = {}

    def walk(element, path):
        found[path] = element
        for child in element:
            index = element.findall(child.tag).index(child)
            walk(child, f"{path}/@{child.tag}.{index}")
            if index == 0:
                walk(child, f"{path}/@{child.tag}")
    walk(root, "/")
    return found


def spoil(source, destination, random):
    """Copies an XMI model with a few objects removed, doubled or moved, or values swapped."""
    namespaces = dict(pair for _, pair in ET.iterparse(source, events=["start-ns"]))
    for prefix, uri in namespaces.items():
        ET.register_namespace(prefix, uri)
    root = ET.parse(source).getroot()
    targets = path_targets(root)
    for number, element in enumerate(root.iter()):
        if element.attrib or len(element) or not (element.text or "").strip():
            element.set("{http://www.omg.org/XMI}id", f"id{number}")
    links = set()
    for element in root.iter():
        for name, value in element.items():
            if PATH.fullmatch(value):
                links.add(name)
                element.set(name, " ".join(identifier(targets[path]) for path in value.split()))
    for _ in range(random.randint(1, 3)):
        spoil_once(root, random)
    known = {identifier(element) for element in root.iter()}
    for element in root.iter():
        for name in links & set(element.keys()):
            if kept := [each for each in element.attrib.pop(name).split() if each in known]:
                element.set(name, " ".join(kept))
    ET.ElementTree(root).write(destination, encoding="utf-8")


def identifier(element):
    return element.get("{http://www.omg.org/XMI}id")


def spoil_once(root, random):
    places = [(parent, child) for parent in root.iter() for child in parent if identifier(child)]
    if not places:
        return
    parent, child = random.choice(places)
    kin = [other for other in places if other[1].tag == child.tag]
    names = [name for name in child.keys() if "{" not in name and name not in ("next", "previous")]
    edit = random.choice(["remove", "double", "move", "swap", "swap", "rename"])
    if edit == "remove":
        parent.remove(child)
    elif edit == "double" and len(parent.findall(child.tag)) > 1:
        twin = ET.SubElement(parent, child.tag,
                             {k: v for k, v in child.items() if k not in ("next", "previous")})
        twin.set("{http://www.omg.org/XMI}id", f"twin{random.getrandbits(32)}")
    elif edit == "move" and len((home := random.choice(kin)[0]).findall(child.tag)) > 1:
        if home not in child.iter():
            parent.remove(child)
            home.insert(0, child)
    elif edit == "swap" and names:
        name, other = random.choice(names), random.choice(kin)[1]
        if name in other.attrib:
            child.attrib[name], other.attrib[name] = other.get(name), child.get(name)
    elif "name" in names:
        child.set("name", "Other")


class Trial:
    """One rule set and one seed, in a folder that is kept if a law fails."""

    def __init__(self, name, seed):
        self.subject, self.random, self.choices = SUBJECTS[name], Random(seed), Choices(seed)
        self.folder = Path(tempfile.mkdtemp(prefix=f"{name}-{seed}-"))
        self.options = [word for path in self.subject.metamodels for word in ("-m", path)]
        self.source = write_model(self.folder / "source.yaml", self.subject.make(self.choices))

    def models(self, source, target):
        named = [f"{self.subject.source}={source}"]
        return named + [f"{self.subject.target}={target}"] * bool(target) + self.options

    def transform(self, name, source, target=None, rules=None):
        result = self.folder / f"{name}.xmi"
        relata("transform", rules or self.subject.rules, *self.models(source, target),
               "--to", self.subject.target, "-o", result)
        return result

    def assert_settled(self, source, target):
        relata("check", self.subject.rules, *self.models(source, target))
        again = self.transform("again", source, target)
        assert again.read_bytes() == target.read_bytes(), f"{again} differs from {target}"

    def assert_equal(self, one, other):
        relata("diff", one, other, *self.options)

    def shuffle_rules(self):
        copy = shutil.copytree(self.subject.rules.parent, self.folder / "rules")
        for path in sorted(copy.rglob("*.qvt*")):
            path.write_text(shuffled_rules(path.read_text(encoding="utf-8"), self.random),
                            encoding="utf-8")
        return copy / self.subject.rules.name

    def run(self):
        fresh = self.transform("fresh", self.source)
        self.assert_settled(self.source, fresh)
        self.assert_equal(fresh,
                          self.transform("shuffled", self.source, rules=self.shuffle_rules()))

        edited = write_model(self.folder / "edited.yaml",
                             self.subject.make(self.choices.edited(self.random)))
        updated = self.transform("updated", edited, fresh)
        self.assert_equal(self.transform("expected", edited), updated)
        self.assert_settled(edited, updated)

        spoil(fresh, self.folder / "spoilt.xmi", self.random)
        self.assert_equal(fresh, self.transform("mended", self.source, self.folder / "spoilt.xmi"))
        shutil.rmtree(self.folder)


def failures_of(trial, cases):
    def failure(case):
        try:
            trial(*case)
        except AssertionError as error:
            return f"{case}: {error}"
    with ThreadPoolExecutor(2) as pool:
        return "\n".join(filter(None, pool.map(failure, cases)))


class LawsTest(unittest.TestCase):
    def test_the_laws_hold(self):
        names = os.environ.get("RELATA_TEST_SUBJECTS", "").split() or SUBJECTS
        cases = [(name, seed) for name in names for seed in SEEDS]
        failures = failures_of(lambda name, seed: Trial(name, seed).run(), cases)
        self.assertFalse(bool(failures), "\n" + failures)

    def test_shuffling_moves_relations_and_predicates(self):
        for path in {subject.rules for subject in SUBJECTS.values()}:
            texts = [shuffled_rules(path.read_text(encoding="utf-8"), Random(seed))
                     for seed in range(8)]
            self.assertGreater(len({tuple(re.findall(r"relation (\w+)", text)) for text in texts}),
                               1, path)
        rules = "when { a(';'); b->iterate(x; y = 0 | y) = 0; }"
        self.assertEqual({shuffled_rules(rules, Random(seed)) for seed in range(8)},
                         {rules, "when { b->iterate(x; y = 0 | y) = 0; a(';'); }"})


class InPlaceTest(unittest.TestCase):
    RULES = ROOT / "examples/pull_up/pull_up.qvtr"
    FIELDS_OF_LEAVES = ("classes->select(children->isEmpty())->collect(c | Set{c}->closure(parent)"
                        ".fields->collect(f | c.name + f.name + f.type))->asSet()->sortedBy(t | t)")

    def test_pulling_up_keeps_the_fields_of_each_leaf_and_comes_to_rest(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shuffled, moved = shutil.copytree(self.RULES.parent, folder / "rules") / self.RULES.name, 0
        for seed in SEEDS:
            model = write_model(folder / "design.yaml", design(Choices(seed)))
            expected = relata("query", model, self.FIELDS_OF_LEAVES).stdout
            shuffled.write_text(shuffled_rules(self.RULES.read_text(), Random(seed)))
            moved += relata("transform", self.RULES, model, model,
                            "--dry-run").stdout.count("create")
            relata("transform", shuffled, model, model, "-o", folder / "other.xmi")
            relata("transform", self.RULES, model, model, "-o", model)
            relata("diff", model, folder / "other.xmi", "-m", self.RULES.with_name("design.yaml"))
            for _ in range(3):  # a field that leaves a class makes room for another
                relata("transform", self.RULES, model, model, "-o", model)
            self.assertEqual(relata("transform", self.RULES, model, model, "--dry-run").stdout, "")
            self.assertEqual(relata("query", model, self.FIELDS_OF_LEAVES).stdout, expected)
            relata("check", self.RULES, model, model)
        self.assertGreater(moved, 0)


def named_objects(model):
    if isinstance(model, dict):
        yield model
    for part in model.values() if isinstance(model, dict) else model if isinstance(model,
                                                                                   list) else ():
        yield from named_objects(part)


class RoundTripTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def trip(self, make, steps, seed):
        """Asserts that each step keeps the trace; gives its length and the last file."""
        model, random = make(Choices(seed)), Random(seed)
        path = write_model(self.folder / f"{make.__name__}{seed}.yaml", model)
        names = [each["name"] for each in named_objects(model)
                 if re.fullmatch(r"[ei]\d", each.get("$id", ""))]
        times = sorted(random.randint(0, 30) for _ in range(40))
        events = path.with_suffix(".events")
        events.write_text("".join(f"{time} {quoted(random.choice(names))}\n" for time in times),
                          encoding="utf-8")
        expected = relata("simulate", path, "--events", events, "--until", 35).stdout
        for rules in steps:
            source, path = path, path.with_suffix(f".{rules}.xmi")
            relata("transform", rules, source, "-o", path)
        self.assertEqual(relata("simulate", path, "--events", events, "--until", 35).stdout,
                         expected, path.name)
        return expected.count("\n"), path

    def test_the_way_back_keeps_the_trace_and_is_valid(self):
        trips = [self.trip(flat_machine, ["uml2devs", "devs2uml"], seed) for seed in SEEDS]
        trips += [self.trip(flat_devs, ["devs2uml"], seed) for seed in SEEDS]
        self.assertGreater(sum(lines for lines, _ in trips), 5 * len(trips))
        assert_emf_accepts(*[[ROOT / "metamodels/uml.ecore", path] for _, path in trips])


if __name__ == "__main__":
    unittest.main()
