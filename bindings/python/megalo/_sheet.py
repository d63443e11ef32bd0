"""Sheets to be cut."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ._convert import FilePath, c_array, c_string, content, copy_rows, reals
from ._errors import ArgumentError
from ._geometry import Contour, Notice, Role, read_warnings
from ._handle import Handle, Wrapper, c_path
from ._library import Pointer, decode, ffi, lib
from ._plan import Plan, make_plan
from ._plot import plot_sheet
from ._problem import counted
from ._settings import PlanOptions, SheetSettings, check_keywords, configure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Unpack

ROLES = {getattr(lib, f"MEGALO_ROLE_{role.name}"): role for role in Role}


def _c_vertices(vertices: ArrayLike) -> tuple[Pointer, int]:
    rows = reals(vertices, "vertices", 2)
    if rows.shape[1] not in (2, 3):
        raise ArgumentError(f"a vertex is x, y and perhaps a bulge, not {rows.shape[1]} numbers")
    full = np.zeros((len(rows), 3))
    full[:, : rows.shape[1]] = rows
    return c_array(full), len(full)


def _read_contour(sheet: Pointer, number: int) -> Contour:
    parent = lib.megalo_sheet_contour_parent(sheet, number)
    count = lib.megalo_sheet_contour_vertex_count(sheet, number)
    return Contour(
        role=ROLES[lib.megalo_sheet_contour_role(sheet, number)],
        layer=decode(lib.megalo_sheet_contour_layer(sheet, number)),
        closed=lib.megalo_sheet_contour_closed(sheet, number),
        length=lib.megalo_sheet_contour_length(sheet, number),
        parent=None if parent < 0 else parent,
        depth=lib.megalo_sheet_contour_depth(sheet, number),
        vertices=copy_rows(lib.megalo_sheet_contour_vertices(sheet, number), count, 3),
    )


class Sheet(Wrapper):
    """Contours of lines and arcs, in millimetres, added by hand or read by `read_dxf`.

    A vertex is x, y and perhaps the bulge of the segment that starts there: the tangent of a
    quarter of an arc's angle, positive counter-clockwise. Loose pieces are chained, duplicates
    dropped and holes found when the sheet is next read or planned.

    Keywords:
        tolerance: Ends this close are joined, and curves are followed this closely; 0.01.
        units: Of drawings: "auto", "mm", "cm", "m", "inch" or "foot".
        stock: "auto", "none", or the layer that holds the outlines of the stock.
        layers: The only layers to use. In a layer's name, * stands for any text.
        skip_layers: Layers to leave out.
        mark_layers: Layers that are traced on the surface and not cut through.
    """

    def __init__(self, **settings: Unpack[SheetSettings]) -> None:
        check_keywords(settings, SheetSettings)
        self._handle = Handle("sheet")
        self._cleaned: tuple[tuple[Contour, ...], tuple[Notice, ...]] | None = None
        configure(self._handle, settings)

    def _add(self, function: Callable[..., int], *arguments: object) -> None:
        with self._handle.changing():
            self._cleaned = None
            self._handle.change(function, *arguments)

    def add_contour(self, vertices: ArrayLike, *, closed: bool = True, layer: str = "0") -> None:
        """Add a contour, or with `closed=False` an open path or a loose piece of a contour."""
        rows, count = _c_vertices(vertices)
        self._add(lib.megalo_sheet_add_contour, c_string(layer), rows, count, bool(closed))

    def add_circle(self, x: float, y: float, radius: float, *, layer: str = "0") -> None:
        """Add a circle."""
        self._add(lib.megalo_sheet_add_circle, c_string(layer), x, y, radius)

    def add_stock(self, vertices: ArrayLike) -> None:
        """Add a closed outline of the stock, which is not cut. There may be several."""
        rows, count = _c_vertices(vertices)
        self._add(lib.megalo_sheet_add_stock, rows, count)

    def add_dxf(self, source: FilePath | bytes) -> None:
        """Add the geometry of an ASCII DXF drawing, from its path or from its content as bytes."""
        if isinstance(source, bytes | bytearray | memoryview):
            data = content(source)
            self._add(lib.megalo_sheet_read_dxf_memory, ffi.from_buffer(data), len(data))
        else:
            with c_path(source) as name:
                self._add(lib.megalo_sheet_read_dxf, name)

    def _clean(self) -> tuple[tuple[Contour, ...], tuple[Notice, ...]]:
        with self._handle.looking() as sheet:
            if self._cleaned is None:
                self._handle.change(lib.megalo_sheet_prepare)
                numbers = range(lib.megalo_sheet_contour_count(sheet))
                contours = tuple(_read_contour(sheet, number) for number in numbers)
                self._cleaned = contours, read_warnings(self._handle)
            return self._cleaned

    @property
    def contours(self) -> tuple[Contour, ...]:
        """The cleaned contours: those to cut in the order they were drawn, then the stock."""
        return self._clean()[0]

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """What was assumed, skipped or found doubtful. Read them before you cut."""
        return self._clean()[1]

    def plan(self, **keywords: Unpack[PlanOptions]) -> Plan:
        """Plan the cutting, with the settings of `Plan` and the options of `Problem.solve`.

        Preparing and solving share the time limit. A cancel or Ctrl-C keeps the best plan so
        far. Before there is any, a cancel gives a plan without cuts, and Ctrl-C is raised.
        """
        check_keywords(keywords, PlanOptions)
        return make_plan(self, keywords)

    def plot(self, axes: Axes | None = None) -> Axes:
        """Draw the contours with matplotlib, on new axes unless some are given."""
        return plot_sheet(self.contours, axes)

    def __repr__(self) -> str:
        try:
            roles = Counter(contour.role for contour in self.contours)
        except (ValueError, RuntimeError) as error:
            return f"<Sheet: {error}>"
        nouns = {Role.OPEN: "open path", Role.STOCK: "stock outline"}
        sizes = [counted(roles[role], nouns.get(role, role.value)) for role in Role if roles[role]]
        if self.warnings:
            sizes.append(counted(len(self.warnings), "warning"))
        return f"<Sheet: {', '.join(sizes) or 'empty'}>"


def read_dxf(source: FilePath | bytes, **settings: Unpack[SheetSettings]) -> Sheet:
    """Read a drawing, from its path or its content as bytes, with the settings of `Sheet`."""
    sheet = Sheet(**settings)
    sheet.add_dxf(source)
    return sheet
