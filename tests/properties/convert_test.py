"""Conversion loses nothing, and EMF reads what Relata writes, for random metamodels and models."""
import os
import tempfile
import unittest
from pathlib import Path
from random import Random

from emf import assert_emf_accepts
from random_models import (facts_of, metamodel_xml, model_xml, random_metamodel, random_model,
                           read_model)
from support import ROOT, relata

SEEDS = range(int(os.environ.get("SEEDS", 16)))


class Conversion(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        temporary = tempfile.TemporaryDirectory()
        cls.addClassCleanup(temporary.cleanup)
        cls.cases = []
        for seed in SEEDS:
            random = Random(seed)
            folder = Path(temporary.name, str(seed))
            folder.mkdir()
            classes = random_metamodel(random)
            roots = random_model(random, classes, random.choice([1, 8, 60, 60]))
            (folder / "p.ecore").write_text(metamodel_xml(classes), encoding="utf-8")
            (folder / "m.xmi").write_text(model_xml(roots), encoding="utf-8")
            for step in ("p.ecore -o p.yaml", "p.yaml -o back.ecore",
                         "m.xmi -m p.ecore -o m.yaml", "m.yaml -m p.yaml -o back.xmi"):
                relata("convert", *step.split(), cwd=folder)
            cls.cases.append((folder, classes, roots))

    def test_a_model_comes_back_from_yaml_with_its_values_ids_and_order(self):
        for folder, classes, roots in self.cases:
            with self.subTest(seed=folder.name):
                back = read_model(folder / "back.xmi", classes)
                self.assertEqual(facts_of(back), facts_of(roots))

    def test_a_metamodel_comes_back_from_yaml(self):
        for folder, _, _ in self.cases:
            with self.subTest(seed=folder.name):
                relata("diff", "p.ecore", "back.ecore", cwd=folder)

    def test_emf_accepts_the_files_and_its_copy_is_the_same_model(self):
        runs = []
        for folder, _, _ in self.cases:
            runs.append([folder / "back.ecore"])
            runs.append(["--save", folder / "emf.xmi", folder / "back.ecore", folder / "back.xmi"])
        folder = self.cases[0][0]
        for source in (ROOT / "tests/cases/yaml/fsm.yaml", ROOT / "tests/cases/yaml/door.yaml",
                       ROOT / "metamodels/uml.ecore"):
            copy = folder / (source.stem + (".xmi" if source.stem == "door" else ".ecore"))
            relata("convert", source, "-o", copy)
            runs.append([folder / "fsm.ecore", copy] if source.stem == "door" else [copy])
        assert_emf_accepts(*runs)
        for folder, _, _ in self.cases:
            with self.subTest(seed=folder.name):
                relata("diff", "m.xmi", "emf.xmi", "-m", "p.ecore", cwd=folder)


if __name__ == "__main__":
    unittest.main()
