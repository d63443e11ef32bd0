"""Sheets from drawings, and from the geometry of other libraries."""

import math
import signal

import megalo
import pytest
import shapely
from conftest import ROOT

CASES = ROOT / "tests" / "cases"
SQUARE = [(0, 0), (40, 0), (40, 40), (0, 40)]
WINDOW = [(10, 10), (20, 10), (20, 20), (10, 20)]


def roles(sheet):
    return "".join(contour.role.value[0] for contour in sheet.contours)


@pytest.mark.parametrize(
    "settings",
    [{"mark_colours": 5}, {"mark_colors": ["blue"]}, {"mark_colours": [3, "#00f"]}],
    ids=str,
)
def test_colours_select(settings):
    sheet = megalo.read_drawing(CASES / "colours.dxf", **settings)
    assert roles(sheet) == "phm"
    assert [contour.colour for contour in sheet.contours] == ["1", "1", "5"]
    assert sheet.legend[2] == megalo.LegendEntry("colour", "5", 1, 140, 1, 0)
    assert sheet.bounds == (10, 10, 110, 70)


def test_line_types_select():
    sheet = megalo.read_dxf(CASES / "bend-lines.dxf", skip_linetypes=["center", "dashed"])
    assert [contour.linetype for contour in sheet.contours] == ["Continuous"]
    assert [sheet.contour_of(shape) for shape in (0, 3, 4)] == [0, 0, None]


def test_svg_is_read_by_its_content():
    svg = b'<svg width="9cm" viewBox="0 0 90 50"><rect width="40" height="20"/></svg>'
    assert megalo.read_drawing(svg).bounds == pytest.approx((0, 30, 40, 50))
    with pytest.raises(megalo.FormatError, match="SVG"):
        megalo.read_dxf(svg)
    assert megalo.Sheet().bounds is None


@pytest.mark.parametrize("method", ["add_geometry", "add_contour"])
def test_a_polygon_brings_its_holes_and_not_its_z(method):
    sheet = megalo.Sheet()
    getattr(sheet, method)(shapely.force_3d(shapely.Polygon(SQUARE, [WINDOW]), 1))
    assert roles(sheet) == "ph"
    assert [contour.length for contour in sheet.contours] == [160, 40]


def test_z_in_bare_coordinates_is_dropped_or_warned_of():
    coordinates = shapely.force_3d(shapely.Polygon(SQUARE), 0.2).exterior.coords
    sheet = megalo.Sheet()
    sheet.add_contour(coordinates)
    assert sheet.contours[0].length == 160
    with pytest.warns(UserWarning, match="bulge"):
        sheet.add_contour(list(coordinates))
    with pytest.warns(UserWarning, match="give only x and y"):
        sheet.add_contour([(x, y, 1 + x / 10) for x, y in [*SQUARE, SQUARE[0]]])
    quarter = math.tan(math.pi / 8)
    sheet.add_contour([(x, y, quarter) for x, y in [*SQUARE, SQUARE[0]]])


def test_collections_and_features_are_gone_through():
    class Feature:
        @property
        def __geo_interface__(self):
            return {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [SQUARE]}}

    parts = shapely.MultiPolygon([shapely.box(50, 0, 60, 9), shapely.box(70, 0, 80, 9)])
    sheet = megalo.Sheet()
    assert sheet.add_stock(shapely.box(-5, -5, 100, 50)) == 0
    assert sheet.add_geometry({"type": "FeatureCollection", "features": [Feature()]}) == range(1, 2)
    both = shapely.GeometryCollection([parts, shapely.LineString(WINDOW)])
    assert sheet.add_geometry(both, layer="more") == range(2, 5)
    assert roles(sheet) == "pppos"
    assert [sheet.contour_of(shape) for shape in range(5)] == [4, 0, 1, 2, 3]


def test_bad_geometry_adds_nothing():
    sheet = megalo.Sheet()
    for bad in shapely.Point(1, 2), shapely.LineString([(0, 0), (2e9, 0)]):
        with pytest.raises(megalo.ArgumentError):
            sheet.add_geometry(shapely.GeometryCollection([shapely.Polygon(SQUARE), bad]))
    with pytest.raises(megalo.ArgumentError, match="empty"):
        sheet.add_geometry(shapely.Polygon())
    with pytest.raises(megalo.ArgumentError, match="holes"):
        sheet.add_stock(shapely.Polygon(SQUARE, [WINDOW]))
    with pytest.raises(TypeError):
        sheet.add_geometry(SQUARE)
    assert sheet.contours == ()


def test_a_copy_leads_to_the_contour_that_is_cut():
    sheet = megalo.Sheet(skip_layers="notes")
    shapes = [
        sheet.add_circle(90, 0, 5, layer="notes"),
        sheet.add_contour(SQUARE),
        sheet.add_contour(SQUARE[::-1]),
        sheet.add_circle(20, 20, 5),
    ]
    assert [sheet.contour_of(shape) for shape in shapes] == [None, 0, 0, 1]
    with pytest.raises(megalo.ArgumentError, match="no shape 4"):
        sheet.contour_of(4)


def test_points_are_given_singly_or_in_a_list():
    for points in (1, 2), [(1, 2), (3.5, 4)], "1,2;3,4", []:
        assert megalo.Sheet(part_at=points).contours == ()
    with pytest.raises(megalo.ArgumentError, match="two numbers"):
        megalo.Sheet(scrap_at=[(1, 2, 3)])


def test_a_cancel_stops_reading_and_preparing():
    cancel = megalo.Cancel()
    cancel.request()
    sheet = megalo.Sheet()
    sheet.add_contour(SQUARE)
    with pytest.raises(megalo.StoppedError):
        sheet.add_drawing(CASES / "sign.dxf", cancel=cancel)
    with pytest.raises(megalo.StoppedError):
        sheet.prepare(cancel=cancel)
    assert roles(sheet) == "p"


def test_ctrl_c_stops_reading(monkeypatch):
    report = megalo._run.Run._report

    def interrupt(run, user, solution):
        signal.raise_signal(signal.SIGINT)
        return report(run, user, solution)

    sheet = megalo.Sheet()
    with monkeypatch.context() as patch:
        patch.setattr(megalo._run.Run, "_report", interrupt)
        with pytest.raises(KeyboardInterrupt):
            sheet.add_drawing(CASES / "sign.dxf")
    assert sheet.contours == ()
