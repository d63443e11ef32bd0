import gc
import math
import sys
from xml.etree import ElementTree

import megalo
import numpy as np
import pytest
from conftest import CASES, DATA
from matplotlib.figure import Figure


def square(x, y, side):
    return [(x, y), (x + side, y), (x + side, y + side), (x, y + side)]


@pytest.fixture
def sheet():
    sheet = megalo.Sheet(mark_layers=["etch", "text*"])
    sheet.add_contour(square(10, 10, 40))
    sheet.add_circle(30, 30, 8)
    sheet.add_contour(square(70, 10, 40), layer="другой")
    sheet.add_contour([(80, 20, 1), (100, 20, 0)], closed=False, layer="text1")
    sheet.add_stock(square(0, 0, 200))
    return sheet


def test_a_sheet_is_cleaned_when_it_is_read(sheet):
    part, hole, other, mark, _ = sheet.contours
    assert [c.role for c in sheet.contours] == ["part", "hole", "part", "mark", "stock"]
    assert (part.parent, hole.parent, hole.depth, other.layer) == (None, 0, 1, "другой")
    assert (hole.length, mark.closed) == (pytest.approx(16 * math.pi), False)
    assert np.linalg.norm(hole.polyline() - 30, axis=1) == pytest.approx(8)
    assert mark.polyline().min(axis=0) == pytest.approx([80, 10])
    assert part.polyline().shape == (5, 2)
    assert repr(sheet) == "<Sheet: 2 parts, 1 hole, 1 mark, 1 stock outline, 1 warning>"
    assert '"etch"' in sheet.warnings[0].text

    sheet.add_circle(30, 30, 8)
    assert [notice.kind for notice in sheet.warnings] == ["assumed", "duplicate"]
    assert math.dist(sheet.warnings[1].at, (30, 30)) < 9
    del sheet
    gc.collect()
    assert part.vertices[:, :2].max() == 50


def test_a_plan(sheet, tmp_path):
    plan = sheet.plan(kerf=1, return_=True, pierce_spacing=20, torch_on="M4 S7", threads=1)
    order = [cut.contour for cut in plan.cuts]
    assert sorted(order) == [0, 1, 2, 3] and order.index(1) < order.index(0)
    assert (plan.status, plan.stop, plan.gap) == ("optimal", "finished", 0)
    assert plan.cost == plan.lower_bound == plan.figures["time"]
    back = math.hypot(*plan.cuts[-1].off)
    assert plan.figures["travel"] == pytest.approx(sum(c.travel for c in plan.cuts) + back)
    for cut in plan.cuts:
        line = cut.polyline()
        assert [*line[0], *line[-1]] == pytest.approx([*cut.pierce, *cut.off])
        assert np.hypot(*np.diff(line, axis=0).T).sum() == pytest.approx(cut.length, rel=1e-3)
    assert repr(plan).startswith("<Plan: optimal, 4 cuts, ")

    assert "G20" in plan.gcode(gcode_units="inch", header="(hello)")
    assert "G20" not in plan.gcode() and "hello" not in plan.gcode()
    assert plan.gcode().count("M4 S7") == 3
    plan.write_gcode(tmp_path / "a.nc")
    plan.write_svg(tmp_path / "a.svg")
    assert (tmp_path / "a.nc").read_text("utf-8") == plan.gcode()
    assert (tmp_path / "a.svg").read_text("utf-8") == plan.svg()
    assert ElementTree.fromstring(plan._repr_svg_()).tag.endswith("svg")


def test_a_plans_problem_takes_additions_and_outlives_it(sheet):
    plan = megalo.Plan(sheet, pierce_spacing=40)
    assert (repr(plan), plan._repr_svg_()) == ("<Plan: not solved, 1 warning>", None)
    with pytest.raises(megalo.StateError):
        plan.gcode()
    assert (plan.contour_of(plan.megalopolis_of(2)), plan.megalopolis_of(4)) == (2, None)

    problem = plan.problem
    problem.add_pair(plan.megalopolis_of(2), plan.megalopolis_of(1))
    points = plan.points
    problem.set_job_surcharge_batch(lambda entries, exits, left: 100 - points[entries, 1])
    order = [cut.contour for cut in plan.solve().cuts]
    assert order.index(2) < order.index(1)
    cost = plan.figures["time"] + sum(100 - cut.pierce[1] for cut in plan.cuts)
    assert plan.cost == pytest.approx(cost)
    fixed_time = plan.figures["fixed_time"]
    del plan, sheet
    gc.collect()
    assert problem.solve().cost == pytest.approx(cost - fixed_time)


@pytest.mark.parametrize(
    "meddle",
    [
        lambda plan: plan.solve(),
        lambda plan: plan.gcode(),
        lambda plan: plan.problem.solve(),
        lambda plan: plan.problem.add_pair(0, 1),
    ],
)
def test_a_plan_cannot_change_during_its_solve(sheet, meddle):
    plan = megalo.Plan(sheet, pierce_spacing=40)
    plan.problem.set_finish_cost(lambda point: meddle(plan))
    with pytest.raises(megalo.StateError, match="in use"):
        plan.solve()
    assert (plan.stop, plan.cuts) == ("error", ())
    plan.problem.set_finish_cost(None)
    assert len(plan.solve().cuts) == 4


def test_a_sheet_cannot_change_while_it_is_planned(sheet):
    with pytest.raises(megalo.StateError, match="in use"):
        sheet.plan(progress=lambda report: sheet.add_circle(0, 0, 1))


def test_drawings_and_their_errors(tmp_path):
    path = CASES / "rings.dxf"
    assert repr(megalo.read_dxf(path)) == repr(megalo.read_dxf(path.read_bytes()))
    assert repr(megalo.Sheet()) == "<Sheet: empty>"
    with pytest.raises(FileNotFoundError):
        megalo.read_dxf(tmp_path / "absent.dxf")
    with pytest.raises(megalo.FormatError):
        megalo.read_dxf(DATA / "board.tsp")
    with pytest.raises(megalo.ArgumentError, match="kerf"):
        megalo.read_dxf(path).plan(kerf=-1)
    with pytest.raises(TypeError, match="did you mean 'kerf'"):
        megalo.read_dxf(path).plan(kref=1)
    with pytest.raises(megalo.ArgumentError, match="bulge"):
        megalo.Sheet().add_contour(np.zeros((3, 4)))
    with pytest.raises(megalo.StateError):
        megalo.Sheet().plan()
    with pytest.raises(TypeError, match="Sheet"):
        megalo.Plan(megalo.Problem())


def test_breaches_are_reported_drawn_or_refused(sheet):
    settings = {"void_gap": 150, "pierce_spacing": 40}
    plan = sheet.plan(**settings)
    assert plan.breaches and all(breach.distance < 150 for breach in plan.breaches)
    assert "breach" in {notice.kind for notice in plan.warnings}

    axes = Figure().subplots()
    assert plan.plot(axes) is axes
    drawn = {artist.get_label(): artist for artist in [*axes.lines, *axes.collections]}
    assert len(drawn["breach"].get_xdata()) == len(plan.breaches)
    assert [len(drawn[name].get_segments()) for name in ("cut", "mark", "travel")] == [3, 1, 4]
    assert [text.get_text() for text in axes.texts] == ["1", "2", "3", "4"]
    axes.figure.draw_without_rendering()

    refused = sheet.plan(**settings, strict=True)
    assert (refused.status, refused.cuts) == ("infeasible", ())
    assert refused.message in repr(refused)


def test_plotting_names_the_extra_that_it_needs(sheet, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"megalo\[plot\]"):
        sheet.plot()
