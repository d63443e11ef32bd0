"""The example of examples/radiation."""

import itertools
import math
import runpy
from types import SimpleNamespace

import megalo
import numpy as np
import pytest
from conftest import ROOT

radiation = SimpleNamespace(**runpy.run_path(str(ROOT / "examples/radiation/radiation.py")))


def test_the_integral_matches_quadrature():
    nodes, weights = np.polynomial.legendre.leggauss(400)
    a, b = np.random.default_rng(1).uniform(-9, 9, (2, 200, 2)) @ [1, 1j]
    ranges = abs(a[:, None] + (b - a)[:, None] * (nodes + 1) / 2 - (1 + 2j))
    clear = ranges.min(axis=1) > 0.5
    assert clear.sum() > 150
    numerical = ranges**-2 @ weights * abs(b - a) / 2
    assert radiation.exposure(a, b, 1 + 2j)[clear] == pytest.approx(numerical[clear], rel=1e-10)


def test_the_integral_holds_near_and_on_the_line_through_the_source():
    off = np.logspace(-7, -300)
    assert radiation.exposure(1 + off * 1j, 4 + off * 1j, 0) == pytest.approx(0.75, rel=1e-13)
    assert radiation.exposure(-2 + off * 1j, 4 + off * 1j, 0) == pytest.approx(math.pi / off)
    ends = [6 + 8j, -3 - 4j, 0, 3 + 4j]
    assert radiation.exposure(3 + 4j, ends, 0) == pytest.approx([0.1, math.inf, math.inf, 0])


def brute_force(site):
    """The dose of every order and every choice of jobs, with an axis for each entry and exit."""
    least = math.inf
    for order in itertools.permutations(range(len(site.sources))):
        if all(order.index(before) < order.index(after) for before, after in site.pairs):
            points = [0, *np.ix_(*site.access[np.repeat(order, 2)])]
            doses = 0
            for step in range(len(order)):
                at, entry, exit = points[2 * step : 2 * step + 3]
                by_source = site.move_doses(at, entry) + site.job_doses(entry, exit)
                doses = doses + by_source[..., order[step:]].sum(axis=-1)
            least = min(least, doses.min())
    return least


@pytest.mark.parametrize("seed", [1, 2])
def test_the_optimum_matches_brute_force(seed):
    site = radiation.Site(5, seed)
    solution = radiation.least_dose(site).solve()
    assert solution.status is megalo.Status.OPTIMAL
    assert solution.cost == pytest.approx(brute_force(site), rel=1e-12)


def test_the_site_is_that_of_the_c_example():
    solution = radiation.least_dose(radiation.Site(12)).solve(method="full")
    assert solution.cost == pytest.approx(312.50, abs=0.005)


def test_the_program_saves_dose_and_draws(tmp_path, capsys):
    radiation.main(["9", "--plot", str(tmp_path / "site.svg")])
    saved = capsys.readouterr().out.splitlines()[-1].split()
    assert saved[:2] == ["dose", "saved"] and float(saved[2]) > 0
    assert "least dose" in (tmp_path / "site.svg").read_text("utf-8")
