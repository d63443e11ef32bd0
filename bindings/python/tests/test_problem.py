import copy
import doctest
import math
import pickle

import megalo
import numpy as np
import pytest
from conftest import Sample


def test_the_docstrings_example():
    runner = doctest.DocTestRunner()
    for test in doctest.DocTestFinder().find(megalo.Problem, globs=vars(megalo).copy()):
        runner.run(test)
    assert (runner.failures, runner.tries) == (0, 5)


@pytest.mark.parametrize("method", ["auto", "full"])
def test_a_solution(sample, method):
    solution = sample.problem.solve(method=method, threads=np.int64(1), time_limit=None)
    assert solution.cost == pytest.approx(sample.brute_force())
    assert (solution.status, solution.stop, solution.gap) == ("optimal", "finished", 0)
    assert solution.lower_bound == solution.cost
    assert solution.statistics["threads"] == 1
    assert sample.problem.evaluate(solution.route) == pytest.approx(solution.cost)
    legs = np.diff(sample.xy[solution.route.points], axis=0)
    assert np.linalg.norm(legs, axis=1).sum() == pytest.approx(solution.cost)
    assert pickle.loads(pickle.dumps(solution)) == solution
    assert repr(solution).startswith(f"<Solution: optimal, cost {solution.cost:.10g}, ")


def test_a_matrix_may_have_any_layout_and_type():
    costs = np.array([[0, 1, 50], [50, 0, 2], [50, 50, 0]])
    for given in costs.tolist(), np.asfortranarray(costs, np.float32), costs.astype(">f8"):
        problem = megalo.Problem.from_matrix(given)
        problem.set_start(0)
        assert [problem.add_megalopolis(p) for p in ({1}, iter([2]))] == [0, 1]
        assert problem.solve().cost == 3


def test_jobs_ends_and_resuming():
    problem = megalo.Problem()
    assert [problem.add_points(2), problem.add_points(4)] == [range(2), range(2, 6)]
    problem.set_coordinates([(x, 1) for x in (0, 100, 10, 20, 30, 40)], metric="manhattan")
    problem.add_megalopolis(range(2, 4))
    problem.add_megalopolis(np.array([4, 5], np.uint8))
    problem.add_job(2, 3, 1)
    problem.add_jobs([[4], [5]], [4, 5], [[9, 2], [9, 9]])
    problem.set_start([0, 1], costs=[0, 5])
    assert list(problem.solve().route) == [(0, 2, 3), (1, 4, 5)]
    assert problem.solve().cost == 23
    problem.set_finish_costs([0, 0, 0, 0, 0, 3])
    assert problem.solve().cost == 26
    problem.set_finish_costs(None)
    problem.set_end(1)
    assert problem.solve().cost == 83
    problem.set_end(None)
    problem.set_start(0)
    problem.set_closed()
    assert problem.solve().cost == 60
    problem.set_resume(done=[0], at=3)
    assert problem.solve().cost == 49
    problem.set_resume()
    assert problem.solve().cost == 60
    assert [problem.megalopolis_of(point) for point in (0, 3, 4)] == [None, 0, 1]


def test_pairs_and_rules(sample, problem):
    problem.add_pairs([])
    problem.add_pairs(zip([3, 2], [2, 0], strict=True))
    problem.close_once_done(1, 2)
    problem.close_while_remains([3, 4], 0)
    route = problem.solve().route
    assert route.order.tolist() == [3, 2, 0, 1]
    assert route[2].entry == 2
    assert repr(problem) == "<Problem: 4 megalopolises, 9 points, 2 pairs, 3 rules>"

    problem.close_once_done(2, 3)
    solution = problem.solve()
    assert (solution.status, solution.route, solution.cost) == ("infeasible", None, math.inf)


def test_a_cycle_is_named_and_changes_nothing():
    problem = megalo.Problem(3)
    hole, part = problem.add_megalopolis(1, "hole"), problem.add_megalopolis(2, "деталь")
    problem.add_pair(hole, part)
    with pytest.raises(megalo.CycleError, match="деталь"):
        problem.add_pair(part, hole)
    assert problem.pair_count == 1


def test_estimate_and_memory_limit():
    problem = Sample(18).problem
    estimate = problem.estimate()
    assert (estimate.lists, estimate.complete) == (2**18 - 1, True)
    assert estimate.positions > estimate.lists and estimate.memory > 2**20
    solution = problem.solve(method="full", memory_limit="1M")
    assert solution.stop is megalo.Stop.MEMORY
    assert solution.message and solution.message in repr(solution)


def test_a_given_route_is_kept_and_work_limits_repeat(hard):
    options = {"method": "heuristic", "threads": 1, "work_limit": 3e6}
    first = hard.solve(**options)
    assert first.stop == "work"
    assert hard.solve(**options).route == first.route
    assert hard.solve(work_limit=0, route=first.route).cost == pytest.approx(first.cost)


