"""The seismic weight and base shear, and each wall's share of them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...common.frames import Array
from ..seismic.lateral_forces import approximate_period, response_coefficient
from ..walls.diaphragms import rigid_bodies
from ..walls.house import Diaphragm, House
from .block_wall import MM_PER_FT, BlockWall
from .spec import EarthBlock

LIVE_SHARE, ACCIDENTAL = 0.1, 0.05
DIAPHRAGMS: tuple[Diaphragm, ...] = ("plate", "flexible")


class Seismic(NamedTuple):
    weight: float
    coefficient: float
    base_shear: float
    overturning: float


class Demand(NamedTuple):
    plate: float  # NaN for a diaphragm that was not asked for
    flexible: float
    overturning: float
    dead: float
    live: float

    @property
    def shear(self) -> float:
        return float(np.nanmax([self.plate, self.flexible]))

    def combinations(self, sds: float) -> list[tuple[str, float, float]]:
        """Each one's name, axial force and share of the earthquake (ASCE 7-05, 2.3.2 and 12.4.2)."""
        return [
            ("1.4D", 1.4 * self.dead, 0.0),
            ("1.2D + 1.6Lr", 1.2 * self.dead + 1.6 * self.live, 0.0),
            ("1.2D + E + 0.5Lr", (1.2 + 0.2 * sds) * self.dead + self.overturning + 0.5 * self.live, 1.0),
            ("0.9D - E", (0.9 - 0.2 * sds) * self.dead - self.overturning, 1.0),
        ]


def _roof_weight(spec: EarthBlock) -> float:
    return 1000 * spec.roof.area * (spec.roof.dead + LIVE_SHARE * spec.roof.live)


def seismic(spec: EarthBlock, house: House, walls: Sequence[BlockWall]) -> Seismic:
    weight = sum(wall.weight for wall in walls) + _roof_weight(spec)
    share = response_coefficient(*spec.site.hazard, approximate_period(house.story_height), spec.r, spec.importance)
    return Seismic(weight, share, share * weight, share * weight * house.story_height * MM_PER_FT)


def shear_shares(spec: EarthBlock, house: House, walls: Sequence[BlockWall], diaphragm: Diaphragm) -> Array:
    """The largest share of the base shear that each wall takes, under shaking along either axis."""
    box, stiffness = house.box(1), {wall.plan.name: wall.stiffness() for wall in walls}
    masses = [*(wall.weight for wall in walls), _roof_weight(spec)]
    centre = np.average([*(wall.plan.midpoint for wall in walls), box.centre], axis=0, weights=masses)
    shares: dict[str, float] = {}
    for body in rigid_bodies(house.walls, box, diaphragm):
        springs = body.rows * np.array([stiffness[wall.name] for wall in body.walls])[:, None]
        loads = []
        for axis in (0, 1):
            corner, size = box.corner[1 - axis], box.size[1 - axis]
            shifted = [(centre[1 - axis] + way * ACCIDENTAL * size,) * 2 for way in (-1, 1)]
            loads += [
                body.load(axis, *span) for span in (shifted if diaphragm == "plate" else [(corner, corner + size)])
            ]
        forces = springs @ np.linalg.pinv(body.rows.T @ springs) @ np.transpose(loads)
        shares |= {wall.name: share for wall, share in zip(body.walls, np.abs(forces).max(axis=1), strict=True)}
    return np.array([shares[wall.plan.name] for wall in walls])


def _overturning_shares(walls: Sequence[BlockWall]) -> Array:
    """The axial force in each wall for a unit moment, with the walls along one axis as one section."""
    shares = np.zeros(len(walls))
    for axis in (0, 1):
        along = [i for i, wall in enumerate(walls) if wall.plan.axis == axis]
        areas, places = np.transpose([(walls[i].area, walls[i].plan.midpoint[axis] * MM_PER_FT) for i in along])
        arms = np.abs(places - np.average(places, weights=areas))
        shares[along] = areas * arms / (areas @ arms**2 + sum(walls[i].section.inertia for i in along))
    return shares


def demands(spec: EarthBlock, house: House, walls: Sequence[BlockWall], loads: Seismic) -> list[Demand]:
    plate, flexible = (
        loads.base_shear * shear_shares(spec, house, walls, kind)
        if kind in spec.diaphragms
        else np.full(len(walls), np.nan)
        for kind in DIAPHRAGMS
    )
    even = spec.roof.area / sum(wall.length / 1000 for wall in walls)
    roofs = [wall.length * (even if wall.details.tributary is None else wall.details.tributary) for wall in walls]
    return [
        Demand(
            plate[i], flexible[i], loads.overturning * share, wall.weight + roof * spec.roof.dead, roof * spec.roof.live
        )
        for i, (wall, roof, share) in enumerate(zip(walls, roofs, _overturning_shares(walls), strict=True))
    ]
