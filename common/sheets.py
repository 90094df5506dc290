"""Tables as people save them: CSV or xlsx, with any separator, title rows, a row of units and decimal commas."""

import csv
import datetime
import io
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from . import limits
from .errors import InputError, suggest
from .files import WINDOWS_ANSI, decoded, is_unicode, read_unzipped
from .spec import Spec

SEPARATORS = (",", ";", "\t", "|")
HEADER_SEARCH_ROWS = 200
BLANKS = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "m", "-", "--"})
KEY_CELL = r"[-+−.\d][^a-zA-Z]*(?:[eE][-+]?\d+)?|(?=.*\d\d).{6,35}"  # a number, or something like a date
NUMERIC = re.compile(r"[-+−.,/:\d\seET]*\d")  # a number, a date or a time
LONGEST_NAME = 60  # anything longer is prose
GROUPED = r"[+-]?[1-9]\d{0,2}(?:%s\d{3})+(?:%s\d+)?"

Row = tuple[int, list[str]]  # with its line number
Rows = Callable[[], Iterator[Row]]
HeaderKey = Callable[[list[str]], int | None]


def words(name: str) -> list[str]:
    """A column name as lower-case words without accents: 'PeakGust (km/h)' is peak, gust, km, h."""
    name = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name).casefold())


def unit_in(name: str, factors: Mapping[str, float]) -> float | None:
    """The factor of the unit that ends a column's name, or stands in brackets in it."""

    def spelled(text: str) -> list[str]:
        return words(text.replace("%", " percent ").casefold())

    known = {"".join(spelled(unit)): factor for unit, factor in factors.items()}
    if bracketed := re.findall(r"[(\[]([^)\]]*)", name):  # whole, so that (0.1 kN) is not taken for kN
        return next((known[key] for text in bracketed if (key := "".join(spelled(text))) in known), None)
    parts = spelled(name)
    return next((known[key] for at in range(len(parts)) if (key := "".join(parts[at:])) in known), None)


@dataclass(frozen=True)
class Column:
    path: Path
    name: str
    cells: pd.Series  # text, indexed by line number

    def refuse(self, bad: pd.Series, problem: str) -> None:
        """Raise for the first cell marked bad, if there is one."""
        if bad.any():
            line = bad.idxmax()
            raise InputError(f"{self.path}, line {line}, column '{self.name}': '{self.cells[line]}' {problem}")

    def numbers(self, decimal: str | None = None) -> pd.Series:
        """Floats, with NaN for a blank. `decimal` settles whether 1,234 is about one or about a thousand."""
        text = self.cells.mask(self.cells.str.casefold().isin(BLANKS), "")
        if not "".join(text.tolist()).isascii():  # a typeset minus, and the fixed spaces that group thousands
            text = text.str.replace("−", "-").str.replace("[\u00a0\u202f]", "", regex=True)
        commas = text.str.contains(",", regex=False)
        if commas.any():
            grouped = text.str.fullmatch(GROUPED % (",", r"\."))
            if decimal is None and (commas & ~grouped).any():
                decimal = ","
            elif decimal is None and not text.str.contains(".", regex=False).any():
                self.refuse(commas, "may have a decimal comma or a thousands separator. Say which with --decimal.")
            text = text if decimal == "," else text.mask(grouped, text.str.replace(",", ""))
        if decimal == ",":
            grouped = text.str.fullmatch(GROUPED % (r"\.", ","))
            self.refuse(
                text.str.contains(".", regex=False) & ~grouped, "has a point, among decimal commas. Use one kind."
            )
            text = text.str.replace(".", "", regex=False).str.replace(",", ".", regex=False)
        values = pd.to_numeric(text, errors="coerce").astype(float)
        self.refuse(~np.isfinite(values) & (text != ""), "is not a number. Correct it, or leave the cell empty.")
        return values


def _count_numeric(cells: list[str]) -> int:
    return sum(bool(NUMERIC.fullmatch(cell.strip())) for cell in cells)


