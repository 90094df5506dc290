"""A wall as the user types it: its ends, what it is made of, and its openings and panels."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from ...common import limits, units
from ...common.errors import suggest
from ...common.spec import Coordinate, Count, Distance, Flag, Length, Name, OneOrMore, Spec, as_list, units_of
from .methods import MAKEUP, PARTITION, PORTALS, Method

Point = tuple[Coordinate, Coordinate]

AS_BUILT_KEYS = ("method", "finish", "openings", "panels")
SAME_PLACE_FT = 1e-3
ROUNDED_FT = 0.02  # a quarter of an inch: what a drawing's rounded figures may be out by


def _one_of(methods: Sequence[str]) -> BeforeValidator:
    def known(value: Any) -> Any:
        if value in methods:
            return value
        raise ValueError(f"unknown bracing method {value!r}. {suggest(str(value), methods)}")

    return BeforeValidator(known)


class Straight:
    """The geometry of anything with a `start` and an `end`."""

    def _ends(self) -> tuple[tuple[float, float], tuple[float, float]]:
        return self.start, self.end  # type: ignore[attr-defined]

    @property
    def length(self) -> float:
        return math.dist(*self._ends())

    @property
    def midpoint(self) -> tuple[float, float]:
        start, end = self._ends()
        return (start[0] + end[0]) / 2, (start[1] + end[1]) / 2

    @property
    def direction(self) -> tuple[float, float]:
        (start, end), length = self._ends(), self.length
        return (end[0] - start[0]) / length, (end[1] - start[1]) / length

    @property
    def axis(self) -> int | None:
        """0 along x, 1 along y, None at an angle."""
        start, end = self._ends()
        return next((a for a in (0, 1) if abs(end[1 - a] - start[1 - a]) < SAME_PLACE_FT), None)

    def point_at(self, distance: float) -> tuple[float, float]:
        start, (x, y) = self._ends()[0], self.direction
        return start[0] + distance * x, start[1] + distance * y


class OnStories(Spec):
    on_stories: OneOrMore[Count] | None = None

    def stands_on(self, story: int) -> bool:
        return self.on_stories is None or story in self.on_stories

    def shares_a_story(self, other: "OnStories") -> bool:
        return self.on_stories is None or any(map(other.stands_on, self.on_stories))


class Opening(OnStories):
    at: Distance
    width: Length
    height: Length

    @property
    def span(self) -> tuple[float, float]:
        return self.at, self.at + self.width


class Panel(OnStories):
    at: Distance
    length: Length
    method: Annotated[Method, _one_of(get_args(Method))] | None = None

    @property
    def span(self) -> tuple[float, float]:
        return self.at, self.at + self.length


class Wall(Straight, OnStories):
    name: Name
    start: Point = Field(alias="from")
    end: Point = Field(alias="to")
    system: Name | None = None
    braced: Annotated[tuple[Distance, ...], BeforeValidator(as_list), Field(min_length=1)] | None = None
    method: Annotated[Literal[Method, "partition"], _one_of((*get_args(Method), PARTITION))] | None = None
    sheathing: Name | None = None
    finish: Annotated[tuple[Name, ...], BeforeValidator(as_list), Field(max_length=4)] | None = None
    hold_downs: Flag | None = None
    faces: Annotated[Count, Field(le=2)] | None = None
    blocked: Flag | None = None
    close_fasteners: Flag | None = None
    pony_wall: Distance | None = None
    openings: Annotated[tuple[Opening, ...], Field(max_length=limits.OPENINGS)] | None = None
    panels: Annotated[tuple[Panel, ...], Field(max_length=limits.OPENINGS)] | None = None

    @model_validator(mode="after")
    def _made_of_one_thing(self) -> Self:
        if (self.system is None) == (self.method is None):
            raise ValueError('give either a `method`, such as "CS-WSP" or "partition", or a `system`.')
        if self.sheathing and self.method not in MAKEUP:
            raise ValueError("`sheathing` belongs to a bracing `method`. Remove it, or list the layer in `finish`.")
        methods = {self.method, *(panel.method for panel in self.panels or ())}
        if self.method and "GB" not in methods and (self.faces or self.close_fasteners):
            raise ValueError("`faces` and `close_fasteners` belong to Method GB. Remove them.")
        if self.method == PARTITION and self.panels:
            raise ValueError('a partition has no braced panels. Remove `panels`, or give it a method such as "GB".')
        if self.braced and (self.openings or self.panels):
            raise ValueError("`braced` stands for its openings and panels. Remove it, or them.")
        if self.method in PORTALS and self.panels is None:
            raise ValueError(f"Method {self.method} is for the narrow panels beside an opening. List them in `panels`.")
        return self

    @model_validator(mode="after")
    def _fits(self, info: ValidationInfo) -> Self:
        def shown(ft: float) -> str:
            return units.LENGTH.show(ft, units_of(info), ".4g")

        def named(part: Opening | Panel) -> str:
            return f"{type(part).__name__.lower()} from {shown(part.span[0])} to {shown(part.span[1])}"

        if self.length < SAME_PLACE_FT:
            raise ValueError("has no length: `from` and `to` are the same point. Move one end.")
        if self.braced and max(self.braced) > self.length + SAME_PLACE_FT:
            braced, length = (units.LENGTH.show(ft, units_of(info)) for ft in (max(self.braced), self.length))
            raise ValueError(f"its braced length, {braced}, is longer than the wall, {length}. Shorten `braced`.")
        for part in self.parts:
            if not self.shares_a_story(part):
                raise ValueError(f"its {named(part)} is on no story that the wall stands on. Check both `on_stories`.")
            if part.span[1] > self.length + ROUNDED_FT:
                raise ValueError(
                    f"its {named(part)} runs past the wall's end, at {shown(self.length)}. "
                    "Move or shorten it: `at` is measured from the wall's `from` to the near edge."
                )
        for a, b in combinations(self.parts, 2):
            if min(a.span[1], b.span[1]) - max(a.at, b.at) > ROUNDED_FT and a.shares_a_story(b):
                verb = "overlaps" if type(a) is type(b) else "lies across"
                raise ValueError(
                    f"its {named(b)} {verb} its {named(a)}. Move or shorten one, or give each its `on_stories`."
                )
        return self

    @property
    def parts(self) -> Sequence[Any]:
        return (*(self.openings or ()), *(self.panels or ()))

    @property
    def as_built(self) -> bool:
        return any(getattr(self, key) is not None for key in AS_BUILT_KEYS)

    @property
    def structural_layer(self) -> str | None:
        return self.sheathing or (MAKEUP[self.method].layer if self.method in MAKEUP else None)

    @property
    def finishes(self) -> tuple[str, ...]:
        if self.finish is not None or self.method is None:
            return self.finish or ()
        return MAKEUP["WSP"].finish * 2 if self.method == PARTITION else MAKEUP[self.method].finish

    @property
    def named_layers(self) -> tuple[str, ...]:
        return (self.sheathing, *self.finishes) if self.sheathing else self.finishes

    def braced_on(self, story: int) -> float | None:
        """The given braced length on a story (1 is the lowest), if there is one."""
        return self.braced[min(story, len(self.braced)) - 1] if self.braced else None
