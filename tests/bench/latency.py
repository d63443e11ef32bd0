#!/usr/bin/env python3
"""Measures how good routes are on costs that depend on the list, with LKH-3 beside megalo."""

import argparse
import json
import math
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from benchmark_files import File, read_known_lists
from list_proofs import run
from solvers import HERE, Result


@dataclass(frozen=True)
class Group:
    """The files of a folder with a range of nodes, and their time limit."""

    folder: str
    nodes: range
    seconds: float
    callback: tuple[str, ...] | None = None  # The last arguments of bench_latency.


ANY = range(10**9)
GROUPS = {
    "medium": Group("latency", range(150, 601), 10),
    "large": Group("latency", range(601, 10**9), 10),
    "callback": Group("latency", range(200, 451), 10, ()),
    "callback-alone": Group("latency", range(200, 451), 10, ("alone",)),
    "tardiness": Group("tardiness", ANY, 2),
    "small": Group("latency", range(151), 2),
    "draft": Group("draft", ANY, 2),
}


@dataclass(frozen=True)
class Runner:
    """Runs the solvers on one file. Each route is costed by `megalo check`."""

    arguments: argparse.Namespace
    file: File
    seconds: float
    folder: Path

    @property
    def objective(self) -> list[str]:
        return ["--objective", "latency"] if self.file.folder == "latency" else []

    def check(self, route: str) -> float:
        """Infinite if the route is not valid."""
        path = self.folder / "route"
        path.write_text(route, encoding="utf-8")
        command = [str(self.arguments.megalo), "check", str(self.file.path), str(path), "--json"]
        cost = json.loads(run([*command, *self.objective]))["cost"]
        return math.inf if cost is None else float(cost)

    def check_nodes(self, nodes: list[int]) -> float:
        return self.check("\n".join(map(str, nodes)))

    def megalo(self, callback: tuple[str, ...] | None) -> Result:
        arguments, path = self.arguments, str(self.file.path)
        values = [str(self.seconds), str(arguments.threads), str(arguments.seed), arguments.method]
        if callback is None:
            command = [str(arguments.megalo), "solve", path, "--json", *self.objective]
            flags = ["--time-limit", "--threads", "--seed", "--method"]
            command += [word for pair in zip(flags, values, strict=True) for word in pair]
        else:
            command = [str(arguments.bench_latency), path, *values, *callback]
        text = run([*shlex.split(arguments.wrapper), *command])
        answer = json.loads(text)
        if answer["cost"] is None:
            return Result(note=answer["status"])
        is_json = self.file.path.suffix == ".json"
        cost = self.check(text) if is_json else self.check_nodes(answer["nodes"])
        if not math.isclose(cost, answer["cost"], rel_tol=1e-9):
            raise SystemExit(f"{self.file.name}: megalo claims {answer['cost']}, but it is {cost}.")
        return Result(cost, proven=answer["status"] == "optimal", seconds=answer["seconds"])

    def lkh(self) -> Result:
        """LKH-3 calls latency with a return MLP. Its limit leaves out reading and preparing."""
        problem, tour, parameters = (self.folder / name for name in ("problem", "tour", "par"))
        text = self.file.path.read_text(encoding="utf-8")
        if self.file.folder == "latency":
            text = re.sub(r"^TYPE\s*:.*$", "TYPE : MLP", text, flags=re.MULTILINE)
        problem.write_text(text, encoding="utf-8")
        parameters.write_text(
            f"SPECIAL\nPROBLEM_FILE = {problem}\nTOUR_FILE = {tour}\nSEED = {self.arguments.seed}\n"
            f"TIME_LIMIT = {self.seconds}\nRUNS = 1\nMAX_TRIALS = 1000000000\nTRACE_LEVEL = 0\n",
            encoding="utf-8",
        )
        command = [*shlex.split(self.arguments.wrapper), str(self.arguments.lkh), str(parameters)]
        started = time.monotonic()
        subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
        seconds = time.monotonic() - started
        if not tour.is_file():
            return Result(note="no tour")
        words = tour.read_text(encoding="utf-8").partition("TOUR_SECTION")[2].split()
        nodes = [int(word) for word in words[: words.index("-1")]]
        # Its tour file does not always keep the direction of travel.
        cost = min(self.check_nodes(nodes), self.check_nodes(nodes[::-1]))
        return Result(cost, seconds=seconds) if cost < math.inf else Result(note="invalid tour")


