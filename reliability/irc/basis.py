"""What a house is checked against, and the form of what is found."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ...common.units import LENGTH, UnitSystem
from ..plan.plan import Plan
from ..plan.walls import PlanWall
from ..walls.catalogue import Catalogue
from ..walls.house import AS_DRAWN, House
from ..walls.layers import Layers, built_in_layers
from .tables import CATEGORIES_D

PASSES, FAILS, NOT_PERMITTED, NEEDS_DESIGN, NO_VALUE = "passes", "FAILS", "not permitted", "needs design", "no value"
CATEGORIES = ("A", "B", "C", *CATEGORIES_D, "E")


class Fault(NamedTuple):
    """A rule that is not met."""

    rule: str
    clause: str
    result: str
    problem: str  # a clause, with no capital and no full stop
    remedy: str | None = None


class Hardware(NamedTuple):
    """Something that a result relies on."""

    item: str
    capacity_lb: float | None
    clause: str
    why: str
    at: float | None = None  # along the line


@dataclass(frozen=True)
class Basis:
    plan: Plan
    catalogue: Catalogue
    edition: int = 2018
    speeds: tuple[float, ...] = (115.0,)
    exposure: str = "B"
    categories: tuple[str, ...] = ("B",)
    bracing: str | float = AS_DRAWN  # the house's rule for walls that do not say
    roof_height: float | None = None
    units: UnitSystem = "us"
    layers: Layers = field(default_factory=built_in_layers)

    @property
    def house(self) -> House:
        return self.plan.house

    @property
    def speed(self) -> float:
        """The rules other than length are judged at the fastest speed and in the most severe category."""
        return max(self.speeds)

    @property
    def sdc(self) -> str:
        return max(self.categories, key=CATEGORIES.index)

    @property
    def in_d(self) -> bool:
        return self.sdc in (*CATEGORIES_D, "E")

    def shakes(self, sdc: str) -> bool:
        """Whether earthquakes set a length (R602.10.3). Unless told, category C takes a townhouse, the safer."""
        return sdc in CATEGORIES_D or (sdc == "C" and self.house.townhouse is not False)

    @property
    def is_seismic(self) -> bool:
        return self.in_d or self.shakes(self.sdc)

    def wall_height(self, story: int) -> float:
        return self.house.wall_height_of(story)

    def factor_height(self, story: int) -> float:
        """What the tables of factors are entered with (R602.10.3.1)."""
        return self.wall_height(story) if self.edition >= 2024 else self.house.height_of(story)

    def method_of(self, wall: PlanWall, method: str | None) -> str:
        """The IRC's method, or else the name of the wall's system."""
        if method:
            return method
        irc_method = self.catalogue[wall.system].irc_method
        return irc_method.upper() if irc_method else f"{SYSTEM}{wall.system}"

    @property
    def _decimals(self) -> int:
        return 3 if self.units == "si" else 2

    def feet(self, length: float) -> str:
        return f"{round(LENGTH.from_us(length, self.units), self._decimals):z.4g} {LENGTH.unit(self.units)}"

    def least_feet(self, length: float) -> str:
        return f"{LENGTH.at_least(length, self.units, self._decimals):g} {LENGTH.unit(self.units)}"


SYSTEM = "system "  # before its name, where a wall system stands in a method's place


def system_in(method: str) -> str | None:
    return method.removeprefix(SYSTEM) if method.startswith(SYSTEM) else None
