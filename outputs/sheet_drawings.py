"""A check's plans and lines, dimensioned, as inline SVG. Users' names stay text."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise
from typing import Any

import pandas as pd

from ..common.frames import Frames
from ..common.units import LENGTH, UnitSystem
from .blocks import ACCENT, INK
from .drawings import PLAIN, Sheet, Xy, between, legend_html, placed, plan_svg, sheet_of, upright

FAILING = "#c0261c"
MARGIN, CHAIN_ASIDE, TAG_ASIDE = 62, 42, 20
STRIP_WIDTH, STRIP_MARGIN, DIGIT = 680, 14, 5.6


def _figure(feet: float, units: UnitSystem) -> str:
    return f"{round(LENGTH.from_us(feet, units), 2):g}"


def _text(at: Xy, start: Xy, end: Xy, text: str, style: str = "") -> str:
    return f'<text y="3.5" font-size="10" {placed(at, *upright(start, end))} {style}>{escape(text)}</text>'


def _chain(stops: Sequence[tuple[float, Xy]], units: UnitSystem, aside: float = -7) -> Iterator[str]:
    """A string of dimensions through (feet, point). Figures with no room step to the other side."""
    stepped = False
    for (low, start), (high, end) in pairwise(stops):
        if high - low < 0.02:
            continue
        ticks = "".join(f"M{x - 3:.1f} {y + 3:.1f}l6 -6" for x, y in (start, end))
        run = f"M{start[0]:.1f} {start[1]:.1f}L{end[0]:.1f} {end[1]:.1f}"
        yield f'<path d="{run}{ticks}" stroke="{INK}" stroke-width=".6"/>'
        text = _figure(high - low, units)
        stepped = not stepped and math.dist(start, end) < DIGIT * len(text)
        yield _text(between(*upright(start, end), 0.5, -aside if stepped else aside), start, end, text)


def _spacings(sheet: Sheet, lines: Sequence[Any]) -> Iterator[list[tuple[float, Xy]]]:
    """The stops of a chain between the lines of each direction, past their far ends."""
    for along in "xy":
        if not (own := [sheet.ends(line) for line in lines if line.along == along]):
            continue
        (x, y), size = own[0][0], math.dist(*own[0])
        dx, dy = (own[0][1][0] - x) / size, (own[0][1][1] - y) / size
        far = max(end[0] * dx + end[1] * dy for _, end in own) + CHAIN_ASIDE
        offsets = sorted(start[1] * dx - start[0] * dy for start, _ in own)
        yield [(at / sheet.scale, (far * dx - at * dy, far * dy + at * dx)) for at in offsets]


def _tag(sheet: Sheet, line: Any) -> str:
    start, end = sheet.ends(line)
    x, y = between(start, end, -TAG_ASIDE / (math.dist(start, end) or 1.0))
    fill, ink = ("#fff", INK) if line.result == "passes" else (FAILING, "#fff")
    return (
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="10" fill="{fill}" stroke="{INK}" stroke-width=".8"/>'
        f'<text x="{x:.1f}" y="{y + 3.5:.1f}" font-size="10" font-weight="600" fill="{ink}">{line.tag}</text>'
    )


def _panel(sheet: Sheet, panel: Any, colour: str, units: UnitSystem) -> str:
    start, end = sheet.ends(panel)
    path = f'<path d="M{start[0]:.1f} {start[1]:.1f}L{end[0]:.1f} {end[1]:.1f}" stroke="{colour}" stroke-width="11"/>'
    figure = _figure(panel.length_ft, units)
    fits = math.dist(start, end) >= DIGIT * len(figure)  # or else the line's own drawing has it
    return path + _text(between(start, end, 0.5), start, end, figure, 'fill="#fff"') * fits


def story_svg(house: Frames, story: int, units: UnitSystem) -> str:
    """Of one checked house, whose lines have their `tag`."""
    plan = {
        "blocks": house["check_blocks"],
        "wall_parts": house["check_wall_parts"],
        "wall_lines": house["check_lines"],
    }
    sheet = sheet_of(plan, MARGIN)
    lines = [line for line in house["check_lines"].itertuples() if line.story == story]
    colours = {line.line: ACCENT if line.result == "passes" else FAILING for line in lines}
    chains = list(_spacings(sheet, lines))
    overlay = [*(part for stops in chains for part in _chain(stops, units)), *(_tag(sheet, line) for line in lines)]
    for panel in house["check_panels"].itertuples():
        if panel.story == story and panel.credit_ft > 0 and pd.notna(panel.x1_ft):
            overlay.append(_panel(sheet, panel, colours[panel.line], units))
    occupied = [(stops[0][1], stops[-1][1]) for stops in chains if stops[1:]]
    return plan_svg(plan, story, units, sheet=sheet, overlay="".join(overlay), occupied=occupied)


def plan_legend() -> str:
    kinds = {"counts, on a line that passes": ACCENT, "counts, on a line that does not": FAILING, "no credit": PLAIN}
    return legend_html(kinds)


def line_svg(line: Any, panels: Sequence[Any], hardware: Sequence[Any], units: UnitSystem) -> str:
    """A line laid straight: its numbered panels, its hardware, and the distances between the panels that count."""
    scale, stops, shapes = (STRIP_WIDTH - 2 * STRIP_MARGIN) / line.line_length_ft, {0.0, line.line_length_ft}, []

    def x(feet: float) -> float:
        return STRIP_MARGIN + scale * feet

    for number, panel in enumerate(panels, 1):
        if pd.isna(panel.at_ft):
            continue
        length = panel.length_ft
        if line.along in ("x", "y"):  # an angled wall is projected on the line
            run = (panel.x2_ft - panel.x1_ft) * (line.x2_ft - line.x1_ft)
            length = abs(run + (panel.y2_ft - panel.y1_ft) * (line.y2_ft - line.y1_ft)) / line.line_length_ft
        stops |= {panel.at_ft, panel.at_ft + length} if panel.credit_ft else set()
        fill, ink = (ACCENT if line.result == "passes" else FAILING, "#fff") if panel.credit_ft else ("#fff", INK)
        shapes.append(
            f'<rect x="{x(panel.at_ft):.1f}" y="9" width="{scale * length:.1f}" height="14" fill="{fill}" '
            f'stroke="{INK}" stroke-width=".6"/>'
            f'<text x="{x(panel.at_ft + length / 2):.1f}" y="20" font-size="10" fill="{ink}">{number}</text>'
        )
    shapes += [f'<path d="M{x(item.at_ft):.1f} 8l-4 -7h8z"/>' for item in hardware if pd.notna(item.at_ft)]
    shapes += _chain([(at, (x(at), 39.0)) for at in sorted(stops)], units)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="strip" viewBox="0 0 {STRIP_WIDTH} 52" role="img" '
        f'aria-label="Panels of line {escape(line.line)}" font-family="system-ui, sans-serif" text-anchor="middle" '
        f'fill="{INK}"><path d="M{x(0)} 16H{x(line.line_length_ft):.1f}" stroke="{INK}"/>{"".join(shapes)}</svg>'
    )
