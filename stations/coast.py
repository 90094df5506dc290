"""Distances on the globe, and a coarse outline of the US coasts that hurricanes and typhoons strike."""

from itertools import pairwise
from typing import Any

import numpy as np

EARTH_RADIUS_MILES = 3958.8
INLAND_MILES = 75.0
# Latitude and longitude of capes, ports and islands, good to some 20 miles.
# fmt: off
COASTS = {
    "the Gulf coast": [
        (25.95, -97.15), (26.9, -97.4), (27.8, -97.3), (28.5, -96.4), (28.95, -95.3), (29.6, -95.0), (29.75, -93.8),
        (29.6, -92.5), (29.8, -91.8), (29.1, -90.7), (29.1, -89.2), (30.25, -90.3), (30.35, -89.0), (30.6, -88.0),
        (30.4, -87.2), (30.35, -86.2), (29.7, -85.2), (30.1, -84.1), (29.15, -83.0), (28.7, -82.65), (27.8, -82.7),
        (26.6, -82.0), (25.9, -81.6), (25.15, -81.1), (24.55, -81.8), (24.63, -82.9),
    ],
    "the Atlantic coast": [
        (24.7, -81.1), (25.2, -80.35), (25.8, -80.15), (26.8, -80.05), (28.4, -80.6), (29.2, -81.0), (30.4, -81.4),
        (31.1, -81.4), (32.0, -80.9), (32.75, -79.9), (33.7, -78.9), (33.9, -78.0), (34.7, -76.7), (35.2, -75.55),
        (35.9, -75.6), (36.95, -76.2), (38.3, -75.1), (38.95, -74.9), (39.35, -74.45), (40.45, -73.98), (41.0, -73.6),
        (41.25, -72.9), (41.4, -71.5), (41.25, -70.0), (42.05, -70.1), (42.35, -71.0), (43.05, -70.7), (43.65, -70.2),
        (44.35, -68.2), (44.8, -67.0),
    ],
    "Hawaii": [(18.9, -155.7), (19.7, -155.1), (20.8, -156.3), (21.4, -157.9), (22.0, -159.5), (21.9, -160.2)],
    "Puerto Rico and the Virgin Islands": [(18.1, -67.9), (18.25, -66.5), (18.35, -64.8), (17.7, -64.7)],
    "Guam and the Northern Marianas": [(13.25, 144.7), (15.2, 145.75), (18.1, 145.8), (20.5, 144.9)],
    "American Samoa": [(-14.3, -170.8), (-14.2, -169.4)],
    "Wake Island": [(19.27, 166.65), (19.32, 166.6)],
}
# fmt: on


def miles_between(here: tuple[float, float], latitude: Any, longitude: Any) -> Any:
    """Along a great circle."""
    north, east, there = np.radians(here[0]), np.radians(longitude - here[1]), np.radians(latitude)
    haversine = np.sin((there - north) / 2) ** 2 + np.cos(north) * np.cos(there) * np.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_MILES * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def hurricane_coast(place: tuple[float, float]) -> str | None:
    """The name of the nearest such coast, if the place is on it."""
    miles = {
        name: min(miles_between(place, *np.linspace(a, b, 30).T).min() for a, b in pairwise(line))
        for name, line in COASTS.items()
    }
    nearest = min(miles, key=lambda name: miles[name])
    return nearest if miles[nearest] <= INLAND_MILES else None
