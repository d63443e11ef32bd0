#!/usr/bin/env python3
"""Measures how many files are proven within a time limit, how soon, and the gaps of the rest."""

import argparse
import math
import sys
from statistics import median

from benchmark_files import File, add_file_arguments, chosen_files
from solvers import Limits, Result, add_solver_arguments, bench_of


def gap(result: Result) -> float:
    """In per cent of the bound, which is the stricter way to state it."""
    if result.cost is None or not result.lower_bound:
        return math.inf
    return 100 * (result.cost / result.lower_bound - 1)


def fault(file: File, result: Result) -> str:
    """How a result contradicts known.tsv, or nothing."""
    if file.best is None:
        return ""
    if result.lower_bound is not None and result.lower_bound > file.best * (1 + 1e-9):
        return f"the bound {result.lower_bound:.10g} is above the known route of {file.best:.10g}"
    if file.proven and result.cost is not None and result.cost < file.best * (1 - 1e-9):
        return f"the cost {result.cost:.10g} is below the proven {file.best:.10g}"
    return ""


def describe(result: Result) -> str:
    cost = "-" if result.cost is None else f"{result.cost:.10g}"
    bound = "-" if result.lower_bound is None else f"{result.lower_bound:.8g}"
    outcome = "proven" if result.proven else f"{gap(result):.2f}%"
    return f"{cost:>10}{bound:>10}{outcome:>9}{result.seconds:8.2f}"


def summary(runs: list[tuple[File, Result]]) -> str:
    times = [result.seconds for _, result in runs if result.proven]
    gaps = [gap(result) for _, result in runs if not result.proven]
    parts = [f"{len(times)} of {len(runs)} proven"]
    if times:
        parts.append(f"proofs took a median of {median(times):.2f} s, at most {max(times):.2f} s")
    if gaps:
        parts.append(f"the other gaps have a median of {median(gaps):.2f}%")
        parts.append(f"the largest is {max(gaps):.2f}%")
    better = sum(r.cost < f.best for f, r in runs if r.cost is not None and f.best is not None)
    parts.append(f"{better} routes are better than the known ones")
    return "; ".join(parts)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_file_arguments(parser)
    add_solver_arguments(parser, seconds=60)
    parser.add_argument("--every", type=int, default=1, help="take only every n-th of the files")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    files = chosen_files(arguments)[:: max(1, arguments.every)]
    if not files:
        parser.error("there is nothing to run")
    bench = bench_of(arguments)
    limits = Limits(arguments.time_limit, arguments.threads, arguments.seed)
    runs: dict[str, list[tuple[File, Result]]] = {name: [] for name in ["megalo", *arguments.peer]}

    print(f"{'file':28}{'N':>4}{'known':>10}  {'solver':8}", end="")
    print(f"{'cost':>10}{'bound':>10}{'gap':>9}{'seconds':>8}")
    for file in files:
        for solver, results in runs.items():
            result = (
                bench.solve(file.path, limits, arguments.method)
                if solver == "megalo"
                else bench.solve_with_peer(solver, file.path, limits)
            )
            results.append((file, result))
            known = "" if file.best is None else f"{file.best:.10g}"
            label = solver.partition("=")[0]
            row = f"{file.name:28}{file.megalopolises:4}{known:>10}  {label:8}{describe(result)}"
            note = result.note if result.cost is None else ""
            print(row, fault(file, result) or note, flush=True)
    for solver, results in runs.items():
        print(f"{solver}: {summary(results)}")
    return 1 if any(fault(file, result) for file, result in runs["megalo"]) else 0


if __name__ == "__main__":
    sys.exit(main())
