"""The wind that a run's houses meet, however the study gave it."""

from typing import Any

import numpy as np
import pandas as pd

from ..common.errors import InputError
from ..common.frames import Array, Frames
from ..common.units import SPEED
from .gev import Gev
from .mapped import MappedWind
from .mixed import COMBINED, STORM_TYPES, MixedWind, total_rate
from .spec import POOLED, ClimateSpec

WindClimate = Gev | MappedWind

WIND_VIEWS = ("wind_fits", "return_levels")
PARAMETERS = ("location_mph", "scale_mph", "shape")
MAPPED = "mapped"
ONE_LEVEL = (
    "the wind's one return level is extended to other periods T in proportion to 0.36 + 0.1 ln(12 T). That does not "
    "hold on a hurricane coast, where rare winds are faster: give more of the map's return periods."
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


def parts_of(fits: pd.DataFrame, station: str, method: str) -> pd.DataFrame:
    """The rows that a fit is made of: its own, or those of the storm types that it combines."""
    base = method.removesuffix(COMBINED)
    methods = [method] if base == method else [base + kind for kind in STORM_TYPES]
    return fits[(fits.station == station) & fits.method.isin(methods)]


def fitted_wind(fits: pd.DataFrame, station: str, method: str) -> WindClimate:
    """One of a run's `wind_fits`, usable or not."""
    rows = parts_of(fits, station, method).itertuples()
    kinds = [Gev(location=row.location_mph, scale=row.scale_mph, shape=row.shape) for row in rows]
    return MixedWind.of(kinds) if len(kinds) > 1 else kinds[0]


def sample_exceedance(samples: pd.DataFrame, speeds: Array, years: int) -> Array:
    """(sample, speed): the chance of a faster gust in so many years, by each of a run's `wind_fit_samples`."""
    apart = f"{STORM_TYPES[0]}_shape" in samples and samples[f"{STORM_TYPES[0]}_shape"].notna().all()
    prefixes = [f"{kind}_" for kind in STORM_TYPES] if apart else [""]
    parts = [[samples[prefix + name].to_numpy()[:, None] for name in PARAMETERS] for prefix in prefixes]
    return -np.expm1(-years * total_rate(speeds, parts))


def driving_fit(fits: pd.DataFrame) -> pd.Series:
    return fits[fits.drives.eq(True)].iloc[0]


def driving_wind(frames: Frames) -> WindClimate:
    """From a run's WIND_VIEWS."""
    fits = frames["wind_fits"]
    fit = driving_fit(fits)
    if fit.method != MAPPED:
        for part in (part for part in parts_of(fits, fit.station, fit.method).itertuples() if not part.usable):
            raise InputError(
                f"the {part.method} fit of '{part.station}' has a shape of {part.shape:.2f}, "
                "which gives absurd design speeds. "
                'Fit with method = "mle-prior" or "gumbel", pool more stations, or set allow_heavy_tail = true.'
            )
        return fitted_wind(fits, fit.station, fit.method)
    levels = frames["return_levels"][frames["return_levels"].method == MAPPED]
    return MappedWind(dict(zip(map(int, levels.return_period_years), levels.speed_mph, strict=True)))
