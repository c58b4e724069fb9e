"""Random coupled models give the trace that the reference simulator gives."""
import os
import tempfile
import unittest
from pathlib import Path
from random import Random

from devs_models import model_xmi, random_inputs, random_model
from devs_reference import RandomStream, ZeroTimeLoop, events_text, reference_trace
from support import relata

MODELS = int(os.environ.get("RELATA_TEST_MODELS", 50))
UNTIL = 12


class SimulatorTest(unittest.TestCase):
    def test_the_stream_is_splitmix64(self):
        # The well-known first output of SplitMix64 from the state 0.
        self.assertEqual(RandomStream(0, 0).fraction(), (0xE220A8397B1DCDAF >> 11) / 2**53)

    def test_traces_equal_the_reference(self):
        lines = 0
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model.xmi")
            for seed in range(MODELS):
                random = Random(seed)
                model = random_model(random)
                inputs = random_inputs(random, model)
                try:
                    expected = reference_trace(model, inputs, UNTIL, seed)
                except ZeroTimeLoop:
                    continue
                path.write_text(model_xmi(model), encoding="utf-8")
                done = relata("simulate", path, "--events", "-", "--until", UNTIL, "--seed", seed,
                              input=events_text(model, inputs))
                self.assertEqual(done.stdout, expected, f"seed {seed}")
                lines += expected.count("\n")
        self.assertGreater(lines, 10 * MODELS)


if __name__ == "__main__":
    unittest.main()
