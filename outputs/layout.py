"""A table laid out as the code lays its tables out, ready for any format. Layouts are stored as JSON."""

import json
import math
import re
import string
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import groupby
from typing import Any, NamedTuple

import pandas as pd

from ..common.errors import InputError
from ..common.frames import Frames
from ..common.units import FORCE, UnitSystem, quantity_of, rounded_down, rounded_up
from ..reliability.tables.build import build_table
from ..reliability.tables.specs import AnyTable
from ..reliability.tables.table import NOT_PERMITTED, Field, Part, Sources, Table
from .text import cell as plain_text

# For each half decade of probability, from 1 down.
HEAT = ["E0614A", "EA7F5B", "F29B6E", "F7B484", "FACA9C", "FCDCB5", "FDE9CD", "FEF2E0", "FFF8EE", "FFFFFF"]
AGAINST = "against_"  # prefixes a column of the values that differ
KN_DECIMALS = 2  # for whole pounds
PERCENT = re.compile(r"[-+]?[\d.]+%")


class Cell(NamedTuple):
    text: str
    number: float | None = None
    mark: str = ""  # a footnote's letter
    other: str = ""  # what it was compared with, where that differs
    colour: str = ""  # of its background in a heat map, as RRGGBB


class Grid(NamedTuple):
    title: str
    header: list[str]
    keys: int  # leading columns that name the row
    rows: list[list[Cell]]

    def is_numeric(self, column: int) -> bool:
        return any(row[column].number is not None or PERCENT.fullmatch(row[column].text) for row in self.rows)

    def repeats(self, row: int, column: int) -> bool:
        """Whether a key cell only repeats the one above, and can be left empty."""
        return row > 0 and column < self.keys - 1 and self.rows[row][: column + 1] == self.rows[row - 1][: column + 1]


@dataclass(frozen=True)
class Layout:
    title: str
    assumptions: list[str]
    grids: list[Grid]
    footnotes: list[str]

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> "Layout":
        data = json.loads(text)
        grids = [Grid(t, h, k, [[Cell(*c) for c in row] for row in rows]) for t, h, k, rows in data.pop("grids")]
        return cls(**data, grids=grids)


def heading(field: Field, units: UnitSystem, label: str | None = None) -> str:
    quantity = quantity_of(field.column)
    return (label or field.label) + (f" ({quantity.unit(units)})" if quantity else "")


def shown(field: Field, value: Any, units: UnitSystem) -> Cell:
    if pd.isna(value):
        return Cell("")
    if field.words or isinstance(value, str):
        text = field.words(value) if field.words else value
        return Cell(text, float(text) if field.words and re.fullmatch(r"[\d.]+(e-\d+)?", text) else None)
    if math.isinf(value):
        return Cell("no limit")
    decimals = field.decimals
    if (quantity := quantity_of(field.column)) and units == "si":
        value = quantity.from_us(value, units)
        more = KN_DECIMALS if quantity is FORCE else math.ceil(-math.log10(quantity.si_per_us))
        decimals = None if decimals is None else max(0, decimals + more)
    if field.rounds and decimals is not None:
        value = (rounded_up if field.rounds == "up" else rounded_down)(value, decimals)
    text = plain_text(float(f"{value:.4g}")) if decimals is None else f"{value:z.{decimals}f}"
    return Cell(text, float(text))


def compared(table: Table, other: pd.DataFrame) -> tuple[pd.DataFrame, int, int]:
    """The rows, with the other table's values where they differ; then how many cells differ, of how many shared."""
    keys = [key for key in (*table.identity, "speed_basis", "grade") if key in table.rows and key in other]

    def index(frame: pd.DataFrame) -> list[tuple[object, ...]]:
        return [tuple(round(v, 3) if isinstance(v, float) else v for v in row) for row in frame[keys].to_numpy(object)]

    theirs = dict(zip(index(other), other.to_dict("records"), strict=True)) if set(table.identity) <= set(keys) else {}
    matches = [theirs.get(key) for key in index(table.rows)]
    rows, differing, shared = table.rows.copy(), 0, 0
    for field in {f.column: f for part in table.parts for f in part.values if f.column in other}.values():
        pairs = zip(rows[field.column], matches, strict=True)
        differs = [m is not None and shown(field, v, "us") != shown(field, m[field.column], "us") for v, m in pairs]
        rows[AGAINST + field.column] = [
            m[field.column] if m and d else None for m, d in zip(matches, differs, strict=True)
        ]
        rows[f"{field.column}_differs"] = differs
        differing, shared = differing + sum(differs), shared + sum(m is not None for m in matches)
    if not shared:
        raise InputError("the two tables have no cell in common. Compare the same systems, speeds and lengths.")
    return rows, differing, shared


