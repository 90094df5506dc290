"""Laid-out tables as text, Markdown, HTML and xlsx. Users' names stay plain text in each."""

import re
import textwrap
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from ..common.errors import QUOTED_NAME
from .layout import Cell, Grid, Layout
from .text import aligned

if TYPE_CHECKING:
    import jinja2

PAGE_WIDTH = 110
# A study's key in backticks, which stands as a word.
KEY = re.compile(QUOTED_NAME + r"|(?<![^\s(])`([a-z_\[-][\w .=\[\]-]*)`(?![^\s.,;:)])")


def _strings(grid: Grid) -> list[list[str]]:
    def text(cell: Cell) -> str:
        return cell.text + f" [{cell.other}]" * bool(cell.other) + f" ({cell.mark})" * bool(cell.mark)

    return [["" if grid.repeats(r, c) else text(cell) for c, cell in enumerate(row)] for r, row in enumerate(grid.rows)]


def text_grid(grid: Grid) -> str:
    rows, numeric = _strings(grid), [grid.is_numeric(c) for c in range(len(grid.header))]
    for c in filter(numeric.__getitem__, range(len(numeric))):  # keep digits in line where only some cells have marks
        tails = [len(row[c]) - len(cells[c].text) if row[c] else 0 for row, cells in zip(rows, grid.rows, strict=True)]
        for row, tail in zip(rows, tails, strict=True):
            row[c] += " " * (max(tails) - tail)
    stacked = [
        textwrap.wrap(name, max(11, *(len(row[c]) for row in rows)), break_long_words=False, break_on_hyphens=False)
        for c, name in enumerate(grid.header)
    ]
    depth = max(map(len, stacked))
    header = list(zip(*([""] * (depth - len(lines)) + lines for lines in stacked), strict=True))
    return "\n".join(filter(None, [grid.title, aligned([*header, *rows], numeric, depth)]))


def as_text(layout: Layout) -> str:
    def wrapped(lines: list[str]) -> str:
        return "\n".join(textwrap.fill(line, PAGE_WIDTH, subsequent_indent="  ") for line in lines)

    blocks = [wrapped([layout.title, *layout.assumptions]), *map(text_grid, layout.grids), wrapped(layout.footnotes)]
    return "\n\n".join(filter(None, blocks))


def markdown_text(text: str) -> str:
    """Text within a line."""
    marked = re.sub(r"([\\`*_|~$#\[\]])", r"\\\1", text).replace("&", "&amp;").replace("<", "&lt;")
    return "<br>".join(marked.splitlines())


def _paragraph(text: str) -> str:
    """Text that starts a line, where it could also open a list, a quotation, a rule or code."""
    return re.sub(r"^(?:\d+(?=[.)](?:\s|$))|(?=[-+>]))", r"\g<0>\\", markdown_text(text.strip()))


def markdown_grid(grid: Grid) -> str:
    rule = ["---:" if grid.is_numeric(c) else "---" for c in range(len(grid.header))]
    lines = ["| " + " | ".join(map(markdown_text, row)) + " |" for row in [grid.header, rule, *_strings(grid)]]
    return f"### {markdown_text(grid.title)}\n\n" * bool(grid.title) + "\n".join(lines)


def as_markdown(layout: Layout) -> str:
    blocks = [f"## {markdown_text(layout.title)}", "\n".join(f"- {_paragraph(line)}" for line in layout.assumptions)]
    return "\n\n".join([*blocks, *map(markdown_grid, layout.grids), *map(_paragraph, layout.footnotes)])


def keys_apart(text: str) -> list[str]:
    """Plain text and the keys that it names, by turns."""
    parts, done = [], 0
    for key in (found for found in KEY.finditer(text) if found[1]):
        parts += [text[done : key.start()], key[1]]
        done = key.end()
    return [*parts, text[done:]]


@cache
def templates() -> "jinja2.Environment":
    import jinja2

    loader = jinja2.FileSystemLoader(Path(__file__).with_name("templates"))
    pages = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    pages.filters["kind"] = lambda block: type(block).__name__
    pages.filters["keys_apart"] = keys_apart
    return pages


def as_html(layout: Layout) -> str:
    return templates().get_template("table.html").render(title=layout.title, layout=layout)


def as_xlsx(layout: Layout) -> bytes:
    from .workbook import Workbook

    book = Workbook()
    book.add_layout("Table", layout)
    return book.to_bytes()
