"""Blocks as text, Markdown, a page or a workbook. Users' names stay plain text in each."""

import textwrap
from collections.abc import Iterable, Iterator

from .blocks import Block, Group, Heading, Headline, Point
from .formats import PAGE_WIDTH, markdown_grid, markdown_text, templates, text_grid
from .formats import as_text as layout_text
from .layout import Grid, Layout

LABEL_WIDTH = 14


def flat(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from flat(block.blocks) if isinstance(block, Group) else [block]


def as_text(blocks: Iterable[Block]) -> str:
    lines: list[str] = []
    for block in flat(blocks):
        if isinstance(block, Point):
            label, indent = f"{block.label} ".ljust(LABEL_WIDTH), " " * LABEL_WIDTH
            lines += textwrap.wrap(
                block.text, PAGE_WIDTH, initial_indent=label, subsequent_indent=indent, break_on_hyphens=False
            )
        elif isinstance(block, Headline | Grid):
            text = text_grid(block) if isinstance(block, Grid) else textwrap.fill(block.text, PAGE_WIDTH)
            lines += [*[""] * any(lines[-1:]), text, ""]
        elif isinstance(block, Layout):
            lines += [*[""] * any(lines[-1:]), layout_text(block), ""]
    return "\n".join(lines).rstrip()


def as_markdown(blocks: Iterable[Block]) -> str:
    parts = []
    for block in flat(blocks):
        if isinstance(block, Headline):
            parts.append(f"## {markdown_text(block.text)}")
        elif isinstance(block, Point):
            parts.append(f"**{markdown_text(block.label)}:** {markdown_text(block.text)}")
        elif isinstance(block, Grid):
            parts.append(markdown_grid(block))
    return "\n\n".join(parts)


def as_html(title: str, byline: str, blocks: Iterable[Block]) -> str:
    return templates().get_template("sheet.html").render(title=title, byline=byline, blocks=list(blocks))


def as_xlsx(sheets: Iterable[tuple[str, Iterable[Block]]]) -> bytes:
    from .workbook import Workbook

    book = Workbook()
    for name, blocks in sheets:
        book.add_blocks(name, [b for b in flat(blocks) if isinstance(b, str | Heading | Headline | Point | Grid)])
    return book.to_bytes()
