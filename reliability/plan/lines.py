"""Braced wall lines, formed once for the code check and the flexible diaphragm alike."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from ..walls.wall import ROUNDED_FT
from .spans import Span, overlap, total
from .walls import PlanWall

LINE_OFFSET_FT = 4.0  # IRC R602.10.1.2


class Line(NamedTuple):
    axis: int
    offset: float
    walls: tuple[PlanWall, ...]
    drawn: Span | None = None  # how far it runs, if the user drew it
    label: str | None = None

    @property
    def name(self) -> str:
        return self.label or ", ".join(dict.fromkeys(name for wall in self.walls for name in wall.names))


def _mean_offset(walls: Sequence[PlanWall], axis: int) -> float:
    first = walls[0].midpoint[1 - axis]
    return first + sum((w.midpoint[1 - axis] - first) * w.length for w in walls) / sum(w.length for w in walls)


def _coarse(ft: float) -> float:
    """For ties. The odd shift keeps a drawing's eighths off the edge of rounding, where noise would settle them."""
    return round(ft + 0.00123, 2)


def _bracing(wall: PlanWall) -> float:
    return total(panel.span for panel in wall.sheathed()) + sum(stretch.braced or 0.0 for stretch in wall.stretches)


def found_lines(walls: Sequence[PlanWall], axis: int) -> list[Line]:
    """The longest run of wall anchors a line, which takes in all within 4 ft; and so on. Mirroring changes nothing."""
    rows: list[list[PlanWall]] = []
    for wall in sorted(
        (wall for wall in walls if wall.axis == axis), key=lambda wall: round(wall.midpoint[1 - axis], 3)
    ):
        if rows and wall.midpoint[1 - axis] - rows[-1][0].midpoint[1 - axis] <= ROUNDED_FT:
            rows[-1].append(wall)
        else:
            rows.append([wall])
    if not rows:
        return []
    offsets, lengths = [_mean_offset(row, axis) for row in rows], [sum(w.length for w in row) for row in rows]
    middle, balance = (offsets[0] + offsets[-1]) / 2, _mean_offset([wall for row in rows for wall in row], axis)

    def rank(row: int) -> tuple[list[float], str]:
        """Only by what a mirror keeps."""
        keys = lengths[row], abs(offsets[row] - middle), abs(offsets[row] - balance), sum(map(_bracing, rows[row]))
        return [-_coarse(key) for key in keys], min(name for wall in rows[row] for name in wall.names)

    anchors: list[int] = []
    for row in sorted(range(len(rows)), key=rank):
        if all(abs(offsets[row] - offsets[anchor]) > LINE_OFFSET_FT + ROUNDED_FT for anchor in anchors):
            anchors.append(row)
    lines = []
    for _, members in groupby(
        range(len(rows)), key=lambda row: min(anchors, key=lambda anchor: _coarse(abs(offsets[row] - offsets[anchor])))
    ):
        own = list(members)
        on_line = tuple(wall for row in own for wall in rows[row])
        most = max(_coarse(lengths[row]) for row in own)
        longest = _mean_offset([wall for row in own if _coarse(lengths[row]) == most for wall in rows[row]], axis)
        offset = min(max(longest, offsets[own[-1]] - LINE_OFFSET_FT), offsets[own[0]] + LINE_OFFSET_FT)
        lines.append(Line(axis, offset, on_line))
    return lines


def with_their_walls(lines: Sequence[Line], walls: Sequence[PlanWall], axis: int) -> list[Line]:
    """Each wall is on the nearest line that the user drew beside it, if one is within 4 ft."""
    members: list[list[PlanWall]] = [[] for _ in lines]
    for wall in (wall for wall in walls if wall.axis == axis):
        span = min(wall.start[axis], wall.end[axis]), max(wall.start[axis], wall.end[axis])
        near = [
            (_coarse(apart), line.label or "", index)
            for index, line in enumerate(lines)
            if (apart := abs(wall.midpoint[1 - axis] - line.offset)) <= LINE_OFFSET_FT + ROUNDED_FT
            and overlap(span, line.drawn or span) > 0
        ]
        if near:
            members[min(near)[2]].append(wall)
    named = (
        line._replace(walls=tuple(own), label=line.label or (None if own else f"{'yx'[axis]} = {line.offset:.4g} ft"))
        for line, own in zip(lines, members, strict=True)
    )
    return sorted(named, key=lambda line: line.offset)
