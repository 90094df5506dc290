"""A story's plan as inline SVG, from the rows of `plan_frames`. Users' names stay text."""

import math
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from typing import Any, NamedTuple

from ..common.frames import Frames
from ..common.units import LENGTH, UnitSystem
from ..reliability.plan.axes import Axes
from .blocks import INK, MUTED

Xy = tuple[float, float]

# In the picture's own pixels, which are about a phone's.
WIDTH, TALLEST, MARGIN, HEADER = 440, 460, 42, 22
FONT, LETTER, LINE_HEIGHT, LONGEST_NAME = 12, 6.2, 13, 22
THICKNESS = {"wall": 4, "opening": 4, "sheathing": 9, "panel": 9, "portal": 13}
OVERRUN, CELL = 17, 5  # of a line past the walls; of the grid that keeps labels apart
PLAIN, FLOOR = "#b9c0ca", "#f1f3f6"
LINE_STYLE = f'stroke="{INK}" stroke-width=".7" stroke-dasharray="8 2 1.5 2"'


class Sheet(NamedTuple):
    """Where the drawing's feet fall in the picture. It is the same for every story of a house."""

    scale: float
    origin: Xy
    height: float

    def point(self, x: float, y: float) -> Xy:
        return self.origin[0] + self.scale * x, self.origin[1] - self.scale * y

    def ends(self, row: Any) -> tuple[Xy, Xy]:
        return self.point(row.x1_ft, row.y1_ft), self.point(row.x2_ft, row.y2_ft)


def _corners(block: Any) -> list[Xy]:
    axes = Axes(block.axes_deg)
    (x1, y1), (x2, y2) = axes.to_house((block.x1_ft, block.y1_ft)), axes.to_house((block.x2_ft, block.y2_ft))
    return [axes.to_drawing(corner) for corner in ((x1, y1), (x2, y1), (x2, y2), (x1, y2))]


def sheet_of(frames: Frames, margin: float = MARGIN) -> Sheet:
    points = [corner for block in frames["blocks"].itertuples() for corner in _corners(block)]
    for rows in (frames["wall_parts"], frames["wall_lines"]):
        points += [end for r in rows.itertuples() for end in ((r.x1_ft, r.y1_ft), (r.x2_ft, r.y2_ft))]
    xs, ys = zip(*points, strict=True)
    width, depth = max(max(xs) - min(xs), 1.0), max(max(ys) - min(ys), 1.0)
    scale = min((WIDTH - 2 * margin) / width, (TALLEST - 2 * margin) / depth)
    origin = (WIDTH - scale * (min(xs) + max(xs))) / 2, HEADER + margin + scale * max(ys)
    return Sheet(scale, origin, HEADER + 2 * margin + scale * depth)


def between(start: Xy, end: Xy, share: float, aside: float = 0.0) -> Xy:
    """`aside` is towards the foot of text that runs from start to end."""
    dx, dy = end[0] - start[0], end[1] - start[1]
    across = aside / (math.hypot(dx, dy) or 1.0)
    return start[0] + share * dx - across * dy, start[1] + share * dy + across * dx


def placed(at: Xy, start: Xy, end: Xy) -> str:
    degrees = math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))
    return f'transform="translate({at[0]:.1f} {at[1]:.1f}) rotate({degrees:.2f})"'


def _shape(part: str, length: float, colour: str) -> str:
    """Along x from the origin. Kinds differ in form, so that colour is free to mean something else."""
    half = THICKNESS[part] / 2
    box = f'<rect y="{-half}" width="{length:.1f}" height="{2 * half}"'
    if part == "opening":
        return f'{box} fill="#fff" stroke="#fff" stroke-width="1.5"/><path d="M0 -4v8m0 -4h{length:.1f}m0 -4v8"/>'
    box += f' fill="{escape(colour)}"/>'
    return box + f'<circle cx="{length / 2:.1f}" r="2.6" fill="#fff"/>' * (part == "portal")


def _wall(sheet: Sheet, name: str, parts: list[Any], colour: str, note: str | None) -> str:
    whole = next(part for part in parts if part.part == "wall")
    title = ", ".join(text for text in (name, whole.method, note) if isinstance(text, str))
    shapes = []
    for part in sorted(parts, key=lambda part: list(THICKNESS).index(part.part)):
        start, end = sheet.ends(part)
        shape = _shape(part.part, math.dist(start, end), colour)
        shapes.append(f'<g data-part="{part.part}" {placed(start, start, end)}>{shape}</g>')
    return f'<g data-wall="{escape(name)}"><title>{escape(title)}</title>{"".join(shapes)}</g>'


def _line_ends(sheet: Sheet, line: Any) -> tuple[Xy, Xy]:
    start, end = sheet.ends(line)
    over = OVERRUN / (math.dist(start, end) or 1.0)
    return between(start, end, -over), between(start, end, 1 + over / 2)


