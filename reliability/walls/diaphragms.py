"""How a floor shares load among its walls: as one rigid body or several, each with up to three freedoms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.frames import Array
from .house import Box, Diaphragm
from .wall import ROUNDED_FT, SAME_PLACE_FT

AXES = "xy"
Wall = Any  # as typed, or of a plan
SINGULAR = 0.02  # walls within about a degree of a mechanism count as one


class Line(NamedTuple):
    """The walls along one axis at one offset."""

    offset: float
    walls: tuple[Wall, ...]


@dataclass(frozen=True)
class Body:
    """Moves along x, along y and in rotation about the plan's centre, where `freedoms` has a one."""

    walls: tuple[Wall, ...]
    box: Box
    freedoms: tuple[int, int, int]
    tributary: tuple[float, float] | None = None
    shares: tuple[float, ...] = ()  # of each wall, where one that is midway between two lines holds both

    def _row(self, direction: Sequence[float], point: Sequence[float]) -> Array:
        # Rotation is scaled by the plan's radius, so that all three freedoms are lengths of like size.
        x, y = point[0] - self.box.centre[0], point[1] - self.box.centre[1]
        arm = (x * direction[1] - y * direction[0]) / (math.hypot(*self.box.size) / 2)
        return np.array([*direction, arm]) * self.freedoms

    @property
    def rows(self) -> Array:
        """Each wall's drift for a unit of each freedom."""
        return np.array([self._row(wall.direction, wall.midpoint) for wall in self.walls])

    def load(self, axis: int, low: float, high: float) -> Array:
        """The load from a unit force along `axis`, spread evenly between two offsets across it."""
        if not self.freedoms[axis]:
            return np.zeros(3)
        share = 1.0
        if self.tributary:
            share = max(0.0, min(high, self.tributary[1]) - max(low, self.tributary[0])) / (high - low)
        return share * self._row((1 - axis, axis), ((low + high) / 2,) * 2)

    def total_load(self, axis: int, low: Array, high: Array, sizes: Array) -> Array:
        """The sum of `load` over many strips, each with its force."""
        if self.tributary:
            sizes = (
                sizes
                * (np.minimum(high, self.tributary[1]) - np.maximum(low, self.tributary[0])).clip(0)
                / (high - low)
            )
        if not self.freedoms[axis] or abs(total := sizes.sum()) < 1e-12:
            return np.zeros(3)
        return total * self._row((1 - axis, axis), ((sizes * (low + high)).sum() / 2 / total,) * 2)


def wall_lines(walls: Sequence[Wall], axis: int) -> list[Line]:
    lines: list[Line] = []
    for wall in sorted((wall for wall in walls if wall.axis == axis), key=lambda wall: wall.midpoint[1 - axis]):
        if lines and wall.midpoint[1 - axis] - lines[-1].offset <= SAME_PLACE_FT:
            lines[-1] = Line(lines[-1].offset, (*lines[-1].walls, wall))
        else:
            lines.append(Line(wall.midpoint[1 - axis], (wall,)))
    return lines


def _lacks(walls: Sequence[Wall], across: str) -> InputError:
    names = ", ".join(f"'{wall.name}'" for wall in walls[:4]) + " and others" * (len(walls) > 4)
    return InputError(
        f"the plan cannot resist load {across}: it has only {names}. Add a braced wall in that direction."
    )


def _plate(walls: Sequence[Wall], box: Box) -> Body:
    body = Body(tuple(walls), box, (1, 1, 1))
    if np.linalg.matrix_rank(body.rows[:, :2], tol=SINGULAR) < 2:
        axis = walls[0].axis
        raise _lacks(walls, "across its walls, which are all parallel" if axis is None else f"along {AXES[1 - axis]}")
    if np.linalg.matrix_rank(body.rows, tol=SINGULAR) < 3:
        raise InputError("the plan cannot resist torsion: its wall lines all meet at one point. Add a wall off it.")
    return body


def _flexible(walls: Sequence[Wall], lines: Sequence[Line], box: Box, axis: int) -> list[Body]:
    """A wall that is on no line shares the drift of the nearest."""
    members = [[(wall, 1.0) for wall in line.walls] for line in lines]
    on_lines = {wall.name for line in lines for wall in line.walls}
    for wall in (wall for wall in walls if wall.axis == axis and wall.name not in on_lines):
        apart = [abs(wall.midpoint[1 - axis] - line.offset) for line in lines]
        nearest = [own for own, distance in zip(members, apart, strict=True) if distance <= min(apart) + ROUNDED_FT]
        for own in nearest:
            own.append((wall, 1 / len(nearest)))
    edges = [-math.inf, *((a.offset + b.offset) / 2 for a, b in pairwise(lines)), math.inf]
    return [
        Body(tuple(wall for wall, _ in own), box, (1 - axis, axis, 0), strip, tuple(share for _, share in own))
        for own, strip in zip(members, pairwise(edges), strict=True)
    ]


def rigid_bodies(
    walls: Sequence[Wall], box: Box, diaphragm: Diaphragm, braced_lines: Sequence[Sequence[Line]] | None = None
) -> list[Body]:
    """The separate equilibrium problems of one story. A flexible floor spans between `braced_lines`, by axis."""
    if not walls:
        raise InputError("no wall is braced. Give some a braced length above 0.")
    if diaphragm == "plate":
        return [_plate(walls, box)]
    if angled := [wall.name for wall in walls if wall.axis is None]:
        raise InputError(f"wall '{angled[0]}' is at an angle, which a {diaphragm} diaphragm cannot take. Use a plate.")
    bodies = []
    for axis in (0, 1):
        if not (lines := braced_lines[axis] if braced_lines else wall_lines(walls, axis)):
            raise _lacks(walls, f"along {AXES[axis]}")
        if diaphragm == "flexible":
            bodies += _flexible(walls, lines, box, axis)
        elif len(lines) < 2:
            raise InputError(f"a beam on one wall line along {AXES[axis]} cannot resist torsion. Add a second line.")
        else:
            bodies.append(Body(tuple(wall for line in lines for wall in line.walls), box, (1 - axis, axis, 1)))
    return bodies
