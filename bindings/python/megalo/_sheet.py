"""Sheets to be cut."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ._cancel import Cancel
from ._convert import FilePath, FloatArray, Integer, c_array, c_string, content, copy_rows
from ._errors import ArgumentError, StateError, StoppedError
from ._geometry import Contour, LegendEntry, Notice, Role, read_warnings
from ._handle import Handle, Wrapper, c_path
from ._library import Pointer, decode, ffi, lib
from ._plan import Plan, make_plan
from ._plot import plot_sheet
from ._problem import counted
from ._run import Run
from ._settings import PlanOptions, check_keywords, configure
from ._sheet_settings import SheetSettings, as_text
from ._sheet_shapes import Geometry, Shape, is_geometry, shapes_of, vertex_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Unpack

ROLES = {getattr(lib, f"MEGALO_ROLE_{role.name}"): role for role in Role}


def _read_entry(sheet: Pointer, entry: int) -> LegendEntry:
    shapes, length, marked, left_out = (
        lib.megalo_sheet_legend_figure(sheet, entry, name)
        for name in (b"shapes", b"length", b"marked", b"left_out")
    )
    kind = decode(lib.megalo_sheet_legend_kind(sheet, entry))
    name = decode(lib.megalo_sheet_legend_name(sheet, entry))
    return LegendEntry(kind, name, int(shapes), length, int(marked), int(left_out))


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
        colour=decode(lib.megalo_sheet_contour_colour(sheet, number)),
        linetype=decode(lib.megalo_sheet_contour_linetype(sheet, number)),
    )


class Sheet(Wrapper):
    """Contours of lines and arcs, in millimetres, added by hand or read by `read_drawing`.

    A vertex is x, y and perhaps the bulge of the segment that starts there: the tangent of a
    quarter of an arc's angle, positive counter-clockwise. Loose pieces are chained, duplicates
    dropped and holes found when the sheet is next read or planned.

    Keywords:
        tolerance: Ends this close are joined, and curves are followed this closely; 0.01.
        units: Of drawings: "auto", "mm", "cm", "m", "inch", "foot", "pt", "px" or "px90".
        stock: "auto", "none", or the layer that holds the outlines of the stock.
        layers: The only layers to use. In a layer's name, * stands for any text.
        skip_layers: Layers to leave out.
        mark_layers: Layers that are traced on the surface and not cut through.

    Since 1.1:
        colours, skip_colours, mark_colours: The same by colour, such as [1, "blue", "#00ff00"].
        colors, skip_colors, mark_colors: Other spellings of those.
        linetypes, skip_linetypes, mark_linetypes: The same by line type, such as "dash*".
        hatches: What to do with their boundaries: "cut", "skip" or "mark". The default, "auto",
            cuts them if a drawing has nothing else to cut.
        countersinks: The same for a ring round a small hole; "auto" cuts it and warns.
        loose_lines: The same for centre marks and for lines beside the parts.
        part_at, scrap_at: Points (x, y) in faces that are parts, or scrap, where lines branch.
    """

    def __init__(self, **settings: Unpack[SheetSettings]) -> None:
        check_keywords(settings, SheetSettings)
        self._handle = Handle("sheet")
        self._cleaned: tuple[tuple[Contour, ...], tuple[Notice, ...]] | None = None
        self._reading = False
        configure(self._handle, as_text(settings))

    def _add(self, function: Callable[..., int], *arguments: object) -> int:
        """Returns the number of the first shape that is added."""
        with self._handle.changing() as sheet:
            if self._reading:  # A signal handler may run in the middle of it.
                raise StateError("the sheet is being read")
            self._cleaned = None
            number: int = lib.megalo_sheet_shape_count(sheet)
            self._reading = True
            try:
                self._handle.change(function, *arguments)
            finally:
                self._reading = False
            return number

    def _add_watched(
        self, function: Callable[..., int], *arguments: object, cancel: Cancel | None
    ) -> None:
        run = Run({"cancel": cancel})

        def watched(sheet: Pointer) -> int:
            with run.watched() as options:
                lib.megalo_sheet_watch(sheet, options)
                try:
                    return function(sheet, *arguments)
                finally:
                    lib.megalo_sheet_watch(sheet, ffi.NULL)

        try:
            self._add(watched)
        except StoppedError:
            if not run.interrupted:
                raise
        if run.interrupted:
            raise KeyboardInterrupt

    def _add_shape(self, shape: Shape, layer: str) -> int:
        rows, count = c_array(shape.vertices), len(shape.vertices)
        return self._add(lib.megalo_sheet_add_contour, c_string(layer), rows, count, shape.closed)

    def add_contour(
        self, vertices: ArrayLike | Geometry, *, closed: bool = True, layer: str = "0"
    ) -> int:
        """Add a contour, or with `closed=False` an open path or a loose piece of a contour.

        Since 1.1 it returns the shape's number, for `contour_of`. It also takes what
        `add_geometry` does, and then ignores `closed` and returns the first number.
        """
        if is_geometry(vertices):
            return self.add_geometry(vertices, layer=layer).start
        return self._add_shape(Shape(vertex_rows(vertices), bool(closed)), layer)

    def add_circle(self, x: float, y: float, radius: float, *, layer: str = "0") -> int:
        """Add a circle, and return the shape's number."""
        return self._add(lib.megalo_sheet_add_circle, c_string(layer), x, y, radius)

    def add_geometry(self, geometry: Geometry, *, layer: str = "0") -> range:
        """Add polygons and lines from shapely, GeoJSON, or anything with `__geo_interface__`.

        Each outline, hole and line is one shape, with a polygon's outline before its holes, and
        their numbers are returned. Z is dropped. Since 1.1.
        """
        shapes = shapes_of(geometry)
        with self._handle.changing():
            numbers = [self._add_shape(shape, layer) for shape in shapes]
        return range(numbers[0], numbers[-1] + 1)

    def add_stock(self, vertices: ArrayLike | Geometry) -> int:
        """Add a closed outline of the stock, which is not cut. There may be several.

        Since 1.1 it also takes polygons without holes, and returns the first shape's number.
        """
        outlines: list[FloatArray] = []
        for shape in shapes_of(vertices) if is_geometry(vertices) else []:
            if shape.is_hole or not shape.closed:
                raise ArgumentError("the stock must be made of closed outlines without holes")
            outlines.append(shape.vertices)
        with self._handle.changing():
            numbers = [
                self._add(lib.megalo_sheet_add_stock, c_array(rows), len(rows))
                for rows in outlines or [vertex_rows(vertices)]
            ]
        return numbers[0]

    def _read(
        self,
        source: FilePath | bytes,
        readers: tuple[Callable[..., int], Callable[..., int]],
        cancel: Cancel | None,
    ) -> None:
        from_path, from_memory = readers
        if isinstance(source, bytes | bytearray | memoryview):
            data = content(source)
            self._add_watched(from_memory, ffi.from_buffer(data), len(data), cancel=cancel)
        else:
            with c_path(source) as name:
                self._add_watched(from_path, name, cancel=cancel)

    def add_dxf(self, source: FilePath | bytes, *, cancel: Cancel | None = None) -> None:
        """As `add_drawing`, but refuse anything other than ASCII DXF."""
        self._read(source, (lib.megalo_sheet_read_dxf, lib.megalo_sheet_read_dxf_memory), cancel)

    def add_drawing(self, source: FilePath | bytes, *, cancel: Cancel | None = None) -> None:
        """Add the geometry of a DXF or SVG drawing, from its path or from its content as bytes.

        A cancel raises `StoppedError`, and like Ctrl-C leaves the sheet as it was. Since 1.1.
        """
        readers = lib.megalo_sheet_read_drawing, lib.megalo_sheet_read_drawing_memory
        self._read(source, readers, cancel)

    def prepare(self, *, cancel: Cancel | None = None) -> None:
        """Clean the shapes now, which a cancel can stop, and not when next needed. Since 1.1."""
        self._clean(cancel)

    def _clean(
        self, cancel: Cancel | None = None
    ) -> tuple[tuple[Contour, ...], tuple[Notice, ...]]:
        with self._handle.looking() as sheet:
            if self._cleaned is None:
                self._add_watched(lib.megalo_sheet_prepare, cancel=cancel)
                numbers = range(lib.megalo_sheet_contour_count(sheet))
                contours = tuple(_read_contour(sheet, number) for number in numbers)
                self._cleaned = contours, read_warnings(self._handle)
            return self._cleaned

    def contour_of(self, shape: Integer) -> int | None:
        """The place in `contours` of what a shape became, or None if it was left out.

        The pieces of an outline all give that outline, and a copy gives the contour that is cut
        in its place. Since 1.1.
        """
        with self._handle.looking() as sheet:
            if not 0 <= shape < lib.megalo_sheet_shape_count(sheet):
                raise ArgumentError(f"the sheet has no shape {shape}")
            self._clean()
            contour: int = lib.megalo_sheet_shape_contour(sheet, shape)
            return None if contour < 0 else contour

    @property
    def legend(self) -> tuple[LegendEntry, ...]:
        """The layers, then the colours, then the line types, cut or not. Since 1.1."""
        with self._handle.looking() as sheet:
            self._clean()
            return tuple(_read_entry(sheet, i) for i in range(lib.megalo_sheet_legend_count(sheet)))

    @property
    def bounds(self) -> tuple[float, float, float, float] | None:
        """The least x and y and the greatest x and y of the contours, if any. Since 1.1."""
        with self._handle.looking() as sheet:
            self._clean()
            x, y, width, height = (
                lib.megalo_sheet_figure(sheet, name)
                for name in (b"left", b"bottom", b"width", b"height")
            )
        return None if math.isnan(x) else (x, y, x + width, y + height)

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


def read_drawing(
    source: FilePath | bytes, *, cancel: Cancel | None = None, **settings: Unpack[SheetSettings]
) -> Sheet:
    """Read DXF or SVG, from a path or from bytes, with the settings of `Sheet`. Since 1.1."""
    sheet = Sheet(**settings)
    sheet.add_drawing(source, cancel=cancel)
    return sheet


def read_dxf(
    source: FilePath | bytes, *, cancel: Cancel | None = None, **settings: Unpack[SheetSettings]
) -> Sheet:
    """As `read_drawing`, but refuse anything other than ASCII DXF."""
    sheet = Sheet(**settings)
    sheet.add_dxf(source, cancel=cancel)
    return sheet
