"""How a floor shares load among its walls: as one rigid body or several, each with up to three freedoms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.frames import Array
from .house import SAME_PLACE_FT, Box, Diaphragm, Wall

AXES = "xy"
SINGULAR = 0.02  # walls within about a degree of a mechanism count as one


class Line(NamedTuple):
    """A braced wall line: the walls along one axis at one offset."""

    offset: float
    walls: tuple[Wall, ...]


@dataclass(frozen=True)
class Body:
    """Moves along x, along y and in rotation about the plan's centre, where `freedoms` has a one."""

    walls: tuple[Wall, ...]
    box: Box
    freedoms: tuple[int, int, int]
    tributary: tuple[float, float] | None = None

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


def wall_lines(walls: Sequence[Wall], axis: int, within: float = SAME_PLACE_FT) -> list[Line]:
    lines: list[Line] = []
    for wall in sorted((wall for wall in walls if wall.axis == axis), key=lambda wall: wall.midpoint[1 - axis]):
        if lines and wall.midpoint[1 - axis] - lines[-1].offset <= within:
            lines[-1] = Line(lines[-1].offset, (*lines[-1].walls, wall))
        else:
            lines.append(Line(wall.midpoint[1 - axis], (wall,)))
    return lines


def _plate(walls: Sequence[Wall], box: Box) -> Body:
    body = Body(tuple(walls), box, (1, 1, 1))
    if np.linalg.matrix_rank(body.rows[:, :2], tol=SINGULAR) < 2:
        axis = walls[0].axis
        across = "across its walls, which are all parallel" if axis is None else f"along {AXES[1 - axis]}"
        raise InputError(f"the plan cannot resist load {across}. Add a braced wall in that direction.")
    if np.linalg.matrix_rank(body.rows, tol=SINGULAR) < 3:
        raise InputError("the plan cannot resist torsion: its wall lines all meet at one point. Add a wall off it.")
    return body


def rigid_bodies(walls: Sequence[Wall], box: Box, diaphragm: Diaphragm) -> list[Body]:
    """The separate equilibrium problems of one story."""
    if not walls:
        raise InputError("no wall is braced. Give some a braced length above 0.")
    if diaphragm == "plate":
        return [_plate(walls, box)]
    if angled := [wall.name for wall in walls if wall.axis is None]:
        raise InputError(f"wall '{angled[0]}' is at an angle, which a {diaphragm} diaphragm cannot take. Use a plate.")
    bodies = []
    for axis in (0, 1):
        lines = wall_lines(walls, axis)
        if not lines:
            raise InputError(f"the plan cannot resist load along {AXES[axis]}. Add a braced wall in that direction.")
        if diaphragm == "flexible":
            edges = [-math.inf, *((a.offset + b.offset) / 2 for a, b in pairwise(lines)), math.inf]
            strips = zip(lines, pairwise(edges), strict=True)
            bodies += [Body(line.walls, box, (1 - axis, axis, 0), strip) for line, strip in strips]
        elif len(lines) < 2:
            raise InputError(f"a beam on one wall line along {AXES[axis]} cannot resist torsion. Add a second line.")
        else:
            bodies.append(Body(tuple(wall for line in lines for wall in line.walls), box, (1 - axis, axis, 1)))
    return bodies
