"""The plan's braced wall lines as the code measures them: how far each runs, and how far it is from the next."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ..plan.lines import LINE_OFFSET_FT, Line
from ..plan.outline import WALL_THICKNESS_FT
from ..plan.plan import Plan, PlanBlock, Story
from ..plan.spans import Span, merged, overlap, without
from ..plan.walls import PlanWall
from ..walls.wall import ROUNDED_FT

LONGEST_DIAGONAL_FT = 8.0  # R602.10.1.4
MOSTLY_ALONG, PARTLY_ALONG = 0.72, 0.49  # cosines: under 45 degrees, and up to 60
Point = tuple[float, float]


@dataclass(frozen=True)
class CodeLine:
    """Positions along it are the coordinate of its axis, or on an angled line the distance from its wall's start."""

    story: Story = field(repr=False)
    axis: int | None
    origin: Point
    direction: Point
    walls: tuple[PlanWall, ...]
    span: Span
    label: str | None = None
    open_ends: tuple[float, ...] = ()  # where it meets nothing
    spacing: float | None = None  # to the farther neighbour
    parallel: int = 0  # lines in its direction, itself included
    blocks: tuple[PlanBlock, ...] = ()  # whose load it shares

    @property
    def name(self) -> str:
        return self.label or ", ".join(dict.fromkeys(self.wall_names))

    @property
    def wall_names(self) -> list[str]:
        return [name for wall in self.walls for name in wall.names]

    @property
    def length(self) -> float:
        return self.span[1] - self.span[0]

    @property
    def above(self) -> int:
        stories = [*(wall.above for wall in self.walls), *(block.stories - self.story.number for block in self.blocks)]
        return max(stories, default=0)

    def along(self, point: Sequence[float]) -> float:
        return (point[0] - self.origin[0]) * self.direction[0] + (point[1] - self.origin[1]) * self.direction[1]

    def aside(self, point: Sequence[float]) -> float:
        return (point[1] - self.origin[1]) * self.direction[0] - (point[0] - self.origin[0]) * self.direction[1]

    def point_at(self, position: float) -> Point:
        return self.origin[0] + position * self.direction[0], self.origin[1] + position * self.direction[1]

    def span_of(self, wall: PlanWall, part: Span | None = None) -> Span:
        """Of a wall, or of a part of it, as projected on the line."""
        low, high = sorted(self.along(wall.point_at(at)) for at in part or (0.0, wall.length))
        return low, high

    def reach(self, axis: int) -> Span:
        low, high = sorted(self.point_at(end)[axis] for end in self.span)
        return low, high


def _touch(a: PlanWall, b: PlanWall) -> bool:
    return any(math.dist(p, q) <= WALL_THICKNESS_FT + ROUNDED_FT for p in (a.start, a.end) for q in (b.start, b.end))


def _covering(spans: Sequence[Span]) -> Span:
    return min(low for low, _ in spans), max(high for _, high in spans)


def _on_axis(story: Story, line: Line) -> Iterator[CodeLine]:
    """Walls on the two sides of a court are on two lines, unless the user drew one."""
    direction = (1.0 - line.axis, float(line.axis))
    whole = CodeLine(
        story,
        line.axis,
        (line.offset, 0.0) if line.axis else (0.0, line.offset),
        direction,
        line.walls,
        (0, 0),
        line.label,
    )
    spans = merged([*map(whole.span_of, line.walls), *filter(None, [line.drawn])])
    parts = spans[:1]
    for (_, before), span in pairwise(spans):
        x, y = whole.point_at((before + span[0]) / 2)
        sides = [(x + way * direction[1], y + way * direction[0]) for way in (-LINE_OFFSET_FT, -1, 1, LINE_OFFSET_FT)]
        if span[0] - before > LINE_OFFSET_FT and not line.drawn and not any(map(story.is_indoors, sides)):
            parts.append(span)
        else:
            parts[-1] = (parts[-1][0], span[1])
    for part in parts:
        yield replace(whole, walls=tuple(w for w in line.walls if overlap(whole.span_of(w), part) > 0), span=part)


def _with_diagonals(story: Story, lines: list[CodeLine]) -> list[CodeLine]:
    """A short one runs on the lines that it touches to their projected corner, and its panels count for one of them."""
    plain, angled = list(lines), []
    for wall in (wall for wall in story.walls if wall.axis is None and not wall.is_partition):
        met = [i for i, line in enumerate(plain) if any(_touch(wall, other) for other in line.walls)]
        if met and wall.length <= LONGEST_DIAGONAL_FT + ROUNDED_FT:
            projected = {i: plain[i].span_of(wall) for i in met}
            own = max(
                met,
                key=lambda i: (round(overlap(projected[i], projected[i]), 1), round(plain[i].length, 1), plain[i].name),
            )
            for i in met:
                walls = (*lines[i].walls, *[wall] * (i == own))
                lines[i] = replace(lines[i], walls=walls, span=_covering([lines[i].span, projected[i]]))
        elif story.is_outer(wall) or (wall.length > LONGEST_DIAGONAL_FT and wall.braced != 0):
            angled.append(CodeLine(story, None, wall.start, wall.direction, (wall,), (0.0, wall.length)))
    return lines + angled


def _crossing(line: CodeLine, start: Point, end: Point, within: float) -> float | None:
    """Where it meets the straight between two points, which may fall short of it by `within`."""
    a, b = line.aside(start), line.aside(end)
    if abs(a - b) < 0.1 * math.dist(start, end) or (a * b > 0 and min(abs(a), abs(b)) > within):
        return None
    return line.along(start) + (line.along(end) - line.along(start)) * min(1.0, max(0.0, a / (a - b)))


