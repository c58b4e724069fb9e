"""Whatever guards and effects say, the mapped model is well typed, and agrees with its source."""
import os
import re

import tempfile
import unittest
from pathlib import Path
from random import Random

from support import relata

MODELS = int(os.environ.get("RELATA_TEST_MODELS", 6))
NAMES = ("n x busy mode size ready FAST Mode.SLOW self.n value now c Step añil e f idle let a.b "
         "remaining uniform AllState").split()
ATOMS = NAMES + ["0", "1", "2.5", "1e300", "99999999999999999999", "true", "'it'", '"a\\"b"',
                 "null", "in(A)", "in(Nowhere)", "ready()", "now()", "the door is open",
                 "@queue", "?", "'"]
OPERATORS = "+ - * / % < >= == = != <> && || and or xor implies & div".split()


def expression(random, depth):
    if depth == 0 or random.random() < 0.3:
        return random.choice(ATOMS)
    a, b, c = (expression(random, depth - 1) for _ in range(3))
    return random.choice([f"{a} {random.choice(OPERATORS)} {b}"] * 6 + [
        f"({a})", f"!{a}", f"not {a}", f"-{a}", f"{a} ? {b} : {c}", f"max({a}, {b})",
        f"({a}).abs()", f"floor({a})", f"uniform({a}, {b})"])


def statement(random, depth=2):
    name, value = random.choice(NAMES), expression(random, 2)
    if depth and random.random() < 0.15:
        then, otherwise = statement(random, depth - 1), statement(random, depth - 1)
        return f"if ({value}) {{ {then} }} else {otherwise}"
    return random.choice([
        f"{name} = {value}", f"{name} += {value}", f"{name}++", name, value,
        f"out{random.randint(1, 9)}({value})", f"{name}({value}, {expression(random, 1)})",
        f"raise {name}", f"send e({value})", f"raise f({value}, {name})"])


def diagram(random):
    lines = ["state j <<junction>>", "[*] --> All", "state All {", "[*] --> A", "--", "[*] --> B"]
    for _ in range(12):
        trigger = random.choice(["go", "e(size)", "f(x, mode : String)",
                                 f"when({expression(random, 1)})"])
        ends = random.choice([f"A --> A : {trigger}", f"B --> B : {trigger}",
                              f"A --> j : {trigger}", "j --> A :"])
        lines.append(f"{ends} [{expression(random, 3)}] / {statement(random)}; {statement(random)}")
    return "\n".join(lines + ["}", ""])


class TextsTest(unittest.TestCase):
    def test_any_text_maps_to_a_model_that_compiles(self):
        with tempfile.TemporaryDirectory() as folder:
            source, target = Path(folder, "texts.puml"), Path(folder, "texts.xmi")
            mapped = 0
            for seed in range(MODELS):
                source.write_text(diagram(Random(seed)), encoding="utf-8")
                with self.subTest(seed=seed):
                    done = relata("transform", "uml2devs", source, "-o", target, status=None)
                    if done.returncode:
                        for error in re.findall("error: .*", done.stderr):
                            self.assertRegex(error, "is sent with|can draw a random number")
                        continue
                    relata("check", "uml2devs", source, target)
                    relata("export", "powerdevs", target, "-o", Path(folder, str(seed)))
                    mapped += 1
        self.assertGreaterEqual(mapped, MODELS // 3)


if __name__ == "__main__":
    unittest.main()
