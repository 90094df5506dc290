"""A table as the user gets it."""

from dataclasses import replace

import pandas as pd

from ..common.errors import InputError, suggest
from ..common.units import UnitSystem, quantity_of
from ..reliability.tables.table import Table
from . import formats, schema
from .layout import compared, heading, lay_out, shown
from .text import spreadsheet_csv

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


class TableResult:
    """A computed table. `frame` has its cells, a row each; printing it gives the code's layout."""

    def __init__(self, table: Table, units: UnitSystem, against: tuple[str, pd.DataFrame] | None = None) -> None:
        if against:
            rows, differing, shared = compared(table, against[1])
            note = f"{differing} of {shared} cells differ from {against[0]}, whose values are in square brackets."
            table = replace(table, rows=rows, footnotes=[note, *table.footnotes])
        self._table, self._units = table, units

    @property
    def frame(self) -> pd.DataFrame:
        rows = self._table.rows.drop(columns="working")
        ordered = [column.name for column in schema.VIEWS[self._table.view].columns if column.name in rows]
        return in_units(rows[list(dict.fromkeys([*ordered, *rows]))], self._units)

    def render(self, format: str = "text") -> str:
        """As text, csv, md or html."""
        if format == "csv":
            return spreadsheet_csv(self.frame).removesuffix("\n")
        if format not in STYLES:
            raise InputError(f"unknown format '{format}'. {suggest(format, [*STYLES, 'csv'])}")
        return STYLES[format](lay_out(self._table, self._units))

    def to_xlsx(self) -> bytes:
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
