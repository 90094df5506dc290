"""The Hazus class nearest a house as built. Its destruction counts the failures that we leave out."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...common import normal
from ...common.frames import Array
from ...stations.winds import WindClimate
from ..plan.axes import Axes
from ..published import published
from ..walls.roof import CONNECTIONS
from ..wind import hazard

SUBURBAN_M, OPEN_M = 0.35, 0.03  # roughness lengths. Hazus has none smoother, so exposure D is open too
# Hazus has toe-nails and straps alone. Halfway, in ratio, from a toe-nail to the weakest metal connector.
LEAST_STRAP_LB = math.sqrt(CONNECTIONS["toe-nail"].strength * CONNECTIONS["clip"].strength)


class HazusClass(NamedTuple):
    name: str
    stories: int  # 2 stands for two or more
    shape: str
    connection: str
    roughness_m: float
    family: str
    median_mph: float
    spread: float

    def destroyed(self, speeds: Array) -> Array:
        """The share destroyed at or below each gust, which is at 10 m in open terrain, as ours are."""
        ratio = speeds / self.median_mph
        z = (np.log(ratio) if self.family == "lognormal" else ratio - 1) / self.spread
        return normal.cdf(z)

    def probability(self, climate: WindClimate, years: int) -> float:
        return hazard.chance_of_failing(self.destroyed(hazard.EDGES), climate, years)


def main_block(blocks: pd.DataFrame) -> pd.Series:
    """Of one house's rows of the view `blocks`: the tallest, then the largest."""
    diagonals = (Axes(b.axes_deg).to_house((b.x2_ft - b.x1_ft, b.y2_ft - b.y1_ft)) for b in blocks.itertuples())
    sized = blocks.assign(area=[round(abs(x * y), 3) for x, y in diagonals])
    ranked = sized.sort_values(["stories", "area", "connection_lb", "shape"], ascending=[False, False, True, True])
    return ranked.iloc[0]


def nearest_class(blocks: pd.DataFrame, exposure: str) -> HazusClass:
    block = main_block(blocks)
    connection = "strap" if block.connection_lb >= LEAST_STRAP_LB else "toe-nail"
    key = (min(block.stories, 2), block["shape"], connection, SUBURBAN_M if exposure == "B" else OPEN_M)
    return next(HazusClass(*row) for row in published("hazus_houses").itertuples(index=False) if row[1:5] == key)