def _line(name: str, start: Xy, end: Xy, colour: str) -> str:
    return (
        f'<g data-line="{escape(name)}"><title>Braced wall line: {escape(name)}</title>'
        f'<path d="M{start[0]:.1f} {start[1]:.1f}L{end[0]:.1f} {end[1]:.1f}" {LINE_STYLE}/>'
        f'<circle cx="{start[0]:.1f}" cy="{start[1]:.1f}" r="4.5" fill="{escape(colour)}"/></g>'
    )


def _block(sheet: Sheet, block: Any, story: int, tint: str | None) -> str:
    points = " ".join("{:.1f},{:.1f}".format(*sheet.point(*corner)) for corner in _corners(block))
    style = f'fill="{FLOOR}"' if block.stories >= story else 'fill="none" stroke-dasharray="2 3"'
    style = f'fill="{escape(tint)}" fill-opacity=".2"' if tint else style
    name = escape(block.block)
    return f'<polygon data-block="{name}" points="{points}" stroke="{MUTED}" {style}><title>{name}</title></polygon>'


class _Labels:
    """Each takes the first of its places that is free. One that finds none is left to its title."""

    def __init__(self, height: float) -> None:
        self.height, self.taken = height, set[tuple[int, int]]()

    @staticmethod
    def cells(start: Xy, end: Xy, asides: Iterable[float]) -> set[tuple[int, int]]:
        steps = int(math.dist(start, end) / CELL) + 1
        points = (between(start, end, step / steps, aside) for aside in asides for step in range(steps + 1))
        return {(int(x // CELL), int(y // CELL)) for x, y in points}

    def place(self, texts: list[str], start: Xy, end: Xy, spots: Iterable[tuple[float, float]], style: str = "") -> str:
        """A spot is a share of the way from start to end, and a distance aside."""
        texts = [text if len(text) <= LONGEST_NAME else text[: LONGEST_NAME - 1] + "…" for text in texts]
        half = LETTER * max(map(len, texts)) / 2 / (math.dist(start, end) or 1.0)
        rows = [LINE_HEIGHT * (row - (len(texts) - 1) / 2) for row in range(len(texts))]
        for share, aside in spots:
            ends = (between(start, end, share + way * half, aside) for way in (-1, 1))
            cells = self.cells(next(ends), next(ends), [row + edge for row in rows for edge in (-4, 0, 4)])
            if self.taken.isdisjoint(cells) and all(
                0 <= x < WIDTH / CELL and 0 <= y < self.height / CELL for x, y in cells
            ):
                self.taken |= cells
                spans = (
                    f'<tspan x="0" y="{y + 4}">{escape(text)}</tspan>' for y, text in zip(rows, texts, strict=True)
                )
                return f"<text {placed(between(start, end, share, aside), start, end)} {style}>{''.join(spans)}</text>"
        return ""


def upright(start: Xy, end: Xy) -> tuple[Xy, Xy]:
    """In the order in which text reads: to the right, or upwards."""
    dx, dy = end[0] - start[0], end[1] - start[1]
    return (start, end) if (dy < 0 if abs(dx) < 0.05 * abs(dy) else dx > 0) else (end, start)


def _wall_label(labels: _Labels, ends: tuple[Xy, Xy], middle: Xy, name: str, note: str | None) -> str:
    start, end = upright(*ends)
    sides = sorted((-1, 1), key=lambda side: -math.dist(between(start, end, 0.5, side), middle))
    for texts in ([name, note], [name]) if note else ([name],):
        aside = 7 + LINE_HEIGHT * len(texts) / 2
        spots = [(share, side * aside) for side in sides for share in (0.5, 0.35, 0.65, 0.2, 0.8)]
        if label := labels.place(texts, start, end, spots):
            return label
    return ""


def _block_label(labels: _Labels, sheet: Sheet, block: Any, *choices: list[str]) -> str:
    a, b, c, d = (sheet.point(*corner) for corner in _corners(block))
    start, end = upright(between(a, d, 0.5), between(b, c, 0.5))
    spots = [(share, aside * math.dist(a, d)) for aside in (0, -0.25, 0.25) for share in (0.5, 0.3, 0.7, 0.2, 0.8)]
    tries = (labels.place(words, start, end, spots, 'font-style="italic"') for words in choices if words)
    return next(filter(None, tries), "")


def _header(sheet: Sheet, story: int, degrees: float, units: UnitSystem) -> Iterator[str]:
    """The story, a scale, and the house's own axes."""
    yield f'<text x="2" y="15" text-anchor="start" font-size="14" font-weight="600">Story {story}</text>'
    most = LENGTH.from_us(90 / sheet.scale, units)
    length = max(size for step in (1, 2, 5) if (size := step * 10.0 ** math.floor(math.log10(most))) <= most * 1.001)
    bar = LENGTH.to_us(length, units) * sheet.scale
    yield f'<path d="M{WIDTH - 60} 8v6h{-bar:.1f}v-6" fill="none" stroke="{INK}"/>'
    yield f'<text x="{WIDTH - 65 - bar:.1f}" y="15" text-anchor="end">{length:g} {LENGTH.unit(units)}</text>'
    for name, unit in (("x", (1, 0)), ("y", (0, 1))):
        dx, dy = Axes(degrees).to_drawing(unit)
        yield f'<path d="M{WIDTH - 30} 28l{13 * dx:.1f} {-13 * dy:.1f}" stroke="{INK}"/>'
        yield f'<text x="{WIDTH - 30 + 20 * dx:.1f}" y="{31 - 20 * dy:.1f}">{name}</text>'


def plan_svg(
    frames: Frames,
    story: int,
    units: UnitSystem = "us",
    *,
    wall_colours: Mapping[str, str] | None = None,
    line_colours: Mapping[str, str] | None = None,
    notes: Mapping[str, str] | None = None,
    block_colours: Mapping[str, str] | None = None,
    block_notes: Mapping[str, str] | None = None,
    sheet: Sheet | None = None,
    overlay: str = "",
    occupied: Iterable[tuple[Xy, Xy]] = (),
) -> str:
    """One story of one house, as it was drawn. Colours and notes are by name, and earlier notes get room first.

    `overlay` is SVG to lay on top, such as dimensions, placed with the same `sheet`. It is not escaped.
    Labels keep clear of the stretches that it has `occupied`.
    """
    sheet, notes = sheet or sheet_of(frames), notes or {}
    blocks, labels = list(frames["blocks"].itertuples()), _Labels(sheet.height)
    for start, end in occupied:
        labels.taken |= labels.cells(start, end, (-12, -8, -4, 0, 4, 8, 12))
    shapes = [
        _block(sheet, b, story, (block_colours or {}).get(b.block)) for b in sorted(blocks, key=lambda b: b.stories)
    ]
    for line in (line for line in frames["wall_lines"].itertuples() if line.story == story):
        start, end = _line_ends(sheet, line)
        shapes.append(_line(line.line, start, end, (line_colours or {}).get(line.line, "#fff")))
        labels.taken |= labels.cells(start, (start[0] + 1, start[1]), (-3, 3))
    walls: dict[str, list[Any]] = {}
    for part in (part for part in frames["wall_parts"].itertuples() if part.story == story):
        walls.setdefault(part.wall, []).append(part)
    ends = {name: sheet.ends(part) for name, parts in walls.items() for part in parts if part.part == "wall"}
    for name in sorted(walls, key=lambda name: name in (wall_colours or ())):  # the coloured ones lie on top
        shapes.append(_wall(sheet, name, walls[name], (wall_colours or {}).get(name, PLAIN), notes.get(name)))
        labels.taken |= labels.cells(*ends[name], (-2, 2))
    xs, ys = zip(*(end for pair in ends.values() for end in pair), strict=True)
    middle = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    names = [name for name in dict.fromkeys([*notes, *walls]) if name in walls]
    texts = [_wall_label(labels, ends[name], middle, name, notes.get(name)) for name in names]
    for block in blocks:
        named = [block.block] * (len(blocks) > 1)
        noted = named + (block_notes or {}).get(block.block, "").splitlines()
        texts.append(_block_label(labels, sheet, block, noted, named))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="plan" viewBox="0 0 {WIDTH} {sheet.height:.0f}" role="img" '
        f'aria-label="Plan of story {story}" data-story="{story}" font-family="system-ui, sans-serif" '
        f'font-size="{FONT}" text-anchor="middle" fill="{INK}">'
        f'<g stroke="{INK}" stroke-width=".8">{"".join(shapes)}</g><g pointer-events="none">{"".join(texts)}</g>'
        f"{''.join(_header(sheet, story, blocks[0].axes_deg, units))}{overlay}</svg>"
    )


def legend_html(colours: Mapping[str, str] | None = None) -> str:
    """The symbols, then each meaning with its colour. It wraps to the page."""

    def row(symbols: Mapping[str, str]) -> str:
        items = (
            f'<span style="white-space: nowrap"><svg width="26" height="15" viewBox="-2 -7.5 26 15" stroke="{INK}" '
            f'stroke-width=".8" style="vertical-align: middle" aria-hidden="true">{shape}</svg> {escape(text)}</span>'
            for text, shape in symbols.items()
        )
        return f'<div style="display: flex; flex-wrap: wrap; gap: 0 1em; font-size: 12px">{" ".join(items)}</div>'

    kinds = {"panel or sheathing": "panel", "portal": "portal", "other wall": "wall", "opening": "opening"}
    symbols = {text: _shape(part, 22, PLAIN) for text, part in kinds.items()} | {
        "braced wall line": f'<path d="M3 0h21" {LINE_STYLE}/><circle cx="3" r="4.5" fill="#fff"/>',
        "block": f'<rect y="-6" width="22" height="12" fill="{FLOOR}" stroke="{MUTED}"/>',
    }
    return row(symbols) + (row({text: _shape("panel", 22, c) for text, c in colours.items()}) if colours else "")
