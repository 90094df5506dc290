"""The `[loads]` section of a study, and the cases that a study's lists sweep out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ...common import limits
from ...common.errors import InputError
from ...common.spec import Count, Flag, OneOrMore, Spec
from ..walls.catalogue import Catalogue, look_up
from ..walls.diaphragms import Body, rigid_bodies
from ..walls.house import Box, Diaphragm, House, Wall, braced_lengths
from ..walls.system import Variation, WallSystem
from .pressures import Exposure


class CoefficientScatter(Spec):
    """Coefficients of variation, after Ellingwood and Tekie (1999). The means are the standard's own values."""

    exposure: Variation | None = None  # 0.19 in exposure B, and 0.14 in C and D
    direction: Variation = 0.16
    pressure: Variation = 0.18


def _scatter(value: Any) -> Any:
    return ({} if value else dict.fromkeys(CoefficientScatter.model_fields, 0.0)) if isinstance(value, bool) else value


class Loads(Spec):
    model: Literal["myers-2009", "asce7"]
    minimum_pressure: OneOrMore[Flag] = (False,)
    years: OneOrMore[Annotated[Count, Field(le=limits.YEARS)]] = (1,)
    method: Literal["counting", "fragility"] | None = None
    exposure: OneOrMore[Exposure] | None = None
    topographic_factor: Annotated[float, Field(strict=True, ge=1, le=4)] | None = None
    torsion: Flag | None = None
    scatter: Annotated[CoefficientScatter, BeforeValidator(_scatter)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.model == "asce7" and self.exposure is None:
            raise ValueError('the asce7 loads need the site\'s exposure. Add exposure = "B", "C" or "D".')
        for key in ("exposure", "topographic_factor", "torsion", "scatter"):
            if self.model != "asce7" and getattr(self, key) is not None:
                raise ValueError(f'`{key}` belongs to the asce7 loads. Remove it, or set model = "asce7".')
        if self.method == "fragility" and any(self.minimum_pressure):
            raise ValueError("a minimum pressure does not grow with the wind, so it has no fragility. Remove `method`.")
        return self


@dataclass(frozen=True)
class Case:
    """One house, built one way, under one load."""

    house: House
    systems: dict[str, WallSystem]
    loads: Loads
    stories: int
    bracing: str | float
    diaphragm: Diaphragm
    exposure: Exposure | None
    minimum_pressure: bool
    years: int

    @property
    def method(self) -> str:
        return self.loads.method or (
            "fragility" if self.loads.model == "asce7" and not self.minimum_pressure else "counting"
        )

    @property
    def coefficient_deviation(self) -> float:
        """Of the logarithm of the product of the exposure, direction and pressure coefficients, each lognormal."""
        if self.loads.model != "asce7":
            return 0.0
        scatter = self.loads.scatter or CoefficientScatter()
        exposure = (0.19 if self.exposure == "B" else 0.14) if scatter.exposure is None else scatter.exposure
        return math.sqrt(sum(math.log1p(variation**2) for variation in (exposure, scatter.direction, scatter.pressure)))

    @property
    def box(self) -> Box:
        return self.house.box(*range(1, self.stories + 1))

    @property
    def bracing_label(self) -> str:
        return "given" if self.house.all_braced else str(self.bracing)

    @property
    def id(self) -> str:
        parts = [self.house.name, f"{self.stories}-story", self.bracing_label, self.diaphragm]
        parts += [self.exposure] if self.exposure else []
        parts += ["min-pressure"] * self.minimum_pressure + [f"{self.years}y"] * (self.years > 1)
        return "/".join(parts)

    @property
    def keys(self) -> dict[str, object]:
        return {
            "case_id": self.id,
            "house": self.house.name,
            "exposure": self.exposure,
            "stories": self.stories,
            "bracing": self.bracing_label,
            "minimum_pressure": self.minimum_pressure,
            "diaphragm": self.diaphragm,
            "years": self.years,
        }

    def bodies(self, story: int) -> list[Body]:
        return rigid_bodies(self.house.braced_walls(story), self.box, self.diaphragm)

    def braced_lengths(self, wall: Wall, story: int) -> list[float]:
        return braced_lengths(wall, story, self.stories, self.bracing, self.systems[wall.system].minimum_bracing)


def _systems_of(house: House, catalogue: Catalogue) -> dict[str, WallSystem]:
    systems = {}
    for wall in house.walls:
        try:
            systems[wall.system] = look_up(catalogue, wall.system)
            if systems[wall.system].peak is None:
                raise InputError(f"system '{wall.system}' has no load-drift curve to simulate. Give it a `curve`.")
        except InputError as error:
            raise InputError(f"house '{house.name}', wall '{wall.name}': {error}") from None
    return systems


def _check(cases: Sequence[Case]) -> None:
    """The cases of one house. Its floors do not depend on the loads, nor its lengths on the floors."""
    floors = {(case.stories, case.diaphragm): case for case in cases}.values()
    by_rule = {(case.stories, case.bracing): case for case in cases if isinstance(case.bracing, str)}.values()
    for story in range(1, max(case.stories for case in cases) + 1):
        try:
            for case in (case for case in floors if story <= case.stories):
                case.bodies(story)
            for case in (case for case in by_rule if story <= case.stories):
                for wall in case.house.braced_walls(story):
                    case.braced_lengths(wall, story)
        except InputError as error:
            raise InputError(f"house '{cases[0].house.name}', story {story}: {error}") from None


def _swept(house: House, loads: Loads) -> tuple[Sequence[Any], ...]:
    return house.stories, house.bracing, house.diaphragm, loads.exposure or [None], loads.minimum_pressure, loads.years


def case_counts(houses: Sequence[House], loads: Loads) -> tuple[int, int]:
    """How many cases there would be, and how many walls over all their stories."""
    each = [(house, math.prod(map(len, _swept(house, loads)[1:]))) for house in houses]
    return sum(n * len(h.stories) for h, n in each), sum(n * sum(h.stories) * len(h.walls) for h, n in each)


def sweep(houses: Sequence[House], loads: Loads, catalogue: Catalogue) -> list[Case]:
    """Every combination of the listed values, each checked to be solvable."""
    cases = []
    for house in houses:
        if loads.model == "asce7" and house.roof is None:
            raise InputError(
                f'house \'{house.name}\': the asce7 loads need its roof. Add roof = {{ pitch = "6:12", ridge = "x" }}.'
            )
        systems = _systems_of(house, catalogue)
        _check(own := [Case(house, systems, loads, *values) for values in product(*_swept(house, loads))])
        cases += own
    return cases
