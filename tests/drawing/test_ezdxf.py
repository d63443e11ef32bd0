"""Compare the reader with ezdxf on drawings that ezdxf writes, in every version."""

import cmath
import itertools
import math
import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

import ezdxf
import shapely
from ezdxf.math import Matrix44, fit_points_to_cad_cv

DUMP_SHEET = os.environ["MEGALO_DUMP_SHEET"]
VERSIONS = ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"]
TOLERANCE = 0.01
FINE = 0.0005


def flatten(numbers, closed):
    """The line through vertices with bulges."""
    corners = [complex(x, y) for x, y in zip(numbers[0::3], numbers[1::3], strict=True)]
    corners += corners[:1] if closed else []
    points = corners[:1]
    for start, end, bulge in zip(corners, corners[1:], numbers[2::3], strict=False):
        if bulge:
            centre = (start + end) / 2 + 1j * (end - start) * (1 / bulge - bulge) / 4
            sweep = 4 * math.atan(bulge)
            steps = math.ceil(abs(sweep) * math.sqrt(abs(start - centre) / (8 * FINE)))
            turns = (cmath.exp(1j * sweep * i / steps) for i in range(1, steps))
            points += [centre + (start - centre) * turn for turn in turns]
        points.append(end)
    return [(point.real, point.imag) for point in points]


def read(document):
    """The layer, vertices and flattened line of each contour that megalo finds."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "drawing.dxf"
        document.saveas(path)
        command = [DUMP_SHEET, path, "units", "mm", "stock", "none"]
        output = subprocess.run(command, check=True, capture_output=True).stdout.decode()
    contours = []
    for fields in (line.split("\t") for line in output.splitlines()):
        if fields[0] == "contour":
            numbers = [float(word) for word in fields[7].split()]
            contours.append((fields[6], numbers, flatten(numbers, fields[2] == "1")))
    return contours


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


def furthest(lines, others):
    """How far a point of the lines gets from the others."""
    tree = shapely.STRtree(
        shapely.linestrings([pair for line in others for pair in itertools.pairwise(line)])
    )
    points = shapely.points([point for line in lines for point in line])
    return tree.query_nearest(points, return_distance=True)[1].max()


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
