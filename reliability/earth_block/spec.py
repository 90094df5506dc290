"""The `[[earth_block]]` sections of a study. They stay in SI units: m, kPa, MPa, and mm for steel."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, field_validator

from ...common.spec import Name, Number, OneOrMore, Spec, Whole, typed_metres, typed_millimetres
from ..seismic.lateral_forces import SeismicSite

IN_M, IN_MM = BeforeValidator(typed_metres), BeforeValidator(typed_millimetres)
Metres = Annotated[Number, Field(ge=0, le=30), IN_M]
Bar = Annotated[Number, Field(ge=10, le=25), IN_MM]
Load = Annotated[Number, Field(ge=0, le=10)]
ORDINARY_R = 2.0


class Opening(Spec):
    start: Metres
    width: Annotated[Metres, Field(gt=0)]
    height: Annotated[Metres, Field(gt=0)]


class WallDetails(Spec):
    height: Annotated[Number, Field(ge=0.5, le=4), IN_M] | None = None
    bars: Annotated[Whole, Field(ge=2)] | None = None
    bar: Bar = 10.0
    horizontal_bar: Bar = 10.0
    horizontal_spacing: Annotated[Number, Field(ge=100, le=2000), IN_MM] = 600.0
    flange: Annotated[Number, Field(ge=0, le=1.8), IN_M] = 0.0
    pilasters: Annotated[Whole, Field(ge=0, le=100)] = 0
    pilaster_depth: Annotated[Number, Field(gt=0, le=1.5), IN_M] = 0.3
    tributary: Metres | None = None
    openings: tuple[Opening, ...] = ()


class RoofLoads(Spec):
    area: Annotated[Number, Field(gt=0, le=5000)]
    dead: Load
    live: Load = 0.6


class EarthBlock(Spec):
    house: Name
    site: SeismicSite
    roof: RoofLoads
    r: Annotated[Number, Field(ge=1)] = ORDINARY_R
    cd: Annotated[Number, Field(ge=3, le=10)] = 3.0
    importance: Annotated[Number, Field(ge=1, le=1.5)] = 1.0
    diaphragms: OneOrMore[Literal["plate", "flexible"]] = ("plate", "flexible")
    grouting: Literal["partial", "full"] = "partial"
    thickness: Annotated[Number, Field(ge=0.1, le=0.6), IN_M] = 0.15
    wall_weight: Annotated[Load, Field(gt=0)] = 2.62
    masonry_strength: Annotated[Number, Field(ge=1, le=15)] = 3.0
    steel_strength: Annotated[Number, Field(ge=200, le=500)] = 206.0
    concrete_strength: Annotated[Number, Field(ge=15, le=60)] = 22.0
    embedment: Annotated[Number, Field(ge=50, le=635), IN_MM] = 300.0
    walls: dict[Name, WallDetails] = {}

    @field_validator("r")
    @classmethod
    def _ordinary(cls, r: float) -> float:
        if r > ORDINARY_R:
            raise ValueError("over 2 needs special detailing, which Kennedy's manual does not cover. Use 2 or less.")
        return r
