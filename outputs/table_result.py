"""A table as the user gets it."""

from dataclasses import replace

import pandas as pd

from ..common.errors import InputError, suggest
from ..common.frames import Frames
from ..common.units import UnitSystem, quantity_of
from ..reliability.tables.table import Table
from . import block_formats, formats, schema, sheet
from .layout import AGAINST, compared, heading, lay_out, shown
from .text import spreadsheet_csv

PRINTED = "the printed table"
STYLES = {"text": formats.as_text, "md": formats.as_markdown, "html": formats.as_html}


def in_units(frame: pd.DataFrame, units: UnitSystem) -> pd.DataFrame:
    """Each column converted, and renamed for its new unit."""
    columns = {}
    for name, values in frame.items():
        if units == "si" and (quantity := quantity_of(name)):
            name = name.removesuffix(quantity.us) + quantity.si.lower().replace("/", "_")
            values = (values.astype(float) * quantity.si_per_us).round(6)
        columns[name] = values
    return pd.DataFrame(columns)


def all_pass(frames: Frames) -> bool | None:
    """None where nothing was checked."""
    return bool(frames["check_verdicts"].passes.all()) if "check_verdicts" in frames else None


class TableResult:
    """A computed table. `frame` has its cells, a row each; printing it gives the code's layout."""

    def __init__(
        self,
        table: Table,
        units: UnitSystem,
        against: tuple[str, pd.DataFrame] | None = None,
        *,
        _run: Frames | None = None,
        _warnings: tuple[str, ...] = (),
    ) -> None:
        self._run, self._warnings = _run or {}, _warnings
        self._is_sheet = "check_verdicts" in self._run and not against
        if against:
            rows, differing, shared = compared(table, against[1])
            note = f"{differing} of {shared} cells differ from {against[0]}, whose values are in square brackets."
            if against[0] == PRINTED and "printed_is" in rows:
                rows[AGAINST + "word"] = rows.printed_is.fillna("")
                short, generous = ((rows.printed_is == word).sum() for word in ("short", "generous"))
                note += f" The IRC is short of the goal in {short}, and generous in {generous}."
            table = replace(table, rows=rows, footnotes=[note, *table.footnotes])
        self._table, self._units = table, units

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._warnings

    @property
    def passes(self) -> bool | None:
        """Of a check, whether every house passes, on all its lines. None for another table."""
        return all_pass(self._run)

    def _sheet(self, format: str) -> str:
        houses = sheet.checked_houses(self._run, self._units)
        if format == "html":
            return block_formats.as_html(*self._titles(houses), sheet.sheet_blocks(houses, self.warnings))
        return (block_formats.as_text if format == "text" else block_formats.as_markdown)(sheet.brief_blocks(houses))

    def _titles(self, houses: list[sheet.Checked]) -> tuple[str, str]:
        run, names = self._run["runs"].iloc[0], ", ".join(dict.fromkeys(house.about.house for house in houses))
        byline = f"IRC section R602.10. Run {run.run_id}, {run.started_at:%Y-%m-%d}, Bracewise {run.version}."
        return f"Wall bracing: {names}", f"{byline} This sheet supports a review, and is no code approval."

    @property
    def frame(self) -> pd.DataFrame:
        rows = self._table.rows.drop(columns=["working", AGAINST + "word"], errors="ignore")
        ordered = [column.name for column in schema.VIEWS[self._table.view].columns if column.name in rows]
        return in_units(rows[list(dict.fromkeys([*ordered, *rows]))], self._units)

    def render(self, format: str = "text") -> str:
        """As text, csv, md or html."""
        if format == "csv":
            return spreadsheet_csv(self.frame).removesuffix("\n")
        if format not in STYLES:
            raise InputError(f"unknown format '{format}'. {suggest(format, [*STYLES, 'csv'])}")
        return self._sheet(format) if self._is_sheet else STYLES[format](lay_out(self._table, self._units))

    def to_xlsx(self) -> bytes:
        if self._is_sheet:
            houses = sheet.checked_houses(self._run, self._units)
            first = [*sheet.brief_blocks(houses, self.warnings), *self._titles(houses)[1:]]
            return block_formats.as_xlsx([("Verdict", first), ("Lines", sheet.working_blocks(houses))])
        return formats.as_xlsx(lay_out(self._table, self._units))

    def explain(self, row: int = 0) -> str:
        """The arithmetic of one row of `frame`, step by step, in US units."""
        table, values = self._table, self._table.rows.iloc[row]
        keys = [f"{heading(k, self._units)}: {shown(k, values[k.column], self._units).text}" for k in table.keys]
        across = values[table.across] if table.across else ""
        where = "; ".join(filter(None, [across if isinstance(across, str) else table.headings[across], *keys]))
        return "\n".join([where, *(f"  {i}. {step}" for i, step in enumerate(values["working"].splitlines(), 1))])

    def __repr__(self) -> str:
        return self.render()
