"""The wind that a run's houses meet, however the study gave it."""

from typing import Any

import pandas as pd

from ..common.frames import Frames
from ..common.units import SPEED
from .gev import Gev, driving_gev
from .mapped import MappedWind
from .spec import POOLED, ClimateSpec

WindClimate = Gev | MappedWind

WIND_VIEWS = ("wind_fits", "return_levels")
MAPPED = "mapped"
ONE_LEVEL = (
    "one return level is extended in proportion to 0.36 + 0.1 ln(12 T). That does not hold on a hurricane coast, "
    "where rare winds are faster: give more of the map's return periods."
)
DESIGN_YEARS, LIKELY_DESIGN_MPH = 700, (65.0, 240.0)  # wider than any map's


def fit_row(station: str, method: str, gev: Gev) -> dict[str, Any]:
    parameters = {"location_mph": gev.location, "scale_mph": gev.scale, "shape": gev.shape}
    limit = gev.location - gev.scale / gev.shape if gev.shape < 0 else None
    return {
        "station": station,
        "method": method,
        **parameters,
        "v50_mph": float(gev.return_level(50)),
        "upper_limit_mph": limit,
    }


def stated_climate(spec: ClimateSpec) -> tuple[Frames, list[str]]:
    """The frames and warnings of a climate that needs no fit."""
    driving = {"drives": True, "usable": True}
    if spec.gev:
        return {"wind_fits": pd.DataFrame([fit_row(POOLED, "given", spec.gev) | driving])}, []
    levels, keys = dict(sorted((spec.return_levels or {}).items())), {"station": POOLED, "method": MAPPED}
    frames = {
        "wind_fits": pd.DataFrame([keys | driving | {"v50_mph": float(MappedWind(levels).return_level(50))}]),
        "return_levels": pd.DataFrame({**keys, "return_period_years": list(levels), "speed_mph": levels.values()}),
    }
    warnings, design = [ONE_LEVEL] * (len(levels) == 1), float(MappedWind(levels).return_level(DESIGN_YEARS))
    if not LIKELY_DESIGN_MPH[0] <= design <= LIKELY_DESIGN_MPH[1]:
        warnings.append(
            f"`return_levels` gives an unlikely {DESIGN_YEARS}-year gust, of {design:.0f} mph "
            f"({SPEED.show(design, 'si', '.0f')}). Write {{ years = speed }}, as a 3-second gust in mph, "
            'or in m/s with units = "si".'
        )
    return frames, warnings


def driving_wind(frames: Frames) -> WindClimate:
    """From a run's WIND_VIEWS."""
    if frames["wind_fits"].query("drives").method.item() != MAPPED:
        return driving_gev(frames["wind_fits"])
    levels = frames["return_levels"].query("method == @MAPPED")
    return MappedWind(dict(zip(map(int, levels.return_period_years), levels.speed_mph, strict=True)))
