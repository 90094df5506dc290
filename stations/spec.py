"""The `[climate]` section of a study."""

from itertools import pairwise
from pathlib import PurePath
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, model_validator

from ..common.choices import chosen
from ..common.sheets import TableOptions
from ..common.spec import Count, Flag, Length, Name, Number, OneOrMore, Positive, Spec, Speed, Whole, measured
from ..common.units import Quantity
from .gev import Gev
from .mapped import MappedWind

POOLED = "pooled"
Method = Literal["mle-prior", "mle", "l-moments", "gumbel", "pot"]
MILES = Quantity("miles", "km", 1.609344)
MAPPED_MPH = (60.0, 250.0)  # wider than any map's 700-year speeds
NOT_FOR_SITES = {"gev", "return_levels", "mapped_speed", "pool", "regions", "use", "storm_types", "mix_sustained"}
NOT_FOR_SITES |= {"near", "near_count", "near_radius", "near_years", "resamples"}
Year = Annotated[Whole, Field(ge=1700, le=2300)]


def _averaging(value: Any) -> Any:
    if (value := chosen(value, ["fastest-mile"])) == "fastest-mile" or (
        type(value) in (int, float) and 1 <= value <= 3600
    ):
        return value
    raise ValueError(f'should be seconds, from 1 to 3600, or "fastest-mile", not {value!r}.')


def _rising(levels: dict[int, float]) -> dict[int, float]:
    for (shorter, slower), (longer, faster) in pairwise(sorted(levels.items())):
        if faster <= slower:
            raise ValueError(f"the {longer}-year speed is not above the {shorter}-year one. Write {{ years = speed }}.")
    return levels


def _pair(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("should be [latitude, longitude] in degrees, such as [40.65, -75.45].")
    return value


def _on_the_globe(place: tuple[float, float]) -> tuple[float, float]:
    if abs(place[0]) > 90 or abs(place[1]) > 180:
        raise ValueError("should be a latitude within 90 degrees, and then a longitude within 180, with west negative.")
    return place


def _on_a_map(mph: float) -> float:
    if not MAPPED_MPH[0] <= mph <= MAPPED_MPH[1]:
        raise ValueError(f'{mph:.0f} mph is no map\'s 700-year gust. Give mph, or m/s in a study with units = "si".')
    return mph


Site = Annotated[tuple[Number, Number], BeforeValidator(_pair), AfterValidator(_on_the_globe)]
ReturnLevels = Annotated[
    dict[Annotated[int, Field(ge=1, le=10**7)], Speed], Field(min_length=1), AfterValidator(_rising)
]


class Instrument(Spec):
    """What the files do not say about how the wind was measured."""

    units: Literal["mph", "m/s", "km/h", "knots", "0.1m/s"] | None = None
    averaging: Annotated[Any, PlainValidator(_averaging)] | None = None
    height: Length | None = None
    exposure: Literal["B", "C", "D"] | None = None
    instrument_changes: OneOrMore[Year] | None = None


class StationSpec(Instrument):
    height_from: dict[Annotated[int, Field(ge=1700, le=2300)], Length] = {}
    latitude: Annotated[float, Field(strict=True, ge=-90, le=90)] | None = None
    longitude: Annotated[float, Field(strict=True, ge=-180, le=180)] | None = None


class ShapePrior(Spec):
    """A normal prior on the GEV's shape."""

    mean: Annotated[float, Field(strict=True, ge=-0.5, le=0.5)] = 0.0
    deviation: Annotated[float, Field(strict=True, ge=0.01, le=1)] = 0.1


class ClimateSpec(Instrument, TableOptions):
    gev: Gev | None = None
    return_levels: ReturnLevels | None = None
    stations: OneOrMore[str] | None = None
    near: Site | None = None
    near_count: Annotated[Count, Field(le=30)] = 5
    near_radius: Annotated[Positive, measured(MILES)] = 100.0
    near_years: Annotated[Count, Field(le=200)] = 15
    mapped_speed: Annotated[Speed, AfterValidator(_on_a_map)] | None = None
    station: dict[Name, StationSpec] = {}
    column: OneOrMore[Name] | None = None
    standardise: Flag = True
    quality_control: Flag = True
    coverage: Annotated[float, Field(strict=True, ge=0, le=1)] = 0.9
    keep: OneOrMore[Name] | None = None
    drop: OneOrMore[Name] | None = None
    pool: Literal["station-years", "regional-maximum"] = "station-years"
    regions: dict[Name, OneOrMore[Name]] = {}
    mix_sustained: Flag = False
    method: Method = "mle-prior"
    shape_prior: ShapePrior = ShapePrior()
    storm_types: Flag = False
    hurricanes: OneOrMore[Name] | None = None
    use: Name = POOLED
    allow_heavy_tail: Flag = False
    threshold: Speed | None = None
    separation_days: Annotated[Count, Field(le=60)] = 4
    resamples: Annotated[Whole, Field(ge=100, le=100_000)] = 1000

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        sources = [key for key in ("return_levels", "gev") if getattr(self, key)]
        if len(sources) + self.is_fitted != 1:
            raise ValueError(
                "give one of `return_levels`, `stations` and `gev`. `near` goes with `stations`, or alone."
            )
        if self.return_levels and self.mapped_speed:
            raise ValueError("`return_levels` already gives the map's speeds. Remove `mapped_speed`.")
        free = [*sources, "mapped_speed", *["method"] * (self.method == "mle")]  # older runs store that default
        changed = [key for key, value in self if key not in free and value != type(self).model_fields[key].default]
        if changed and not self.is_fitted:
            raise ValueError(f"`{changed[0]}` applies to station files, and not to a given `{sources[0]}`. Remove it.")
        if not self.near and (idle := [key for key in changed if key.startswith("near_")]):
            raise ValueError(f"`{idle[0]}` needs `near = [latitude, longitude]`. Add that, or remove it.")
        return self

    @property
    def is_fitted(self) -> bool:
        return bool(self.stations or self.near)

    @property
    def map_speed(self) -> float | None:
        """The 700-year gust of the code's map, where it is given."""
        return float(MappedWind(self.return_levels).return_level(700)) if self.return_levels else self.mapped_speed

    def of_station(self, name: str) -> StationSpec:
        """A station's own settings, over those of the section."""
        own = self.station.get(name, StationSpec())
        return own.model_copy(update={k: getattr(self, k) for k in Instrument.model_fields if getattr(own, k) is None})


class SitesSpec(ClimateSpec):
    """`sites`: a `file` that is a table of sites or holds stations, or `stations`, with the keys that fit them."""

    file: Annotated[str, Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if bool(self.file) == bool(self.stations):
            raise ValueError('give a table, as sites = "sites.csv", or else `stations`.')
        if idle := [key for key in self.station_keys if key in NOT_FOR_SITES]:
            raise ValueError(f"`{idle[0]}` belongs to [climate], and not to sites. Move it there, or remove it.")
        return self

    @property
    def station_keys(self) -> list[str]:
        """Those given that mean nothing to a table of sites."""
        free = ("file", *TableOptions.model_fields)
        return [key for key, value in self if key not in free and value != type(self).model_fields[key].default]


def _as_section(value: Any) -> Any:
    if isinstance(value, str | PurePath):
        return {"file": str(value)}
    if isinstance(value, list | tuple):
        return _as_section(value[0]) if len(value) == 1 else {"stations": value}
    return value


AnySites = Annotated[SitesSpec, BeforeValidator(_as_section)]
