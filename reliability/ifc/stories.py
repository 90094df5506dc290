"""Which levels are stories, and the walls that stand on each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ...common.errors import InputError
from .lines import FLOOR_DEPTH, HEADROOM, SLACK, Line, align, close_corners, enclosed, lines_of
from .model import Level
from .runs import Run, top_at

LEAST_STORY = 2.0
BELOW_GROUND = 1.5
BASEMENT = re.compile(r"basement|cellar|keller|untergescho|sous-sol|s[oó]tano|kelder|foundation|crawl", re.IGNORECASE)


@dataclass
class Story:
    level: Level
    lines: list[Line]
    floor: Any
    closed: bool
    eave: float  # over its level
    height: float


def _levels(stated: Sequence[Level], runs: Sequence[Run]) -> list[Level]:
    """Models also have levels for footings, sills and plates: of those close together, the one most walls start on."""
    feet, heads = np.array([run.heights for run in runs]).T
    lengths = np.array([run.length for run in runs])

    def starting(level: Level) -> float:
        return float(lengths @ ((abs(feet - level.z) <= FLOOR_DEPTH) & (heads > level.z + HEADROOM)))

    def rank(level: Level) -> tuple[bool, float, float]:
        """A story's walls may start on the foundation, just under its floor."""
        return bool(BASEMENT.search(level.name)), -round(starting(level), 2), -level.z

    found = [Level("", float(z), np.nan) for z in np.unique(feet.round(3))]
    found = [level for level in found if starting(level) > 0.1 * lengths.sum()]
    kept: list[Level] = []
    for levels in (stated, found):
        for level in sorted(levels, key=rank):
            walled = ((feet < level.z + FLOOR_DEPTH) & (heads > level.z + HEADROOM)).any()
            if walled and all(abs(level.z - other.z) >= LEAST_STORY for other in kept):
                kept.append(level)
    return sorted(kept, key=lambda level: level.z)


def _is_basement(level: Level, levels: Sequence[Level]) -> bool:
    has_ground = any(abs(each.elevation) < BELOW_GROUND for each in levels)
    return bool(BASEMENT.search(level.name)) or (has_ground and level.elevation <= -BELOW_GROUND)


def _eave(lines: Sequence[Line], floor: Any) -> float:
    """The top that half of the outer walls' length reaches."""
    edge = floor.boundary.buffer(SLACK)
    by_top = sorted(lines, key=lambda line: line.top)
    reached = np.cumsum([(line.shape & edge).length for line in by_top])
    return by_top[int(np.searchsorted(reached, reached[-1] / 2))].top


def _hull(lines: Sequence[Line]) -> Any:
    hull = shapely.MultiLineString([line.shape for line in lines]).convex_hull
    return hull.simplify(0.001).buffer(0.001, join_style="mitre")


def _is_tall(line: Line, level: Level) -> bool:
    tops = top_at(line.face, list(np.linspace(line.low, line.high, 11)[1:-1]))
    return bool(tops and np.quantile(tops, 0.75) >= level.z + HEADROOM and line.face.bounds[1] < level.z + HEADROOM)


def _called(level: Level) -> str:
    return f"level '{level.name}'" if level.name else "a level with no name"


def stories_of(stated: Sequence[Level], runs: Sequence[Run], left_out: list[str]) -> tuple[list[Story], float]:
    """From the lowest up, and the height of any knee walls over the last."""
    levels = _levels(stated, runs)
    standing: list[tuple[Level, list[Line]]] = []
    spoken_for: set[Run] = set()
    knee = 0.0
    for level, above in zip(levels, [*(each.z for each in levels[1:]), np.inf], strict=False):
        own = [run for run in runs if run.heights[0] < above - 0.05 and run.heights[1] > level.z + 0.05]
        # Not those that only reach into its floor, or hang from the next.
        own = [run for run in own if level.z - FLOOR_DEPTH < run.heights[0] or run.heights[1] > level.z + FLOOR_DEPTH]
        own = [run for run in own if run.heights[0] < above - FLOOR_DEPTH or run.heights[1] < above + FLOOR_DEPTH]
        lines = lines_of(own, level.z)
        if not standing and above < np.inf and _is_basement(level, levels):
            left_out.append(f"{_called(level)}, taken for a basement. If it stands clear of the ground, add it.")
            spoken_for.update(own)
            continue
        tall = [line for line in lines if _is_tall(line, level)]
        eave = _eave(lines, _hull(lines)) - level.z
        if standing and above == np.inf and (not tall or _eave(tall, _hull(tall)) - level.z < HEADROOM):
            knee = max(eave, 0.0)
            left_out.append(f"{_called(level)} and its walls, taken for an attic: its eaves are under head height.")
            spoken_for.update(own)
        elif tall:
            standing.append((level, tall))
            spoken_for.update(run for line in tall for run in line.runs)
    if not standing:
        raise InputError("no wall is as high as a story. Check the model's unit of length, and export it again.")
    for name in dict.fromkeys(run.solid.name for run in runs if run not in spoken_for):
        left_out.append(f"wall '{name}', which is as high as no story: a footing, a gable or a low wall.")
    align([line for _, lines in standing for line in lines])
    stories = []
    for level, lines in standing:
        close_corners(lines)
        floor = enclosed(lines)
        eave = _eave(lines, floor or _hull(lines)) - level.z
        above = next((each.z - level.z for each in levels if each.z > level.z), eave)
        stories.append(Story(level, lines, floor or _hull(lines), floor is not None, eave, above))
    return stories, knee
