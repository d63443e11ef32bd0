"""Problems and tours in files of the TSPLIB family."""

from __future__ import annotations

import os

import numpy as np

from ._convert import FilePath, IndexArray, Integer, Integers, c_array, content, indices
from ._errors import ArgumentError, FormatError
from ._handle import Handle, c_path
from ._library import decode, ffi, lib
from ._problem import Problem
from ._route import Route, c_route, read_route


class Instance(Problem):
    """A problem that `read` or `parse` made. You may add pairs, rules and callbacks to it.

    The file numbers its nodes from 1, and node n is point n - 1.
    """

    name: str
    """The file's NAME."""
    type: str
    """The file's TYPE, such as "SOP"."""
    weight_type: str
    """The file's EDGE_WEIGHT_TYPE, such as "EUC_2D"."""
    node_count: int
    set_count: int
    """The number of sets, those of the start and the end included."""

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

    def set_of(self, node: Integer) -> int:
        """The file's number of the set that holds one of its nodes."""
        number: int = lib.megalo_instance_set_of(self._file.pointer, node)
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
        """Read a TSPLIB tour file, or a bare list of node numbers."""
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


def read(path: FilePath) -> Instance:
    """Read a TSP, ATSP, SOP, GTSP, AGTSP, PCGTSP or PCGLNS file: `read(path).solve().cost`."""
    file = Handle("instance")
    try:
        with c_path(path) as name:
            file.change(lib.megalo_instance_read, name)
    except FormatError as error:
        if os.fsdecode(path).lower().endswith(".dxf"):
            raise FormatError(f"{error}; read a drawing with megalo.read_dxf") from None
        raise
    return Instance(file)


def parse(data: str | bytes) -> Instance:
    """As `read`, from the content of a file."""
    file, text = Handle("instance"), content(data)
    file.change(lib.megalo_instance_parse, text, len(text))
    return Instance(file)
