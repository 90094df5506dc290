"""An archetype's lateral forces, and the piers that carry them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.frames import Array
from ..walls.allowables import design_shear
from ..walls.catalogue import Catalogue, pier_of
from ..walls.diaphragms import rigid_bodies
from ..walls.house import House, bare_house_named, braced_shares
from ..walls.hysteresis import Pinching4, Saws
from ..walls.wall import Wall
from .archetype import Archetype
from .lateral_forces import floor_shares, response_coefficient, upper_period

SHORTEST_PERIOD_S = 0.25  # FEMA (2009), eq. 5-5
ALLOWABLE_STRESS_FACTOR = 0.7


class Piers(NamedTuple):
    story: int
    system: str
    hysteresis: Saws | Pinching4
    number: float
    wall: Wall | None = None


@dataclass(frozen=True)
class Design:
    archetype: Archetype
    r: float
    story_height: float
    period: float
    floor_forces: Array
    piers: list[Piers]
    house: House | None

    @property
    def base_shear(self) -> float:
        return float(self.floor_forces.sum())

    @property
    def story_shears(self) -> Array:
        return np.cumsum(self.floor_forces[::-1])[::-1]


def _piers_needed(catalogue: Catalogue, name: str, shear: float) -> int:
    system = catalogue[name]
    if not (allowable := design_shear(system.test) if system.test else system.seismic_allowable):
        raise InputError(f"system '{name}' has no `seismic_allowable` to design with. Add one, or give `piers`.")
    return math.ceil(ALLOWABLE_STRESS_FACTOR * shear / (allowable * pier_of(catalogue, name)[1]) - 1e-9)


def _house_piers(house: House, stories: int, catalogue: Catalogue, scale: float) -> list[Piers]:
    if stories not in house.stories:
        raise InputError(f"it has {stories} `weights`, but house '{house.name}' is not of that many stories.")
    if not house.all_braced and (len(house.bracing) > 1 or house.bracing[0] == "random"):
        raise InputError(f"house '{house.name}' must have one layout. Give `braced`, or one `bracing` but random.")
    piers = []
    for story in range(1, stories + 1):
        rigid_bodies(house.braced_walls(story), house.box(story), "plate")
        for wall in house.braced_walls(story):
            hysteresis, pier_length = pier_of(catalogue, system := str(wall.system))
            if (length := wall.braced_on(story)) is None:
                minima = catalogue[system].minimum_bracing
                length = wall.length * braced_shares(house.bracing[0], stories - story, minima, wall.name)[0]
            piers.append(Piers(story, system, hysteresis, scale * length / pier_length, wall))
    return piers


def design(archetype: Archetype, catalogue: Catalogue, houses: Sequence[House] = (), r: float | None = None) -> Design:
    """At a trial `r`, piers that the study gives keep their proportion to the base shear. The rest are designed."""
    try:
        return _design(archetype, catalogue, houses, r or archetype.r)
    except InputError as error:
        raise InputError(f"archetype '{archetype.name}': {error}") from None


def _design(archetype: Archetype, catalogue: Catalogue, houses: Sequence[House], r: float) -> Design:
    house, weights, hazard = (
        bare_house_named(houses, archetype.house) if archetype.house else None,
        archetype.floor_weights,
        archetype.hazard,
    )
    height = house.story_height if house else archetype.story_height or 0.0
    period = max(SHORTEST_PERIOD_S, upper_period(height * len(weights), hazard.sd1))
    coefficient = response_coefficient(*hazard, period, r)
    forces = coefficient * sum(weights) * floor_shares(weights, period)
    scale = coefficient / response_coefficient(*hazard, period, archetype.r)
    piers = _house_piers(house, len(weights), catalogue, scale) if house else []
    for level, story in enumerate(archetype.stories or ()):
        for index, name in enumerate(story.system):
            hysteresis = pier_of(catalogue, name)[0]
            count = scale * story.piers[index] if story.piers else _piers_needed(catalogue, name, forces[level:].sum())
            piers.append(Piers(level + 1, name, hysteresis, count))
    return Design(archetype, r, height, period, forces, piers, house)
