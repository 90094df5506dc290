"""A house as the user types it: its blocks and walls, and the variants of it to analyse."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, PlainValidator, field_serializer, model_validator

from ...common import limits
from ...common.choices import chosen
from ...common.errors import InputError, suggest
from ...common.spec import Count, Flag, Length, Name, OneOrMore, Pressure, Spec, as_list, on_or_off, repeated
from .roof import Roof
from .system import Fraction, Variation
from .wall import AS_BUILT_KEYS, OnStories, Point, Straight, Wall

Diaphragm = Literal["plate", "beam", "flexible"]
Stories = Annotated[Count, Field(le=limits.STORIES)]

DEFAULT_DRIFT_LIMIT = 1 / 400  # Myers (2009), section 7.4
# The shares of a wall that random bracing draws from (Myers 2009, appendix D).
LEAST_MINIMUM = 0.16
SHARES_OVER_LEAST_MINIMUM = (0.3, 0.6, 0.8, 1.0)
SHARES_OVER_OTHER_MINIMA = (0.6, 0.8, 1.0)
IRC_ROOF_PSF = 15.0
AS_DRAWN = "given"
BRACING_RULES = ("minimum", "random", AS_DRAWN)


def _bracing_rule(value: Any) -> str | float:
    if (value := chosen(value, BRACING_RULES)) in BRACING_RULES:
        return str(value)
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 < value <= 1:
        return float(value)
    raise ValueError(f'should be "minimum", "random" or a fraction above 0 and up to 1, not {value!r}.')


class Box(NamedTuple):
    """A plan's bounding box, each field by axis."""

    corner: tuple[float, float]
    size: tuple[float, float]

    @classmethod
    def around(cls, things: Iterable[Any]) -> "Box":
        """Each has a `start` and an `end`."""
        xs, ys = zip(*(point for thing in things for point in (thing.start, thing.end)), strict=True)
        return cls((min(xs), min(ys)), (max(xs) - min(xs), max(ys) - min(ys)))

    @property
    def start(self) -> tuple[float, float]:
        return self.corner

    @property
    def end(self) -> tuple[float, float]:
        return self.corner[0] + self.size[0], self.corner[1] + self.size[1]

    @property
    def centre(self) -> tuple[float, float]:
        return self.corner[0] + self.size[0] / 2, self.corner[1] + self.size[1] / 2

    def span(self, axis: int) -> tuple[float, float]:
        return self.start[axis], self.end[axis]

    def holds(self, point: Sequence[float], within: float = 0.0) -> bool:
        return all(self.start[axis] - within <= point[axis] <= self.end[axis] + within for axis in (0, 1))


class Block(Spec):
    """A rectangle under one whole span of roof, from one corner to the opposite one."""

    name: Name | None = None
    start: Point = Field(alias="from")
    end: Point = Field(alias="to")
    stories: Stories | None = None
    roof: Roof | None = None


class DrawnLine(Straight, OnStories):
    """A braced wall line where the designer puts it."""

    name: Name | None = None
    start: Point = Field(alias="from")
    end: Point = Field(alias="to")


class DeadLoads(Spec):
    """The defaults are the most that the IRC's tables presume (R301.2.2.2)."""

    roof: Pressure | None = None  # with the ceiling
    covering: Pressure | None = None  # of the roof, alone
    floor: Pressure = 10.0
    outer_wall: Pressure = 15.0
    inner_wall: Pressure = 10.0


class CrippleWall(Spec):
    """Under every outer wall of the first story."""

    height: Length
    method: Literal["LIB", "DWB", "WSP", "SFB", "GB", "PBS", "PCP", "HPS", "CS-WSP", "CS-SFB"] = "WSP"
    gypsum: Flag = False
    inner_footings: Flag = False
    close_nails: Flag = False


class Scatter(Spec):
    """Coefficients of variation of lognormal factors with mean 1. All are assumed."""

    force: Variation = 0.20  # on every layer, once a house
    drift: Variation = 0.25
    wall: Variation = 0.15  # on each wall of each story
    dead: Variation = 0.10  # on the roof's weight

    @property
    def is_off(self) -> bool:
        """Then nothing about the house varies: neither a wall system's curve nor the roof's connections."""
        return not any(value for _, value in self)


