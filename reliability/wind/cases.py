"""The `[loads]` section of a study, and the cases that a study's lists sweep out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ...common import limits
from ...common.errors import InputError, suggest
from ...common.spec import Coordinate, Count, Flag, OneOrMore, Spec, on_or_off
from ..as_built.makeup import WallMakeup, wall_makeup
from ..plan.plan import Plan, plan_of
from ..plan.walls import PlanWall
from ..probability import log_deviation
from ..walls.as_layer import layer_of, with_system_layers
from ..walls.catalogue import Catalogue, look_up
from ..walls.diaphragms import AXES, SINGULAR, Body, Line, rigid_bodies
from ..walls.house import Assumed, Box, Diaphragm, House, braced_shares
from ..walls.layers import Layers, built_in_layers
from ..walls.methods import MAKEUP, PARTITION
from ..walls.system import LIGHT_FRAME_PSF, Variation, WallSystem
from .pressures import Edition, Exposure

# The mean load over the standard's, whose Kd and pressures are cautious. docs/house-method.md has its basis.
AS_BUILT_BIAS = 0.62


class CoefficientScatter(Spec):
    """Coefficients of variation, after Ellingwood and Tekie (1999). The means are the standard's own values."""

    exposure: Variation | None = None  # 0.19 in exposure B, and 0.14 in C and D
    direction: Variation = 0.16
    pressure: Variation = 0.18


