import itertools
from pathlib import Path

import matplotlib
import megalo
import numpy as np
import pytest

matplotlib.use("Agg")

ROOT = Path(__file__).parents[3]
DATA = ROOT / "examples" / "data"
CASES = ROOT / "tests" / "cases"


class Sample:
    """A start at point 0, and megalopolis j at points 2j + 1 and 2j + 2."""

    def __init__(self, size=4, seed=1):
        self.size = size
        self.xy = np.random.default_rng(seed).uniform(0, 100, (2 * size + 1, 2))
        self.distance = np.linalg.norm(self.xy[:, None] - self.xy, axis=2)
        self.problem = megalo.Problem.from_coordinates(self.xy)
        self.problem.set_start(0)
        for j in range(size):
            self.problem.add_megalopolis([2 * j + 1, 2 * j + 2])

    def brute_force(self, extra=lambda origin, entry, left: 0, finish=lambda point: 0):
        def cost(order, entries):
            steps = enumerate(itertools.pairwise([0, *entries]))
            moves = (self.distance[a, b] + extra(a, b, set(order[i:])) for i, (a, b) in steps)
            return sum(moves) + finish(entries[-1])

        return min(
            cost(order, entries)
            for order in itertools.permutations(range(self.size))
            for entries in itertools.product(*([2 * j + 1, 2 * j + 2] for j in order))
        )


@pytest.fixture
def sample():
    return Sample()


@pytest.fixture
def problem(sample):
    return sample.problem


@pytest.fixture
def hard():
    """Too large to prove, so that a solve with ENDLESS runs until it is stopped."""
    return Sample(150).problem


ENDLESS = {"method": "heuristic", "time_limit": 600, "threads": 1}
