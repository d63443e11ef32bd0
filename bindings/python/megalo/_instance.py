"""Problems and tours in files: the TSPLIB family and the problem file."""

from __future__ import annotations

import os

import numpy as np

from ._convert import FilePath, IndexArray, Integer, Integers, c_array, c_string, content, indices
from ._errors import ArgumentError, FormatError
from ._handle import Handle, c_path
from ._library import decode, ffi, lib
from ._problem import Objective, Problem
from ._route import Route, c_route, read_route


class Instance(Problem):
    """A problem that `read` or `parse` made. You may add pairs, rules and callbacks to it.

    A TSPLIB file numbers its nodes from 1, and node n is point n - 1. In a problem file (JSON),
    nodes are its points and sets its megalopolises, both from 0.
    """

    name: str
    """The file's NAME."""
    type: str
    """The file's TYPE, such as "SOP", or "JSON"."""
    weight_type: str
    """The file's EDGE_WEIGHT_TYPE, such as "EUC_2D"."""
    node_count: int
    set_count: int
    """The number of sets, those of the start and the end included."""
    warning: str | None
    """What the reader assumed where the file was silent. Since 1.1."""

    def __init__(self, file: Handle) -> None:
        if not isinstance(file, Handle):
            raise TypeError("use megalo.read or megalo.parse to make an Instance")
        self._file = file
        self._handle = Handle("problem", (file, lib.megalo_instance_problem(file.pointer)))
        self.name = decode(lib.megalo_instance_name(file.pointer))
        self.type = decode(lib.megalo_instance_type(file.pointer))
        self.weight_type = decode(lib.megalo_instance_weight_type(file.pointer))
        self.node_count = lib.megalo_instance_node_count(file.pointer)
        self.set_count = lib.megalo_instance_set_count(file.pointer)
        self.warning = decode(lib.megalo_instance_warning(file.pointer)) or None

    @property
    def objective(self) -> Objective:
        """What a solve minimises. Since 1.1."""
        of_problem = super().objective
        is_latency = decode(lib.megalo_instance_objective(self._file.pointer)) == "latency"
        return "latency" if is_latency and of_problem == "sum" else of_problem

    def set_of(self, node: Integer) -> int:
        """The file's number of the set that holds one of its nodes."""
        number: int = lib.megalo_instance_set_of(self._file.pointer, node)
        if number < 0 and self.type == "JSON":
            raise ArgumentError(f"point {node} lies in no megalopolis")
        if number < 0:
            raise ArgumentError(f"there is no node {node}; they are 1 to {self.node_count}")
        return number

    def to_nodes(self, route: Route) -> IndexArray:
        """A route as the file's node numbers. A closed tour does not repeat its first."""
        given = c_route(route)
        with self._handle.looking():
            file = self._file.pointer
            count = lib.megalo_instance_route_to_nodes(file, given.pointer, ffi.NULL, 0)
            nodes = np.empty(count, np.int32)
            lib.megalo_instance_route_to_nodes(file, given.pointer, c_array(nodes), count)
        return nodes.astype(np.intp)

    def from_nodes(self, nodes: Integers) -> Route:
        """The route through nodes in the file's numbers. `evaluate` checks its precedence."""
        visits, route = c_array(indices(nodes, "nodes")), Handle("route")
        with self._handle.looking():
            self._file.change(
                lib.megalo_instance_nodes_to_route, visits, len(visits), route.pointer
            )
        return read_route(route.pointer)

    def read_tour(self, path: FilePath) -> Route:
        """Read a TSPLIB or GLNS tour, a bare list of node numbers, or the command's JSON result."""
        route = Handle("route")
        with self._handle.looking(), c_path(path) as name:
            self._file.change(lib.megalo_instance_read_tour, name, route.pointer)
        return read_route(route.pointer)

    def write_tour(self, route: Route, path: FilePath) -> None:
        """Write a route and its cost as a TSPLIB tour file, replacing another only once whole."""
        handle, given = self._handle, c_route(route)
        with (
            handle.using(),
            self._file.using(exclusive=True) as file,
            c_path(path, writing=True) as name,
        ):
            code = lib.megalo_instance_write_tour(file, given.pointer, name)
            handle.reraise(code)
            self._file.check(code)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.type}, {self._sizes()}>"


def _reader(objective: Objective | None) -> Handle:
    file = Handle("instance")
    if objective is not None:
        file.change(lib.megalo_instance_set_objective, c_string(objective))
    return file


def read(path: FilePath, *, objective: Objective | None = None) -> Instance:
    """Read a problem file, or one of the TSPLIB family: `read(path).solve().cost`.

    Since 1.1, `objective` replaces the file's own: "sum", "bottleneck", or for the TSPLIB family
    "latency", the sum of the arrival times.
    """
    file = _reader(objective)
    try:
        with c_path(path) as name:
            file.change(lib.megalo_instance_read, name)
    except FormatError as error:
        if os.fsdecode(path).lower().endswith(".dxf"):
            raise FormatError(f"{error}; read a drawing with megalo.read_dxf") from None
        raise
    return Instance(file)


def parse(data: str | bytes, *, objective: Objective | None = None) -> Instance:
    """As `read`, from the content of a file."""
    file, text = _reader(objective), content(data)
    file.change(lib.megalo_instance_parse, text, len(text))
    return Instance(file)
