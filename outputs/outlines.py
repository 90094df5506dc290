"""The world's coasts, lakes and borders, with the states of the US, Canada, Brazil and Australia.

They are Natural Earth's (version 4.1.0, 1:50 million, public domain), rounded to 0.02 degrees. In the data file a line
is its first longitude and latitude and then the steps to each next point, all in whole numbers.
"""

import gzip
import json
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from ..common.frames import Array

FINEST = 1200  # points that can be told apart across a picture


class Window(NamedTuple):
    """In degrees. Longitudes run on past 180, so that a window may lie across that meridian."""

    west: float
    south: float
    east: float
    north: float


@cache
def _layers() -> dict[str, list[Array]]:
    stored = json.loads(gzip.decompress((files(__package__) / "outlines.json.gz").read_bytes()))
    return {
        layer: [np.reshape(line, (-1, 2)).cumsum(axis=0) / stored["steps_per_degree"] for line in lines]
        for layer, lines in stored["layers"].items()
    }


def outlines(layer: str, window: Window) -> Iterator[Array]:
    """Rings of "land", "water" or "islands" in it, or lines of "states" or "borders", in the detail that shows."""
    size = np.subtract(window[2:], window[:2])
    low, high = window[:2] - size / 4, window[2:] + size / 4
    for line in _layers()[layer]:
        least, most = line.min(axis=0), line.max(axis=0)
        if most[1] < low[1] or least[1] > high[1] or (most - least < 2 * size / FINEST).all():
            continue
        for turn in (-720, -360, 0, 360, 720):
            if most[0] + turn >= low[0] and least[0] + turn <= high[0]:
                points = np.clip(line + (turn, 0), low, high)  # what is out of sight is pressed onto a frame
                moved = np.diff(np.round(points / size * FINEST), axis=0).any(axis=1)
                yield points[np.r_[True, moved]]
