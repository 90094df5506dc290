"""The report's plots, as SVG. A plotting library takes longer to load and lay out than the rest of a report."""

import base64
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..common.frames import Array
from .blocks import ACCENT, INK, Figure

PAGE_WIDTH, ONE_WIDTH, POINTS = 8.0, 5.5, 72  # inches, and points to each
SERIES = (ACCENT, "#e08a1e", "#3a9a5c", "#c23b3b", "#8464b3", "#8c564b", "#d874b6", "#6f7782", "#a9a92a", "#23a9b8")
DASHES = {"-": "none", "--": "4 2.5", ":": "1 2"}
GRID = "#dde2e9"
LETTER, LINE = 4.6, 10  # the room that text takes, in points
MARGIN = 0.05


@dataclass
class Axis:
    label: str = ""
    limits: tuple[float, float] | None = None
    ticks: Sequence[float] | None = None
    log: bool = False
    words: Callable[[float], str] = "{:,.10g}".format
    values: list[Array] = field(default_factory=list)

    def straight(self, values: Any) -> Array:
        values = np.atleast_1d(np.asarray(values, float))
        return np.log10(np.where(values > 0, values, np.nan)) if self.log else values

    def span(self) -> tuple[float, float]:
        seen = self.straight(self.limits or np.concatenate([[np.nan], *self.values]))
        low, high = (
            (seen[np.isfinite(seen)].min(), seen[np.isfinite(seen)].max()) if np.isfinite(seen).any() else (0, 1)
        )
        room = (high - low) * MARGIN * (not self.limits) if high > low else abs(low) * MARGIN or 1.0
        return low - room, high + room

    def marks(self, span: tuple[float, float], most: float) -> list[float]:
        low, high = span
        if self.ticks is not None:
            wanted = np.array(self.ticks, float)
        elif self.log:
            decades = 10.0 ** np.arange(math.floor(low), high + 1, math.ceil((high - low) / most))
            wanted = decades if high - low > 1.5 else np.outer(decades, (1, 2, 5)).ravel()
        else:
            unit = 10.0 ** math.floor(math.log10((high - low) / most))
            step = next(unit * times for times in (1, 2, 5, 10) if (high - low) / (unit * times) <= most)
            wanted = step * np.arange(math.floor(low / step), high / step + 1) + 0.0
        return [tick for tick, at in zip(wanted, self.straight(wanted), strict=True) if low - 1e-9 <= at <= high + 1e-9]


Place = Callable[[Any, Any], tuple[Array, Array]]


def _text(words: object, x: float, y: float, anchor: str = "middle", angle: float = 0, more: str = "") -> str:
    """Centred on `y`. A control character would spoil the whole picture."""
    shown = escape("".join(letter if letter.isprintable() else " " for letter in str(words)))
    where = f"translate({x:.1f} {y:.1f})" + f" rotate({-angle:.0f})" * bool(angle)
    return f'<text transform="{where}" y="2.7" text-anchor="{anchor}" {more}>{shown}</text>'


def _path(xs: Array, ys: Array) -> str:
    """Broken where a value is missing."""
    known = np.isfinite(xs) & np.isfinite(ys)
    starts, points = (known & ~np.append(False, known[:-1]))[known], np.column_stack([xs, ys])[known].clip(-1e5, 1e5)
    return "".join(
        f"{' M'[start]}{x:.1f} {y:.1f}" for start, (x, y) in zip(starts.tolist(), points.tolist(), strict=True)
    )


def _stroke(colour: str, width: float, dash: str = "-") -> str:
    return f'fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{DASHES[dash]}"'


