"""Runs `megalo cut`, and follows its G-code as a controller would."""

import json
import math
import re
from dataclasses import dataclass, field
from pathlib import Path

import plans

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"
NEST = ROOT / "examples" / "data" / "nest.dxf"


@dataclass
class Burn:
    """From a switch-on to a switch-off, in mm."""

    before: list  # The lines since the last burn, but for comments.
    lines: list
    points: list  # Along its path.
    ends: list  # Of each move, after the pierce point: its number among the points.
    feeds: set = field(default_factory=set)


@dataclass
class Program:
    report: dict
    text: str
    burns: list
    after: list  # The lines after the last burn.
    end: tuple

    def kinds(self):
        return [warning["kind"] for warning in self.report["warnings"]]

    def points(self):
        return [point for burn in self.burns for point in burn.points]


def follow(text):
    burns, idle, burn, at, unit, feed = [], [], None, None, 1, None
    for line in filter(None, re.sub(r"\(.*\)", "", text).splitlines()):
        words = {w[0]: float(w[1:]) for w in reversed(re.findall(r"[A-Z]-?[\d.]+", line))}
        unit = {20: 25.4, 21: 1}.get(words.get("G"), unit)
        feed = unit * words["F"] if "F" in words else feed
        if words.get("M") in (3, 4):
            assert burn is None
            burn = Burn(idle, [], [at], [0])
            burns.append(burn)
        (burn.lines if burn else idle).append(line)
        if words.get("M") == 5 and burn:
            burn, idle = None, []
        if "X" in words:
            start, at = at, (unit * words["X"], unit * words["Y"])
            assert (words["G"] == 0) == (burn is None), line
            if words["G"] > 1:
                centre = (start[0] + unit * words["I"], start[1] + unit * words["J"])
                burn.points += plans.arc(start, at, centre, words["G"] == 2)
            elif burn:
                burn.points.append(at)
            if burn:
                burn.ends.append(len(burn.points) - 1)
                burn.feeds.add(feed)
    assert burn is None
    return burns, idle, at


def make(drawing, folder, *arguments, **settings):
    gcode = folder / "plan.nc"
    quickly = {"method": "heuristic", "work_limit": 1e6, "threads": 1}
    done = plans.run(drawing, "--json", *arguments, *plans.flags(gcode=gcode, **quickly | settings))
    text = gcode.read_text(encoding="ascii")
    return Program(json.loads(done.stdout), text, *follow(text))


def length(points):
    return sum(map(math.dist, points, points[1:]))