def frame_grid(frame: pd.DataFrame, fields: Sequence[Field], units: UnitSystem, keys: int = 1, title: str = "") -> Grid:
    rows = [[shown(field, row[field.column], units) for field in fields] for row in frame.to_dict("records")]
    return Grid(title, [heading(field, units) for field in fields], keys, rows)


def _value(table: Table, field: Field, row: dict[str, Any], units: UnitSystem, letter: str) -> Cell:
    cell = shown(field, row[field.column], units)._replace(mark=letter)
    if not cell.text and table.blank:  # a note's first words tell "not permitted" from "no value"
        cell = cell._replace(text=row["note"].partition(":")[0] if table.blank == NOT_PERMITTED else table.blank)
    if table.heat and pd.notna(row[table.heat]):
        cell = cell._replace(colour=HEAT[min(len(HEAT) - 1, int(-2 * math.log10(max(row[table.heat], 1e-99))))])
    if row.get(f"{field.column}_differs"):
        cell = cell._replace(other=shown(field, row[AGAINST + field.column], units).text or table.blank or "none")
        cell = cell._replace(other=f"{cell.other} {row.get(AGAINST + 'word') or ''}".rstrip())
    return cell


def _without_empty_runs(rows: list[list[Cell]], keys: int) -> list[list[Cell]]:
    """Where nothing is permitted whatever the last key, one row says so."""
    result = []
    for _, group in groupby(rows, key=lambda row: row[: keys - 1]):
        first, *rest = group
        empty = all(cell.number is None for cell in first[keys:]) and all(row[keys:] == first[keys:] for row in rest)
        result += [[*first[: keys - 1], Cell("any"), *first[keys:]]] if rest and empty else [first, *rest]
    return result


def _grid(table: Table, part: Part, rows: list[dict[str, Any]], units: UnitSystem, letters: dict[str, str]) -> Grid:
    def keys_of(row: dict[str, Any]) -> list[Cell]:
        return [shown(key, row[key.column], units) for key in table.keys]

    header = [heading(key, units) for key in table.keys]
    if table.across is None:
        fields = [field for field in part.values if any(pd.notna(row[field.column]) for row in rows)]
        cells = [
            keys_of(row)
            + [_value(table, f, row, units, letters.get(row.get("note", ""), "") * (f is fields[-1])) for f in fields]
            for row in rows
        ]
        return Grid(part.title, header + [heading(field, units) for field in fields], len(header), cells)
    (field,) = part.values
    lines: dict[tuple[object, ...], tuple[list[Cell], dict[str, Cell]]] = {}
    for row in rows:
        name = table.headings.get(row[table.across], row[table.across])
        _, line = lines.setdefault(tuple(row[key.column] for key in table.keys), (keys_of(row), {}))
        line.setdefault(name, _value(table, field, row, units, letters.get(row["note"], "")))
    names = list(dict.fromkeys(name for _, line in lines.values() for name in line))
    cells = [keys + [line.get(name, Cell("")) for name in names] for keys, line in lines.values()]
    cells = _without_empty_runs(cells, len(header)) if table.blank == NOT_PERMITTED else cells
    return Grid(part.title, header + [heading(field, units, name) for name in names], len(header), cells)


def lay_out(table: Table, units: UnitSystem) -> Layout:
    notes = table.rows["note"].dropna().unique() if "note" in table.rows else []
    letters = {note: string.ascii_lowercase[i % 26] * (1 + i // 26) for i, note in enumerate(notes)}
    rows = table.rows.to_dict("records")
    grids = [
        _grid(replace(table, heat=part.heat), part, rows, units, {})
        if part.heat
        else _grid(table, part, rows, units, letters)
        for part in table.parts
    ]
    footnotes = [f"{letter}. {note[0].upper()}{note[1:]}." for note, letter in letters.items()]
    filled = [grid for grid in grids if len(grid.header) > grid.keys]
    return Layout(table.title, list(table.assumptions), filled, [*footnotes, *table.footnotes])


def laid_out(spec: AnyTable, frames: Frames, units: UnitSystem) -> Layout:
    """A run's own results, as their table shows them."""
    return lay_out(build_table(spec, Sources({}, units, results=frames)), units)
