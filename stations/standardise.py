"""Converting a measured speed to the 3-second gust at 10 m in open terrain."""

import numpy as np
import pandas as pd

from ..common.units import M_PER_FT
from .record import FASTEST_MILE
from .spec import StationSpec

# The peak speed over this many seconds, over the hourly mean: Durst's (1960) curve, read at these points.
DURST = {1: 1.56, 3: 1.52, 5: 1.49, 10: 1.43, 20: 1.37, 30: 1.32, 60: 1.25, 120: 1.17, 300: 1.10, 600: 1.06, 3600: 1.0}
# Power-law exponent and gradient height in ft, for gusts (ASCE 7-16 Table 26.11-1).
TERRAIN = {"B": (7.0, 1200.0), "C": (9.5, 900.0), "D": (11.5, 700.0)}
STANDARD_HEIGHT_FT = 10 / M_PER_FT


def averaging_seconds(rows: pd.DataFrame) -> pd.Series:
    """A fastest mile is averaged over the time that a mile of wind takes to pass."""
    return rows.seconds.mask(rows.seconds == FASTEST_MILE, 3600 / rows.speed_mph.clip(lower=1))


def durst(seconds: pd.Series) -> pd.Series:
    return pd.Series(np.interp(np.log(seconds), np.log(list(DURST)), list(DURST.values())), seconds.index)


def gust_profile(exposure: str, height: float) -> float:
    """The gust there, over the gust at gradient height, which terrain does not change."""
    exponent, gradient_height = TERRAIN[exposure]
    return float((height / gradient_height) ** (1 / exponent))


def conversions(rows: pd.DataFrame, own: StationSpec) -> pd.DataFrame:
    """Each reading's `factor`, and in words its `conversion`."""
    heights = pd.Series(own.height or STANDARD_HEIGHT_FT, rows.index)
    for year, height in sorted(own.height_from.items()):
        heights[rows.date.dt.year >= year] = height
    exposure = own.exposure or "C"
    site = heights.map({h: gust_profile("C", STANDARD_HEIGHT_FT) / gust_profile(exposure, h) for h in heights.unique()})
    timing = rows.seconds.map({s: "fastest mile" if s == FASTEST_MILE else f"{s:g} s" for s in rows.seconds.unique()})
    given = bool(own.height or own.exposure or own.height_from)
    where = heights.map(
        {
            h: f"at {h:.3g} ft in exposure {exposure}" if given else "taken as at 10 m in open terrain"
            for h in heights.unique()
        }
    )
    words = rows.element + " (" + timing + "), " + where
    return pd.DataFrame({"factor": DURST[3] / durst(averaging_seconds(rows)) * site, "conversion": words})
