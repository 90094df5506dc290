"""A house's walls, openings and panels from spreadsheets, as the keys that a study would have for them."""

import difflib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import Any, Literal, NamedTuple

from ...common import limits
from ...common.choices import chosen
from ...common.errors import InputError, suggest
from ...common.lengths import UNITS
from ...common.mistakes import MISSING, Location, Mistake
from ...common.sheets import Column, Sheet, Source, TableOptions
from ...common.spec import Spec, as_list, repeated, validated
from .schedule_cells import ENDS, LENGTHS, Heading, decimal_mark, heading, unit_named, value_of
from .wall import Opening, Panel, Wall

PARTS = ("openings", "panels")
_FIRST = ("name", *ENDS, "method")
COLUMNS = {
    "walls": (*_FIRST, *(key for key in Wall.model_fields if key not in (*_FIRST, "start", "end", *PARTS))),
    "openings": ("wall", *sorted(Opening.model_fields, key=lambda key: key == "on_stories")),
    "panels": ("wall", *sorted(Panel.model_fields, key=lambda key: key == "on_stories")),
}
REQUIRED = {"walls": ("name", *ENDS), "openings": ("wall", "at", "width", "height"), "panels": ("wall", "at", "length")}
REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks", "description", "mark", "name"}
LISTS_SHEET = "Lists"  # the template's choices
MISSPELT = 0.75  # a column's likeness to a key, past which it was meant for that key
_ALL_KEYS = {key for keys in COLUMNS.values() for key in keys}


class ScheduleFile(Spec):
    file: str
    sheet: str | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None


class _Row(NamedTuple):
    place: str
    columns: Mapping[str, str]  # as the sheet names them, by key
    values: dict[str, Any]
    unread: set[str]  # the keys whose cells are already refused

    def at(self, key: Any) -> str:
        return f"{self.place}, column '{self.columns[key]}'" if key in self.columns else self.place


def _kind_of(header: list[str]) -> str | None:
    keys = {heading(name, _ALL_KEYS).key for name in header}
    if len(keys & set(ENDS)) >= 2:
        return "walls"
    if "at" in keys and "width" in keys or {"wall", "width", "height"} <= keys:
        return "openings"
    return "panels" if {"at", "length"} <= keys else None


def title_of(key: str) -> str:
    return key.replace("_", " ").capitalize()


def _wanted(kind: str) -> str:
    return f"It needs a row of headings with {', '.join(map(title_of, REQUIRED[kind]))}."


def _where(sheet: Sheet) -> str:
    return f"{sheet.path}, sheet '{sheet.title}'" if sheet.title else str(sheet.path)


def names_a_file(value: Any) -> bool:
    return isinstance(value, str | PurePath) or (isinstance(value, Mapping) and "file" in value)


