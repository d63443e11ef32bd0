#!/usr/bin/env python3
"""Measures the objective bottleneck on SOP files, against the upper bounds of dp-monster."""

import argparse
import json
import os
import shlex
import subprocess
from itertools import pairwise
from pathlib import Path
from typing import Any

from benchmark_files import read_table
from solvers import HERE


def read_bounds() -> dict[str, float]:
    return {row["file"]: float(row["upper_bound"]) for row in read_table("known-bottleneck.tsv")}


def dearest_move(path: Path, nodes: list[int]) -> int:
    """Checks a route against the file's own matrix, where -1 puts the column first."""
    words = path.read_text("utf-8").partition("EDGE_WEIGHT_SECTION")[2].replace("EOF", "").split()
    size = len(nodes)
    cells = [int(word) for word in words[-size * size :]]
    order = [node - 1 for node in nodes]
    in_order = all(cells[a * size + b] >= 0 for i, a in enumerate(order) for b in order[i + 1 :])
    if sorted(order) != list(range(size)) or len(words) > size * size + 1 or not in_order:
        raise SystemExit(f"{path}: the route is not valid.")
    return max(cells[a * size + b] for a, b in pairwise(order))


def solve(arguments: argparse.Namespace, path: Path) -> dict[str, Any]:
    command = [*shlex.split(arguments.wrapper), str(arguments.megalo), "solve", str(path), "--json"]
    command += ["--objective", "bottleneck", "--time-limit", str(arguments.time_limit)]
    command += ["--threads", str(arguments.threads), "--seed", str(arguments.seed)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{shlex.join(command)} failed: {done.stderr.strip()}")
    answer: dict[str, Any] = json.loads(done.stdout)
    if dearest_move(path, answer["nodes"]) != answer["cost"]:
        raise SystemExit(f"{path}: the route does not cost {answer['cost']}.")
    return answer


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("MEGALO_DATA"),
        help="the folder that holds sop/ (default: $MEGALO_DATA)",
    )
    parser.add_argument("--only", default="", help="take only files whose name holds this text")
    parser.add_argument("--every", type=int, default=1, help="take only every n-th file")
    default = HERE.parent.parent / "build" / "tools" / "megalo"
    parser.add_argument("--megalo", type=Path, default=default, help="the megalo command")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each file")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--wrapper", default="", help="a prefix for each run, such as 'nice -n 5'")
    arguments = parser.parse_args()
    if arguments.data is None:
        parser.error("give --data, or set MEGALO_DATA")
    if not arguments.megalo.is_file():
        parser.error(f"{arguments.megalo} does not exist: build it, or give --megalo")
    return arguments


def main() -> None:
    arguments, bounds = parse(), read_bounds()
    names = [name for name in bounds if arguments.only in name][:: arguments.every]
    matched = beaten = proven = sums_proven = 0
    for name in names:
        answer, known = solve(arguments, arguments.data / name), bounds[name]
        if answer["lower_bound"] > known:
            raise SystemExit(f"{name}: the bound {answer['lower_bound']} is above a known route.")
        matched += answer["cost"] <= known
        beaten += answer["cost"] < known
        proven += answer["status"] == "optimal"
        sums_proven += answer["status"] == "optimal" and answer["stop"] == "finished"
        print(
            f"{name:18} known {known:6g}  cost {answer['cost']:6g}"
            f"  bound {answer['lower_bound']:6g}"
            f"  sum {answer['sum']:7g}  {answer['stop']} after {answer['seconds']:.2f} s",
            flush=True,
        )
    print(
        f"{len(names)} files: {matched} at the known value or below, of which {beaten} below; "
        f"{proven} proven, and {sums_proven} with their sum"
    )


if __name__ == "__main__":
    main()
