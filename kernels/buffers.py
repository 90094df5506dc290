"""Work arrays. Python makes them, since numba takes longer to compile an allocation than a small kernel."""

import numpy as np

from .jit import LANES, Floats


def by_lane(rows: int) -> Floats:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    spare = np.zeros(rows * LANES + 8)
    skip = (-spare.ctypes.data % 64) // 8
    return spare[skip : skip + rows * LANES].reshape(rows, LANES)


def whole_lanes(trials: int) -> int:
    return -(-trials // LANES) * LANES