class Loads(Spec):
    model: Literal["myers-2009", "asce7"]
    minimum_pressure: OneOrMore[Flag] = (False,)
    years: OneOrMore[Annotated[Count, Field(le=limits.YEARS)]] = (1,)
    method: Literal["counting", "fragility"] | None = None
    exposure: OneOrMore[Exposure] | None = None
    topographic_factor: Annotated[float, Field(strict=True, ge=1, le=4)] | None = None
    torsion: Flag | None = None
    scatter: Annotated[CoefficientScatter, on_or_off(CoefficientScatter)] | None = None
    bias: Annotated[float, Field(strict=True, ge=0.1, le=3)] | None = None
    edition: Edition | None = None
    elevation: Annotated[Coordinate, Field(ge=-1500, le=20_000)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.model == "asce7" and self.exposure is None:
            raise ValueError('the asce7 loads need the site\'s exposure. Add exposure = "B", "C" or "D".')
        for key in ("exposure", "topographic_factor", "torsion", "scatter", "bias", "edition", "elevation"):
            if self.model != "asce7" and getattr(self, key) is not None:
                raise ValueError(f'`{key}` belongs to the asce7 loads. Remove it, or set model = "asce7".')
        if self.method == "fragility" and any(self.minimum_pressure):
            raise ValueError("a minimum pressure does not grow with the wind, so it has no fragility. Remove `method`.")
        return self


@dataclass(frozen=True)
class Case:
    """One house, built one way, under one load."""

    plan: Plan
    systems: dict[str, WallSystem]
    layers: Layers
    loads: Loads
    bracing: str | float
    diaphragm: Diaphragm
    exposure: Exposure | None
    minimum_pressure: bool
    years: int
    engines: dict[int, Any] = field(default_factory=dict, init=False, repr=False, compare=False)  # by seed

    @property
    def house(self) -> House:
        return self.plan.house

    @property
    def stories(self) -> int:
        return len(self.plan.stories)

    @property
    def bias(self) -> float:
        return self.loads.bias or (AS_BUILT_BIAS if self.house.as_built else 1.0)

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
        return log_deviation(exposure, scatter.direction, scatter.pressure)

    @property
    def box(self) -> Box:
        return self.plan.box

    @property
    def bracing_label(self) -> str:
        return "given" if self.house.all_braced else str(self.bracing)

    @property
    def id(self) -> str:
        parts = [self.house.name, f"{self.stories}-story", self.bracing_label, self.diaphragm]
        parts += [self.exposure] if self.exposure else []
        parts += ["min-pressure"] * self.minimum_pressure + [f"{self.years}y"] * (self.years > 1)
        return "/".join(parts)

    def over(self, years: int) -> "Case":
        return replace(self, years=years)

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

    def makeups(self, story: int) -> list[WallMakeup]:
        """Of the walls of a house as built that resist at all."""
        assumed, walls = self.house.assumed or Assumed(), self.plan.story(story).walls
        return [each for wall in walls if (each := wall_makeup(wall, self.bracing, assumed, self.systems)).resists]

    def resisting(self, story: int) -> list[PlanWall]:
        if self.house.as_built:
            return [makeup.wall for makeup in self.makeups(story)]
        return [wall for wall in self.plan.story(story).walls if wall.braced != 0]

    def _lines(self, story: int, walls: Sequence[PlanWall]) -> list[list[Line]]:
        """A bare frame's floor spans past a line with no bracing."""
        names, lines = {wall.name for wall in walls}, []
        for along in self.plan.story(story).lines:
            own = [Line(line.offset, tuple(w for w in line.walls if w.name in names)) for line in along]
            if self.house.as_built and (empty := [a for a, b in zip(along, own, strict=True) if not b.walls]):
                raise InputError(
                    f"the line of '{empty[0].name}' has no full-height wall to carry its share of a flexible "
                    "diaphragm. Brace it, or use a plate."
                )
            lines.append([line for line in own if line.walls])
        return lines

    def _check_braced_both_ways(self, story: int, resisting: Sequence[PlanWall]) -> None:
        """Names the walls that look like bracing and are not. A plan with none at all is the diaphragm's to refuse."""
        braced = [wall for wall in resisting if not wall.is_partition]

        def crosses(wall: PlanWall) -> bool:
            (x, y), (u, v) = wall.direction, braced[0].direction
            return abs(x * v - y * u) > SINGULAR

        across = [wall for wall in self.plan.story(story).walls if not braced or crosses(wall)]
        if not across or any(wall in braced for wall in across):
            return
        way = "" if not braced or braced[0].axis is None else f" along {AXES[1 - braced[0].axis]}"
        faults = (f"'{w.name}' {'is a partition' if w.is_partition else 'has no braced length'}" for w in across[:4])
        raise InputError(
            f"no braced wall resists load{way}: {', '.join(faults)}. "
            "Give a wall in that direction a bracing `method`, and a full-height piece between its openings."
        )

    def bodies(self, story: int) -> list[Body]:
        walls = self.resisting(story)
        if self.house.as_built:
            self._check_braced_both_ways(story, walls)
        lines = self._lines(story, walls) if self.diaphragm == "flexible" else None
        return rigid_bodies(walls, self.box, self.diaphragm, lines)

    def braced_lengths(self, wall: PlanWall) -> list[float]:
        """A bare wall's equally likely braced lengths, in ft."""
        if wall.braced is not None:
            return [wall.braced]
        minima = self.systems[wall.system].minimum_bracing
        return [share * wall.length for share in braced_shares(self.bracing, wall.above, minima, wall.name)]


def check_materials(
    house: House, catalogue: Catalogue, layers: Layers, simulated: bool = False
) -> dict[str, WallSystem]:
    """Its wall systems, once they and its layers are known to exist."""
    systems = {}
    for wall in house.walls:
        try:
            for name in wall.named_layers:
                layer_of(name, layers, catalogue)
                if name not in layers and catalogue[name].weight > max(LIGHT_FRAME_PSF, house.dead.outer_wall):
                    raise InputError(
                        f"'{name}' weighs more than the house's walls, and a layer adds no weight. "
                        f'Write system = "{name}", or raise `dead_loads.outer_wall`.'
                    )
            if wall.system:
                if wall.system not in catalogue and wall.system in (*MAKEUP, PARTITION):
                    raise InputError(
                        f"'{wall.system}' is a method, not a wall system. Write method = \"{wall.system}\" for a house "
                        f"as built. For a system: {suggest(wall.system, catalogue)}"
                    )
                systems[wall.system] = look_up(catalogue, wall.system)
                if simulated and systems[wall.system].peak is None:
                    raise InputError(f"system '{wall.system}' has no load-drift curve to simulate. Give it a `curve`.")
        except InputError as error:
            raise InputError(f"house '{house.name}', wall '{wall.name}': {error}") from None
    return systems


def _check_loads(house: House, loads: Loads) -> None:
    roofed = house.roof or (house.blocks and all(block.roof for block in house.blocks))
    if loads.model == "asce7" and not roofed:
        raise InputError(
            f'house \'{house.name}\': the asce7 loads need its roof. Add roof = {{ pitch = "6:12", ridge = "x" }}.'
        )
    if loads.model != "asce7" and (house.as_built or house.blocks or len(set(house.story_heights)) > 1):
        raise InputError(
            f"house '{house.name}': the {loads.model} loads are for one bare box with stories of one height. "
            'Set model = "asce7".'
        )


def _check(cases: Sequence[Case]) -> None:
    """The cases of one house. Its floors do not depend on the loads, nor its lengths on the floors."""
    floors = {(case.stories, case.diaphragm): case for case in cases}.values()
    by_rule = {(case.stories, case.bracing): case for case in cases if isinstance(case.bracing, str)}.values()
    for story in range(1, max(case.stories for case in cases) + 1):
        try:
            for case in (case for case in floors if story <= case.stories):
                case.bodies(story)
            for case in (case for case in by_rule if story <= case.stories):
                walls = case.resisting(story)  # as built, this applies the rule
                for wall in () if case.house.as_built else walls:
                    case.braced_lengths(wall)
        except InputError as error:
            raise InputError(f"house '{cases[0].house.name}', story {story}: {error}") from None


def _swept(house: House, loads: Loads) -> tuple[Sequence[Any], ...]:
    return house.stories, house.bracing, house.diaphragm, loads.exposure or [None], loads.minimum_pressure, loads.years


def case_counts(houses: Sequence[House], loads: Loads) -> tuple[int, int]:
    """How many cases there would be, and how many walls over all their stories."""
    each = [(house, math.prod(map(len, _swept(house, loads)[1:]))) for house in houses]
    return sum(n * len(h.stories) for h, n in each), sum(n * sum(h.stories) * len(h.walls) for h, n in each)


def sweep(houses: Sequence[House], loads: Loads, catalogue: Catalogue, own_layers: Layers | None = None) -> list[Case]:
    """Every combination of the listed values, each checked to be solvable."""
    cases = []
    for house in houses:
        _check_loads(house, loads)
        layers: Layers = {**built_in_layers(), **(own_layers or {})} if house.as_built else {}
        systems, plans = (
            check_materials(house, catalogue, layers, simulated=True),
            {n: plan_of(house, n) for n in house.stories},
        )
        layers = with_system_layers((name for wall in house.walls for name in wall.named_layers), layers, catalogue)
        own = [Case(plans[n], systems, layers, loads, *values) for n, *values in product(*_swept(house, loads))]
        _check(own)
        cases += own
    return cases
