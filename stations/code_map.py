"""A fitted or given climate beside the code's map, which is what a design must meet."""

import pandas as pd

from ..common.frames import Frames
from ..common.units import SPEED, UnitSystem
from .coast import hurricane_coast
from .gev import Gev
from .spec import POOLED, ClimateSpec
from .winds import DESIGN_YEARS, driving_fit

USUAL_REASONS = (
    "The maps pool many stations, fit thunderstorms apart, simulate hurricanes and are smoothed, while a "
    "record is short, misses the rarest storms, and reads low if its anemometer is sheltered or under 10 m."
)


def _coasts(spec: ClimateSpec, frames: Frames) -> list[str]:
    """Of the site, and of the stations behind the fit that drives the study."""
    places = [spec.near] if spec.near else []
    if "stations" in frames:
        stations = frames["stations"].dropna(subset=["latitude_deg", "longitude_deg"])
        if spec.use != POOLED:
            stations = stations[stations.station.isin(spec.regions.get(spec.use, [spec.use]))]
        places += zip(stations.latitude_deg, stations.longitude_deg, strict=True)
    return list(dict.fromkeys(filter(None, map(hurricane_coast, places))))


def beside_the_map(spec: ClimateSpec, frames: Frames, units: UnitSystem) -> tuple[Frames, list[str]]:
    warnings = []
    if coasts := _coasts(spec, frames):
        warnings.append(
            f"This is a hurricane coast ({'; '.join(coasts)}), and a station record cannot stand for hurricanes: it "
            "holds too few, and anemometers fail in the worst. Design to the code's map, which simulates them, by "
            "giving its speeds as `return_levels`."
        )
    if spec.mapped_speed is None:
        return {}, warnings
    fit = driving_fit(frames["wind_fits"])
    own = float(Gev(location=fit.location_mph, scale=fit.scale_mph, shape=fit["shape"]).return_level(DESIGN_YEARS))
    if round(own, 1) < round(spec.mapped_speed, 1):
        fitted, mapped = (SPEED.show(speed, units, ".1f") for speed in (own, spec.mapped_speed))
        warnings.append(
            f"This climate's {DESIGN_YEARS}-year gust, {fitted}, is under the code map's {mapped}. Do not design to "
            f"it: the run's probabilities and tables rest on the lower wind. {USUAL_REASONS}"
        )
    row = {"return_period_years": DESIGN_YEARS, "speed_mph": own, "mapped_mph": spec.mapped_speed}
    return {"mapped_speeds": pd.DataFrame([row])}, warnings
