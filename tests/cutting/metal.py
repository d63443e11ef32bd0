"""Judges a plan by the metal that it leaves: its kerf is taken from a plate, move by move."""

import itertools

import shapely
from shapely import LineString, Point
from shapely.ops import substring

SLACK = 0.02  # mm, for the drawing's tolerance and flattened arcs
RUN_IN = 5  # mm or kerfs, for which a cut may go on after its kerf has met another


def kerf_of(line, kerf):
    return line.buffer(max(kerf, SLACK) / 2 + 1e-3, quad_segs=12)


class Plate:
    """What is held hangs together with the edge of a plate that is larger than the plan."""

    def __init__(self, cuts, kerf):
        self.kerf, self.loose = kerf, []
        self.held = shapely.MultiLineString([cut.line() for cut in cuts]).envelope.buffer(30, 1)

    def cut(self, line):
        removed = kerf_of(line, self.kerf)
        pieces = sorted(
            shapely.get_parts(self.held.difference(removed)), key=lambda p: p.envelope.area
        )
        self.held = pieces.pop()
        touched = [piece for piece in self.loose if piece.intersects(removed)]
        self.loose = [piece for piece in self.loose if not piece.intersects(removed)]
        pieces += [p for piece in touched for p in shapely.get_parts(piece.difference(removed))]
        self.loose += [piece for piece in pieces if not self.is_crumb(piece)]

    def is_crumb(self, piece):
        return piece.buffer(-max(self.kerf, 0.2) / 2).is_empty

    def is_in_loose_metal(self, place):
        """Where three kerfs cross, a line may graze the tip of a piece."""
        swept = place.buffer(max(self.kerf, SLACK) / 2, quad_segs=4)
        most = min(swept.area / 10, max(self.kerf, SLACK) ** 2)
        near = [piece for piece in self.loose if piece.intersects(swept)]
        return any(piece.intersection(swept).area > most for piece in near)

    def piece_at(self, point):
        return next(piece for piece in [*self.loose, self.held] if piece.contains(point))


def cut_out(plan, kerf):
    """The plate after the plan. Nothing may be pierced or cut in loose metal on the way."""
    plate = Plate(plan.cuts, kerf)
    for number, (cut, told) in enumerate(zip(plan.cuts, plan.report["cuts"], strict=True)):
        line = cut.line()
        assert not plate.is_in_loose_metal(Point(cut.ends[0])), f"cut {number} pierces loose metal"
        checked = max(line.length - told["lead_out"] - RUN_IN * max(1, kerf + 0.1), 0)
        stops = [checked * i / 4 for i in range(5)]
        for start, end in itertools.pairwise(stops):
            stretch = substring(line, start, end)
            assert not plate.is_in_loose_metal(stretch), f"cut {number} is loose near {stretch}"
            plate.cut(stretch)
        if checked > 0:
            ahead = line.interpolate(checked + min(kerf, 1))
            assert not plate.is_in_loose_metal(ahead), f"cut {number} ends loose at {ahead}"
        plate.cut(substring(line, checked, line.length))
    return plate


def path_of(cut, told):
    """Without its leads."""
    return cut.line(told["lead_in"] > 0, len(cut.moves) - (told["lead_out"] > 0))


def twice_cut(plan):
    """The longest stretch that two cuts both follow."""
    paths = [path_of(*pair) for pair in zip(plan.cuts, plan.report["cuts"], strict=True)]
    longest = 0
    for i, k in shapely.STRtree(paths).query(paths, "dwithin", SLACK).T:
        if i < k:
            common = paths[i].intersection(paths[k].buffer(SLACK / 2))
            lines = [part for part in shapely.get_parts(common) if part.length > 0]
            merged = shapely.line_merge(shapely.MultiLineString(lines)) if lines else LineString()
            longest = max([longest, *(line.length for line in shapely.get_parts(merged))])
    return longest


def common_lines(parts):
    """For each part, the lines that it shares with the others."""
    lines = [[] for _ in parts]
    for i, k in shapely.STRtree(parts).query(parts, "dwithin", SLACK / 2).T:
        if i != k:
            common = parts[i].boundary.intersection(parts[k].buffer(SLACK / 4))
            lines[i] += [line for line in shapely.get_parts(common) if line.length > 0]
    return [shapely.line_merge(shapely.MultiLineString(own)) if own else None for own in lines]


def check_part(piece, part, common, kerf):
    """It is as drawn, less half a kerf along its common lines, but for what a round tool does."""
    due = part
    if common is not None and kerf > 0:
        # The tool must also get from the end of a common line out into the scrap.
        due = part.difference(common.buffer(kerf / 2))
        ends = common.boundary.buffer(RUN_IN * max(kerf, 1))
        due = due.difference(ends.intersection(part.boundary.buffer(0.55 * kerf)))
    missing = due.buffer(-SLACK).difference(piece)
    assert missing.area < 1e-4, f"{missing.area} mm2 is lost at {missing.centroid}"
    reachable = part.buffer(kerf / 2 + SLACK).buffer(-kerf / 2 + SLACK + kerf / 30)
    extra = piece.difference(reachable)
    assert extra.area < 1e-4, f"{extra.area} mm2 is left on at {extra.centroid}"
    return due


def check(plan, parts, kerf):
    """All that must hold of a plan that cuts out `parts`. Returns their pieces."""
    plate = cut_out(plan, kerf)
    pieces = []
    for part, common in zip(parts, common_lines(parts), strict=True):
        pieces.append(plate.piece_at(part.buffer(-kerf / 2 - SLACK).representative_point()))
        assert pieces[-1] is not plate.held, f"the part at {part.centroid} is not cut out"
        check_part(pieces[-1], part, common, kerf)
    assert twice_cut(plan) < max(kerf, 1)
    return pieces


def size_of(piece):
    left, bottom, right, top = piece.bounds
    return right - left, top - bottom