def gap(file: File, cost: float) -> float:
    """In per cent of the best known value, or of 1 if that is 0."""
    return 100 * (cost - (file.best or 0)) / (file.best or 1)


def contradicts(file: File, result: Result) -> bool:
    if result.cost is None or file.best is None or result.cost == file.best:
        return False
    return file.proven if result.cost < file.best else result.proven


def describe(file: File, result: Result) -> str:
    if result.cost is None:
        return f"{result.note:>21}"
    return f"{result.cost:11.10g}{'*' if result.proven else ' '}{gap(file, result.cost):+8.3f}%"


def summary(runs: list[tuple[File, Result]]) -> str:
    gaps = [gap(file, result.cost) for file, result in runs if result.cost is not None]
    if not gaps:
        return f"no route in {len(runs)} runs"
    return (
        f"{len(gaps)} routes in {len(runs)} runs; {fmean(max(each, 0) for each in gaps):.3f}% "
        f"above best with no credit for beating it, {max(gaps):.3f}% at worst; "
        f"{sum(each == 0 for each in gaps)} at best and {sum(each < 0 for each in gaps)} below; "
        f"longest run {max(result.seconds for _, result in runs):.2f} s"
    )


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="+", choices=GROUPS)
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("MEGALO_DATA"),
        help="the folder that holds latency/, draft/ and tardiness/ (default: $MEGALO_DATA)",
    )
    parser.add_argument("--only", default="", help="take only files whose name matches this regex")
    parser.add_argument("--every", type=int, default=1, help="take only every n-th of a group")
    default = HERE.parent.parent / "build"
    parser.add_argument("--build", type=Path, default=default, help="the build folder")
    parser.add_argument("--lkh", type=Path, help="also run this LKH-3 binary, on one thread")
    parser.add_argument("--method", default="auto", help="megalo's method (default: auto)")
    parser.add_argument("--time-limit", type=float, help="seconds, in place of each group's own")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--wrapper", default="", help="a prefix for each run, such as 'nice -n 5'")
    arguments = parser.parse_args()
    if arguments.data is None:
        parser.error("give --data, or set MEGALO_DATA")
    arguments.megalo = arguments.build / "tools" / "megalo"
    arguments.bench_latency = arguments.build / "tests" / "bench" / "bench_latency"
    by_callback = any(GROUPS[name].callback is not None for name in arguments.groups)
    for program in (arguments.megalo, by_callback and arguments.bench_latency, arguments.lkh):
        if program and not program.is_file():
            parser.error(f"{program} does not exist")
    if arguments.lkh:
        arguments.lkh = arguments.lkh.resolve()
    return arguments


def measure(arguments: argparse.Namespace, name: str, known: list[File]) -> bool:
    """Runs one group, and says whether megalo's results were all sound."""
    group = GROUPS[name]
    files = [f for f in known if f.folder == group.folder and f.megalopolises + 1 in group.nodes]
    files = [f for f in files if re.search(arguments.only, f.name)][:: max(1, arguments.every)]
    with_lkh = arguments.lkh and group.folder != "tardiness"
    runs: dict[str, list[tuple[File, Result]]] = {"megalo": [], **({"LKH": []} if with_lkh else {})}
    print(f"{name:28}{'best':>11}", *(f"{solver:>21}" for solver in runs))
    for file in files:
        with tempfile.TemporaryDirectory() as folder:
            runner = Runner(arguments, file, arguments.time_limit or group.seconds, Path(folder))
            runs["megalo"].append((file, runner.megalo(group.callback)))
            if with_lkh:
                runs["LKH"].append((file, runner.lkh()))
        results = [each[-1][1] for each in runs.values()]
        fault = "contradicts the known value" if contradicts(file, results[0]) else ""
        columns = [describe(file, result) for result in results]
        print(f"{file.name:28}{file.best:11.10g}", *columns, fault, flush=True)
    for solver, each in runs.items():
        print(f"{name}, {solver}: {summary(each)}", flush=True)
    return all(r.cost is not None and not contradicts(f, r) for f, r in runs["megalo"])


def main() -> int:
    arguments = parse()
    known = read_known_lists(arguments.data)
    sound = [measure(arguments, name, known) for name in arguments.groups]
    return 0 if all(sound) else 1


if __name__ == "__main__":
    sys.exit(main())
