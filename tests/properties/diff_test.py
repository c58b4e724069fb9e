"""`diff` decides whether two models are one graph, however symmetric and nameless they are."""
import itertools
import os
import tempfile
import unittest
from pathlib import Path
from random import Random

from support import relata

SEEDS = range(int(os.environ.get("SEEDS", 40)))
METAMODEL = """
package: g
classes:
  Graph:
    nodes: contains Node[*]
  Node:
    next: Node[*]
"""


def renumbered(random, size, edges):
    order = random.sample(range(size), size)
    return {(order[source], order[target]) for source, target in edges}


def regular_graph(random, size, degree):
    """Nodes have alike degrees, so that counting them tells little."""
    return {edge for _ in range(degree) for edge in enumerate(random.sample(range(size), size))}


def are_isomorphic(size, first, second):
    return len(first) == len(second) and any(
        all((order[source], order[target]) in second for source, target in first)
        for order in itertools.permutations(range(size)))


def torus(steps, offset=0):
    return {(offset + 4 * x + y, offset + 4 * ((x + sign * dx) % 4) + (y + sign * dy) % 4)
            for x in range(4) for y in range(4) for dx, dy in steps for sign in (1, -1)}


# Both are strongly regular with the same parameters, so refinement alone cannot tell them apart.
ROOK = [(1, 0), (2, 0), (0, 1), (0, 2)]
SHRIKHANDE = [(1, 0), (0, 1), (1, 1)]


class Diff(unittest.TestCase):
    def check(self, size, first, second, are_equal):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "g.yaml").write_text(METAMODEL)
            for name, edges in (("a.yaml", first), ("b.yaml", second)):
                targets = [[] for _ in range(size)]
                for source, target in sorted(edges):
                    targets[source].append(f"//@nodes.{target}")
                nodes = "".join(f"  - next: [{', '.join(paths)}]\n" for paths in targets)
                Path(folder, name).write_text(f"metamodel: g.yaml\nGraph:\n  nodes:\n{nodes}")
            done = relata("diff", "a.yaml", "b.yaml", cwd=folder, status=0 if are_equal else 1)
        self.assertEqual(done.stdout == "", are_equal, done.stdout)

    def test_small_graphs_agree_with_trying_every_mapping(self):
        for seed in SEEDS:
            random = Random(seed)
            size, degree = random.randint(2, 6), random.randint(1, 2)
            first = regular_graph(random, size, degree)
            second = first if seed % 3 == 0 else regular_graph(random, size, degree)
            second = renumbered(random, size, second)
            with self.subTest(seed=seed):
                self.check(size, first, second, are_isomorphic(size, first, second))

    def test_a_large_graph_equals_itself_in_any_order_but_not_with_an_edge_less(self):
        random = Random(1)
        for degree in (0, 1, 3):
            edges = regular_graph(random, 1500, degree) or {(0, 1)}
            self.check(1500, edges, renumbered(random, 1500, edges), True)
            self.check(1500, edges, renumbered(random, 1500, sorted(edges)[1:]), False)

    def test_graphs_that_only_a_search_tells_apart(self):
        def union(*kinds):
            return set().union(*(torus(steps, 16 * index) for index, steps in enumerate(kinds)))

        random = Random(2)
        mixed = union(*[ROOK, SHRIKHANDE] * 10)
        self.check(320, mixed, renumbered(random, 320, mixed), True)
        other = union(*[ROOK, SHRIKHANDE] * 9, ROOK, ROOK)
        self.check(320, mixed, renumbered(random, 320, other), False)


if __name__ == "__main__":
    unittest.main()
