"""Writing xlsx, with numbers as numbers and text that is never taken for a formula."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

import openpyxl
import pandas as pd
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties

from .blocks import Heading, Headline, Point
from .layout import Cell, Grid, Layout
from .text import starts_formula

DIFFERS = "FFF2CC"
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_CHARACTER_CODE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # Excel would show _x0041_ as A


class Workbook:
    def __init__(self) -> None:
        self._book = openpyxl.Workbook(write_only=True)

    def _sheet(self, name: str, widths: Iterable[int]) -> Any:
        sheet = self._book.create_sheet(name)
        for column, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(column)].width = min(50, max(14, width + 2))
        return sheet

    @staticmethod
    def _cell(sheet: Any, value: Any, heading: bool = False) -> Any:
        if not isinstance(value, str):
            return WriteOnlyCell(sheet, None if pd.isna(value) else value)
        cell = WriteOnlyCell(sheet, _CHARACTER_CODE.sub("_x005F_", _NOT_IN_XML.sub(" ", value)))
        cell.data_type = "s"
        if starts_formula(value):
            cell.quotePrefix = True  # and stays text when someone edits it
        if heading:
            cell.font = Font(bold=True)
        return cell

    def _table_cell(self, sheet: Any, cell: Cell) -> Any:
        tail = f" [{cell.other}]" * bool(cell.other) + f" ({cell.mark})" * bool(cell.mark)
        written = self._cell(sheet, cell.text + tail if cell.number is None else cell.number)
        if cell.number is not None:
            decimals = len(cell.text.partition(".")[2])
            tail = _NOT_IN_XML.sub(" ", tail).replace('"', '"\\""')
            written.number_format = ("0.0E+00" if "e" in cell.text else f"{0:.{decimals}f}") + f'"{tail}"' * bool(tail)
        if cell.other or cell.colour:
            written.fill = PatternFill("solid", fgColor=DIFFERS if cell.other else cell.colour)
        return written

    def _grid_rows(self, sheet: Any, grid: Grid) -> list[list[Any]]:
        header = [self._cell(sheet, text, heading=True) for text in grid.header]
        for cell in header:
            cell.alignment = Alignment(wrap_text=True, horizontal="center")
        rows = ([self._table_cell(sheet, cell) for cell in row] for row in grid.rows)
        return [[self._cell(sheet, grid.title or None, heading=True)], header, *rows, []]

    def add_blocks(self, name: str, blocks: Sequence[str | Heading | Headline | Point | Grid]) -> None:
        """Set up to print a page wide, with prose wrapped across the grids' columns."""
        rows = [row for block in blocks if isinstance(block, Grid) for row in block.rows]
        widths = [max([14, *(len(row[c].text) for row in rows if row[c:])]) for c in range(max([7, *map(len, rows)]))]
        sheet, number = self._sheet(name, widths), 0
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        for block in blocks:
            if isinstance(block, Grid):
                written = self._grid_rows(sheet, block)
            else:
                texts = [block] if isinstance(block, str) else list(block)
                cells = [self._cell(sheet, text, not isinstance(block, str) and not i) for i, text in enumerate(texts)]
                for cell in cells:
                    cell.alignment = Alignment(wrap_text=True, vertical="top")
                written = [[], cells] if number and isinstance(block, Heading | Headline) else [cells]
                at, room = number + len(written), sum(min(50, width) for width in widths[len(cells) - 1 :])
                sheet.merged_cells.add(f"{get_column_letter(len(cells))}{at}:{get_column_letter(len(widths))}{at}")
                sheet.row_dimensions[at].height = 15 * (1 + len(texts[-1]) // room)
            for row in written:
                sheet.append(row)
            number += len(written)

    def add_layout(self, name: str, layout: Layout) -> None:
        first = layout.grids[0]
        sheet = self._sheet(name, (max(len(row[c].text) for row in first.rows) for c in range(len(first.header))))
        for line in [layout.title, *layout.assumptions]:
            sheet.append([self._cell(sheet, line, heading=line is layout.title)])
        for grid in layout.grids:
            for row in self._grid_rows(sheet, grid):
                sheet.append(row)
        for line in layout.footnotes:
            sheet.append([self._cell(sheet, line)])

    def add_frame(self, name: str, frame: pd.DataFrame) -> None:
        sheet = self._sheet(name, map(len, frame.columns))
        sheet.freeze_panes = "A2"
        sheet.append([self._cell(sheet, column, heading=True) for column in frame.columns])
        for row in frame.astype(object).itertuples(index=False):
            sheet.append([self._cell(sheet, str(value) if str(value) in ("inf", "-inf") else value) for value in row])

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        self._book.save(buffer)
        return buffer.getvalue()
