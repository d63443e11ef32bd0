#!/usr/bin/env python3
"""Measures the proofs and gaps on problems with loads: latency, draft limits and tardiness."""

import argparse
import json
import math
import os
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmark_files import File, read_known_lists
from proofs import describe, fault, gap, summary
from solvers import HERE, Result


@dataclass(frozen=True)
class Group:
    """The files of a folder within a range of sizes, and their time limit."""

    folder: str
    fewest: int
    most: int
    seconds: float


GROUPS = {
    "small-latency": Group("latency", 0, 75, 10),
    "large-latency": Group("latency", 95, 149, 60),
    "draft": Group("draft", 0, 10**9, 10),
    "tardiness": Group("tardiness", 0, 10**9, 2),
}


def run(command: list[str]) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if "{" not in done.stdout:
        raise SystemExit(f"{shlex.join(command)} failed: {done.stderr.strip()}")
    return done.stdout


def solve(arguments: argparse.Namespace, file: File, seconds: float) -> Result:
    """Runs megalo. A cost that `megalo check` does not confirm ends the benchmark."""
    megalo = str(arguments.megalo)
    options = ["--json", *(["--objective", "latency"] if file.folder == "latency" else [])]
    limits = ["--time-limit", str(seconds), "--threads", str(arguments.threads)]
    limits += ["--method", arguments.method, "--seed", str(arguments.seed)]
    text = run(
        [*shlex.split(arguments.wrapper), megalo, "solve", str(file.path), *options, *limits]
    )
    answer = json.loads(text)
    cost = answer["cost"]
    if cost is not None:
        with tempfile.TemporaryDirectory() as folder:
            route = Path(folder) / "route"
            nodes = "\n".join(map(str, answer["nodes"]))
            tour = f"TYPE : TOUR\nTOUR_SECTION\n{nodes}\n-1\nEOF\n"
            route.write_text(text if file.path.suffix == ".json" else tour, encoding="utf-8")
            checked = json.loads(run([megalo, "check", str(file.path), str(route), *options]))
        if not math.isclose(cost, checked["cost"], rel_tol=1e-9):
            raise SystemExit(f"{file.name}: megalo claims {cost}, but the check gives {checked}.")
    return Result(cost, answer["lower_bound"], answer["status"] == "optimal", answer["seconds"])


def conclusion(runs: list[tuple[File, Result]]) -> str:
    """Adds to the summary of proofs.py the figures that count every file."""
    gaps = [0 if result.proven else gap(result) for _, result in runs]
    at_best = sum(r.cost <= f.best for f, r in runs if r.cost is not None and f.best is not None)
    return f"{summary(runs)}; {at_best} at best or below; median gap of all {median(gaps):.2f}%"


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)} (default: all)")
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("MEGALO_DATA"),
        help="the folder that holds latency/, draft/ and tardiness/ (default: $MEGALO_DATA)",
    )
    parser.add_argument("--only", default="", help="take only files whose name holds this text")
    parser.add_argument("--every", type=int, default=1, help="take only every n-th of a group")
    default = HERE.parent.parent / "build" / "tools" / "megalo"
    parser.add_argument("--megalo", type=Path, default=default, help="the megalo command")
    parser.add_argument("--method", default="auto", help="megalo's method (default: auto)")
    parser.add_argument("--time-limit", type=float, help="seconds, in place of each group's own")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--wrapper", default="", help="a prefix for each run, such as 'nice -n 5'")
    arguments = parser.parse_args()
    for name in set(arguments.groups) - set(GROUPS):
        parser.error(f"{name} is no group")
    if arguments.data is None:
        parser.error("give --data, or set MEGALO_DATA")
    if not arguments.megalo.is_file():
        parser.error(f"{arguments.megalo} does not exist: build it, or give --megalo")
    return arguments


def main() -> int:
    arguments = parse()
    known = read_known_lists(arguments.data)
    faults = 0
    print(f"{'file':28}{'N':>4}{'known':>10}{'cost':>10}{'bound':>10}{'gap':>9}{'seconds':>8}")
    for name in arguments.groups or GROUPS:
        group = GROUPS[name]
        sizes = range(group.fewest, group.most + 1)
        files = [f for f in known if f.folder == group.folder and f.megalopolises in sizes]
        runs = []
        for file in [f for f in files if arguments.only in f.name][:: max(1, arguments.every)]:
            result = solve(arguments, file, arguments.time_limit or group.seconds)
            runs.append((file, result))
            faults += bool(fault(file, result))
            row = f"{file.name:28}{file.megalopolises:4}{file.best:10.10g}{describe(result)}"
            print(row, fault(file, result), flush=True)
        if runs:
            print(f"{name}: {conclusion(runs)}", flush=True)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
