"""A workbook to type a house into, with drop-down lists. Its rows are those of a small house."""

from pathlib import Path
from typing import Any, get_args

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from ...common import limits
from .catalogue import built_in
from .layers import built_in_layers
from .methods import PARTITION, Method
from .schedule import COLUMNS, LISTS_SHEET, title_of
from .schedule_cells import FLAGS, LENGTHS

ROWS: dict[str, list[tuple[Any, ...]]] = {
    "walls": [
        ("front", 0, 0, "42'-6\"", 0, "CS-WSP"),
        ("back", 0, 26, "42'-6\"", 26, "CS-WSP"),
        ("left", 0, 0, 0, 26, "CS-WSP"),
        ("right", "42'-6\"", 0, "42'-6\"", 26, "WSP"),
        ("hall", 20, 0, 20, 26, PARTITION),
    ],
    "openings": [
        ("front", 6, 6, 4),
        ("front", "22'-4\"", 3, "6'-8\""),
        ("front", 31, 6, 4),
        ("back", 8, 6, "6'-8\""),
        ("back", 28, 4, 4),
        ("right", 11, 4, 4),
        ("hall", 11, "2'-8\"", "6'-8\""),
    ],
    "panels": [("right", 0, 8), ("right", 18, 8)],
}
HINTS = {
    "x1": "From X1, Y1 to X2, Y2. Type 42.5, 42'-6\" or 12950 mm. A bare number is in the heading's unit.",
    "method": "An IRC bracing method, or partition.",
    "system": "A wall system, in place of a method.",
    "on_stories": "Such as 1, or 1+2. Empty for all.",
    "finish": "Layers, such as stucco + gypsum, or none. Empty for gypsum inside.",
    "braced": "In place of openings and panels. By story, lowest first: 20; 16.",
    "at": "From the wall's X1, Y1 to the near edge.",
}
OPEN_LISTS = ("system", "sheathing", "finish")  # a study may add its own


def write_template(path: Path) -> None:
    book = Workbook()
    book.remove(book.active)
    sheets = {kind: book.create_sheet(title_of(kind)) for kind in COLUMNS}
    lists = book.create_sheet(LISTS_SHEET)
    lists.sheet_state = "hidden"
    choices = {"method": [*get_args(Method), PARTITION], "system": [*built_in()]}
    choices |= {key: [*built_in_layers()] for key in ("sheathing", "finish")}
    choices |= {key: ["yes", "no"] for key in sorted(FLAGS)} | {"faces": ["1", "2"]}
    ranges = {"wall": f"Walls!$A$2:$A${limits.WALLS + 1}"}
    for number, (key, words) in enumerate(choices.items(), 1):
        for row, word in enumerate(words, 1):
            lists.cell(row, number, word)
        letter = get_column_letter(number)
        ranges[key] = f"{LISTS_SHEET}!${letter}$1:${letter}${len(words)}"
    for kind, sheet in sheets.items():
        sheet.freeze_panes = "B2"
        for number, key in enumerate((*COLUMNS[kind], "notes"), 1):
            cell, letter = sheet.cell(1, number, title_of(key) + " (ft)" * (key in LENGTHS)), get_column_letter(number)
            cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="DDE5EE")
            cell.comment = Comment(HINTS[key], "Bracewise", 90, 260) if key in HINTS else None
            column = sheet.column_dimensions[letter]
            column.width = 24 if key in (*OPEN_LISTS, "notes") else max(11, len(cell.value) + 3)
            if key == "on_stories":
                column.number_format = "@"  # or 1-2 becomes a date
            if key in ranges:
                rule = DataValidation(
                    type="list", formula1=ranges[key], allow_blank=True, showErrorMessage=key not in OPEN_LISTS
                )
                rule.add(f"{letter}2:{letter}{limits.WALLS + 1}")
                sheet.add_data_validation(rule)
        for values in ROWS[kind]:
            sheet.append(values)
    book.save(path)
