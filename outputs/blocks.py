"""What a section of the report is made of."""

import base64
import io
import warnings
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from .layout import Grid, Layout

INK, ACCENT, MUTED = "#1c2430", "#1f6fb2", "#8a94a3"
DECADES = (0, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1.000001)
# One for each decade of probability. Darker is likelier, so that it also reads in a grey print.
RISK_COLOURS = ("#f4e156", "#fca50a", "#e75e2e", "#b0315b", "#62146e", "#10092d")
STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "svg.fonttype": "none",  # the browser's fonts cover any script
    "svg.hashsalt": "bracewise",
    "font.family": "sans-serif",
    "text.parse_math": False,  # a $ in a user's name is only a dollar
}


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


@contextmanager
def panels(count: int, across: int = 3, height: float = 2.5) -> Iterator[list[Any]]:
    """Axes in rows across the page."""
    import matplotlib.figure  # slow to load, and a summary does without

    columns = min(count, across)
    rows = -(-count // columns)
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = matplotlib.figure.Figure((min(8.0, 5.5 * columns), height * rows), layout="constrained")
        yield [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def finished(axes: list[Any], caption: str) -> Figure:
    """Call it inside `panels`, whose style applies as the figure is drawn."""
    buffer = io.BytesIO()
    axes[0].figure.savefig(buffer, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return Figure(f"data:image/svg+xml;base64,{base64.b64encode(buffer.getvalue()).decode()}", caption)


def risk_colour(probability: float) -> str:
    return RISK_COLOURS[bisect_right(DECADES, probability) - 1]


def risk_shades() -> Any:
    from matplotlib import cm, colors

    shades = colors.ListedColormap(RISK_COLOURS)
    return cm.ScalarMappable(colors.BoundaryNorm(DECADES, len(DECADES) - 1), shades)


def risk_bar(axes: list[Any], label: str) -> None:
    bar = axes[0].figure.colorbar(risk_shades(), ax=axes, label=label)
    bar.set_ticks(DECADES, labels=["0", "1e-5", "1e-4", "0.001", "0.01", "0.1", "1"])
