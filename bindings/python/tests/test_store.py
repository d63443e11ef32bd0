"""Saving, loading, copying and pickling."""

import copy
import gc
import json
import math
import pickle

import megalo
import pytest
from conftest import DATA


@pytest.fixture
def rich(problem):
    problem.add_jobs([1, 2], [2, 1], [0.1, math.inf])
    problem.add_pair(2, 1)
    problem.close_once_done(7, 0)
    problem.set_closed()
    problem.set_load_curve(problem.add_load([1, 2, 3, 4], 1, 1 / 3), 1, [(0, 9), (11, 0)])
    problem.add_move_terms(0, range(1, 9), [5, 7], while_remains=[1, 2])
    return problem


def through_file(problem, folder):
    problem.save(folder / "задача.json")
    return megalo.Problem.load(folder / "задача.json")


@pytest.mark.parametrize(
    "duplicate",
    [
        through_file,
        lambda problem, _: megalo.Problem.from_json(json.dumps(json.loads(problem.to_json()))),
        lambda problem, _: pickle.loads(pickle.dumps(problem)),
        lambda problem, _: problem.copy(),
        lambda problem, _: copy.copy(problem),
        lambda problem, _: copy.deepcopy([problem])[0],
    ],
)
def test_a_duplicate_is_the_same_and_is_its_own(rich, duplicate, tmp_path):
    other, solution = duplicate(rich, tmp_path), rich.solve()
    assert other.to_json() == rich.to_json()
    assert (other.solve().cost, other.evaluate(solution.route)) == (solution.cost, solution.cost)
    other.add_pair(0, 3)
    assert (rich.pair_count, other.pair_count) == (1, 2)


def test_a_pickle_names_nothing_private_and_needs_no_start():
    pickled = pickle.dumps(megalo.Problem(3))
    assert b"megalo._" not in pickled
    assert pickle.loads(pickled).add_points(1) == range(3, 4)


def test_the_copy_of_an_instance_outlives_it():
    instance = megalo.read(DATA / "courier.sop")
    others = instance.copy(), pickle.loads(pickle.dumps(instance))
    del instance
    gc.collect()
    assert [other.solve().cost for other in others] == [247, 247]


def test_callbacks_are_refused_with_the_reason(problem, tmp_path):
    problem.set_constraint(lambda origin, entry, left: True)
    with pytest.raises(megalo.StateError, match="its constraint is a callback"):
        problem.save(tmp_path / "a.json")
    assert list(tmp_path.iterdir()) == []
    with pytest.raises(TypeError, match="its constraint is a callback"):
        pickle.dumps(problem)
    with pytest.raises(megalo.StateError, match="callbacks"):
        problem.copy()
    with pytest.raises(TypeError, match="callbacks"):
        copy.deepcopy(problem)
    problem.set_constraint(None)
    assert problem.copy().to_json() == problem.to_json()


def test_errors(problem, tmp_path):
    with pytest.raises(FileNotFoundError):
        megalo.Problem.load(tmp_path / "absent.json")
    with pytest.raises(FileNotFoundError):
        problem.save(tmp_path / "absent" / "a.json")
    with pytest.raises(megalo.FormatError, match=r'line 2: .* unknown key "pionts"'):
        megalo.Problem.from_json('{\n"pionts": 1}')


def test_an_instance_of_a_problem_file_counts_from_0(rich, tmp_path):
    instance = megalo.parse(rich.to_json())
    route = instance.solve().route
    assert (instance.type, instance.set_of(3)) == ("JSON", 1)
    assert instance.to_nodes(route).tolist() == route.points.tolist()
    instance.write_tour(route, tmp_path / "a.tour")
    assert instance.read_tour(tmp_path / "a.tour") == route
    with pytest.raises(megalo.ArgumentError, match="point 0 lies in no megalopolis"):
        instance.set_of(0)
