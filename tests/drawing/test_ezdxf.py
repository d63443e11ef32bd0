"""Compare the reader with ezdxf on drawings that ezdxf writes, in every version."""

import random
import tempfile
import unittest
from pathlib import Path

import ezdxf
from ezdxf import xclip
from ezdxf.math import Matrix44, fit_points_to_cad_cv
from outlines import FINE, TOLERANCE, furthest, read_contours

VERSIONS = ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"]


def read(document):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "drawing.dxf"
        document.saveas(path)
        return read_contours(path, "units", "mm")


def traced(entities, matrix):
    """Lines along the entities, by ezdxf's own evaluation of each."""
    for entity in entities:
        kind = entity.dxftype()
        if kind == "INSERT":
            for copy in entity.multi_insert():
                yield from traced(copy.block(), copy.matrix44() @ matrix)
        elif kind in ("LWPOLYLINE", "POLYLINE"):
            yield from traced(entity.virtual_entities(), matrix)
        else:
            if kind == "LINE":
                points = [entity.dxf.start, entity.dxf.end]
            elif kind == "SPLINE":
                points = entity.construction_tool().approximate(2000)
            else:
                points = entity.flattening(FINE / 2)
            yield [(point.x, point.y) for point in matrix.transform_vertices(points)]


def draw_shapes(space, version, extrusion):
    """One of each entity, well apart."""
    facing = {"extrusion": extrusion}
    space.add_line((0, 0, 1), (9, 7, 1))
    space.add_arc((20, 5, 2), 6, 310, 100, dxfattribs=facing)
    space.add_circle((40, 5, 2), 4, dxfattribs=facing)
    corners = [(50, 0, 0.4), (60, 0, -0.2), (60, 9, 0), (50, 9, 1.3)]
    space.add_polyline2d(corners, "xyb", close=True, dxfattribs=facing | {"elevation": (0, 0, 3)})
    space.add_polyline3d([(0, 30, 0), (5, 38, 4), (9, 30, 1)])
    if version == "R12":
        return 5
    raised = [(x + 25, y, bulge) for x, y, bulge in corners]
    space.add_lwpolyline(raised, "xyb", dxfattribs=facing | {"elevation": 2})
    axis = ezdxf.math.OCS(extrusion).to_wcs((7, 3, 0))
    space.add_ellipse((25, 35), axis, 0.4, 5, 2.5, dxfattribs=facing)
    points = [(0, 60), (8, 70), (15, 58), (24, 69), (30, 60)]
    space.add_open_spline(points, degree=4)
    space.add_rational_spline([(x + 40, y, 0) for x, y in points], [1, 3, 0.5, 2, 1])
    space.add_spline().set_closed([(50, 30, 0), (60, 30, 0), (62, 40, 0), (55, 44, 0), (48, 38, 0)])
    return 10


