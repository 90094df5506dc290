"""The `[earthquake]` section of a study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...common import limits
from ...common.spec import Count, Flag, OneOrMore, Positive
from ..seismic.archetype import Ratings, Shaking

SiteClass = Literal["A", "B", "C", "D", "E"]
TESTED_HOUSES = Ratings.model_construct(design="good", tests="good", model="good")
DAMPING = 0.01


class EarthquakeSpec(Shaking):
    hazard: str | None = None
    hazard_site_class: SiteClass | None = None
    hazard_period: Annotated[float, Field(strict=True, ge=0.1, le=1)] | None = None
    site_class: SiteClass | None = None
    ss: Annotated[Positive, Field(le=5)] | None = None
    s1: Annotated[Positive, Field(le=3)] | None = None
    years: OneOrMore[Annotated[Count, Field(le=limits.YEARS)]] | None = None
    damping: Annotated[float, Field(strict=True, ge=0, le=0.2)] = DAMPING
    p_delta: Flag = True
    ratings: Ratings = TESTED_HOUSES
    decimal: Literal[".", ","] | None = None
    sheet: str | None = None

    @model_validator(mode="after")
    def _has_a_site(self) -> Self:
        if (self.ss is None) != (self.s1 is None):
            raise ValueError("give both `ss` and `s1`, or neither.")
        if not (self.hazard or self.ss):
            raise ValueError("give a `hazard` curve's file, or the mapped `ss` and `s1`.")
        if not self.hazard and (self.hazard_site_class or self.hazard_period):
            raise ValueError(
                "`hazard_site_class` and `hazard_period` describe a `hazard` file. Add it, or remove them."
            )
        return self
