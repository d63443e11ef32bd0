"""Profiles, damage and the rules of the sheet."""

import math

import megalo
import pytest
from matplotlib.figure import Figure


@pytest.fixture
def sheet():
    sheet = megalo.Sheet(mark_layers="etch")
    sheet.add_circle(30, 30, 20)
    sheet.add_circle(30, 30, 5, layer="bolt")
    sheet.add_circle(75, 30, 20)
    sheet.add_contour([(70, 30), (80, 30)], closed=False, layer="etch")
    return sheet


def drawn(plan):
    axes = plan.plot(Figure().subplots())
    return {artist.get_label(): artist for artist in [*axes.lines, *axes.collections]}


def test_a_machine_is_a_name_a_path_or_bytes(sheet, tmp_path):
    text = megalo.machines()["qtplasmac"]
    (tmp_path / "ours").write_text(text)
    plans = [sheet.plan(kerf=1, machine=m) for m in ("qtplasmac", tmp_path / "ours", text.encode())]
    assert len({plan.gcode() for plan in plans}) == 1
    assert (plans[0].settings["kerf"], plans[0].settings["torch_on"]) == (1, "M3 $0 S1")
    assert "M3 S9" in plans[0].gcode(torch_on=["M8", "M3 S9"], omit=["comments"])
    assert plans[0].gcode() == plans[1].gcode()
    with pytest.raises(megalo.FormatError, match="line 2"):
        sheet.plan(machine=b"kerf = 1\nkerf = 2")
    with pytest.raises(FileNotFoundError):
        sheet.plan(machine="absent")


def test_processes_and_the_origin(sheet):
    lines = ["layer bolt: power=5 passes=2", "layer etch: feed=90"]
    plan = sheet.plan(machine="grbl-laser", process=lines, origin=(5, -2.5))
    cuts = {cut.contour: (cut.power, cut.passes, cut.feed) for cut in plan.cuts}
    assert cuts == {0: (1000, 1, 2000), 1: (5, 2, 2000), 2: (1000, 1, 2000), 3: (100, 1, 90)}
    assert "G0 X65.0000 Y32.5000" in plan.gcode() or "G0 X75.0000 Y32.5000" in plan.gcode()
    assert list(drawn(plan)["start"].get_xydata()[0]) == [5, -2.5]


def test_damage_is_listed_drawn_and_can_forbid_gcode(sheet):
    plan = sheet.plan(torch_on="M3")
    assert [notice.kind for notice in plan.damage] == ["mark-fires"]
    assert "DAMAGE" in repr(plan) and len(drawn(plan)["damage"].get_xdata()) == 1
    with pytest.raises(megalo.StateError, match="mark-fires"):
        plan.gcode(fail_on=["far", "damage"])
    assert "M4" in plan.gcode(mark_on="M4", fail_on="damage")

    plan = sheet.plan()
    before = plan.gcode()
    with pytest.warns(UserWarning, match="cuts through") as caught:
        plan.gcode(torch_on="M3", mark_off="M9")
    assert caught[0].filename == __file__
    assert plan.gcode(fail_on="damage") == before and not plan.damage


def test_lifts_and_rigidity(sheet):
    plan = sheet.plan(rigidity=0.95, return_=True)
    [breach] = plan.breaches
    cut, part, distance = breach
    assert (breach.rule, math.isnan(distance)) == ("rigidity", True)
    assert plan.cuts[cut].rigidity < 0.95 and {part, plan.cuts[cut].contour} == {0, 2}
    assert plan.cuts[0].rigidity is None

    plan = megalo.Plan(sheet, return_=True)
    plan.problem.add_pair(plan.megalopolis_of(0), plan.megalopolis_of(2))
    plan.solve()
    lifts = sum(cut.lift for cut in plan.cuts) + plan.figures["end_lift"]
    assert len(drawn(plan)["lift"].get_segments()) == plan.figures["lifts"] == lifts > 0
