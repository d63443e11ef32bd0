import gc
import math
import threading
import traceback
import weakref

import megalo
import numpy as np
import pytest
from conftest import Sample

WEIGHTS = np.array([0.1, 2.0, 0.5, 1.0])
SETTERS = ["move_cost", "move_surcharge", "job_surcharge", "constraint", "finish_cost"]


def load(left):
    return sum(WEIGHTS[j] for j in left)


@pytest.mark.parametrize("batch", [False, True])
def test_all_callbacks_together_match_brute_force(sample, problem, batch):
    distance = sample.distance + np.arange(9)[:, None]  # Not symmetric.
    sample.distance = distance
    if batch:
        problem.set_move_cost_batch(lambda a, b: distance[np.ix_(a, b)])
        problem.set_move_surcharge_batch(lambda a, b, k: (distance[b][:, a].T) * (WEIGHTS @ k.mask))
        problem.set_job_surcharge_batch(lambda e, o, k: (e + 2 * o) * len(k))
        problem.set_constraint_batch(lambda a, b, k: (a[:, None] + 2 * b + len(k)) % 3 != 0)
        problem.set_finish_cost_batch(lambda points: 7 * points)
    else:
        problem.set_move_cost(lambda a, b: distance[a, b])
        problem.set_move_surcharge(lambda a, b, k: distance[b, a] * load(k))
        problem.set_job_surcharge(lambda e, o, k: (e + 2 * o) * len(k))
        problem.set_constraint(lambda a, b, k: np.bool_((a + 2 * b + len(k)) % 3))
        problem.set_finish_cost(lambda point: 7 * point)
    gc.collect()

    def extra(a, b, k):
        return distance[b, a] * load(k) + 3 * b * len(k) if (a + 2 * b + len(k)) % 3 else math.inf

    solution = problem.solve(method="full")
    assert solution.status == "optimal"
    assert solution.cost == pytest.approx(sample.brute_force(extra, lambda point: 7 * point))
    assert problem.evaluate(solution.route) == pytest.approx(solution.cost)


def test_ignoring_the_origin(sample, problem):
    origins = set()

    def surcharge(a, b, k):
        origins.update(a)
        return b * load(k)

    problem.set_move_surcharge_batch(surcharge, ignores_origin=True)
    assert problem.solve().cost == pytest.approx(sample.brute_force(lambda a, b, k: b * load(k)))
    assert origins == {-1}
    problem.set_move_surcharge(None)
    assert problem.solve().cost == pytest.approx(sample.brute_force())


@pytest.mark.parametrize("form", ["", "_batch"])
@pytest.mark.parametrize("name", SETTERS)
@pytest.mark.parametrize("exception", [KeyError("mine"), SystemExit(3)], ids=["key", "exit"])
def test_a_callbacks_own_exception_is_raised(problem, name, form, exception):
    def fail(*arguments):
        raise exception.with_traceback(None)

    solved = problem.solve()
    getattr(problem, f"set_{name}{form}")(fail)
    for call in problem.solve, lambda: problem.evaluate(solved.route):
        with pytest.raises(type(exception)) as caught:
            call()
        assert caught.value is exception
        assert traceback.extract_tb(caught.tb)[-1].name == "fail"
    getattr(problem, f"set_{name}")(None)
    assert problem.solve().status == "optimal"


def test_an_exception_on_a_worker_thread_is_raised():
    caller = threading.get_ident()

    def surcharge(entries, exits, left):
        return 0 if threading.get_ident() == caller else 1 / 0

    problem = Sample(14).problem
    problem.set_job_surcharge_batch(surcharge, thread_safe=True)
    with pytest.raises(ZeroDivisionError):
        problem.solve(method="full", threads=2)


@pytest.mark.parametrize(
    ("name", "answer", "exception", "words"),
    [
        ("move_surcharge", None, TypeError, "move surcharge callback must return a number"),
        ("constraint", None, TypeError, "True or False"),
        ("move_surcharge", -1, megalo.CostError, "-1"),
        ("job_surcharge_batch", None, TypeError, "array of numbers"),
        ("job_surcharge_batch", math.nan, megalo.CostError, "(?i)nan"),
        ("move_surcharge_batch", np.zeros(999), megalo.ArgumentError, r"not \(999,\)"),
    ],
)
def test_a_bad_answer_is_explained(problem, name, answer, exception, words):
    getattr(problem, f"set_{name}")(lambda *arguments: answer)
    with pytest.raises(exception, match=words):
        problem.solve()


def test_what_a_callback_receives_outlives_it():
    kept = []
    problem = Sample(70).problem
    problem.set_job_surcharge_batch(lambda *arguments: kept.append(arguments) or 0)
    problem.evaluate(megalo.Route(0, range(70), range(1, 141, 2)))
    del problem
    gc.collect()
    del kept[70:]  # The route may be priced more than once.
    assert [entries.tolist() for entries, _, _ in kept] == [[2 * j + 1] for j in range(70)]
    assert [left for _, _, left in kept] == [set(range(j, 70)) for j in range(70)]

    left = kept[68][2]
    assert repr(left) == "Remaining({68, 69})"
    assert (left.bits, len(left), left.mask.shape) == (3 << 68, 2, (70,))
    assert [j in left for j in (np.int64(69), 0, -1, 700, "69")] == [True, *[False] * 4]
    assert {frozenset({68, 69}): "found"}[left] == "found"
    assert left & {1, 69} == {69} and left != kept[0][2]
    assert np.arange(70)[left].tolist() == [68, 69]


@pytest.mark.parametrize(
    "change",
    [
        lambda p: p.add_pair(0, 1),
        lambda p: p.set_job_surcharge(None),
        lambda p: p.set_matrix(np.zeros((9, 9))),
    ],
)
def test_a_problem_cannot_change_during_its_solve(problem, change):
    problem.set_job_surcharge(lambda *arguments: change(problem))
    with pytest.raises(megalo.StateError, match="in use"):
        problem.solve()
    change(problem)


def test_a_callback_may_read_the_problem_and_drop_it(sample):
    problems = [Sample().problem]

    def surcharge(entry, exit, left):
        if problems:
            assert problems[0].megalopolis_of(entry) in left
            problems.pop().__init__()
            gc.collect()
        return 0

    problems[0].set_job_surcharge(surcharge)
    assert problems[0].solve().cost == pytest.approx(sample.brute_force())


def test_a_problem_that_its_callback_refers_to_is_collected():
    def build():
        problem = Sample().problem
        problem.set_finish_cost(lambda point: problem.point_count)
        problem.solve()
        return weakref.ref(problem._handle)

    handle = build()
    gc.collect()
    assert handle() is None


def test_a_finalizer_finds_no_freed_memory():
    outcomes = []

    class Late:
        def __del__(self):
            try:
                outcomes.append(self.problem.solve().status)
            except megalo.ArgumentError:
                outcomes.append("refused")

    problem = Sample().problem
    late = Late()
    late.problem, late.cycle = problem, late
    del problem, late
    gc.collect()
    assert outcomes in (["optimal"], ["refused"])