@dataclass(frozen=True)
class Sheet:
    path: Path
    header: list[str]
    preamble: list[str]  # the rows above the header
    first_line: int
    rows: Rows
    title: str = ""  # in a workbook
    separator: str = ""  # in text

    def looks_like_data(self) -> bool:
        """Prose can pass for a header and a row, but its lines do not go on to hold numbers."""
        rows = list(islice((cells for line, cells in self.rows() if line >= self.first_line), 20))
        return sum(_count_numeric(cells) > 0 for cells in rows) >= 0.75 * len(rows)

    def _refuse_swallowed_rows(self, last_line: int, cells: list[str]) -> None:
        """A stray quote, such as a ditto mark, makes one cell of the rows below. A note of several lines may stay."""
        for index, cell in enumerate(cells):
            for text in cell.split("\n")[1:]:
                parts = text.split(self.separator)
                if len(parts) >= max(2, index) and _count_numeric(parts) >= max(1, _count_numeric(cells[:index])):
                    line = last_line - "".join(cells[index:]).removesuffix("\n").count("\n")
                    raise InputError(
                        f'{self.path}, line {line}: a quote (") opens a cell that takes in the rows below. '
                        "Close it, or remove it."
                    )

    def columns(self, indices: Sequence[int], whole_rows: bool = False) -> list[Column]:
        """Read these columns alone, in one pass. `whole_rows` is for files that a program wrote in full."""
        width, lines = len(self.header), []
        kept: list[list[str]] = [[] for _ in indices]
        header_row, previous = None, 0
        for line, cells in self.rows():
            if self.separator and line >= self.first_line and line > previous + 1:
                self._refuse_swallowed_rows(line, cells)
            previous = line
            header_row = cells if line < self.first_line and len(cells) >= width else header_row
            if line < self.first_line or cells == header_row:  # joined files repeat their header
                continue
            if len(cells) > width and any(cell.strip() for cell in cells[width:]):
                raise InputError(
                    f"{self.path}, line {line}: has {len(cells)} cells under a header of {width}. "
                    "If the numbers have decimal commas, separate the cells with semicolons."
                )
            if whole_rows and len(cells) < len(list(filter(None, self.header))):
                raise InputError(f"{self.path}, line {line}: is cut short. Download the file again.")
            lines.append(line)
            for out, index in zip(kept, indices, strict=True):
                out.append(cells[index].strip() if index < len(cells) else "")
        return [
            Column(self.path, self.header[index], pd.Series(cells, index=lines, dtype="str"))
            for index, cells in zip(indices, kept, strict=True)
        ]


def _filled(rows: Iterable[Row]) -> Iterator[Row]:
    return ((line, cells) for line, cells in rows if any(map(str.strip, cells)) and not cells[0].startswith("```"))


def _delimited(path: Path, text: str, separator: str) -> Rows:
    def rows() -> Iterator[Row]:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            yield from _filled((reader.line_num, cells) for cells in reader)
        except csv.Error as error:
            raise InputError(f"{path}, line {reader.line_num}: {error}. Look for an unclosed quote.") from None

    return rows


def _with_header(path: Path, rows: Rows, key: HeaderKey) -> Sheet | None:
    top = list(islice(rows(), HEADER_SEARCH_ROWS))
    for position, (line, cells) in enumerate(top):
        header = [cell.strip().lstrip("#").strip() for cell in cells]
        if sum(map(bool, header)) < 2 or max(map(len, header)) > LONGEST_NAME or (column := key(header)) is None:
            continue
        below = top[position + 1 : position + 3]
        if not below:
            raise InputError(f"{path}: has a header on line {line}, but no rows of data under it.")
        holds_data = [column < len(row) and bool(re.fullmatch(KEY_CELL, row[column].strip())) for _, row in below]
        preamble = [" ".join(row).strip() for _, row in top[:position]]
        if holds_data[0]:
            return Sheet(path, header, preamble, below[0][0], rows)
        if holds_data[-1] and key([cell.strip() for cell in below[0][1]]) is None:
            units = [cell.strip() for cell in below[0][1]] + [""] * len(header)
            if any(
                re.fullmatch(r"[-+−]?[\d.,]+([eE][-+]?\d+)?", cell) for cell in units
            ):  # data with a bad key cell, and no units
                return Sheet(path, header, preamble, below[0][0], rows)
            named = [f"{name} ({unit})" if unit else name for name, unit in zip(header, units, strict=False)]
            return Sheet(path, named, preamble, below[1][0], rows)
    return None


