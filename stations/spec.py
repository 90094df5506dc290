"""The `[climate]` section of a study."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from ..common.sheets import TableOptions
from ..common.spec import Count, Flag, Length, Name, OneOrMore, Spec, Speed, Whole
from .gev import Gev
from .mapped import MappedWind

POOLED = "pooled"
Method = Literal["mle-prior", "mle", "l-moments", "gumbel", "pot"]
Year = Annotated[Whole, Field(ge=1700, le=2300)]


def _averaging(value: Any) -> Any:
    if value == "fastest-mile" or (type(value) in (int, float) and 1 <= value <= 3600):
        return value
    raise ValueError(f'should be seconds, from 1 to 3600, or "fastest-mile", not {value!r}.')


def _rising(levels: dict[int, float]) -> dict[int, float]:
    for (shorter, slower), (longer, faster) in pairwise(sorted(levels.items())):
        if faster <= slower:
            raise ValueError(f"the {longer}-year speed is not above the {shorter}-year one. Write {{ years = speed }}.")
    return levels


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
        sources = [key for key in ("return_levels", "stations", "gev") if getattr(self, key)]
        if len(sources) != 1:
            raise ValueError("give one of `return_levels`, `stations` and `gev`.")
        changed = [key for key, value in self if key not in sources and value != type(self).model_fields[key].default]
        if self.method == "mle":  # older runs recorded it as the default, whatever their source
            changed.remove("method")
        if changed and not self.stations:
            raise ValueError(f"`{changed[0]}` applies to station files, and not to a given `{sources[0]}`. Remove it.")
        return self

    @property
    def map_speed(self) -> float | None:
        """The 700-year gust of the code's map, where it is given."""
        return float(MappedWind(self.return_levels).return_level(700)) if self.return_levels else None

    def of_station(self, name: str) -> StationSpec:
        """A station's own settings, over those of the section."""
        own = self.station.get(name, StationSpec())
        return own.model_copy(update={k: getattr(self, k) for k in Instrument.model_fields if getattr(own, k) is None})
