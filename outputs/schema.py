"""The database's views, as the TOML files declare them, and the SQL that brings a file up to them."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import duckdb
import pandas as pd

from ..common.errors import InputError
from ..common.frames import Frames
from .analyses import ANALYSES

# Tables live here, and the views that users query in `main`. The underscore keeps clear of the file's own name.
TABLES = "_bracewise"


class Column(NamedTuple):
    name: str
    type: str
    comment: str


class View(NamedTuple):
    about: str
    columns: list[Column]
    key: Sequence[str] = ()  # what tells a run's rows apart
    compared: Sequence[str] = ()  # what `compare` looks at
    latest: bool = False  # whether it has a latest_ twin
    fills: Mapping[str, str] = {}  # what a column holds in rows from before it was added


def _read(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def _columns(entries: list[str], groups: Mapping[str, list[str]]) -> Iterator[Column]:
    for entry in entries:
        if entry in groups:
            yield from _columns(groups[entry], groups)
        else:
            definition, comment = entry.split(": ", 1)
            name, kind = definition.split()
            yield Column(name, kind, comment)


def _views(declared: Mapping[str, Any]) -> dict[str, View]:
    groups = _shared["groups"] | declared.get("groups", {})
    return {
        name: View(**{**view, "columns": [RUN_ID, *_columns(view["columns"], groups)]})
        for name, view in declared.get("views", {}).items()
    }


_shared = _read(Path(__file__).with_name("schema.toml"))
VERSION: int = _shared["version"]
RUN_ID = Column("run_id", "VARCHAR", "The run that recorded the row")
VIEWS_OF = {name: _views(_read(Path(__file__).with_name("analyses") / f"{name}.toml")) for name in ANALYSES}
VIEWS = _views(_shared) | {name: view for views in VIEWS_OF.values() for name, view in views.items()}
OFFLINE: dict[str, Any] = {"autoinstall_known_extensions": False}


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def conformed(frames: Frames, run_id: str) -> dict[str, pd.DataFrame]:
    """The frames with exactly their views' columns. Those that a frame lacks are NULL."""
    result = {}
    for name, frame in frames.items():
        columns = [column.name for column in VIEWS[name].columns]
        if unknown := set(frame) - set(columns):
            raise KeyError(f"the view {name} has no column {unknown}")
        result[name] = frame.assign(**(dict.fromkeys(set(columns) - set(frame)) | {"run_id": run_id}))[columns]
    return result


def stored_version(connection: duckdb.DuckDBPyConnection) -> int:
    """0 for a file that Bracewise has not written to."""
    try:
        return int(connection.sql(f"SELECT version FROM {TABLES}.format").fetchall()[0][0])
    except duckdb.CatalogException:
        return 0


def _definitions() -> Iterator[tuple[str, str, str, list[Column]]]:
    """(name, comment, query, columns) of each view, every one after those that it uses."""
    study = next(column for column in VIEWS["runs"].columns if column.name == "study")
    for name, view in VIEWS.items():
        fills = {c.name: view.fills.get(c.name) for c in view.columns}
        names = ", ".join(f'coalesce("{c}", {fill}) AS "{c}"' if fill else f'"{c}"' for c, fill in fills.items())
        yield name, view.about, f"SELECT {names} FROM {TABLES}.{name}", view.columns
        if name == "runs":
            newest = "row_number() OVER (PARTITION BY study ORDER BY started_at DESC, run_id DESC) = 1"
            query = f"SELECT * FROM runs WHERE status = 'completed' AND repeat_of IS NULL QUALIFY {newest}"
            yield "latest_runs", "Each study's latest completed run that is not a repeat", query, view.columns
        elif view.latest:
            query = f"SELECT study, {name}.* FROM {name} JOIN latest_runs USING (run_id)"
            yield f"latest_{name}", f"{name}, for each study's latest run", query, [study, *view.columns]


def name_in_the_way(connection: duckdb.DuckDBPyConnection) -> str | None:
    """A user's own table or view that has the name of one of ours. Ours are known by their run_id's comment."""
    query = (
        "SELECT lower(table_name) FROM duckdb_columns() WHERE schema_name = 'main' AND database_name = "
        "current_database() "
        "AND NOT internal GROUP BY 1 HAVING count(*) FILTER (comment = ?) = 0"
    )
    theirs = {name for (name,) in connection.execute(query, [RUN_ID.comment]).fetchall()}
    return next((name for name, *_ in _definitions() if name in theirs), None)


def upgrade(connection: duckdb.DuckDBPyConnection) -> None:
    """Add whatever the file lacks, in one transaction."""
    if name := name_in_the_way(connection):
        raise InputError(f"the database has its own '{name}', a name that Bracewise needs. Rename it.")
    query = (
        "SELECT table_name, "
        "column_name FROM duckdb_columns() WHERE schema_name = ? AND database_name = current_database()"
    )
    present = set(connection.execute(query, [TABLES]).fetchall())
    sql = ["BEGIN", f"CREATE SCHEMA IF NOT EXISTS {TABLES}"]
    for name, view in VIEWS.items():
        missing = [f'"{column.name}" {column.type}' for column in view.columns if (name, column.name) not in present]
        if (name, RUN_ID.name) in present:
            sql += [f"ALTER TABLE {TABLES}.{name} ADD COLUMN {column}" for column in missing]
        else:
            sql.append(f"CREATE TABLE {TABLES}.{name} ({', '.join(missing)})")
    for name, about, query, columns in _definitions():
        sql += [f"CREATE OR REPLACE VIEW {name} AS {query}", f"COMMENT ON VIEW {name} IS {literal(about)}"]
        sql += [f'COMMENT ON COLUMN {name}."{column.name}" IS {literal(column.comment)}' for column in columns]
    sql += [f"CREATE OR REPLACE TABLE {TABLES}.format AS SELECT {VERSION} AS version", "COMMIT"]
    connection.execute(";\n".join(sql))
