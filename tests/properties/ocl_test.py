"""Seeded properties of OCL: algebraic laws, and agreement with plain Python."""
import json
import random
import tempfile
import unittest
from collections import Counter
from pathlib import Path

from support import ROOT, relata

LIBRARY = ROOT / "tests/cases/ocl/library.yaml"
TOWN = ROOT / "tests/cases/ocl/town.yaml"
KINDS = ("Set", "OrderedSet", "Bag", "Sequence")


def evaluate(expressions, model=TOWN):
    """Each expression's value as OCL writes it, from one run."""
    items = ", ".join(
        f"let v = {text} in if Set{{v}}->size().oclIsInvalid() then 'invalid' "
        "else Tuple{v = v}.toString() endif"
        for text in expressions)
    lines = relata("query", model, f"Sequence{{{items}}}").stdout.splitlines()
    return [line[len("Tuple{v = "):-1] if line != "invalid" else line for line in lines]


def literal(kind, items):
    return f"{kind}{{{', '.join(map(str, items))}}}"


def distinct(items):
    return list(dict.fromkeys(items))


class Properties(unittest.TestCase):
    def setUp(self):
        self.random = random.Random(self.id().rpartition(".")[2])

    def numbers(self):
        """Lists on both sides of the length at which the evaluator starts to hash."""
        return [self.random.randrange(40) for _ in range(self.random.choice((0, 1, 5, 16, 45)))]

    def expect(self, pairs, model=TOWN):
        for start in range(0, len(pairs), 80):
            batch = pairs[start:start + 80]
            seen = evaluate([text for text, _ in batch], model)
            self.assertEqual(len(seen), len(batch))
            for (text, expected), value in zip(batch, seen):
                self.assertEqual(value, str(expected), text)

    def test_laws_of_collections(self):
        laws = (
            "a->union(b)->asBag() = b->union(a)->asBag()",
            "a->intersection(b) = b->intersection(a)",
            "a->select(x | x < 20)->size() + a->reject(x | x < 20)->size() = a->size()",
            "a->forAll(x | b->includes(x)) = b->includesAll(a)",
            "a->exists(x | b->includes(x)) = not b->excludesAll(a)",
            "a->asSet()->symmetricDifference(b->asSet()) = "
            "a->asSet()->union(b->asSet()) - a->asSet()->intersection(b)",
            "a->asSet()->collect(x | a->count(x))->sum() = a->size()",
            "a->isUnique(x | x) = (a->asSet()->size() = a->size())",
            "a->iterate(x; s : Integer = 0 | s + x) = a->sum()",
            "a->collectNested(x | b)->flatten()->size() = a->size() * b->size()",
            "a->sortedBy(x | -x)->reverse() = a->sortedBy(x | x)",
        )
        pairs = []
        for _ in range(40):
            a, b = (literal(f"{self.random.choice(KINDS)}(Integer)", self.numbers())
                    for _ in "ab")
            body = ", ".join(laws)
            pairs.append((f"let a = {a}, b = {b} in Sequence{{{body}}}",
                          literal("Sequence", ["true"] * len(laws))))
        self.expect(pairs)

    def test_collections_keep_the_order_of_arrival(self):
        pairs = []
        for _ in range(30):
            a, b = self.numbers(), self.numbers()
            left, right = literal("Sequence", a), literal("Sequence", b)
            common = Counter(a) & Counter(b)
            pairs += [
                (f"{left}->asSet()->union({right}->asSet())", literal("Set", distinct(a + b))),
                (f"{left}->excludingAll({right})",
                 literal("Sequence", [x for x in a if x not in b])),
                (f"{left}->intersection({right})->sortedBy(x | x)",
                 literal("Sequence", sorted(common.elements()))),
                (f"{left}->sortedBy(x | x.mod(3))",
                 literal("Sequence", sorted(a, key=lambda x: x % 3))),
                (f"{left}->iterate(x; s : OrderedSet(Integer) = OrderedSet{{}} | s->append(x))",
                 literal("OrderedSet", distinct(a[::-1])[::-1])),
                (f"{left}->iterate(x; s : Set(Integer) = Set{{}} | "
                 "if s->including(x)->size() > s->size() then s->including(x) else s endif)",
                 literal("Set", distinct(a))),
            ]
        self.expect(pairs)

    def test_integers_are_exact_or_invalid(self):
        def fitting(number):
            return number if -2**63 <= number < 2**63 else "invalid"

        edges = [0, 1, -1, 2, 7, 2**31, 2**32, 2**62, 2**63 - 1, -2**63, -2**63 + 1, -2**31]
        pairs = []
        for _ in range(60):
            a, b = self.random.choice(edges), self.random.choice(edges)
            quotient = b and abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)
            pairs += [(f"({a}) + ({b})", fitting(a + b)), (f"({a}) - ({b})", fitting(a - b)),
                      (f"({a}) * ({b})", fitting(a * b)),
                      (f"({a}).div({b})", fitting(quotient) if b else "invalid"),
                      (f"({a}).mod({b})", a - quotient * b if b else "invalid")]
        self.expect(pairs)

    def test_nested_expressions_keep_their_values_apart(self):
        """Operands wait on a stack while branches, bindings and loops run beside them."""
        def number(depth, names):
            if depth == 0 or self.random.random() < 0.1:
                leaf = self.random.choice([*names, *"123"])
                return leaf, leaf
            name = f"v{len(names)}"
            (a, p), (b, q), (c, r) = (number(depth - 1, names) for _ in "abc")
            body, inner = number(depth - 1, [*names, name])
            return self.random.choice((
                (f"({a} + {b} - {c})", f"({p} + {q} - {r})"),
                (f"({a}).max({b})", f"max({p}, {q})"),
                (f"Sequence{{{a}, {b}, {c}}}->at(2)", q),
                (f"Tuple{{x = {a}, y = {b}}}.y", q),
                (f"(if {a} < {b} or {c} = 2 then {b} else {c} endif)",
                 f"({q} if {p} < {q} or {r} == 2 else {r})"),
                (f"(let {name} = {a} in {body})", f"(lambda {name}: {inner})({p})"),
                (f"Sequence{{{a}, {b}}}->collect({name} | {body})->sum()",
                 f"sum({inner} for {name} in ({p}, {q}))"),
                (f"Sequence{{{a}, {b}}}->select({name} | {body} > 2)->size()",
                 f"sum({inner} > 2 for {name} in ({p}, {q}))")))

        pairs = [number(4, []) for _ in range(150)]
        pairs += [("(1 + " * depth + "0" + ")" * depth, str(depth)) for depth in range(0, 90, 4)]
        self.expect([(text, eval(python)) for text, python in pairs])

    def test_logic_keeps_de_morgan(self):
        values = ("true", "false", "null", "invalid")
        twins = (("not (a and b)", "not a or not b"), ("a implies b", "not a or b"),
                 ("a and b", "b and a"),
                 ("Sequence{1, 2}->exists(i | if i = 1 then a else b endif)", "a or b"))
        starts = [f"let a : Boolean = {a}, b : Boolean = {b} in " for a in values for b in values]
        left, right = (evaluate([start + twin[side] for start in starts for twin in twins])
                       for side in (0, 1))
        self.assertEqual(left, right)
        self.assertEqual(set(left), set(values))

    def test_strings_count_characters(self):
        pairs = []
        for _ in range(40):
            text, part = ("".join(self.random.choices("añ€😀", k=size)) for size in (9, 2))
            low, high = self.random.randint(0, 10), self.random.randint(0, 10)
            pairs += [
                (f"'{text}'.substring({low}, {high})",
                 f"'{text[low - 1:high]}'" if 1 <= low <= high <= 9 else "invalid"),
                (f"'{text}'.indexOf('{part}')", text.find(part) + 1),
                (f"'{text}'.lastIndexOf('{part}')", text.rfind(part) + 1),
                (f"'{text}'.substituteAll('{part}', '-')", f"'{text.replace(part, '-')}'"),
                (f"'{text}'.replaceAll('{part}', '-')", f"'{text.replace(part, '-')}'"),
                (f"'{text}'.toCodePoints().toCharacter()->join()", f"'{text}'"),
            ]
        self.expect(pairs)

    def test_indexes_find_what_a_scan_finds(self):
        books = [{"name": self.random.choice((None, *"abcdefgh")),
                  "pages": self.random.randrange(9),
                  "tags": self.random.sample("abcdefgh", self.random.randrange(3))}
                 for _ in range(60)]
        terms = {
            "x.name = b.name": lambda x, b: x["name"] == b["name"],
            "b.pages + 1 = x.pages": lambda x, b: b["pages"] + 1 == x["pages"],
            "x.pages <> b.pages": lambda x, b: x["pages"] != b["pages"],
            "x.tags->includes(b.name)": lambda x, b: b["name"] in x["tags"],
            "x.tags->excludes(b.name)": lambda x, b: b["name"] not in x["tags"],
            "x.name = b.name or x.tags->includes(b.name)":
                lambda x, b: b["name"] in (x["name"], *x["tags"]),
            "x.pages <> b.pages and b.pages <> x.pages + 1":
                lambda x, b: b["pages"] not in (x["pages"], x["pages"] + 1),
            "x.pages > 3": lambda x, b: x["pages"] > 3,
            "b.pages > 3": lambda x, b: b["pages"] > 3,
            "x <> b": lambda x, b: x is not b,
        }
        operators = {"and": lambda p, q: p and q, "or": lambda p, q: p or q,
                     "implies": lambda p, q: not p or q}

        def condition(depth):
            if depth == 0 or self.random.random() < 0.2:
                return self.random.choice(list(terms.items()))
            (left, p), (right, q) = condition(depth - 1), condition(depth - 1)
            word = self.random.choice(("and", "and", "or", "implies", "not"))
            if word == "not":
                return f"not ({left})", lambda x, b: not p(x, b)
            return f"({left}) {word} ({right})", lambda x, b: operators[word](p(x, b), q(x, b))

        uses = {
            "select(x | {}).pages->join()": lambda fits: repr("".join(
                str(x["pages"]) for x, fit in zip(books, fits) if fit)),
            "exists(x | {})": lambda fits: json.dumps(any(fits)),
            "forAll(x | {})": lambda fits: json.dumps(all(fits)),
            "one(x | {})": lambda fits: json.dumps(sum(fits) == 1),
        }
        pairs = []
        for _ in range(120):
            text, test = condition(2)
            use, result = self.random.choice(list(uses.items()))
            expected = [result([test(x, b) for x in books]) for b in books]
            pairs.append((f"books->collect(b | books->{use.format(text)})",
                          literal("Sequence", expected)))
        items = [{"Book": {key: value for key, value in book.items() if value is not None}}
                 for book in books]
        with tempfile.TemporaryDirectory() as folder:
            model = Path(folder, "books.yaml")
            model.write_text(json.dumps(
                {"metamodel": str(LIBRARY), "Library": {"shelves": [{"items": items}]}}))
            self.expect(pairs, model)


if __name__ == "__main__":
    unittest.main()
