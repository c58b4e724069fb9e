"""Files of some megabytes are parsed and written on other threads, and nothing shows of that."""
import resource
import tempfile
import unittest
from pathlib import Path

from support import ROOT, relata

CASES = ROOT / "tests/cases/qvtr"
METAMODELS = ["-m", CASES / "shop.yaml", "-m", CASES / "site.yaml"]
RULES = CASES / "base.qvtr"
ITEMS = 6000
FIRST_ITEM_LINE = 3


def label(number):
    """One is longer than all that the parser hands over at once."""
    return f"item {number} " + "é" * (3 << 20 if number == 7 else 400)


def shop_lines():
    return ['<shop:Shop xmlns:shop="shop" name="big">\n', '<shelves label="all">\n',
            *(f'<items label="{label(number)}" price="{number}"/>\n' for number in range(ITEMS)),
            "</shelves>\n</shop:Shop>\n"]


class LargeFilesTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.shop, cls.site = cls.write("shop.xmi", shop_lines()), cls.folder / "site.xmi"
        relata("transform", RULES, cls.shop, *METAMODELS, "-o", cls.site)
        cls.site_lines = cls.site.read_text(encoding="utf-8").splitlines(keepends=True)

    @classmethod
    def write(cls, name, lines):
        (cls.folder / name).write_text("".join(lines), encoding="utf-8")
        return cls.folder / name

    def test_a_file_gives_what_a_pipe_gives(self):
        self.assertGreater(min(self.shop.stat().st_size, self.site.stat().st_size), 8 << 20)
        piped = relata("transform", RULES, "-", *METAMODELS, input="".join(shop_lines()))
        self.assertTrue(piped.stdout == "".join(self.site_lines))
        self.assertEqual(piped.stdout.count("<pages "), ITEMS)

    def test_check_and_update_read_both_files(self):
        self.assertEqual(relata("check", RULES, self.shop, self.site, *METAMODELS).stdout,
                         "consistent\n")
        edited = self.write("edited.xmi", [line.replace('price="5000"', 'price="1"')
                                           for line in shop_lines()])
        report = relata("check", RULES, edited, self.site, *METAMODELS, status=1).stdout
        self.assertIn(f"edited.xmi:{FIRST_ITEM_LINE + 5000}:1:", report)
        updated = relata("transform", RULES, edited, self.site, *METAMODELS).stdout
        self.assertTrue(updated == "".join(self.site_lines).replace('cost="5000"', 'cost="1"'))

    def test_a_fault_near_the_end_of_the_second_file_has_its_place(self):
        lines = list(self.site_lines)
        lines[-5] = lines[-5].replace("/>", " &/>")
        done = relata("check", RULES, self.shop, self.write("broken.xmi", lines), *METAMODELS,
                      status=2)
        self.assertRegex(done.stderr, rf"^\S*broken.xmi:{len(lines) - 4}:\d+: error: malformed XML")

    def test_a_fault_in_the_first_file_is_the_only_one_reported(self):
        first = self.write("cut.xmi", shop_lines()[:-1])
        second = self.write("cut too.xmi", self.site_lines[:-1])
        errors = relata("check", RULES, first, second, *METAMODELS, status=2).stderr
        self.assertRegex(errors, r"cut.xmi:\d+:\d+: error: malformed XML")
        self.assertNotIn("cut too", errors)

    def test_a_write_that_fails_half_way_leaves_the_earlier_file(self):
        output = self.write("earlier.xmi", ["earlier"])
        done = relata("transform", RULES, self.shop, *METAMODELS, "-o", output, status=2,
                      preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (7 << 20,) * 2))
        self.assertIn("File too large", done.stderr)
        self.assertEqual(output.read_text(), "earlier")


if __name__ == "__main__":
    unittest.main()
