"""One computed figure against one printed one."""

import math
from typing import NamedTuple

AGREES, EXPLAINED, UNEXPLAINED = "agrees", "differs", "UNEXPLAINED"


class Comparison(NamedTuple):
    source: str
    item: str
    computed: float
    printed: float
    status: str
    reason: str | None


def compare(
    source: str, item: str, computed: float, printed: float, tolerance: float, reason: str | None = None
) -> Comparison:
    """Give a `reason` only where it has been checked to account for this very difference."""
    if not math.isfinite(computed):  # no reason was written for a figure that failed to come out
        return Comparison(source, item, computed, printed, UNEXPLAINED, None)
    if abs(computed - printed) <= tolerance * (1 + 1e-9):
        return Comparison(source, item, computed, printed, AGREES, None)
    return Comparison(source, item, computed, printed, EXPLAINED if reason else UNEXPLAINED, reason)
