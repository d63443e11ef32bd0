"""Benchmarks of the rules of the sheet: sheet_rules.py COMMAND lifts|proofs|rapids|scale [options]

lifts   The moves over loose parts that a dear lift removes, and the time that this costs.
proofs  How many sheets of up to 40 contours are proven with lifts, rigidity and the void rule.
rapids  How much longer travel takes with an acceleration, and what planning for it saves.
scale   Time and memory with all the rules, on a made-up sheet of 5,000 contours.

The public sheets are found through MEGALO_DATA. Needs the packages of tools/requirements.txt.
"""

import argparse
import math
import statistics
import tempfile
from pathlib import Path

import cutting

DEAR_LIFT = 10
RULES = ["--void-gap=20", "--rigidity=0.5", "--lift-time=2"]


def sheets(options, most=math.inf):
    return list(cutting.sheets(options, most))[options.first :: options.every]


def lifts(options):
    limit, pairs = f"--time-limit={options.limit or 2}", []
    for path in sheets(options):
        free = cutting.cut(options, path, limit)
        dear = cutting.cut(options, path, limit, f"--lift-time={DEAR_LIFT}")
        otherwise = dear["time"] - DEAR_LIFT * dear["lifts"]
        pairs.append(
            (len(free["cuts"]), free["lifts"], dear["lifts"], otherwise / free["time"] - 1)
        )
        print(
            f"{path.stem:12} {len(free['cuts']):3} cuts, {free['lifts']:2} crossings become "
            f"{dear['lifts']:2}, for {pairs[-1][3]:6.2%} more time",
            flush=True,
        )
    moves, before, after, extra = zip(*pairs, strict=True)
    print(
        f"{len(pairs)} sheets: {sum(before)} crossings ({sum(before) / sum(moves):.1%} of moves) "
        f"become {sum(after)}, for {statistics.mean(extra):.2%} more time "
        f"(at most {max(extra):.2%})"
    )


def proofs(options):
    reports = []
    for path in sheets(options, most=40):
        report = cutting.cut(options, path, *RULES, f"--time-limit={options.limit or 19}")
        reports.append(report)
        print(
            f"{path.stem:12} {len(report['cuts']):3} cuts {report['candidates']:4} candidates "
            f"{len(report['breaches']):2} breaches {report['lifts']:2} lifts {report['status']:9} "
            f"gap {report['gap']:7.3%} {report['seconds']:6.2f} s",
            flush=True,
        )
    seconds = [report["seconds"] for report in reports]
    print(
        f"{sum(report['status'] == 'optimal' for report in reports)} of {len(reports)} proven, "
        f"median {statistics.median(seconds):.2f} s, "
        f"widest gap {max(report['gap'] for report in reports):.2%}"
    )


def travel_seconds(report, acceleration, speed=10000 / 60):
    ramp = speed**2 / acceleration
    return sum(
        d / speed + speed / acceleration if d >= ramp else 2 * math.sqrt(d / acceleration)
        for d in (cut["travel"] for cut in report["cuts"])
    )


def rapids(options):
    limit, ratios, savings = f"--time-limit={options.limit or 1}", [], []
    for path in sheets(options):
        plain = cutting.cut(options, path, limit)
        true = cutting.cut(options, path, limit, "--acceleration=500")
        ratios.append(travel_seconds(plain, 500) / travel_seconds(plain, math.inf))
        savings.append(1 - travel_seconds(true, 500) / travel_seconds(plain, 500))
        print(
            f"{path.stem:12} {ratios[-1]:.2f} times as long, {savings[-1]:6.1%} saved", flush=True
        )
    print(
        f"{len(ratios)} sheets: travel takes {statistics.median(ratios):.2f} times as long "
        f"({min(ratios):.2f} to {max(ratios):.2f}); planning for it saves "
        f"{statistics.mean(savings):.1%} of that"
    )


def scale(options):
    limit = options.limit or 5
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cutting.write_large_sheet(folder / "a.dxf", 5000)
        outputs = [f"--gcode={folder / 'a.nc'}", f"--time-limit={limit}"]
        for flags in ([], RULES, [*RULES, "--acceleration=500"]):
            report = cutting.cut(options, folder / "a.dxf", *outputs, *flags)
            print(
                f"{len(report['cuts'])} cuts, limit {limit} s, {' '.join(flags) or 'no rules'}: "
                f"{report['seconds']:.2f} s, {report['megabytes']:.0f} MB, "
                f"travel {report['travel'] / 1000:.1f} m, {report['lifts']} lifts, "
                f"{len(report['breaches'])} breaches",
                flush=True,
            )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    benchmarks = {"lifts": lifts, "proofs": proofs, "rapids": rapids, "scale": scale}
    parser.add_argument("command", help="the megalo command")
    parser.add_argument("benchmark", choices=benchmarks)
    parser.add_argument("--limit", type=float, help="seconds for a sheet")
    parser.add_argument("--only", default="*", help="a pattern for the names of the sheets")
    parser.add_argument("--every", type=int, default=1, help="take only every so many sheets")
    parser.add_argument("--first", type=int, default=0, help="and start with this one")
    options, options.flags = parser.parse_known_args()  # Other flags go to megalo cut.
    benchmarks[options.benchmark](options)


if __name__ == "__main__":
    main()
