"""One house's risk at many sites, as a map that needs no network."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..common.frames import Array
from ..reliability.probability import beta_of, probability_text
from .blocks import MUTED, RISK_COLOURS, Block
from .charts import PAGE_WIDTH, Axis, Chart, Key, figure
from .outlines import Window, outlines

SEA, LAND = "#dde9f3", "#fafaf7"
SHAPE = 1.55  # width over height
LEAST_HEIGHT_DEG = 0.6  # any closer, and there is seldom an outline in sight
MOST_NAMED, LONGEST_NAME = 15, 28
NARROWEST_SCALE, WIDEST_SCALE = 3.0, 1e6  # the likeliest colour's probability over the least likely's


def _side_by_side(longitudes: Array) -> Array:
    """The globe is cut in the widest gap between sites, so that Guam lies beside Hawaii."""
    around = np.sort(longitudes % 360)
    first = around[(np.diff(around, append=around[0] + 360).argmax() + 1) % len(around)]
    turned = longitudes % 360
    return np.where(turned < first, turned + 360, turned) - 360 * (first >= 180)


def _squeeze(latitude: float) -> float:
    return max(0.2, math.cos(math.radians(latitude)))


def window_of(east: Array, north: Array) -> Window:
    x, y = (east.min() + east.max()) / 2, (north.min() + north.max()) / 2
    height = max(LEAST_HEIGHT_DEG, 1.25 * np.ptp(north), 1.2 * np.ptp(east) * _squeeze(y) / SHAPE)
    width = min(370.0, height * SHAPE / _squeeze(y))
    return Window(x - width / 2, max(-90.0, y - height / 2), x + width / 2, min(90.0, y + height / 2))


def _degrees(value: float, signs: str) -> str:
    value = round(value, 6)
    return f"{abs(value):g}°{signs[int(value < 0)] if value % 180 else ''}"


def _outlined(window: Window) -> Chart:
    styles = {
        "land": (LAND, MUTED, 0.5),
        "water": (SEA, MUTED, 0.3),
        "islands": (LAND, MUTED, 0.3),
        "states": ("none", "#b3bac5", 0.5),
        "borders": ("none", "#6b7585", 0.7),
    }
    x = Axis(limits=(window.west, window.east), words=lambda value: _degrees((value + 180) % 360 - 180, "EW"))
    y = Axis(limits=(window.south, window.north), words=lambda value: _degrees(value, "NS"))
    chart = Chart(x=x, y=y, background=SEA)  # the window has the chart's shape
    for layer, style in styles.items():
        if lines := list(outlines(layer, window)):
            chart.shapes(lines, *style)
    return chart


def _scale(probabilities: Array) -> tuple[float, float]:
    """Fitted to the sites, but never so narrow that a trifle looks like a contrast."""
    some = probabilities[probabilities > 0]
    high = max(some.max(), 1e-12) if len(some) else 1e-6
    low = min(high, max(some.min(), high / WIDEST_SCALE)) if len(some) else high
    high = min(1.0, high * math.sqrt(max(1.0, NARROWEST_SCALE * low / high)))
    return min(low, high / NARROWEST_SCALE), high


def _key(low: float, high: float) -> Key:
    ticks = np.geomspace(low, high, len(RISK_COLOURS) + 1)
    edges = [probability_text(p) + (f" ({beta_of(p):.2f})" if p < 1 - 1e-9 else "") for p in ticks]
    return Key("Probability (reliability index)", RISK_COLOURS, edges)


def _name(site: object) -> str:
    name = "".join(letter if letter.isprintable() else " " for letter in str(site))
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"


def _label(chart: Chart, sites: pd.DataFrame, window: Window) -> None:
    """The likeliest first. A name that has no free place beside its site is left out."""
    xs = (sites.longitude - window.west) / (window.east - window.west)
    ys = (sites.latitude - window.south) / (window.north - window.south)
    taken = [(x - 0.01, x + 0.01, y) for x, y in zip(xs, ys, strict=True)]
    for row, x, y in reversed(list(zip(sites.itertuples(), xs, ys, strict=True))):
        text = f"{_name(row.site)}: {probability_text(row.probability)}"
        width = 0.0095 * len(text)
        middle = min(max(x - width / 2, 0.005), 0.995 - width)
        for left, at in ((x + 0.015, y), (x - 0.015 - width, y), (middle, y + 0.04), (middle, y - 0.04)):
            if 0 < left < 1 - width and not any(
                abs(at - other) < 0.033 and left < end and start < left + width for start, end, other in taken
            ):
                taken.append((left, left + width, at))
                east = window.west + (left + width / 2) * (window.east - window.west)
                chart.note(text, east, window.south + at * (window.north - window.south))
                break


def _range_text(sites: pd.DataFrame) -> str:
    def at(row: Any) -> str:
        beta = f" (beta {row.beta:.2f})" if pd.notna(row.beta) and math.isfinite(row.beta) else ""
        return f"{probability_text(row.probability)}{beta} at {_name(row.site)}"

    ends = [at(row) for row in sites.iloc[[0, -1]].itertuples()]
    if len(sites) == 1:
        return f"The probability is {ends[0]}."
    return f"Over {len(sites):,} sites the probability runs from {ends[0]} to {ends[1]}."


def site_map(rows: pd.DataFrame, title: str) -> Iterator[Block]:
    """`rows` have site, latitude, longitude, probability and beta, for one case, limit state and life."""
    numbers = ["latitude", "longitude", "probability"]
    sites = rows.dropna(subset=numbers).astype(dict.fromkeys(numbers, float)).sort_values("probability", kind="stable")
    if missing := len(rows) - len(sites):
        yield f"Left off the map, for want of a place or a probability: {missing:,} of {len(rows):,} sites."
    if sites.empty:
        return

    sites = sites.assign(longitude=_side_by_side(sites.longitude.to_numpy()))
    window = window_of(sites.longitude.to_numpy(), sites.latitude.to_numpy())
    low, high = _scale(sites.probability.to_numpy())
    chart, shade = _outlined(window), np.log(sites.probability.clip(low, high) / low) / math.log(high / low)
    colours = [RISK_COLOURS[min(int(share * len(RISK_COLOURS)), len(RISK_COLOURS) - 1)] for share in shade]
    size = math.sqrt(np.clip(30_000 / len(sites), 4, 55))
    # In order of risk, so that the worst lie on top.
    chart.dots(sites.longitude, sites.latitude, colours, size, edge=0.5 if len(sites) < 500 else 0.1)
    _label(chart, sites if len(sites) <= MOST_NAMED else sites.tail(1), window)
    below = " Its palest also stands for anything less." * bool(sites.probability.min() < low)
    caption = (
        f"{title.rstrip('.')}. {_range_text(sites)} The colour scale is this map's own.{below} "
        "Outlines are from Natural Earth, and may be a few miles or kilometres out."
    )
    yield figure([chart], caption, height=4.3, key=_key(low, high), width=PAGE_WIDTH)
