"""The `[earthquake]` section of a study."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ...common import limits
from ...common.spec import Count, Flag, OneOrMore
from ..seismic.archetype import Ratings, Shaking
from ..seismic.lateral_forces import S1, SiteClass, Ss

TESTED_HOUSES = Ratings.model_construct(design="good", tests="good", model="good")
DAMPING = 0.01


def _rest_as_tested(ratings: Any) -> Any:
    return {**dict(TESTED_HOUSES), **ratings} if isinstance(ratings, Mapping) else ratings


class EarthquakeSpec(Shaking):
    hazard: str | None = None
    hazard_site_class: SiteClass | None = None
    hazard_period: Annotated[float, Field(strict=True, ge=0.1, le=1)] | None = None
    site_class: SiteClass | None = None
    ss: Ss | None = None
    s1: S1 | None = None
    years: OneOrMore[Annotated[Count, Field(le=limits.YEARS)]] | None = None
    damping: Annotated[float, Field(strict=True, ge=0, le=0.2)] = DAMPING
    p_delta: Flag = True
    ratings: Annotated[Ratings, BeforeValidator(_rest_as_tested)] = TESTED_HOUSES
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
