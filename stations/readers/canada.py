"""Environment Canada gives no gust under 31 km/h. Such calm days are told here from real gaps."""

import math

import pandas as pd

from ..record import DAY_S, SUSTAINED, readings
from .layout import Columns

GUSTS = ("SPD_OF_MAX_GUST", "SPEED_MAX_GUST")
OTHER_KEYS = r"(?:MAX|MIN|MEAN)_TEMP(?:ERATURE)?|TOTAL_PRECIP(?:ITATION)?"
READS = rf"{OTHER_KEYS}|(?:{'|'.join(GUSTS)})_FLAG"
LONGEST_CALM_DAYS = (14, 30)  # at a windy station, and at the most sheltered
CHANCE_OF_LONGER = 1e-4


def _in_short_spell(gusty: pd.Series, dates: pd.Series) -> pd.Series:
    """Whether each row's spell without a gust is short enough to be weather, given how often the station is calm."""
    days = gusty.groupby(dates).any().asfreq("D", fill_value=False)
    spell = (~days).groupby(days.cumsum()).transform("sum")
    least, most = LONGEST_CALM_DAYS
    calm_share = float((~days[spell <= most]).mean())
    by_chance = math.log(CHANCE_OF_LONGER) / math.log(calm_share) if 0 < calm_share < 1 else least
    return dates.map(spell) <= min(max(by_chance, least), most)


def with_calm_days(rows: pd.DataFrame, dates: pd.Series, columns: Columns) -> pd.DataFrame:
    """A calm day becomes a daily mean of nothing: it counts as observed, and gives no gust."""
    cells = {key: column.cells[dates.index] for key, column in columns.items()}
    gust = next(cells[key] for key in GUSTS if key in cells)
    flag = next((cells[key] for key in cells if key.endswith("FLAG")), pd.Series("", dates.index))
    speed = rows.speed_mph.reindex(dates.index)
    said = gust.str.startswith("<") | (flag == "<") | (speed == 0)
    gusty, absent = speed.notna() & ~said, speed.isna() & ~said
    if not gusty.any():
        return rows[:0]
    others = pd.DataFrame({k: c.str.contains(r"\d") for k, c in cells.items() if "TEMP" in k or "PRECIP" in k})
    working = others.any(axis=1) if others.any(axis=None) else pd.Series(True, dates.index)
    candidate = absent & working & _in_short_spell(gusty | said, dates)
    # Where the station has another way to write a calm, a blank or an M means what it says.
    flagged = candidate & (flag == "M")
    blanks_are_calm = (candidate.astype(int) - 2 * flagged).groupby(dates.dt.year).transform("sum") > 0
    says_calm = said.groupby([dates.dt.year, dates.dt.month]).transform("any")
    calm = dates[said | (candidate & ~says_calm & ~(flagged & blanks_are_calm))]
    nothing = pd.Series(0.0, calm.index)
    return pd.concat([rows[gusty[rows.index]], readings(calm, nothing, SUSTAINED, DAY_S, "calm")])
