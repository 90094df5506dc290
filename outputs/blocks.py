"""What a section of the report is made of."""

from bisect import bisect_right
from typing import NamedTuple

from .layout import Grid, Layout

INK, ACCENT, MUTED = "#1c2430", "#1f6fb2", "#8a94a3"
DECADES = (0, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1.000001)
# One for each decade of probability. Darker is likelier, so that it also reads in a grey print.
RISK_COLOURS = ("#f4e156", "#fca50a", "#e75e2e", "#b0315b", "#62146e", "#10092d")


class Heading(NamedTuple):
    text: str


class Figure(NamedTuple):
    source: str
    caption: str


class Drawing(NamedTuple):
    markup: str  # put into the page as it stands, so users' text in it must be escaped already
    caption: str


class Headline(NamedTuple):
    text: str


class Point(NamedTuple):
    label: str
    text: str


class Group(NamedTuple):
    blocks: "list[Block]"
    style: str  # its class in the page


Block = str | Group | Heading | Headline | Point | Figure | Drawing | Grid | Layout


def filled(grid: Grid) -> Grid:
    """Without the columns that are empty."""
    kept = [c for c in range(len(grid.header)) if any(row[c].text for row in grid.rows)]
    rows = [[row[c] for c in kept] for row in grid.rows]
    return Grid(grid.title, [grid.header[c] for c in kept], grid.keys, rows)


def risk_colour(probability: float) -> str:
    return RISK_COLOURS[bisect_right(DECADES, probability) - 1]
