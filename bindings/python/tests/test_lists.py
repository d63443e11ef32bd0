"""Loads, terms and promises, against a sum over every route."""

import math

import megalo
import numpy as np
import pytest
from conftest import Sample
from megalo import Term

POINTS, EVERY = np.arange(9), range(4)
DOSES = np.random.default_rng(2).uniform(0, 40, (9, 9, 4))


def owner(point):
    return (point - 1) // 2


def dose(origin, entry, left):
    return DOSES[origin, entry, list(left)].sum()


def assert_proves(problem, cost):
    solution = problem.solve(threads=1)
    assert (solution.status, solution.cost) == ("optimal", pytest.approx(cost))


def test_a_load_scales_each_move(sample):
    weights = np.array([3, -1, 0.5, 2])
    assert sample.problem.add_load(1, move_rate=1) == 0
    assert sample.problem.add_load(weights, base=1, move_rate=0.25) == 1
    assert repr(sample.problem).endswith("0 pairs, 2 loads>")

    def extra(origin, entry, left):
        return sample.distance[origin, entry] * (len(left) + (1 + weights[list(left)].sum()) / 4)

    assert_proves(sample.problem, sample.brute_force(extra))


def test_a_curve_charges_and_forbids(sample):
    problem = sample.problem
    load = problem.add_load([1, 2, 3, 4])
    problem.set_load_curve(load, 0, [(0, 0), (4, 0)])
    problem.set_load_curve(load, 2, np.array([[0, 90], [10, 0]], np.float32))
    problem.set_load_curve(load, 3, [(0, 0)])
    assert problem.solve().status == "infeasible"
    problem.set_load_curve(load, 3, None)

    def extra(origin, entry, left):
        total = sum(j + 1 for j in left)
        return {0: 0 if total <= 4 else math.inf, 2: 90 - 9 * total}.get(owner(entry), 0)

    assert_proves(problem, sample.brute_force(extra))


def listed(problem):
    problem.add_move_terms(POINTS[:, None], POINTS, DOSES, while_remains=EVERY)
    assert problem.term_count == 81


def listed_from_another_layout(problem):
    turned = DOSES.transpose(1, 0, 2)[..., ::-1]
    problem.add_move_terms(POINTS, POINTS[:, None], turned, while_remains=[3, 2, 1, 0])


def one_by_one(problem):
    for origin, entry in np.ndindex(9, 9):
        problem.add_move_terms(origin, entry, DOSES[origin, entry], while_remains=EVERY)


def on_demand(problem):
    problem.set_move_terms(lambda a, b: (Term(DOSES[a, b, j], while_remains=j) for j in EVERY))


def on_demand_in_batches(problem):
    problem.set_move_terms_batch(lambda a, b: Term(DOSES[a, b], while_remains=EVERY))


def promised(problem):
    problem.set_move_surcharge(dose, additive=True)


def promised_in_batches(problem):
    problem.set_move_surcharge_batch(lambda a, b, left: DOSES[a][:, b] @ left.mask, additive=True)


@pytest.mark.parametrize(
    "state",
    [
        listed,
        listed_from_another_layout,
        one_by_one,
        on_demand,
        on_demand_in_batches,
        promised,
        promised_in_batches,
    ],
)
def test_each_way_to_state_doses_gives_the_same_optimum(sample, state):
    state(sample.problem)
    assert_proves(sample.problem, sample.brute_force(dose))


def test_a_job_pays_a_jump_once_enough_is_done(sample):
    jump = [(0, 0), (1, 0), (1, 70), (4, 70)]
    sample.problem.add_job_terms(POINTS[1:5], POINTS[1:5], 1, once_done=[2, 3, 0], through=jump)
    cost = sample.brute_force(lambda _, entry, left: 70 * (entry < 5 and len({0, 2, 3} - left) > 1))
    assert cost != sample.brute_force()
    assert_proves(sample.problem, cost)


def test_promises_by_size(sample):
    problem = sample.problem
    problem.set_move_surcharge(lambda a, b, left: sample.distance[a, b] * len(left), by_size=True)
    problem.set_job_surcharge(lambda entry, _, left: entry * len(left), by_size=True)
    problem.set_constraint(lambda _, entry, left: entry > 2 or len(left) == 2, by_size=True)

    def extra(origin, entry, left):
        allowed = entry > 2 or len(left) == 2
        return (sample.distance[origin, entry] + entry) * len(left) if allowed else math.inf

    assert_proves(problem, sample.brute_force(extra))


@pytest.mark.parametrize("promise", ["by_size", "additive"])
@pytest.mark.parametrize("setter", ["set_move_surcharge", "set_job_surcharge"])
def test_a_broken_promise_names_the_points(setter, promise):
    problem = Sample(6).problem
    getattr(problem, setter)(lambda a, b, left: left.bits**2 % 101, **{promise: True})
    with pytest.raises(megalo.Error, match=r"point \d+"):
        problem.solve()


def test_remaining_shows_what_is_done(problem):
    seen = set()
    problem.set_resume([1], at=3)
    problem.set_move_surcharge(lambda a, b, left: seen.add(left) or 0)
    problem.solve(method="full")
    assert len(seen) == 7
    for left in seen:
        assert left.done == set(EVERY) - left
        assert 1 in left.done
        assert (left.done.mask == ~left.mask).all()
        assert (left.done.bits + left.bits, len(left.done) + len(left)) == (15, 4)
    assert "Megalopolises({1})" in {repr(left.done) for left in seen}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: p.add_load([1, 2]), "for 2 megalopolises"),
        (lambda p: p.add_load([[1, 2], [3, 4]]), "1-D"),
        (lambda p: p.set_load_curve(0, 0, [(0, 0)]), "no load 0"),
        (lambda p: p.add_move_terms(0, 1, 1), "either once_done or while_remains"),
        (lambda p: p.add_move_terms(0, 1, 1, once_done=0, while_remains=1), "either"),
        (lambda p: p.add_move_terms([0, 1], [1, 2, 3], 1, once_done=0), "shapes do not match"),
        (lambda p: p.add_move_terms([0, 1], 3, [1, 2], once_done=0), r"shape \(2, 1\)"),
        (lambda p: p.add_move_terms([0, 9], 3, 1, once_done=0), "point 9"),
        (lambda p: p.add_move_terms(0, 1, 1, once_done=0, through=[]), "one or more knots"),
        (lambda p: p.add_move_terms(0, 1, 1, once_done=0, through=[(1, 0), (0, 0)]), "rising"),
        (lambda p: p.add_job_terms(1, 3, 1, once_done=0), "no job from point 1 to point 3"),
    ],
)
def test_a_bad_declaration_changes_nothing(problem, call, message):
    with pytest.raises(megalo.ArgumentError, match=message):
        call(problem)
    assert (problem.load_count, problem.term_count) == (0, 0)


@pytest.mark.parametrize(
    ("function", "error", "message"),
    [
        (lambda a, b: 1 / 0, ZeroDivisionError, "zero"),
        (lambda a, b: 3.5, TypeError, "must return a Term"),
        (lambda a, b: Term([1, 2], once_done=[0]), megalo.ArgumentError, "shape"),
        (lambda a, b: Term(1, once_done=7), megalo.Error, "no megalopolis 7"),
    ],
)
def test_bad_terms_on_demand_end_the_solve(sample, function, error, message):
    sample.problem.set_move_terms(function)
    with pytest.raises(error, match=message):
        sample.problem.solve()
    sample.problem.set_move_terms(lambda a, b: None)
    assert_proves(sample.problem, sample.brute_force())
