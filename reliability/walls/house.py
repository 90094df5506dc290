"""A house: its walls in plan, and the variants of it to analyse."""

import math
import re
from collections.abc import Sequence
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo, model_validator

from ...common import limits, units
from ...common.errors import InputError, suggest
from ...common.spec import (
    Coordinate,
    Count,
    Length,
    Name,
    NotNegative,
    OneOrMore,
    Spec,
    as_list,
    measured,
    repeated,
    units_of,
)

Diaphragm = Literal["plate", "beam", "flexible"]
Point = tuple[Coordinate, Coordinate]

SAME_PLACE_FT = 1e-3
DEFAULT_DRIFT_LIMIT = 1 / 400  # Myers (2009), section 7.4
# The shares of a wall that random bracing draws from (Myers 2009, appendix D).
LEAST_MINIMUM = 0.16
SHARES_OVER_LEAST_MINIMUM = (0.3, 0.6, 0.8, 1.0)
SHARES_OVER_OTHER_MINIMA = (0.6, 0.8, 1.0)


def _bracing_rule(value: Any) -> str | float:
    if value in ("minimum", "random"):
        return str(value)
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 < value <= 1:
        return float(value)
    raise ValueError(f'should be "minimum", "random" or a fraction above 0 and up to 1, not {value!r}.')


class Wall(Spec):
    name: Name
    start: Point = Field(alias="from")
    end: Point = Field(alias="to")
    system: Name
    on_stories: OneOrMore[Count] | None = None
    braced: (
        Annotated[
            tuple[Annotated[NotNegative, measured(units.LENGTH)], ...], BeforeValidator(as_list), Field(min_length=1)
        ]
        | None
    ) = None

    @model_validator(mode="after")
    def _fits(self, info: ValidationInfo) -> Self:
        if self.length < SAME_PLACE_FT:
            raise ValueError("has no length: `from` and `to` are the same point. Move one end.")
        if self.braced and max(self.braced) > self.length + SAME_PLACE_FT:
            braced, length = (units.LENGTH.show(ft, units_of(info)) for ft in (max(self.braced), self.length))
            raise ValueError(f"its braced length, {braced}, is longer than the wall, {length}. Shorten `braced`.")
        return self

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def midpoint(self) -> tuple[float, float]:
        return (self.start[0] + self.end[0]) / 2, (self.start[1] + self.end[1]) / 2

    @property
    def direction(self) -> tuple[float, float]:
        return (self.end[0] - self.start[0]) / self.length, (self.end[1] - self.start[1]) / self.length

    @property
    def axis(self) -> int | None:
        """0 for a wall along x, 1 along y, None at an angle."""
        return next((a for a in (0, 1) if abs(self.end[1 - a] - self.start[1 - a]) < SAME_PLACE_FT), None)

    def stands_on(self, story: int) -> bool:
        return self.on_stories is None or story in self.on_stories

    def braced_on(self, story: int) -> float | None:
        """The given braced length on a story (1 is the lowest), if there is one."""
        return self.braced[min(story, len(self.braced)) - 1] if self.braced else None


class Box(NamedTuple):
    """A plan's bounding box, each field by axis."""

    corner: tuple[float, float]
    size: tuple[float, float]

    @property
    def centre(self) -> tuple[float, float]:
        return self.corner[0] + self.size[0] / 2, self.corner[1] + self.size[1] / 2


def _degrees(pitch: Any) -> Any:
    if isinstance(pitch, str):
        if not (ratio := re.fullmatch(r" *(\d+\.?\d*) *[:/] *(\d*[1-9]\d*) *", pitch)):
            raise ValueError(f'should be rise:run, such as "6:12", or a number of degrees, not {pitch!r}.')
        return math.degrees(math.atan2(float(ratio[1]), float(ratio[2])))
    return pitch


class Roof(Spec):
    """A gable roof over the top story's bounding box."""

    pitch: Annotated[float, Field(strict=True, ge=0, le=70), BeforeValidator(_degrees)]
    ridge: Literal["x", "y"]
    mean_height: Length | None = None

    @property
    def ridge_axis(self) -> int:
        return "xy".index(self.ridge)

    def rise(self, box: Box) -> float:
        return math.tan(math.radians(self.pitch)) * box.size[1 - self.ridge_axis] / 2


class House(Spec):
    name: Name
    stories: OneOrMore[Annotated[Count, Field(le=limits.STORIES)]] = (1,)
    story_height: Length
    roof: Roof | None = None
    walls: Annotated[tuple[Wall, ...], Field(min_length=1, max_length=limits.WALLS)]
    bracing: OneOrMore[Annotated[Any, PlainValidator(_bracing_rule)]] = ("minimum",)
    diaphragm: OneOrMore[Diaphragm] = ("plate",)
    drift_limit: Annotated[float, Field(strict=True, gt=0, le=0.1)] = DEFAULT_DRIFT_LIMIT

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if twice := repeated(wall.name for wall in self.walls):
            raise ValueError(f"two walls are named '{twice}'. Give each its own name.")
        for story in range(1, max(self.stories) + 1):
            if not any(wall.stands_on(story) for wall in self.walls):
                raise ValueError(f"no wall stands on story {story}. Check each wall's `on_stories`.")
        for wall in self.walls:
            if wall.on_stories and max(wall.on_stories) > max(self.stories):
                raise ValueError(
                    f"wall '{wall.name}' is on story {max(wall.on_stories)}, above the house. Check `on_stories`."
                )
            if wall.braced and len(wall.braced) not in (1, max(self.stories)):
                raise ValueError(
                    f"wall '{wall.name}' has {len(wall.braced)} braced lengths for {max(self.stories)} stories. "
                    "Give one length, or one for each story, lowest first."
                )
        if self.all_braced and len(self.bracing) > 1:
            raise ValueError("every wall has its own `braced`, so `bracing` has nothing to sweep. Remove one of them.")
        return self

    @property
    def all_braced(self) -> bool:
        return all(wall.braced for wall in self.walls)

    def braced_walls(self, story: int) -> list[Wall]:
        return [wall for wall in self.walls if wall.stands_on(story) and wall.braced_on(story) != 0]

    def box(self, *stories: int) -> Box:
        """Around the walls of these stories."""
        standing = [wall for wall in self.walls if any(map(wall.stands_on, stories))]
        xs, ys = zip(*(point for wall in standing for point in (wall.start, wall.end)), strict=True)
        return Box((min(xs), min(ys)), (max(xs) - min(xs), max(ys) - min(ys)))


def braced_lengths(
    wall: Wall, story: int, stories: int, bracing: str | float, minima: tuple[float, ...]
) -> list[float]:
    """The wall's equally likely braced lengths, in ft."""
    if (given := wall.braced_on(story)) is not None:
        return [given]
    if isinstance(bracing, float):
        return [bracing * wall.length]
    if stories - story >= len(minima):
        raise InputError(
            f"the code's minimum bracing stops at {len(minima)} stories. "
            f"Give wall '{wall.name}' its `braced`, or give `bracing` as a fraction."
        )
    minimum = minima[stories - story]
    others = SHARES_OVER_LEAST_MINIMUM if minimum <= LEAST_MINIMUM else SHARES_OVER_OTHER_MINIMA
    shares = [minimum, *(share for share in others if share > minimum and bracing == "random")]
    return [share * wall.length for share in shares]


def house_named(houses: Sequence[House], name: str) -> House:
    by_name = {house.name: house for house in houses}
    if name not in by_name:
        raise InputError(f"the study has no house '{name}'. {suggest(name, by_name)}")
    return by_name[name]
