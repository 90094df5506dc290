"""The equivalent lateral force procedure of ASCE 7-05 and 7-10, chapters 11 and 12."""

from collections.abc import Sequence
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from ...common.frames import Array
from ...common.spec import Positive, Spec

SiteClass = Literal["A", "B", "C", "D", "E"]
Ss = Annotated[Positive, Field(le=5)]
S1 = Annotated[Positive, Field(le=3)]

# Site coefficients by site class, at these mapped accelerations in g (Tables 11.4-1 and 11.4-2).
SS_COLUMNS, S1_COLUMNS = (0.25, 0.5, 0.75, 1.0, 1.25), (0.1, 0.2, 0.3, 0.4, 0.5)
FA = {
    "A": (0.8,) * 5,
    "B": (1.0,) * 5,
    "C": (1.2, 1.2, 1.1, 1.0, 1.0),
    "D": (1.6, 1.4, 1.2, 1.1, 1.0),
    "E": (2.5, 1.7, 1.2, 0.9, 0.9),
}
FV = {
    "A": (0.8,) * 5,
    "B": (1.0,) * 5,
    "C": (1.7, 1.6, 1.5, 1.4, 1.3),
    "D": (2.4, 2.0, 1.8, 1.6, 1.5),
    "E": (3.5, 3.2, 2.8, 2.4, 2.4),
}


def design_accelerations(ss: float, s1: float, site_class: str) -> tuple[float, float]:
    """S_DS and S_D1, in g."""
    fa, fv = np.interp(ss, SS_COLUMNS, FA[site_class]), np.interp(s1, S1_COLUMNS, FV[site_class])
    return float(2 / 3 * fa * ss), float(2 / 3 * fv * s1)


def approximate_period(height_ft: float) -> float:
    """Ta, in seconds, for wall buildings (eq. 12.8-7)."""
    return float(0.02 * height_ft**0.75)


def response_coefficient(sds: float, sd1: float, s1: float, period: float, r: float, importance: float = 1.0) -> float:
    """Cs, the base shear over the weight (eqs. 12.8-2 to 12.8-6), for periods under 4 s."""
    floor = max(0.044 * sds, 0.01 / importance, 0.5 * s1 / r if s1 >= 0.6 else 0.0)
    return max(min(sds, sd1 / period) / r, floor) * importance


def design_category(sds: float, sd1: float, s1: float) -> str:
    """For ordinary occupancies (section 11.6)."""
    rank = max(np.searchsorted((1 / 6, 0.33, 0.5), sds + 1e-9), np.searchsorted((0.2 / 3, 0.133, 0.2), sd1 + 1e-9))
    return "E" if s1 >= 0.75 else "ABCD"[rank]


def upper_period(height_ft: float, sd1: float) -> float:
    """Cu Ta, in seconds (Table 12.8-1)."""
    return float(np.interp(sd1, (0.1, 0.15, 0.2, 0.3), (1.7, 1.6, 1.5, 1.4))) * approximate_period(height_ft)


def floor_shares(weights: Sequence[float], period: float) -> Array:
    """Each floor's share of the base shear, lowest first, for stories of one height (eq. 12.8-12)."""
    moments = np.array(weights) * np.arange(1, len(weights) + 1) ** np.interp(period, (0.5, 2.5), (1.0, 2.0))
    return moments / moments.sum()


class SeismicSite(Spec):
    """Mapped accelerations, in g."""

    ss: Ss
    s1: S1
    site_class: SiteClass = "D"

    @property
    def hazard(self) -> "Hazard":
        return Hazard(*design_accelerations(self.ss, self.s1, self.site_class), self.s1)


class Hazard(NamedTuple):
    sds: float
    sd1: float
    s1: float

    @property
    def category(self) -> str:
        return design_category(*self)

    def maximum_considered(self, period: float) -> float:
        return 1.5 * min(self.sds, self.sd1 / period)
