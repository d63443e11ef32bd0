"""Shapes for a sheet, from rows of vertices or from the geometry of other libraries."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, Protocol, TypeGuard

import numpy as np

from ._convert import FloatArray, reals
from ._errors import ArgumentError

LARGEST_COORDINATE = 1e9  # In mm, as in the library.


class HasGeometry(Protocol):
    @property
    def __geo_interface__(self) -> Mapping[str, Any]: ...


Geometry = HasGeometry | Mapping[str, Any]


class Shape(NamedTuple):
    vertices: FloatArray
    """Rows of x, y and bulge."""
    closed: bool
    is_hole: bool = False


def is_geometry(value: object) -> TypeGuard[Geometry]:
    return hasattr(value, "__geo_interface__") or isinstance(value, Mapping)


def _without_bulges(points: Any) -> FloatArray:
    rows = reals([tuple(point)[:2] for point in points], "coordinates", 2)
    return np.column_stack([rows, np.zeros(len(rows))])


def _looks_like_z(rows: FloatArray) -> bool:
    """Whether a ring repeats its first point, as GIS has it, and no third number is zero.

    Bulges that add up to one turn are a circle or an oval.
    """
    if len(rows) < 4 or (rows[0] != rows[-1]).any() or not rows[:, 2].all():
        return False
    turn = 4 * abs(np.arctan(rows[:-1, 2]).sum())
    return not math.isclose(turn, 2 * math.pi, rel_tol=1e-3)


def vertex_rows(vertices: Any) -> FloatArray:
    """Rows of x, y and bulge."""
    if type(vertices).__name__ == "CoordinateSequence":  # shapely's `coords`
        return _without_bulges(vertices)
    rows = reals(vertices, "vertices", 2)
    if rows.shape[1] not in (2, 3):
        raise ArgumentError(f"a vertex is x, y and perhaps a bulge, not {rows.shape[1]} numbers")
    full = np.zeros((len(rows), 3))
    full[:, : rows.shape[1]] = rows
    if _looks_like_z(full):
        message = "the third number of a vertex is its bulge; if it is Z, give only x and y"
        warnings.warn(message, stacklevel=3)
    return full


def _shape(points: Any, *, ring: bool, is_hole: bool = False) -> Shape:
    rows = _without_bulges(points)
    if rows.shape[1] != 3 or not (np.abs(rows) <= LARGEST_COORDINATE).all():
        raise ArgumentError("each point needs an x and a y that are finite and within 1e9 mm")
    repeats = len(rows) > 2 and bool((rows[0] == rows[-1]).all())
    if len(rows) < 2:
        raise ArgumentError("a line or a ring needs at least 2 points")
    return Shape(rows[:-1] if repeats else rows, ring or repeats, is_hole)


def _walk(geometry: Any) -> Iterator[Shape]:
    geometry = getattr(geometry, "__geo_interface__", geometry)
    if not isinstance(geometry, Mapping):
        raise TypeError(f"expected something with __geo_interface__, not {type(geometry).__name__}")
    kind = str(geometry.get("type"))
    coordinates = geometry.get("coordinates", ())
    if kind == "Polygon":
        for number, ring in enumerate(coordinates):
            yield _shape(ring, ring=True, is_hole=number > 0)
    elif kind in ("LineString", "LinearRing"):
        if len(coordinates):
            yield _shape(coordinates, ring=kind == "LinearRing")
    elif kind in ("MultiPolygon", "MultiLineString"):
        for member in coordinates:
            yield from _walk({"type": kind.removeprefix("Multi"), "coordinates": member})
    elif kind in ("GeometryCollection", "FeatureCollection"):
        for member in geometry.get("geometries" if kind[0] == "G" else "features", ()):
            yield from _walk(member)
    elif kind == "Feature":
        if geometry.get("geometry") is not None:
            yield from _walk(geometry["geometry"])
    else:
        raise ArgumentError(f"a sheet takes polygons and lines, not a geometry of type {kind}")


def shapes_of(geometry: Geometry) -> list[Shape]:
    """All are checked before any is added, so that a bad one leaves the sheet as it was."""
    shapes = list(_walk(geometry))
    if not shapes:
        raise ArgumentError("the geometry is empty")
    return shapes