@dataclass
class Chart:
    title: str = ""
    x: Axis = field(default_factory=Axis)
    y: Axis = field(default_factory=Axis)
    aspect: float | None = None  # the length of a unit of y, over that of x
    grid: bool = False
    background: str = "none"
    _layers: list[Callable[[Place], str]] = field(default_factory=list)
    _legend: dict[str, str] = field(default_factory=dict)
    _series: int = 0

    def name(self, title: str = "", x: str = "", y: str = "") -> None:
        self.title, self.x.label, self.y.label = title, x, y

    def include(self, x: Any, y: Any) -> None:
        self.x.values.append(np.ravel(np.asarray(x, float)))
        self.y.values.append(np.ravel(np.asarray(y, float)))

    def _next_colour(self) -> str:
        self._series += 1
        return SERIES[(self._series - 1) % len(SERIES)]

    def _add(self, draw: Callable[[Place], str], label: str = "", sample: str = "") -> None:
        self._layers.append(draw)
        self._legend |= {label: sample} if label else {}

    def line(self, x: Any, y: Any, colour: str = "", width: float = 1.4, dash: str = "-", label: str = "") -> None:
        self.include(x, y)
        style = _stroke(colour or self._next_colour(), width, dash)
        self._add(lambda at: f'<path d="{_path(*at(x, y))}" {style}/>', label, f'<path d="M0 0h14" {style}/>')

    def rule(
        self, *, x: float = np.nan, y: float = np.nan, colour: str, dash: str = "-", width: float = 1, label: str = ""
    ) -> None:
        """Right across the chart."""

        def draw(at: Place) -> str:
            (across,), (down,) = at(x, y)
            return f'<path d="{f"M{across:.1f} 0v999" if np.isfinite(across) else f"M0 {down:.1f}h999"}" {style}/>'

        self.include(x, y)
        style = _stroke(colour, width, dash)
        self._add(draw, label, f'<path d="M0 0h14" {style}/>')

    def dots(
        self, x: Any, y: Any, colour: str | Sequence[str] = "", size: float = 3, label: str = "", edge: float = 0
    ) -> None:
        def draw(at: Place) -> str:
            xs, ys = at(x, y)
            places = (each for each in zip(xs, ys, colours, strict=True) if np.isfinite(each[:2]).all())
            circles = "".join(
                f'<circle cx="{a:.1f}" cy="{b:.1f}" r="{size / 2:.1f}" fill="{c}"/>' for a, b, c in places
            )
            return f'<g class="dots" stroke="{INK}" stroke-width="{edge}">{circles}</g>'

        self.include(x, y)
        colours = [colour or self._next_colour()] * np.size(x) if isinstance(colour, str) else list(colour)
        self._add(draw, label if colours else "", f'<circle cx="7" r="{size / 2}" fill="{"".join(colours[:1])}"/>')

    def band(self, x: Any, low: Any, high: Any, colour: str, opacity: float = 0.2) -> None:
        xs, ys = np.concatenate([x, np.flip(np.asarray(x))]), np.concatenate([low, np.flip(np.asarray(high))])
        known = np.isfinite(ys.astype(float))
        self.include(xs, ys)
        self._add(lambda at: f'<path d="{_path(*at(xs[known], ys[known]))}" fill="{colour}" opacity="{opacity}"/>')

    def bars(self, edges: Any, heights: Any, colour: str) -> None:
        self.band(np.repeat(edges, 2)[1:-1], np.zeros(2 * len(heights)), np.repeat(heights, 2), colour, 0.55)

    def shapes(self, lines: Sequence[Array], fill: str, edge: str, width: float) -> None:
        """They do not widen the chart."""
        style = f'class="shapes" fill="{fill}" stroke="{edge}" stroke-width="{width}"'
        self._add(lambda at: f'<path d="{"".join(_path(*at(*line.T)) for line in lines)}" {style}/>')

    def note(
        self,
        text: object,
        x: float,
        y: float,
        by: tuple[float, float] = (0, 0),
        anchor: str = "middle",
        angle: float = 0,
    ) -> None:
        """`by` points to the right and up from (x, y)."""

        def draw(at: Place) -> str:
            (across,), (down,) = at(x, y)
            halo = 'font-size="7" stroke="white" stroke-opacity=".8" stroke-width="2" paint-order="stroke"'
            return _text(text, across + by[0], down - by[1], anchor, angle, halo)

        self._add(draw)

    def _legend_rows(self, width: float) -> Iterator[tuple[float, int, str]]:
        left, row = 0.0, 0
        for label, sample in self._legend.items():
            size = 24 + 0.9 * LETTER * len(label)
            left, row = (0.0, row + 1) if left and left + size > width else (left, row)
            yield left, row, sample + _text(label, 17, 0, "start", more='font-size="7"')
            left += size

    def _spans(self, width: float, height: float) -> list[tuple[float, float]]:
        spans = [self.x.span(), self.y.span()]
        if not self.aspect:
            return spans
        sizes = (width, height / self.aspect)
        scale = max((high - low) / size for (low, high), size in zip(spans, sizes, strict=True))
        return [
            ((a + b - scale * size) / 2, (a + b + scale * size) / 2) for (a, b), size in zip(spans, sizes, strict=True)
        ]

    def svg(self, whole_width: float, whole_height: float, legend_rows: int) -> str:
        top, below = 6 + 12 * bool(self.title), 16 + LINE * (bool(self.x.label) + legend_rows) + 6
        height = whole_height - top - below
        y_words = [self.y.words(tick) for tick in self.y.marks(self._spans(whole_width - 45, height)[1], height / 20)]
        left = 9 + 12 * bool(self.y.label) + LETTER * max(map(len, y_words), default=0)
        width = whole_width - left - 10
        (x0, x1), (y0, y1) = self._spans(width, height)

        def at(x: Any, y: Any) -> tuple[Array, Array]:
            return (self.x.straight(x) - x0) * width / (x1 - x0), (y1 - self.y.straight(y)) * height / (y1 - y0)

        xs, ys = self.x.marks((x0, x1), width / 30), self.y.marks((y0, y1), height / 20)
        across, down = at(xs, ys)
        if any(
            b - a < LETTER * len(self.x.words(tick)) + 3 for tick, (a, b) in zip(xs[1:], pairwise(across), strict=True)
        ):
            xs, across = xs[::2], across[::2]
        grid = "".join([*(f"M{a:.1f} 0v{height}" for a in across), *(f"M0 {d:.1f}h{width:.1f}" for d in down)])
        ticks = "".join([*(f"M{a:.1f} {height}v3" for a in across), *(f"M0 {d:.1f}h-3" for d in down)])
        first_row = height + 21 + LINE * bool(self.x.label)
        parts = [
            f'<rect width="{width:.1f}" height="{height}" fill="{self.background}"/>',
            f'<path d="{grid}" {_stroke(GRID, 0.7)}/>' * self.grid,
            f'<svg width="{width:.1f}" height="{height}">{"".join(draw(at) for draw in self._layers)}</svg>',
            f'<path d="M0 0v{height}h{width:.1f}{ticks}" {_stroke(INK, 0.7)}/>',
            *(_text(self.x.words(tick), a, height + 9) for tick, a in zip(xs, across, strict=True)),
            *(_text(self.y.words(tick), -5, d, "end") for tick, d in zip(ys, down, strict=True)),
            _text(self.title, width / 2, -10, more='font-size="9"'),
            _text(self.x.label, width / 2, height + 20),
            _text(self.y.label, 7 - left, height / 2, angle=90),
            *(
                f'<g transform="translate({x + 12 - left:.1f} {first_row + LINE * row})">{entry}</g>'
                for x, row, entry in self._legend_rows(whole_width - 12)
            ),
        ]
        return f'<g transform="translate({left:.1f} {top})">{"".join(parts)}</g>'


