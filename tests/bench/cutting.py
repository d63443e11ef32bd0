"""Benchmarks of `megalo cut`: cutting.py COMMAND proofs|travel|scale|meeting [options]

proofs  How many of the public sheets of up to 40 contours are proven under the void rule.
travel  The travel saved against nearest-neighbour, inside-first ordering, on all of them.
scale   Time and memory from reading to writing, on made-up sheets of 5,000 and 50,000 contours.
meeting The same for grids of 5,000 parts with common lines, and for piles of concentric rings.

The public sheets are found through MEGALO_DATA. Needs the packages of tools/requirements.txt.
"""

import argparse
import itertools
import json
import math
import os
import random
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]
sys.path[:0] = [str(ROOT / "tests" / "cutting"), str(ROOT / "examples" / "data")]

import make_nest  # noqa: E402


def cut(options, drawing, *flags):
    """The report, with the wall seconds and the peak megabytes of the process."""
    command = [*shlex.split(options.command), "cut", drawing, "--json", *flags, *options.flags]
    started = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    wall = time.monotonic() - started
    return json.loads(output) | {"wall": wall, "megabytes": usage.ru_maxrss / 1024}


def sheets(options, most=math.inf):
    for path in sorted(Path(os.environ["MEGALO_DATA"], "sheets").glob(f"{options.only}.dxf")):
        if path.read_text(encoding="ascii").count("SEQEND") - 1 <= most:
            yield path


def proofs(options):
    reports = []
    for path in sheets(options, most=40):
        report = cut(options, path, "--void-gap=20", f"--time-limit={options.limit or 19}")
        reports.append(report)
        print(
            f"{path.stem:12} {len(report['cuts']):3} cuts {report['candidates']:4} candidates "
            f"{len(report['breaches']):2} breaches {report['status']:9} "
            f"gap {report['gap']:7.3%} {report['seconds']:6.2f} s",
            flush=True,
        )
    for label, breached in (("obey the rule", False), ("cannot obey it", True)):
        group = [report for report in reports if bool(report["breaches"]) == breached]
        seconds = [report["seconds"] for report in group] or [math.nan]
        print(
            f"{len(group)} {label}: {sum(r['status'] == 'optimal' for r in group)} proven, "
            f"median {statistics.median(seconds):.2f} s, longest {max(seconds):.2f} s"
        )


def nearest_neighbour_travel(path):
    """Goes to the nearest point of any contour that has nothing left inside it."""
    # Imported late, as a child's peak memory counts that of the process that started it.
    import drawings
    import plans
    import shapely

    nest = plans.Nest(drawings.read(path)[0])
    rims = [polygon.exterior.simplify(0.05) for polygon in nest.polygons]
    left, at, travel = set(range(len(rims))), shapely.Point(0, 0), 0
    while left:
        ready = sorted(left.difference(*(nest.around[contour] for contour in left)))
        chosen = ready[shapely.distance(at, [rims[contour] for contour in ready]).argmin()]
        move = shapely.shortest_line(at, rims[chosen])
        at, travel = shapely.Point(move.coords[1]), travel + move.length
        left.remove(chosen)
    return travel


def travel(options):
    on_the_line = ["--kerf=0", "--lead-in=0", "--lead-out=0"]
    savings, drawn = [], []
    for path in sheets(options):
        report = cut(options, path, *on_the_line, f"--time-limit={options.limit or 1}")
        savings.append(1 - report["travel"] / nearest_neighbour_travel(path))
        drawn.append(report["saved_travel"] / report["drawn_travel"])
        print(f"{path.stem:12} {len(report['cuts']):3} cuts, {savings[-1]:6.1%} less", flush=True)
    print(
        f"{len(savings)} sheets: {statistics.mean(savings):.1%} less travel than nearest neighbour "
        f"(from {min(savings):.1%} to {max(savings):.1%}), "
        f"{statistics.mean(drawn):.1%} less than the drawing's order"
    )


def write_large_sheet(path, count):
    """Copies of the example nest, turned at random, with the parts in no order."""
    rng, nest = random.Random(1), make_nest.nest()
    copies = math.ceil(count / sum(map(len, nest)))
    columns = math.ceil(math.sqrt(copies / 2))
    places = []
    for copy in range(copies):
        x, y, turned = 1000 * (copy % columns), 525 * (copy // columns), rng.randrange(2)
        places += [(part, x + 1000 * turned, y + 525 * turned, 180 * turned) for part in nest]
    rng.shuffle(places)
    with path.open("w", encoding="ascii") as file:
        file.write("0\nSECTION\n2\nENTITIES\n")
        for place in places:
            file.writelines(make_nest.polyline("0", c) for c in make_nest.placed(*place))
        file.write("0\nENDSEC\n0\nEOF\n")


def scale(options):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for count in (5000, 50000):
            limit = (options.limit or 1) * count / 5000
            write_large_sheet(folder / "a.dxf", count)
            outputs = [f"--gcode={folder / 'a.nc'}", f"--svg={folder / 'a.svg'}"]
            report = cut(options, folder / "a.dxf", f"--time-limit={limit}", *outputs)
            print(
                f"{len(report['cuts'])} cuts, limit {limit} s: {report['wall']:.2f} s, "
                f"{report['megabytes']:.0f} MB, travel {report['travel'] / 1000:.1f} m, "
                f"{len(report['breaches'])} breaches"
            )


def grid(gap):
    for x, y in itertools.product(range(100), range(50)):
        left, bottom = 10 + (50 + gap) * x, 10 + (30 + gap) * y
        yield [(left + u, bottom + v, 0) for u, v in ((0, 0), (50, 0), (50, 30), (0, 30))]


def rings(count):
    for radius in range(5, 5 + 4 * count, 4):
        yield [(radius, 0, 1), (-radius, 0, 1)]


def meeting(options):
    drawings = {
        "grid, one kerf apart": grid(1.5),
        "grid, touching": grid(0),
        "4,000 rings": rings(4000),
        "10,000 rings": rings(10000),
    }
    with tempfile.TemporaryDirectory() as name:
        drawing, gcode = Path(name, "a.dxf"), Path(name, "a.nc")
        for label, contours in drawings.items():
            entities = "".join(make_nest.polyline("0", contour) for contour in contours)
            drawing.write_text(f"0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n", "ascii")
            flags = ["--kerf=1.5", f"--time-limit={options.limit or 1}", f"--gcode={gcode}"]
            report = cut(options, drawing, "--sheet=none", *flags)
            print(
                f"{label}: {report['wall']:.2f} s, {report['megabytes']:.0f} MB, "
                f"{report['pierces']} pierces, cut {report['cut_length'] / 1000:.1f} m, "
                f"gap {report['gap']:.1%}",
                flush=True,
            )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    benchmarks = {"proofs": proofs, "travel": travel, "scale": scale, "meeting": meeting}
    parser.add_argument("command", help="the megalo command")
    parser.add_argument("benchmark", choices=benchmarks)
    parser.add_argument("--limit", type=float, help="seconds for a sheet, or for 5,000 contours")
    parser.add_argument("--only", default="*", help="a pattern for the names of the sheets")
    options, options.flags = parser.parse_known_args()  # Other flags go to megalo cut.
    benchmarks[options.benchmark](options)


if __name__ == "__main__":
    main()