class AgainstEzdxf(unittest.TestCase):
    def compare(self, document, count, expected=None):
        contours = read(document)
        self.assertEqual(len(contours), count)
        found = [line for _, _, line in contours]
        expected = expected or list(traced(document.modelspace(), Matrix44()))
        self.assertLess(furthest(found, expected), TOLERANCE)
        self.assertLess(furthest(expected, found), TOLERANCE)
        return contours

    def test_every_entity_in_every_version(self):
        for version in VERSIONS:
            with self.subTest(version=version):
                document = ezdxf.new(version)
                self.compare(document, draw_shapes(document.modelspace(), version, (0, 0, 1)))

    def test_flipped_and_tilted_extrusions(self):
        for extrusion in [(0, 0, -1), (0.01, 0.005, 1), (0.2, 0.1, -1)]:
            with self.subTest(extrusion=extrusion):
                document = ezdxf.new("R2018")
                self.compare(document, draw_shapes(document.modelspace(), "R2018", extrusion))

    def test_nested_scaled_mirrored_and_arrayed_blocks(self):
        for version, xscale, yscale, up in [("R12", -1.5, 1.5, 1), ("R2010", 0.7, -1.2, -1)]:
            with self.subTest(version=version):
                document = ezdxf.new(version)
                count = draw_shapes(document.blocks.new("inner", (3, 4)), version, (0, 0, 1))
                inner = {"xscale": xscale, "yscale": yscale, "rotation": 25}
                outer = {"xscale": -yscale, "yscale": 1.5, "rotation": 70, "extrusion": (0, 0, up)}
                document.blocks.new("outer", (-9, 2)).add_blockref("inner", (10, 20), inner)
                insert = document.modelspace().add_blockref("outer", (100, 50), outer)
                insert.grid(size=(2, 2), spacing=(400, 300))
                self.compare(document, 4 * count)

    def test_splines_through_fit_points(self):
        points = [(0, 0), (10, 14), (30, 9), (34, -8), (60, 5)]
        for tangents in [None, [(0, 1, 0), (1, 0, 0)]]:
            with self.subTest(tangents=tangents):
                document = ezdxf.new("R2000")
                spline = document.modelspace().add_spline(points)
                if tangents:
                    spline.dxf.start_tangent, spline.dxf.end_tangent = tangents
                curve = fit_points_to_cad_cv(points, tangents).approximate(2000)
                self.compare(document, 1, [[(point.x, point.y) for point in curve]])

    def test_wild_splines_become_few_arcs(self):
        chance = random.Random(1)
        for degree in [2, 3, 5]:
            with self.subTest(degree=degree):
                document = ezdxf.new("R2000")
                points = [(8 * i + chance.uniform(-9, 9), chance.uniform(0, 30)) for i in range(8)]
                document.modelspace().add_open_spline(points, degree)
                bulges = self.compare(document, 1)[0][1][2:-1:3]
                self.assertLess(len(bulges), 80)
                self.assertLess(bulges.count(0), 5)

    def test_every_kind_of_edge_of_a_hatch(self):
        for ccw, extrusion in [(True, (0, 0, 1)), (False, (0, 0, -1))]:
            with self.subTest(ccw=ccw):
                document = ezdxf.new("R2010")
                hatch = document.modelspace().add_hatch(dxfattribs={"extrusion": extrusion})
                hatch.paths.add_polyline_path([(0, 0, 0.4), (20, 0, 0), (9, 15, -0.2)])
                hatch.paths.add_edge_path().add_line((30, 0), (35, 8))
                hatch.paths.add_edge_path().add_arc((50, 5), 6, 20, 250, ccw)
                hatch.paths.add_edge_path().add_ellipse((75, 5), (8, 3), 0.4, 30, 200, ccw)
                points = [(0, 30), (8, 45), (15, 28), (24, 40)]
                hatch.paths.add_edge_path().add_spline(control_points=points, weights=[1, 3, 1, 1])
                plain = ezdxf.new("R2010").modelspace()
                facing = {"extrusion": extrusion}
                side = extrusion[2]
                plain.add_lwpolyline(hatch.paths[0].vertices, "xyb", close=True, dxfattribs=facing)
                plain.add_line((30 * side, 0), (35 * side, 8))
                plain.add_arc((50, 5), 6, 20, 250, dxfattribs=facing)
                edge = hatch.paths[3].edges[0]
                ends = edge.start_param, edge.end_param
                plain.add_ellipse((75 * side, 5), (8 * side, 3), 0.4, *ends, dxfattribs=facing)
                plain.add_rational_spline([(x * side, y, 0) for x, y in points], [1, 3, 1, 1])
                self.compare(document, 5, list(traced(plain, Matrix44())))

    def test_a_clip_follows_its_insert(self):
        for inverted in False, True:
            with self.subTest(inverted=inverted):
                document = ezdxf.new("R2010")
                block = document.blocks.new("row", (3, 4))
                circles = [block.add_circle((20 * i, 0), 4) for i in range(3)]
                attributes = {"rotation": 40, "xscale": -2, "yscale": 2}
                insert = document.modelspace().add_blockref("row", (70, 50), attributes)
                window = [(12, -6), (28, -6), (30, 9), (10, 6)]
                clip = xclip.XClip(insert)
                clip.set_wcs_clipping_path(insert.matrix44().transform_vertices(window))
                if inverted:
                    clip.invert_clipping_path(ignore_acad_compatibility=True)
                insert.translate(500, 0, 0)
                shown = circles[::2] if inverted else circles[1:2]
                self.compare(document, len(shown), list(traced(shown, insert.matrix44())))

    def test_layer_names(self):
        names = {"cp1251": "Резка", "cp1250": "Cięcie", "cp1252": "Größe 切"}
        for version in ["R12", "R2004", "R2018"]:
            for encoding, name in names.items():
                with self.subTest(version=version, encoding=encoding):
                    document = ezdxf.new(version)
                    document.encoding = encoding
                    document.modelspace().add_circle((0, 0), 5, {"layer": name})
                    self.assertEqual(read(document)[0][0], name)

    def test_a_layout_when_the_model_is_empty(self):
        document = ezdxf.new("R2013")
        layout = document.layouts.new("Cutting")
        count = draw_shapes(layout, "R2013", (0, 0, 1))
        self.compare(document, count, list(traced(layout, Matrix44())))
