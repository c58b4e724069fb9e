"""Plain EMF, which has no OCL, accepts the DEVS metamodels and the models that Relata saves."""
import tempfile
import unittest
from pathlib import Path
from random import Random

from devs_models import model_xmi, random_model
from emf import assert_emf_accepts
from support import ROOT, relata

DEVS = ROOT / "metamodels/devs.ecore"


def count_states(model):
    return len(model.states) + sum(map(count_states, model.components))


class DevsMetamodelTest(unittest.TestCase):
    def test_emf_accepts_metamodels_and_models(self):
        models = [random_model(Random(seed)) for seed in range(4)]
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, f"{number}.xmi") for number in range(len(models))]
            for model, path in zip(models, paths):
                relata("convert", "-", "-o", path, input=model_xmi(model))
            verdicts = assert_emf_accepts(*([DEVS, path] for path in paths), [DEVS],
                                          [ROOT / "metamodels/expression.ecore"])
        for model, verdict in zip(models, verdicts):
            self.assertEqual(verdict.counts["devs.State"], count_states(model))


if __name__ == "__main__":
    unittest.main()
