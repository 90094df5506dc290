"""Giving disk back. Deleting rows frees none, so the database is copied to a new file that then takes its name."""

import os
import shutil
from collections import Counter
from contextlib import suppress
from pathlib import Path

import duckdb

from . import pending, schema, store
from .store import Connection

LOCKS_BAR_RENAMING = os.name == "nt"
_DUE = "compaction_due"
_COPY = "_bracewise_copy"
_SCRATCH = "compact-"
_HEADER_BYTES = 4096
# Each kind of object, with the columns of its catalogue that a copy must match.
_CATALOGUES = {
    "tables": "table_name, comment",
    "views": "view_name, comment",
    "columns": "table_name, column_name, comment",
    "functions": "function_name, macro_definition",
    "sequences": "sequence_name",
    "indexes": "index_name",
    "types": "type_name",
    "triggers": "trigger_name",
}


def mark_due(connection: Connection) -> None:
    connection.execute(f"CREATE TABLE IF NOT EXISTS {schema.TABLES}.{_DUE} (due BOOLEAN)")


def _is_due(connection: Connection) -> bool:
    query = "FROM duckdb_tables() WHERE schema_name = ? AND table_name = ?"
    return bool(connection.execute(query, [schema.TABLES, _DUE]).fetchall())


def _quoted(*names: str) -> str:
    return ".".join('"' + name.replace('"', '""') + '"' for name in names)


def _contents(connection: Connection, database: str) -> Counter[tuple[object, ...]]:
    """Every object and comment, and each table's count of rows."""
    found: Counter[tuple[object, ...]] = Counter()
    for kind, columns in _CATALOGUES.items():
        query = f"SELECT schema_name, {columns} FROM duckdb_{kind}() WHERE database_name = ?"
        for row in connection.execute(query, [database]).fetchall():
            if kind == "tables":
                row += connection.execute(f"SELECT count(*) FROM {_quoted(database, *row[:2])}").fetchall()[0]
            found[kind, *row] += 1
    return found


def _write_copy(db: Path, connection: Connection, copy: Path) -> None:
    ((name,),) = connection.execute("SELECT current_database()").fetchall()
    connection.execute(f"ATTACH {schema.literal(copy)} AS {_COPY} (BLOCK_SIZE {store.BLOCK_BYTES})")
    connection.execute(f"COPY FROM DATABASE {_quoted(name)} TO {_COPY}")
    before, after = _contents(connection, name), _contents(connection, _COPY)
    if differing := before - after:
        raise OSError(f"a copy would not keep {next(iter(differing))}")
    connection.execute(f"DROP TABLE {_COPY}.{schema.TABLES}.{_DUE}; CHECKPOINT {_COPY}; DETACH {_COPY}")
    shutil.copymode(db, copy)
    if hasattr(os, "chown"):
        for owner in ((-1, db.stat().st_gid), (db.stat().st_uid, -1)):
            with suppress(PermissionError):
                os.chown(copy, *owner)
    pending.sync(copy)


def _swap_while_locked(db: Path, connection: Connection, copy: Path) -> None:
    # The new file stays locked until the old is closed, since closing deletes whatever log bears the name.
    with duckdb.connect(copy, read_only=True, config=schema.OFFLINE), db.open("r+b", buffering=0) as old:
        copy.replace(db)
        pending.sync(db.parent)
        # A program that opened the old file just now gets its lock next. It must fail, and not write to a lost file.
        if not os.fstat(old.fileno()).st_nlink:
            old.write(bytes(_HEADER_BYTES))
        connection.close()


def _swap_once_closed(db: Path, connection: Connection, copy: Path) -> None:
    before = store.fingerprint(db)
    connection.close()
    with suppress(PermissionError):  # the rename fails if anyone has come in since, and is still there
        if store.fingerprint(db) == before:
            copy.replace(db)
            return
    raise store.Busy(f"{db} was opened by another program before it could be made smaller")


def compact_if_due(db: Path, connection: Connection) -> None:
    """`connection` holds `db` for writing, and may be closed. The name always stands for a whole database."""
    db = db.resolve()  # the file behind a link
    pending.remove_scratch(db, _SCRATCH)  # of one that was killed: with the lock ours, none is at work
    if not _is_due(connection):
        return
    try:
        connection.execute("CHECKPOINT")
        with pending.scratch(db, _SCRATCH) as scratch:
            copy = scratch / db.name
            _write_copy(db, connection, copy)
            (_swap_once_closed if LOCKS_BAR_RENAMING else _swap_while_locked)(db, connection, copy)
    except store.Busy:
        raise
    except (OSError, duckdb.Error) as error:
        raise OSError(
            f"{db}: the old runs are removed and the rest is intact, but the file could not be made smaller: {error}. "
            "Prune again to finish."
        ) from None
