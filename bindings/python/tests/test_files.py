import gc

import megalo
import pytest
from conftest import DATA

SQUARE = """NAME: square
TYPE: TSP
DIMENSION: 4
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 3 0
4 0 4
"""


def test_a_problem_from_text():
    instance = megalo.parse(SQUARE)
    assert (instance.name, instance.type, instance.weight_type) == ("square", "TSP", "EUC_2D")
    assert (instance.node_count, instance.set_count, instance.set_of(2)) == (4, 4, 2)
    assert repr(instance) == "<Instance 'square': TSP, 3 megalopolises, 4 points, 0 pairs>"
    assert instance.evaluate(instance.from_nodes([1, 2, 3, 4])) == 18
    instance.add_pair(2, 1)
    gc.collect()
    solution = instance.solve()
    assert (solution.cost, instance.to_nodes(solution.route).tolist()) == (14, [1, 4, 2, 3])
    assert megalo.parse(SQUARE.encode("utf-16")).solve().cost == 14


@pytest.mark.parametrize("name", ["board.tsp", "courier.sop", "plates.pcglns"])
def test_a_tour_comes_back_from_its_file(name, tmp_path):
    instance = megalo.read(DATA / name)
    solution = instance.solve()
    assert solution.status == "optimal"
    instance.write_tour(solution.route, tmp_path / "тур.tour")
    assert instance.read_tour(str(tmp_path / "тур.tour")) == solution.route


def test_errors(tmp_path):
    instance = megalo.parse(SQUARE)
    route = instance.solve().route
    with pytest.raises(FileNotFoundError, match="absent"):
        megalo.read(tmp_path / "absent.tsp")
    with pytest.raises(FileNotFoundError, match="absent"):
        instance.write_tour(route, tmp_path / "absent" / "a.tour")
    with pytest.raises(megalo.FileError):
        megalo.read(tmp_path)
    with pytest.raises(megalo.FormatError, match="line 7"):
        megalo.parse(SQUARE.replace("2 3 4", "2 x 4"))
    with pytest.raises(megalo.FormatError, match="read_dxf"):
        megalo.read(DATA / "nest.dxf")
    with pytest.raises(megalo.RouteError):
        instance.from_nodes([1, 2, 2, 4])
    with pytest.raises(megalo.ArgumentError, match="1 to 4"):
        instance.set_of(0)
    instance.set_finish_cost(lambda point: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        instance.write_tour(route, tmp_path / "a.tour")
    assert list(tmp_path.iterdir()) == []


def test_latency_sums_the_arrival_times():
    instance = megalo.parse(SQUARE, objective="latency")
    assert (instance.objective, instance.warning) == ("latency", None)
    assert instance.evaluate(instance.from_nodes([1, 3, 2, 4])) == 3 + 7 + 10 + 14
    assert megalo.parse(SQUARE).objective == "sum"
    with pytest.raises(megalo.ArgumentError, match="latency"):
        megalo.read(DATA / "board.tsp", objective="fastest")


def test_a_missing_start_group_is_told():
    text = (DATA / "plates.pcglns").read_text().partition("START_GROUP_SECTION")[0]
    assert "set 1" in megalo.parse(text).warning