def test_routes_are_values(problem):
    route = megalo.Route(0, [1, 0], iter([3, 1]), [4, 1])
    assert route.points.tolist() == [0, 3, 4, 1]
    assert (len(route), route[-1]) == (2, megalo.Step(0, 1, 1))
    assert {eval(repr(route), vars(megalo))} == {route}
    assert megalo.Route(0, [], []).points.tolist() == [0]
    assert "..." in repr(megalo.Route(0, range(99), range(99)))
    with pytest.raises(megalo.RouteError):
        problem.evaluate(route)
    with pytest.raises(ValueError, match="read-only"):
        route.order[0] = 1


@pytest.mark.parametrize(
    ("call", "exception", "words"),
    [
        (lambda p: p.add_megalopolis([1]), megalo.ArgumentError, "point 1"),
        (lambda p: p.add_megalopolis([0.5]), TypeError, "integers"),
        (lambda p: p.add_megalopolis([2**32]), megalo.ArgumentError, "32 bits"),
        (lambda p: p.add_megalopolis([[0]]), megalo.ArgumentError, "flat"),
        (lambda p: p.add_megalopolis([0], "a\0b"), megalo.ArgumentError, "NUL"),
        (lambda p: p.add_pair(0, 1.5), TypeError, "integer"),
        (lambda p: p.add_pair(0, 2**32 + 1), OverflowError, "fit"),
        (lambda p: p.add_pairs([1, 2]), megalo.ArgumentError, "shape"),
        (lambda p: p.add_jobs([1, 2], [1, 2, 2]), megalo.ArgumentError, "do not match"),
        (lambda p: p.add_job(1, 2, math.nan), megalo.CostError, "(?i)nan"),
        (lambda p: p.add_points(1), megalo.StateError, "points"),
        (lambda p: p.set_matrix(np.zeros((9, 2))), megalo.ArgumentError, "square"),
        (lambda p: p.set_matrix(np.zeros((2, 2))), megalo.ArgumentError, "9"),
        (lambda p: p.set_coordinates(np.zeros((9, 1))), megalo.ArgumentError, "1"),
        (lambda p: p.set_coordinates(np.zeros(9)), megalo.ArgumentError, "2-D"),
        (lambda p: p.set_coordinates(np.zeros((9, 2)), "l2"), megalo.ArgumentError, "euclidean"),
        (lambda p: p.set_finish_costs([]), megalo.ArgumentError, "9"),
        (lambda p: p.set_constraint(3), TypeError, "function"),
        (lambda p: p.solve(timelimit=1), TypeError, "did you mean 'time_limit'"),
        (lambda p: p.solve(method="fast"), megalo.ArgumentError, "heuristic"),
        (lambda p: p.solve(threads=[1]), TypeError, "threads"),
        (lambda p: p.solve(cancel=True), TypeError, "Cancel"),
        (lambda p: p.solve(progress="yes"), TypeError, "progress"),
        (lambda p: p.solve(route=[0, 1]), TypeError, "Route"),
        (lambda p: megalo.Route(0, [1], []), megalo.ArgumentError, "one length"),
        (lambda p: megalo.Problem(1).solve(), megalo.StateError, "start"),
        (lambda p: megalo.Problem(10**9), megalo.LimitError, "points"),
        (lambda p: copy.copy(megalo.Cancel()), TypeError, "cannot be copied"),
    ],
)
def test_bad_input_is_refused_and_loses_nothing(problem, call, exception, words):
    before = problem.solve().cost
    with pytest.raises(exception, match=words):
        call(problem)
    assert problem.solve().cost == before


def test_the_bottleneck_is_the_dearest_step():
    problem = megalo.Problem.from_matrix([[0, 1, 5], [0, 0, 7], [0, 4, 0]])
    problem.set_start(0)
    problem.add_megalopolis([1])
    problem.add_megalopolis([2])
    assert (problem.objective, problem.solve().cost) == ("sum", 8)
    problem.set_objective("bottleneck")
    for same in problem, problem.copy(), pickle.loads(pickle.dumps(problem)):
        solution = same.solve()
        assert (same.objective, solution.status) == ("bottleneck", "optimal")
        assert (solution.cost, solution.lower_bound, solution.statistics["sum"]) == (5, 5, 9)
        assert same.evaluate(solution.route) == 5
    assert megalo.parse(problem.to_json()).objective == "bottleneck"
    assert megalo.parse(problem.to_json(), objective="sum").solve().cost == 8
    with pytest.raises(megalo.ArgumentError, match="sum or bottleneck"):
        problem.set_objective("latency")


def test_an_infeasible_solve_says_why():
    problem = megalo.Problem(3)
    problem.set_start(0)
    gate, yard = problem.add_megalopolis([1], "gate"), problem.add_megalopolis([2], "yard")
    problem.add_pair(gate, yard)
    problem.close_once_done(2, gate)
    solution = problem.solve()
    assert solution.status == "infeasible"
    assert solution.message.startswith("yard is always closed")
    assert solution.message in repr(solution)
