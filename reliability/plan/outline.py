"""What is indoors, judged from the walls alone."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...common.frames import Array
from ..walls.house import Box
from ..walls.wall import Straight

WALL_THICKNESS_FT = 0.5
GRID = 40


def distances(points: Array, ends: Array) -> Array:
    """(point, wall), from `ends` as (wall, end, axis)."""
    offset, run = points[:, None] - ends[:, 0], ends[:, 1] - ends[:, 0]
    along = ((offset * run).sum(axis=2) / (run * run).sum(axis=1)).clip(0, 1)
    return np.linalg.norm(offset - along[..., None] * run, axis=2)


class Outline:
    def __init__(self, walls: Sequence[Straight]) -> None:
        self.box, self.ends = (
            Box.around(walls),
            np.array([(wall.point_at(0), wall.point_at(wall.length)) for wall in walls]),
        )
        tips = self.ends.reshape(-1, 2)
        loose = (distances(tips, self.ends) <= WALL_THICKNESS_FT).sum(axis=1) < 2
        self.is_closed = not any(not self.box.holds(tip, -WALL_THICKNESS_FT) for tip in tips[loose])

    def _walled_in(self, points: Array) -> NDArray[np.bool_]:
        """Whether a wall stands each way along both axes."""
        result = np.ones(len(points), bool)
        for axis in (0, 1):
            (a, b), across = self.ends[..., 1 - axis].T, points[:, 1 - axis, None]
            with np.errstate(divide="ignore", invalid="ignore"):
                share = (across - a) / (b - a)
                ahead = self.ends[:, 0, axis] + share * np.diff(self.ends[..., axis]).T - points[:, axis, None]
            met = (share >= -1e-6) & (share <= 1 + 1e-6)
            result &= (met & (ahead > 0)).any(axis=1) & (met & (ahead < 0)).any(axis=1)
        return result

    def _surrounded(self, points: Array) -> NDArray[np.bool_]:
        """Whether a wall ends in each quarter around. This bridges gaps, and fills the court of a U."""
        right, up = np.moveaxis(self.ends.reshape(-1, 2) > points[:, None], 2, 0)
        return np.all([(x & y).any(axis=1) for x in (right, ~right) for y in (up, ~up)], axis=0)

    def holds(self, points: Array) -> NDArray[np.bool_]:
        return self._walled_in(points) if self.is_closed else self._surrounded(points)

    @property
    def share_of_box(self) -> float:
        steps = (np.arange(GRID) + 0.5) / GRID
        return float(
            self.holds(self.box.corner + np.dstack(np.meshgrid(steps, steps)).reshape(-1, 2) * self.box.size).mean()
        )


def beside(wall: Straight, shares: Sequence[float] = (0.1, 0.3, 0.5, 0.7, 0.9)) -> Array:
    """Points just off both faces."""
    normal = 1.01 * WALL_THICKNESS_FT * np.array([-wall.direction[1], wall.direction[0]])
    return np.array([wall.point_at(share * wall.length) + way * normal for share in shares for way in (1, -1)])
