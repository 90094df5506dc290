"""Speeds are binned evenly in their logarithm, 0.54% apart. A wall that outlasts the top speed is put there.

Apart from the kernels, so that a report need not load numba.
"""

import math

LOW_SPEED, TOP_SPEED, BINS = 4.0, 512.0, 896
BIN_WIDTH = math.log(TOP_SPEED / LOW_SPEED) / BINS