def _run_on(line: CodeLine, lines: Sequence[CodeLine], outer: Sequence[PlanWall], loosely: bool) -> CodeLine:
    """Each end goes on to the first crossing line or outer wall (R602.10.1.1).

    A bare frame may have only its braced parts drawn, so there a line also meets those that stop short of it.
    """
    if line.axis is None:
        return line

    def crossings(within: float) -> list[float]:
        found = (
            _crossing(line, other.point_at(other.span[0]), other.point_at(other.span[1]), within) for other in lines
        )
        return [at for at in found if at is not None]

    walls = [
        at
        for wall in outer
        if (at := _crossing(line, wall.start, wall.end, WALL_THICKNESS_FT + ROUNDED_FT)) is not None
    ]
    near, every = crossings(LINE_OFFSET_FT + ROUNDED_FT), crossings(math.inf) if loosely else []
    ends, loose = [], []
    for way, end in zip((-1, 1), line.span, strict=True):
        beyond = [
            [gap for at in places if (gap := way * (at - end)) >= -slack - ROUNDED_FT]
            for places, slack in ((walls, WALL_THICKNESS_FT), (near, LINE_OFFSET_FT), (every, LINE_OFFSET_FT))
        ]
        gaps = beyond[0] + beyond[1] or beyond[2]
        ends.append(end + way * max(0.0, min(gaps, default=0.0)))
        loose += [end] * (not gaps)
    return replace(line, span=(ends[0], ends[1]), open_ends=tuple(loose))


def _gaps(line: CodeLine, lines: Sequence[CodeLine], axis: int) -> list[float]:
    """On each side, the distance to the farthest line that is the next one, indoors, along some part of this one."""
    across, gaps = line.reach(1 - axis), []
    for way in (-1, 1):

        def distance(other: CodeLine, way: int = way) -> float:
            return max(way * (theirs - ours) for theirs in other.reach(1 - axis) for ours in across)

        middle, left, gap = sum(across) / 2, [line.reach(axis)], 0.0
        beside = (o for o in lines if o.axis != 1 - axis and way * (sum(o.reach(1 - axis)) / 2 - middle) > ROUNDED_FT)
        for other in sorted(beside, key=lambda other: round(distance(other), 2)):
            low, high = other.reach(axis)
            shared = [(max(a, low), min(b, high)) for a, b in left if overlap((a, b), (low, high)) > WALL_THICKNESS_FT]
            between = (middle + sum(other.reach(1 - axis)) / 2) / 2
            if any(
                line.story.is_indoors((a + s * (b - a), between)[:: 1 - 2 * axis])
                for a, b in shared
                for s in (0.1, 0.5, 0.9)
            ):
                gap = distance(other)
            if shared:
                left = without(left, [(low - LINE_OFFSET_FT, high + LINE_OFFSET_FT)])
        gaps.append(gap)
    return gaps


def _counts_along(angled: CodeLine, axis: int) -> bool:
    """Whether it is one of the lines in that direction. A cut corner is not."""
    share, (low, high) = abs(angled.direction[axis]), angled.reach(axis)
    least = MOSTLY_ALONG if angled.story.is_outer(angled.walls[0]) else PARTLY_ALONG
    return share > least or high - low > angled.story.box.size[axis] / 2 + ROUNDED_FT


def _spaced(plan: Plan, line: CodeLine, lines: Sequence[CodeLine]) -> CodeLine:
    """An angled line takes the worse of both axes."""
    spacings, counts, blocks = [], [], {}
    for axis in (0, 1) if line.axis is None else (line.axis,):
        (low, high), (below, over) = line.reach(1 - axis), _gaps(line, lines, axis)
        offsets = {round(other.origin[1 - axis], 2) for other in lines if other.axis == axis}
        apart = [abs(offset - low) for offset in offsets if abs(offset - low) > ROUNDED_FT]
        if not (below or over) and apart and line.axis is not None:  # nothing faces it, so take the worst
            below = over = max(apart)
        spacings.append(max(below, over))
        angled = sum(other is line or _counts_along(other, axis) for other in lines if other.axis is None)
        counts.append(max(len(offsets) + angled, 2 if below or over else 1))
        strip = [line.reach(axis), (low - below / 2, high + over / 2)][:: 1 - 2 * axis]
        for block in plan.blocks:
            if block.stories >= line.story.number and all(
                overlap(block.box.span(a), strip[a]) > WALL_THICKNESS_FT for a in (0, 1)
            ):
                blocks[block.name] = block
    return replace(line, spacing=max(spacings) or None, parallel=max(counts), blocks=tuple(blocks.values()))


def code_lines(plan: Plan, story: Story) -> list[CodeLine]:
    lines = _with_diagonals(story, [part for along in story.lines for line in along for part in _on_axis(story, line)])
    outer = [wall for wall in story.walls if story.is_outer(wall)]
    lines = [_run_on(line, lines, outer, not plan.house.as_built) for line in lines]
    seen: Counter[str] = Counter()
    for index, line in enumerate(lines):  # a wall that was cut may be on two
        seen[line.name] += 1
        lines[index] = line if seen[line.name] == 1 else replace(line, label=f"{line.name} ({seen[line.name]})")
    return [_spaced(plan, line, lines) for line in lines]
