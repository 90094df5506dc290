"""The `[collapse]` and `[[archetype]]` sections of a study."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ...common import limits
from ...common.spec import Flag, Force, Length, Name, OneOrMore, Positive, Spec, as_list
from .lateral_forces import Hazard, SeismicSite

FAR_FIELD = "p695-far-field"
Rating = Literal["superior", "good", "fair", "poor"]
# The bounds of each design category (FEMA 2009, Table 5-1).
BOUNDS = {
    "Dmax": Hazard(1.0, 0.6, 0.6),
    "Dmin": Hazard(0.5, 0.2, 0.132),
    "Cmax": Hazard(0.5, 0.2, 0.132),
    "Cmin": Hazard(1 / 3, 0.4 / 3, 0.083),
    "Bmax": Hazard(1 / 3, 0.4 / 3, 0.083),
    "Bmin": Hazard(1 / 6, 0.2 / 3, 0.042),
}


class Ratings(Spec):
    design: Rating = "fair"
    tests: Rating = "fair"
    model: Rating = "fair"


class Shaking(Spec):
    """The records, and how their effect is judged."""

    records: str = FAR_FIELD
    record_unit: Literal["g", "m/s2", "cm/s2", "in/s2", "ft/s2"] | None = None
    normalise: Flag = True
    drift_limit: Annotated[float, Field(strict=True, ge=0.005, le=0.2)] = 0.07
    ratings: Ratings = Ratings()


class CollapseSpec(Shaking):
    search_r: Flag = False


class Story(Spec):
    weight: Force
    system: OneOrMore[Name]
    piers: Annotated[tuple[Positive, ...], BeforeValidator(as_list)] | None = None

    @model_validator(mode="after")
    def _piers_for_each_system(self) -> Self:
        if len(self.system) != (1 if self.piers is None else len(self.piers)):
            raise ValueError("give a number of `piers` for each `system`. Only a lone system can be left to design.")
        return self


class Archetype(Spec):
    name: Name
    group: Name = "all"
    sdc: Literal["Dmax", "Dmin", "Cmax", "Cmin", "Bmax", "Bmin"] | None = None
    site: SeismicSite | None = None
    r: Annotated[Positive, Field(ge=1, le=12)]
    damping: Annotated[float, Field(strict=True, ge=0, le=0.2)] = 0.05
    p_delta: Flag = False
    story_height: Length | None = None
    stories: Annotated[tuple[Story, ...], Field(min_length=1, max_length=limits.STORIES)] | None = None
    house: Name | None = None
    weights: Annotated[tuple[Force, ...], BeforeValidator(as_list), Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        if (self.sdc is None) == (self.site is None):
            raise ValueError('give either `sdc`, such as "Dmax", or a `site`.')
        given = {key for key in ("stories", "story_height", "house", "weights") if getattr(self, key)}
        if given not in ({"stories", "story_height"}, {"house", "weights"}):
            raise ValueError("give either `stories` and `story_height`, or a `house` and the `weights` of its floors.")
        return self

    @property
    def hazard(self) -> Hazard:
        return self.site.hazard if self.site else BOUNDS[str(self.sdc)]

    @property
    def floor_weights(self) -> tuple[float, ...]:
        return self.weights or tuple(story.weight for story in self.stories or ())