@dataclass
class Schedules:
    """Reads those of one study, and remembers the row that each wall, opening and panel came from."""

    folder: Path
    source: str  # the study's name in messages
    files: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    mistakes: list[str] = field(default_factory=list)
    _rows: dict[Location, _Row] = field(default_factory=dict)
    _unread: set[Location] = field(default_factory=set)

    def filled(self, house: Any, location: Location) -> Any:
        """The house, with walls in place of the names of files."""
        if not isinstance(house, Mapping):
            return house
        house, at, beside = dict(house), (*location, "walls"), {}
        given = {kind: as_list(house.pop(kind)) for kind in PARTS if kind in house}
        if names_a_file(house.get("walls")):
            try:
                spec, source = self._opened(house["walls"], "walls")
                house["walls"] = self._walls(spec, source, at)
                beside = {kind: (spec, source) for kind in PARTS if kind not in given}
                self._note_other_sheets(source, given)
            except InputError as error:
                self.mistakes.append(str(error))
                self._unread.add(at)
                return house
        if not isinstance(house.get("walls"), list | tuple):
            return house
        house["walls"] = [dict(wall) if isinstance(wall, Mapping) else wall for wall in house["walls"]]
        for kind in PARTS:
            try:
                for spec, sheet in self._sheets_of_parts(kind, given.get(kind, ()), beside.get(kind)):
                    self._attach(kind, list(self._read(sheet, kind, spec)), house["walls"], at)
            except InputError as error:
                self.mistakes.append(str(error))
        return house

    def holds(self, location: Location) -> bool:
        return any(location[:depth] in self._rows for depth in range(len(location) + 1))

    def told(self, mistake: Mistake, data: Any) -> str | None:
        """By its file, row and column if it has them, and None if it follows from one that is told already."""
        location = mistake.location
        if location in self._unread:
            return None
        for depth in range(len(location), 0, -1):
            if row := self._rows.get(location[:depth]):
                rest = location[depth:]
                key = next((key for key, end in ENDS.items() if end == rest[:2]), rest[0] if rest else None)
                if key in row.unread or (key is None and row.unread):
                    return None
                name = row.values.get("name")
                problem = "is empty. Fill it in." if mistake.problem == MISSING else mistake.problem
                return f"{row.at(key)}: " + f"wall '{name}': " * bool(name and key not in row.columns) + problem
        return mistake.told(data, self.source)

    def _opened(self, entry: Any, kind: str) -> tuple[ScheduleFile, Source]:
        where = ": ".join(filter(None, [self.source, kind]))
        if not names_a_file(entry):
            raise InputError(f'{where}: should name a file, such as "{kind}.csv". Typed {kind} go in their wall.')
        spec = validated(ScheduleFile, entry if isinstance(entry, Mapping) else {"file": str(entry)}, where)
        if not spec.file.strip() or not spec.file.isprintable():
            raise InputError(f"{where}: {spec.file!r} is no file's name. In a path, write / and not \\.")
        path = self.folder / Path(spec.file).expanduser()
        source = Source(path, TableOptions(encoding=spec.encoding))
        self.files.append(path)
        self.warnings += [line.replace("--encoding", "its `encoding`") for line in source.warnings]
        return spec, source

    def _sheets(self, source: Source, kind: str, title: str | None = None) -> list[Sheet]:
        if title and (title := chosen(title, source.titles)) not in source.titles:
            cure = suggest(str(title), source.titles) if source.titles else "It is no workbook: remove `sheet`."
            raise InputError(f"{source.path}: has no sheet '{title}'. {cure}")
        sheets = source.headed_sheets(lambda header: _kind_of(header) is not None, unit_named)
        return [sheet for sheet in sheets if _kind_of(sheet.header) == kind and title in (None, sheet.title)]

    def _named_sheets(self, spec: ScheduleFile, source: Source, kind: str) -> list[Sheet]:
        if not (sheets := self._sheets(source, kind, spec.sheet)):
            raise InputError(f"{source.path}: has no table of {kind}. {_wanted(kind)}")
        return sheets

    def _sheets_of_parts(
        self, kind: str, entries: Any, beside: tuple[ScheduleFile, Source] | None
    ) -> Iterator[tuple[ScheduleFile, Sheet]]:
        """Those that the study names, or else those in the workbook of the walls."""
        for entry in entries:
            spec, source = self._opened(entry, kind)
            yield from ((spec, sheet) for sheet in self._named_sheets(spec, source, kind))
        if beside and beside[1].titles and (sheets := self._sheets(beside[1], kind)):
            if len(self._sheets(beside[1], "walls")) > 1:
                raise InputError(
                    f"{beside[1].path}: has several sheets of walls, so say which {kind} are this house's: "
                    f'{kind} = {{ file = "{beside[0].file}", sheet = "{sheets[0].title}" }}, or {kind} = [].'
                )
            yield from ((beside[0], sheet) for sheet in sheets)

    def _note_other_sheets(self, source: Source, given: Mapping[str, Any]) -> None:
        """Openings that went unread would leave the walls too strong."""
        known = {sheet.title for kind in COLUMNS for sheet in self._sheets(source, kind)} | {LISTS_SHEET}
        for title in (title for title in source.titles if title not in known):
            if (kind := chosen(title, PARTS)) in PARTS and kind not in given:
                self.mistakes.append(f"{source.path}, sheet '{title}': has no table of {kind}. {_wanted(kind)}")
            else:
                self.warnings.append(f"{source.path}: sheet '{title}' is not read: it has no schedule's headings.")

    def _columns(self, sheet: Sheet, kind: str) -> list[tuple[Heading, Column]]:
        keys, where = COLUMNS[kind], _where(sheet)
        headings = [heading(name, _ALL_KEYS) for name in sheet.header]
        own, other = ("name", "wall") if kind == "walls" else ("wall", "name")
        if all(each.key != own for each in headings):
            headings = [each._replace(key=own) if each.key == other else each for each in headings]
        found, problems = [], []
        absent = [key for key in keys if all(each.key != key for each in headings)]
        for each, column in zip(headings, sheet.columns(range(len(headings))), strict=True):
            if each.key in keys:
                found.append((each, column))
                if each.key in LENGTHS and each.unit not in (None, *UNITS):
                    problems.append(f"column '{column.name}' has an unknown unit. Write ft, in, m, cm or mm.")
            elif each.key in REMARKS or not column.cells.any():
                continue
            elif meant := difflib.get_close_matches(each.key, absent, 1, MISSPELT):
                problems.append(f"unknown column '{column.name}'. Did you mean '{title_of(meant[0])}'?")
                absent.remove(meant[0])
            else:
                self.warnings.append(f"{where}: column '{column.name}' is not read: it is no key of {kind}.")
        if lacking := [key for key in REQUIRED[kind] if key in absent]:
            problems.append(f"has no column {', '.join(map(title_of, lacking))}. {_wanted(kind)}")
        if twice := repeated(each.key for each, _ in found):
            problems.append(f"has two columns for {title_of(twice)}. Keep one.")
        if problems:
            self.mistakes += [f"{where}: {problem}" for problem in problems[:-1]]
            raise InputError(f"{where}: {problems[-1]}")
        return found

    def _read(self, sheet: Sheet, kind: str, spec: ScheduleFile) -> Iterator[_Row]:
        columns = self._columns(sheet, kind)
        names, lines = {each.key: column.name for each, column in columns}, columns[0][1].cells.index
        most = limits.WALLS * (1 if kind == "walls" else limits.OPENINGS)
        limits.at_most(len(lines), most, f"rows in {_where(sheet)}", "Check that it is the right file.")
        lengths = (cell for each, column in columns if each.key in LENGTHS - {"braced"} for cell in column.cells)
        decimal = spec.decimal or decimal_mark(lengths)
        for line, *cells in zip(lines, *(column.cells for _, column in columns), strict=True):
            row = _Row(f"{_where(sheet)}, row {line}", names, {}, set())
            if len(filled := list(filter(None, cells))) < 2:  # a subheading or a footnote
                self.warnings += [f"{row.place} is not read: it holds only '{cell}'." for cell in filled]
                continue
            for (each, _), cell in zip(columns, cells, strict=True):
                try:
                    stored = (
                        sheet.title and cell.lstrip("-").replace(".", "", 1).isdigit()
                    )  # as a workbook's numbers are
                    if (value := value_of(each, cell, "." if stored else decimal)) is not None:
                        row.values[each.key] = value
                    elif each.key in REQUIRED[kind]:
                        raise ValueError("is empty. Fill it in.")
                except ValueError as error:
                    self.mistakes.append(f"{row.at(each.key)}: {error}")
                    row.unread.add(each.key)
            yield row

    def _walls(self, spec: ScheduleFile, source: Source, at: Location) -> list[dict[str, Any]]:
        sheet, *others = self._named_sheets(spec, source, "walls")
        if others:
            raise InputError(
                f"{source.path}: the sheets '{sheet.title}' and '{others[0].title}' both hold walls. "
                f'Choose one: walls = {{ file = "{spec.file}", sheet = "{sheet.title}" }}.'
            )
        walls: list[dict[str, Any]] = []
        names = set()
        for row in self._read(sheet, "walls", spec):
            self._rows[(*at, len(walls))] = row
            ends = {end: [row.values.get(key) for key in ENDS if ENDS[key][0] == end] for end in ("from", "to")}
            walls.append({key: value for key, value in row.values.items() if key not in ENDS} | ends)
            if (name := row.values.get("name")) and name in names:
                self.mistakes.append(f"{row.at('name')}: two walls are named '{name}'. Give each its own name.")
                self._unread.add(at[:-1])
            names.add(name)
        if not walls:
            raise InputError(f"{_where(sheet)}: has no walls under its headings. Add a row for each.")
        return walls

    def _attach(self, kind: str, rows: list[_Row], walls: list[Any], at: Location) -> None:
        numbers = {str(w["name"]): n for n, w in enumerate(walls) if isinstance(w, dict) and "name" in w}
        for row in (row for row in rows if "wall" in row.values):
            if (name := chosen(row.values.pop("wall"), numbers)) not in numbers:
                self.mistakes.append(f"{row.at('wall')}: no wall is named '{name}'. {suggest(name, numbers)}")
                continue
            wall = walls[numbers[name]]
            wall[kind] = [*as_list(wall.get(kind) or []), row.values]
            self._rows[(*at, numbers[name], kind, len(wall[kind]) - 1)] = row