class Key(NamedTuple):
    """A scale of colours, from the bottom up, with words at each of their edges."""

    label: str
    colours: Sequence[str]
    edges: Sequence[str]

    @property
    def width(self) -> float:
        return 32 + LETTER * max(map(len, self.edges))

    def svg(self, height: float) -> str:
        step = (height - 30) / len(self.colours)
        ys = [height - 22 - step * place for place in range(len(self.edges))]
        boxes = (
            f'<rect y="{y:.1f}" width="9" height="{step:.1f}" fill="{c}"/>'
            for y, c in zip(ys[1:], self.colours, strict=True)
        )
        words = (_text(edge, 12, y, "start") for edge, y in zip(self.edges, ys, strict=True))
        return "".join([*boxes, *words, _text(self.label, self.width - 10, height / 2, angle=90)])


def charts(count: int) -> list[Chart]:
    return [Chart() for _ in range(count)]


def figure(
    panels: Sequence[Chart],
    caption: str,
    across: int = 3,
    height: float = 2.5,
    key: Key | None = None,
    width: float | None = None,
) -> Figure:
    """In rows across the page. `height` is a row's. Both sizes are in inches."""
    columns = min(len(panels), across)
    width = POINTS * (width or min(PAGE_WIDTH, ONE_WIDTH * columns))
    each, rows = (width - (key.width if key else 0)) / columns, -(-len(panels) // columns)
    legend_rows = max((row + 1 for panel in panels for _, row, _ in panel._legend_rows(each - 12)), default=0)
    tall = round(POINTS * height) + LINE * legend_rows
    placed = [
        (each * (i % columns), tall * (i // columns), p.svg(each, tall, legend_rows)) for i, p in enumerate(panels)
    ]
    placed += [(each * columns, 0, key.svg(tall))] if key else []
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}pt" height="{tall * rows}pt" '
        f'viewBox="0 0 {width:g} {tall * rows}" font-family="sans-serif" font-size="8" fill="{INK}" '
        'stroke-linejoin="round">'
        + "".join(f'<g transform="translate({x:.1f} {y})">{part}</g>' for x, y, part in placed)
        + "</svg>"
    )
    return Figure(f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}", caption)
