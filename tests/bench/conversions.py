"""Benchmarks that were published in formats of their own, as files that megalo reads."""

import json
import math
from collections.abc import Iterable
from typing import Any


def line_of(numbers: Iterable[object]) -> str:
    return " ".join(map(str, numbers))


def tsplib(header: dict[str, object], sections: dict[str, list[str]]) -> str:
    """A file with a full matrix."""
    header = header | {"EDGE_WEIGHT_TYPE": "EXPLICIT", "EDGE_WEIGHT_FORMAT": "FULL_MATRIX"}
    lines = [f"{key} : {value}" for key, value in header.items()]
    for name, content in sections.items():
        lines += [name, *content]
    return "\n".join(lines) + "\nEOF\n"


def draft_limits(name: str, original: str) -> str:
    """The original is the number of ports n, then n rows of costs, the demands and the limits."""
    count, *numbers = original.split()
    ports = int(count)
    rows = [numbers[row * ports : (row + 1) * ports] for row in range(ports + 2)]
    *costs, demands, limits = rows
    for port, row in enumerate(costs):
        row[port] = "0"
    return tsplib(
        {"NAME": name, "TYPE": "TSPDL", "DIMENSION": ports},
        {
            "EDGE_WEIGHT_SECTION": [line_of(row) for row in costs],
            "DEMAND_SECTION": [line_of(pair) for pair in enumerate(demands, 1)],
            "DRAFT_LIMIT_SECTION": [line_of(pair) for pair in enumerate(limits, 1)],
        },
    )


def tardiness(original: str, jobs: int, number: int) -> str:
    """Problem `number`, from 1, of a series that gives durations, weights and due dates for each.

    The load is the work that remains. A job that begins with the load L ends at the time
    total - L + its duration, so it is late by as much as L is below total + duration - due date.
    """
    values = [int(word) for word in original.split()][3 * jobs * (number - 1) :]
    durations, weights, dues = (values[part * jobs : (part + 1) * jobs] for part in range(3))
    total = sum(durations)
    curves = []
    for job in range(jobs):
        in_time = total + durations[job] - dues[job]
        loads = sorted({0, min(max(in_time, 0), total), total})
        knots = [[load, weights[job] * max(in_time - load, 0)] for load in loads]
        curves.append({"megalopolis": job, "through": knots})
    problem = {
        "points": jobs + 1,
        "start": 0,
        "megalopolises": [{"points": [job + 1]} for job in range(jobs)],
        "loads": [{"weights": durations, "curves": curves}],
    }
    return json.dumps(problem) + "\n"


def sheet_matrix(name: str, original: str) -> str:
    """A sheet's task as its authors solve it: a set of pierce points for each contour.

    Set 1 is the tool's start. A contour comes before all that it lies in.
    """
    task = json.loads(original)
    places = {0: (task["TaskData"]["StartX"], task["TaskData"]["StartY"])}
    set_of = {0: 1}
    outer_sets: dict[int, list[int]] = {1: []}
    waiting: list[tuple[dict[str, Any], list[int]]] = [(top, []) for top in task["Contours"]]
    while waiting:
        contour, outer = waiting.pop()
        number = contour["Index"] + 1
        outer_sets[number] = sorted(outer)
        waiting += [(inner, [*outer, number]) for inner in contour.get("NestedContours", [])]
        for point in contour["Points"]:
            places[point["GlobalIndex"]] = point["X"], point["Y"]
            set_of[point["GlobalIndex"]] = number

    def weight(start: int, end: int) -> int:
        if set_of[start] == set_of[end]:
            return 0
        if set_of[start] in outer_sets[set_of[end]]:
            return -1
        # The published matrices send a half, and what is within noise of one, to the even side.
        return round(round(math.dist(places[start], places[end]), 9))

    nodes, sets = sorted(places), sorted(outer_sets)
    members = {number: [n + 1 for n in nodes if set_of[n] == number] for number in sets}
    return tsplib(
        {"NAME": name, "TYPE": "PCGLNS", "DIMENSION": len(nodes), "GTSP_SETS": len(sets)},
        {
            "EDGE_WEIGHT_SECTION": [line_of(weight(a, b) for b in nodes) for a in nodes],
            "GTSP_SET_SECTION": [line_of([s, *members[s], -1]) for s in sets],
            "GTSP_SET_ORDERING": [line_of([s, *outer_sets[s], -1]) for s in sets if outer_sets[s]],
            "START_GROUP_SECTION": ["1"],
        },
    )


def sheet_drawing(original: str) -> str:
    """A sheet's outlines as DXF in millimetres. The first of its parts is the stock."""
    text = "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n0\nSECTION\n2\nENTITIES\n"
    stock, *parts = json.loads(original)
    for layer, part in [("SHEET", stock), *(("PARTS", part) for part in parts)]:
        for path in part["paths"]:
            text += f"0\nPOLYLINE\n8\n{layer}\n66\n1\n70\n1\n"
            # A path repeats its first vertex at the end, which a closed polyline does not.
            for x, y, bulge in path[:-1]:
                text += f"0\nVERTEX\n8\n{layer}\n10\n{x}\n20\n{y}\n42\n{bulge}\n"
            text += "0\nSEQEND\n"
    return text + "0\nENDSEC\n0\nEOF\n"
