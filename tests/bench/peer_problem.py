"""A problem file as the Python peers need it, and the command line that they share."""

import json
import math
import re
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Problem:
    """A closed tour from sets[0] through one node of each set. All numbers count from 0.

    A negative weight forbids the move. An SOP's last node has a free move back to its first.
    """

    weights: list[list[int]]
    sets: list[list[int]]
    before: list[set[int]]  # The sets that must precede each set, transitively, without sets[0].


@dataclass(frozen=True)
class Answer:
    nodes: list[int]
    proven: bool = False
    lower_bound: float | None = None


def _section(text: str, name: str) -> list[float]:
    found = re.search(name + r"\s*:?([-+.\deE\s]*?)(?:\n\s*[A-Z]{3}|\Z)", text)
    return [float(word) for word in found[1].split()] if found else []


def _lists(numbers: list[float]) -> list[list[int]]:
    lists: list[list[int]] = [[]]
    for number in numbers:
        if number == -1:
            lists.append([])
        else:
            lists[-1].append(int(number) - 1)
    return [items for items in lists if items]


def _weights(text: str) -> list[list[int]]:
    if re.search(r"EDGE_WEIGHT_TYPE\s*:?\s*EUC_2D", text):
        numbers = _section(text, "NODE_COORD_SECTION")
        points = list(zip(numbers[1::3], numbers[2::3], strict=True))
        return [[int(math.dist(a, b) + 0.5) for b in points] for a in points]
    numbers = _section(text, "EDGE_WEIGHT_SECTION")
    if "FULL_MATRIX" not in text or "NODE_WEIGHT" in text or any(n % 1 for n in numbers):
        raise SystemExit("The Python peers read only EUC_2D and whole numbers in a FULL_MATRIX.")
    size = math.isqrt(len(numbers))
    whole = [int(number) for number in numbers[-size * size :]]
    return [whole[row * size : (row + 1) * size] for row in range(size)]


def read_problem(path: Path) -> Problem:
    text = path.read_text(encoding="utf-8", errors="replace")
    weights = _weights(text)
    numbered = _lists(_section(text, "GTSP_SET_SECTION"))
    sets = [nodes[1:] for nodes in sorted(numbered)] or [[node] for node in range(len(weights))]
    start = int((_section(text, "START_GROUP_SECTION") or [1])[0]) - 1
    sets.insert(0, sets.pop(start))
    owner = {node: index for index, nodes in enumerate(sets) for node in nodes}
    before = [
        {owner[other] for node in nodes for other in owner if weights[node][other] < 0} - {0, index}
        for index, nodes in enumerate(sets)
    ]
    before[0] = set()
    if re.search(r"TYPE\s*:?\s*SOP", text):
        before[-1] = set(range(1, len(sets) - 1))
        weights[-1][0] = 0
    for middle, earlier in enumerate(before):
        for others in before:
            if middle in others:
                others |= earlier
    return Problem(weights, sets, before)


def run_peer(solve: Callable[[Problem, float, int], Answer]) -> None:
    """Reads FILE SECONDS THREADS from the command line, and answers as `megalo solve --json`."""
    if len(sys.argv) != 4:
        raise SystemExit(f"Usage: {sys.argv[0]} FILE SECONDS THREADS")
    problem = read_problem(Path(sys.argv[1]))
    started = time.monotonic()
    answer = solve(problem, float(sys.argv[2]), int(sys.argv[3]))
    report = {
        "status": "optimal" if answer.proven else "feasible" if answer.nodes else "unknown",
        "nodes": [node + 1 for node in answer.nodes],
        "lower_bound": answer.lower_bound,
        "seconds": time.monotonic() - started,
    }
    print(json.dumps(report))