class Assumed(Spec):
    """The constants of a house as built for which we have no tests."""

    restraint: tuple[Fraction, Fraction, Fraction] = (0.8, 0.9, 1.0)  # without hold-downs, by stories above
    partition: Fraction = 0.5
    other_boards: Fraction = 0.64  # the IRC's seismic length for WSP over theirs: 1.6 / 2.5 in category C
    let_in_bracing: Fraction = 1.0  # of Method GB
    hip_zones: Literal["inner", "end"] = "inner"


class House(Spec):
    name: Name
    stories: OneOrMore[Stories] = (1,)
    story_heights: Annotated[tuple[Length, ...], BeforeValidator(as_list), Field(min_length=1, alias="story_height")]
    roof: Roof | None = None
    blocks: Annotated[tuple[Block, ...], Field(min_length=1, max_length=limits.BLOCKS)] | None = None
    walls: Annotated[tuple[Wall, ...], Field(min_length=1, max_length=limits.WALLS)]
    bracing: OneOrMore[Annotated[Any, PlainValidator(_bracing_rule)]] = ("minimum",)
    diaphragm: OneOrMore[Diaphragm] = ("plate",)
    drift_limit: Annotated[float, Field(strict=True, gt=0, le=0.1)] = DEFAULT_DRIFT_LIMIT
    enclosure: Literal["enclosed", "partial"] | None = None
    scatter: Annotated[Scatter, on_or_off(Scatter)] | None = None
    assumed: Assumed | None = None
    lines: Annotated[tuple[DrawnLine, ...], Field(min_length=1, max_length=limits.WALLS)] | None = None
    wall_height: Annotated[tuple[Length, ...], BeforeValidator(as_list), Field(min_length=1)] | None = None
    townhouse: Flag | None = None
    veneer: Literal["first-story", "limited", "full"] | None = None
    cripple_wall: CrippleWall | None = None
    dead_loads: DeadLoads | None = None
    unreviewed: Flag | None = None  # imported, and its guesses not yet settled

    @model_validator(mode="before")
    @classmethod
    def _defaults_as_built(cls, data: Any) -> Any:
        walls = data.get("walls") if isinstance(data, Mapping) else None
        if isinstance(walls, list | tuple) and any(
            wall.get(key) is not None for wall in walls if isinstance(wall, Mapping) for key in AS_BUILT_KEYS
        ):
            defaults = {"bracing": AS_DRAWN, "enclosure": "enclosed", "scatter": {}, "assumed": {}}
            return {**data, **{key: value for key, value in defaults.items() if data.get(key) is None}}
        return data

    @field_serializer("story_heights")
    def _one_height_alone(self, heights: tuple[float, ...]) -> Any:
        return heights[0] if len(heights) == 1 else heights

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        top = max(self.stories)
        if twice := repeated(wall.name for wall in self.walls):
            raise ValueError(f"two walls are named '{twice}'. Give each its own name.")
        if len(self.story_heights) not in (1, top):
            raise ValueError(
                f"`story_height` has {len(self.story_heights)} heights, and `stories` is {top}. "
                "Give one height, or one for each story, lowest first."
            )
        if twice := repeated(line.name for line in self.lines or () if line.name):
            raise ValueError(f"two lines are named '{twice}'. Give each its own name.")
        if self.wall_height and len(self.wall_height) not in (1, top):
            raise ValueError(f"`wall_height` has {len(self.wall_height)} heights. Give one, or one for each story.")
        for story in range(1, top + 1):
            if self.wall_height_of(story) > self.height_of(story) + 1e-6:
                raise ValueError(f"its `wall_height` is more than its `story_height`, on story {story}. Lower it.")
            if not any(wall.stands_on(story) for wall in self.walls):
                raise ValueError(f"no wall stands on story {story}. Check each wall's `on_stories`.")
        for wall in self.walls:
            if (highest := max(max(part.on_stories or (1,)) for part in (wall, *wall.parts))) > top:
                what = "is" if highest in (wall.on_stories or ()) else "has an opening or a panel"
                raise ValueError(f"wall '{wall.name}' {what} on story {highest}, above the house. Check `on_stories`.")
            if wall.braced and len(wall.braced) not in (1, top):
                raise ValueError(
                    f"wall '{wall.name}' has {len(wall.braced)} braced lengths for {top} stories. "
                    "Give one length, or one for each story, lowest first."
                )
        if self.all_braced and len(self.bracing) > 1:
            raise ValueError("every wall has its own `braced`, so `bracing` has nothing to sweep. Remove one of them.")
        return self

    @model_validator(mode="after")
    def _blocks_fit(self) -> Self:
        if twice := repeated(block.name for block in self.blocks or () if block.name):
            raise ValueError(f"two blocks are named '{twice}'. Give each its own name.")
        tallest = max(block.stories or max(self.stories) for block in self.blocks) if self.blocks else None
        if tallest not in (None, max(self.stories)):
            raise ValueError(
                f"its tallest block has {tallest} stories, and `stories` is {max(self.stories)}. Match them."
            )
        return self

    @model_validator(mode="after")
    def _one_model(self) -> Self:
        if self.as_built and "minimum" in self.bracing:
            raise ValueError('a house as built has no "minimum" bracing. Give a fraction or "random", or remove it.')
        if self.as_built:
            return self
        idle = [key for key in ("enclosure", "scatter", "assumed") if getattr(self, key)]
        idle += ["hold_downs"] * any(wall.hold_downs for wall in self.walls)
        idle += [f'bracing = "{AS_DRAWN}"'] * (AS_DRAWN in self.bracing)
        if idle:
            raise ValueError(
                f"`{idle[0]}` belongs to a house as built. Remove it, or give the walls their `method` and `openings`."
            )
        return self

    @property
    def as_built(self) -> bool:
        return any(wall.as_built for wall in self.walls)

    @property
    def loaded_by_blocks(self) -> bool:
        """Otherwise the wind meets each story's bounding box, under a gable."""
        return bool(self.as_built or self.blocks or (self.roof and self.roof.shape == "hip"))

    @property
    def all_braced(self) -> bool:
        return all(wall.braced for wall in self.walls)

    @property
    def story_height(self) -> float:
        """For the analyses that take every story alike."""
        if len(set(self.story_heights)) > 1:
            raise InputError(f"house '{self.name}' has stories of different heights. Give one `story_height`.")
        return self.story_heights[0]

    def height_of(self, story: int) -> float:
        return self.story_heights[min(story, len(self.story_heights)) - 1]

    def wall_height_of(self, story: int) -> float:
        """From the underside of the bottom plate to the top of the top plates."""
        return self.wall_height[min(story, len(self.wall_height)) - 1] if self.wall_height else self.height_of(story)

    @property
    def dead(self) -> DeadLoads:
        return self.dead_loads or DeadLoads()

    @property
    def roof_dead(self) -> float:
        """The heaviest roof, and no less than the IRC presumes unless the study says so."""
        roofs = filter(None, (self.roof, *(block.roof for block in self.blocks or ())))
        return max([self.dead.roof or IRC_ROOF_PSF, *(roof.dead for roof in roofs if roof.dead > IRC_ROOF_PSF)])

    def braced_walls(self, story: int) -> list[Wall]:
        return [wall for wall in self.walls if wall.stands_on(story) and wall.braced_on(story) != 0]

    def box(self, *stories: int) -> Box:
        """Around the walls of these stories, as drawn."""
        return Box.around(wall for wall in self.walls if any(map(wall.stands_on, stories)))


def braced_shares(bracing: str | float, above: int, minima: tuple[float, ...], name: str) -> list[float]:
    """The equally likely shares of a wall that the house's rule braces."""
    if isinstance(bracing, float):
        return [bracing]
    if above >= len(minima):
        raise InputError(
            f"the code's minimum bracing stops at {len(minima)} stories. "
            f"Give wall '{name}' its `braced`, or give `bracing` as a fraction."
        )
    others = SHARES_OVER_LEAST_MINIMUM if minima[above] <= LEAST_MINIMUM else SHARES_OVER_OTHER_MINIMA
    return [minima[above], *(share for share in others if share > minima[above] and bracing == "random")]


def bare_house_named(houses: Sequence[House], name: str) -> House:
    """For the analyses that know only walls of one system."""
    by_name = {house.name: house for house in houses}
    if name not in by_name:
        raise InputError(f"the study has no house '{name}'. {suggest(name, by_name)}")
    if by_name[name].as_built or by_name[name].blocks:
        raise InputError(f"house '{name}' has blocks, methods or openings. Give a plan of walls with a `system` alone.")
    return by_name[name]