def _under_headings(
    path: Path,
    rows: Rows,
    is_header: Callable[[list[str]], bool],
    is_unit: Callable[[str], object],
) -> Sheet | None:
    top = list(islice(rows(), HEADER_SEARCH_ROWS))
    for position, (line, cells) in enumerate(top):
        if is_header(header := [cell.strip().lstrip("#").strip() for cell in cells]):
            for below, units in top[position + 1 : position + 2]:
                if all(is_unit(unit) for unit in units if unit.strip(" -")):
                    pairs = zip_longest(header, (unit.strip("()[] -") for unit in units), fillvalue="")
                    header = [f"{name} ({unit})" if unit and f"({unit})" not in name else name for name, unit in pairs]
                    line = below
            return Sheet(path, header, [" ".join(row).strip() for _, row in top[:position]], line + 1, rows)
    return None


def _cell_text(value: object) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()
    return "" if value is None else str(value)


def _worksheets(path: Path, raw: bytes) -> dict[str, list[Row]]:
    import openpyxl

    try:
        size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).infolist())
        limits.at_most(size, limits.DATA_BYTES, f"bytes in {path}, unzipped,", "Split it.")
        book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
        sheets = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs declare too few rows
            sheets[sheet.title] = list(_filled(enumerate(([*map(_cell_text, row)] for row in sheet.values), 1)))
        return sheets
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError):
        raise InputError(f"{path}: is a zip file, but no readable xlsx workbook. Unzip it, or save it again.") from None


class TableOptions(Spec):
    """What settles a file that can be read in two ways."""

    date_order: Literal["dmy", "mdy"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None


class Source:
    """A data file: text, perhaps gzipped, or an xlsx workbook, whose `text` is empty."""

    def __init__(self, path: Path, options: TableOptions) -> None:
        raw = read_unzipped(path)
        if raw.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(f"{path}: is an old or protected Excel workbook. Save it as plain xlsx or CSV.")
        self.path, self.options = path, options
        self.warnings: list[str] = []
        self._worksheets = _worksheets(path, raw) if raw.startswith(b"PK\x03\x04") else None
        self.text = "" if self._worksheets is not None else decoded(path, raw, options.encoding or WINDOWS_ANSI)
        if self.text and not options.encoding and not is_unicode(raw):
            self.warnings.append(f"{path} is not UTF-8, and was read as cp1252. If names look wrong, give --encoding.")

    def _split_by(self, separators: Iterable[str], find: Callable[[Rows], Sheet | None]) -> list[Sheet]:
        """What is wrong by one separator does not count where another gives a table."""
        sheets, errors = [], []
        for separator in separators:
            try:
                if sheet := find(_delimited(self.path, self.text, separator)):
                    sheets.append(replace(sheet, separator=separator))
            except InputError as error:
                errors.append(error)
        if errors and not sheets:
            raise errors[0]
        return sheets

    def find_sheet(self, key: HeaderKey) -> Sheet | None:
        """The table in the file. `key` recognises a header row, and gives a column that every row of data fills."""
        if self._worksheets is None:
            for separators in (SEPARATORS, " "):
                found = self._split_by(separators, lambda rows: _with_header(self.path, rows, key))
                sheet = max(found, key=lambda sheet: len(sheet.header), default=None)
                if sheet and sheet.looks_like_data():
                    return sheet
            return None
        if (name := self.options.sheet) and name not in self._worksheets:
            raise InputError(f"{self.path}: has no sheet '{name}'. {suggest(name, self._worksheets)}")
        chosen = {title: rows for title, rows in self._worksheets.items() if name in (None, title)}
        tables = {
            title: sheet for title, rows in chosen.items() if (sheet := _with_header(self.path, rows.__iter__, key))
        }
        if len(tables) > 1:
            raise InputError(f"{self.path}: the sheets {', '.join(tables)} each hold a table. Choose one with --sheet.")
        return next(iter(tables.values()), None)

    @property
    def titles(self) -> list[str]:
        """Of a workbook's sheets that are not empty."""
        return [title for title, rows in (self._worksheets or {}).items() if rows]

    def headed_sheets(self, is_header: Callable[[list[str]], bool], is_unit: Callable[[str], object]) -> list[Sheet]:
        """Every table that is known by its headings alone. Its cells may all be text, and it may have no rows."""
        if self._worksheets is None:
            return self._split_by(SEPARATORS, lambda rows: _under_headings(self.path, rows, is_header, is_unit))[:1]
        return [
            replace(sheet, title=title)
            for title, rows in self._worksheets.items()
            if (sheet := _under_headings(self.path, rows.__iter__, is_header, is_unit))
        ]
