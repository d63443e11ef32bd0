#!/usr/bin/env python3
"""Measures how good routes are within a time limit, against known values and beside peers."""

import argparse
import sys
from dataclasses import dataclass, field
from statistics import fmean

from benchmark_files import PEER_COSTS, File, add_file_arguments, chosen_files
from solvers import Limits, Result, add_solver_arguments, bench_of


@dataclass
class Tally:
    """One solver's runs on all files."""

    runs: list[tuple[File, Result]] = field(default_factory=list)

    def summary(self) -> str:
        routed = [(file, result.cost) for file, result in self.runs if result.cost is not None]
        gaps = [gap(file, cost) for file, cost in routed if file.best]
        parts = [f"{len(routed)} valid routes in {len(self.runs)} runs"]
        if gaps:
            above = sum(cost > file.published for file, cost in routed if file.published)
            parts += [
                f"mean gap to best {fmean(gaps):.3f}%, worst {max(gaps):.3f}%",
                f"{fmean(max(each, 0) for each in gaps):.3f}% with no credit for beating best",
                f"{sum(each < 0 for each in gaps)} below best, {above} above published",
            ]
        versus = [cost - PEER_COSTS[file.name] for file, cost in routed if file.name in PEER_COSTS]
        if versus:
            parts.append(f"{sum(v <= 0 for v in versus)} of {len(versus)} match the peers' table")
        parts.append(f"longest run {max(result.seconds for _, result in self.runs):.3f} s")
        return "; ".join(parts)

    def failed(self) -> bool:
        return bool(self.faults()) or any(result.cost is None for _, result in self.runs)

    def faults(self) -> list[str]:
        """Results that contradict known.tsv."""
        return [
            f"{file.name}: {result.cost:.10g} contradicts the known {file.best:.10g}"
            for file, result in self.runs
            if result.cost is not None
            and file.best is not None
            and (file.proven if result.cost < file.best else result.proven)
            and result.cost != file.best
        ]


def gap(file: File, cost: float) -> float:
    return 100 * (cost / file.best - 1) if file.best else 0.0


def describe(file: File, results: list[Result]) -> str:
    costs = [result.cost for result in results if result.cost is not None]
    mean = f"{fmean(gap(file, cost) for cost in costs):+8.3f}%" if costs and file.best else " " * 9
    words = [
        f"({result.note})" if result.cost is None else f"{result.cost:.10g}" + "*" * result.proven
        for result in results
    ]
    return f"{mean}  {' '.join(words)}"


def improvement(short: Tally, long: Tally) -> str:
    """What longer runs of the same files and seeds save."""
    savings = [
        100 * (1 - later.cost / early.cost)
        for (_, early), (_, later) in zip(short.runs, long.runs, strict=True)
        if early.cost and later.cost is not None
    ]
    if not savings:
        return "no routes to compare"
    return f"improves the route by {fmean(savings):.2f}% on average, {max(savings):.2f}% at most"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_file_arguments(parser)
    add_solver_arguments(parser, seconds=5)
    parser.add_argument("--seeds", type=int, default=3, help="runs of each file (default: 3)")
    parser.add_argument(
        "--longer", type=float, metavar="SECONDS", help="run megalo again with this limit"
    )
    arguments = parser.parse_args()
    files = chosen_files(arguments)
    if not files or arguments.seeds < 1:
        parser.error("there is nothing to run")
    bench = bench_of(arguments)
    seeds = range(1, arguments.seeds + 1)
    own = ["megalo", "longer"] if arguments.longer else ["megalo"]
    tallies = {solver: Tally() for solver in [*own, *arguments.peer]}

    print(f"{'file':28}{'best':>10}  {'solver':8} mean gap  costs (* proven optimal)")
    for file in files:
        for solver, tally in tallies.items():
            seconds = arguments.longer if solver == "longer" else arguments.time_limit
            runs = [Limits(seconds, arguments.threads, seed) for seed in seeds]
            results = [
                bench.solve(file.path, limits, arguments.method)
                if solver in own
                else bench.solve_with_peer(solver, file.path, limits)
                for limits in runs
            ]
            tally.runs += [(file, result) for result in results]
            best = "" if file.best is None else f"{file.best:.10g}"
            label = solver.partition("=")[0]
            print(f"{file.name:28}{best:>10}  {label:8}{describe(file, results)}", flush=True)
    for solver, tally in tallies.items():
        print(f"{solver}: {tally.summary()}", *tally.faults(), sep="\n")
    if arguments.longer:
        print(f"{arguments.longer:g} s {improvement(tallies['megalo'], tallies['longer'])}")
    return 1 if any(tallies[solver].failed() for solver in own) else 0


if __name__ == "__main__":
    sys.exit(main())
