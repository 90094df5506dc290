"""The DuckDB file. It takes one writer or many readers, so nothing here waits long for it or holds it long."""

import os
import random
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb
import pandas as pd

from ..common.errors import InputError
from ..common.frames import Frames
from . import pending, schema

Connection = duckdb.DuckDBPyConnection

WRITE_PATIENCE_S, READ_PATIENCE_S = 4.0, 0.5
SNAPSHOT_TRIES = 40
_LOCKED = ("lock on file", "different configuration", "being used by another process", "file handle conflict")
_this_process = threading.RLock()  # the file's lock does not tell threads apart


class Busy(Exception):
    """Someone else has the file open."""


def _connect(db: Path, read_only: bool, patience_s: float) -> Connection:
    if db.suffix.lower() in (".csv", ".tsv", ".json", ".parquet", ".xlsx", ".toml"):  # DuckDB would open some as data
        raise InputError(f"{db}: is no name for a database. Name a .duckdb file with --db.")
    deadline = time.monotonic() + patience_s
    while True:
        try:
            connection = duckdb.connect(db.absolute(), read_only=read_only, config=schema.OFFLINE)
            break
        except duckdb.Error as error:
            if not any(sign in str(error).lower() for sign in _LOCKED):
                raise InputError(f"{db}: cannot be opened as a database: {error}") from None
            if time.monotonic() > deadline:
                raise Busy(f"{db} is open in another program") from None
            time.sleep(random.uniform(0.02, 0.1))
    if (version := schema.stored_version(connection)) > schema.VERSION:
        connection.close()
        raise InputError(
            f"{db}: has format {version}, from a newer Bracewise; this one reads up to {schema.VERSION}. "
            "Upgrade, or name another file with --db."
        )
    return connection


def check_writable(db: Path) -> None:
    """Refuse now what would otherwise fail after the work."""
    if not db.parent.is_dir() or not os.access(db.parent, os.W_OK):
        raise InputError(f"{db}: its folder does not exist or is read-only. Name another file with --db.")
    if db.exists():
        with _this_process, suppress(Busy), _connect(db, True, 0) as connection:
            if name := schema.name_in_the_way(connection):
                raise InputError(
                    f"{db}: has its own '{name}', a name that Bracewise needs. Rename it, or use another --db."
                )


def _create(db: Path) -> None:
    """Built aside and linked in, so that the name never stands for a half-made file."""
    with pending.scratch(db) as scratch:
        with duckdb.connect(scratch / "new.duckdb", config=schema.OFFLINE) as connection:
            schema.upgrade(connection)
            connection.execute("CHECKPOINT")
        try:
            os.link(scratch / "new.duckdb", db)
        except OSError:  # another run made it first, or this disk has no links
            if not db.exists():
                (scratch / "new.duckdb").rename(db)


def _copy(source: Path, target: Path) -> None:
    # In another process: closing the file in this one would drop any lock that this one holds on it.
    script = "import shutil, sys; shutil.copyfile(*sys.argv[1:])"
    if (
        copied := subprocess.run([sys.executable, "-ISc", script, source, target], capture_output=True, text=True)
    ).returncode:
        raise OSError(copied.stderr.strip().splitlines()[-1])


def _back_up(db: Path, connection: Connection, version: int) -> None:
    connection.execute("CHECKPOINT")
    with pending.scratch(db) as scratch:
        _copy(db, scratch / "copy")
        pending.sync(scratch / "copy")
        (scratch / "copy").replace(db.with_name(f"{db.name}.format-{version}.backup"))


def _insert(connection: Connection, run: Path) -> None:
    """In one transaction, and only once: a crash can come between this and the folder's removal."""
    if connection.execute(f"FROM {schema.TABLES}.runs WHERE run_id = ?", [run.stem]).fetchall():
        return
    connection.begin()
    for path in run.iterdir():
        if path.stem in schema.VIEWS:
            pattern = "".join(f"[{c}]" if c in "[*?" else c for c in str(path))
            source = f"read_parquet({schema.literal(pattern)}, hive_partitioning = false)"
            connection.execute(f"INSERT INTO {schema.TABLES}.{path.stem} BY NAME FROM {source}")
    connection.commit()


def fold_in(db: Path, patience_s: float = 0.0) -> str | None:
    """Move the waiting runs into the database. Returns why any must go on waiting."""
    problem = None
    try:
        with _this_process:
            if not pending.waiting(db):
                return None
            if db.exists():
                with suppress(Busy):
                    _connect(db, True, 0).close()  # a newer file is refused without ever being opened for writing
            else:
                _create(db)
            with _connect(db, False, patience_s) as connection:
                if (version := schema.stored_version(connection)) < schema.VERSION:
                    if version:
                        _back_up(db, connection, version)
                    schema.upgrade(connection)
                for run in pending.waiting(db):
                    try:
                        with connection.cursor() as cursor:
                            _insert(cursor, run)
                        pending.discard(db, run)
                    except duckdb.Error as error:  # one damaged run must not hold back the others
                        problem = f"{run} could not be added to the database ({error})"
                pending.sweep_leftovers(db)
    except (Busy, OSError, duckdb.Error) as error:
        return str(error)
    return problem


def record(db: Path, run_id: str, frames: Frames) -> str | None:
    """Save a run for good. Returns a warning if it is not in the database file itself yet."""
    pending.write(db, run_id, frames)
    problem = fold_in(db, WRITE_PATIENCE_S)
    if problem and any(run.stem == run_id for run in pending.waiting(db)):
        return (
            f"{problem}. The run is safe in {pending.folder_of(db)}, and `bracewise sql` already sees it. "
            "Any bracewise command moves it in once the file is free."
        )
    return problem


def _snapshot(db: Path, folder: Path) -> Connection:
    """A private copy, brought up to date, for when the file is locked, older, or lacks runs that wait."""
    sources, copy = [db, db.with_name(f"{db.name}.wal")], folder / "snapshot.duckdb"

    def state() -> list[object]:
        return [pending.waiting(db), *((p.stat().st_mtime_ns, p.stat().st_size) for p in sources if p.exists())]

    for tries_left in reversed(range(SNAPSHOT_TRIES)):
        shutil.rmtree(folder)
        folder.mkdir()
        try:
            before = state()
            runs = [shutil.copytree(run, folder / run.name) for run in pending.waiting(db)]
            for source, target in zip(sources, [copy, copy.with_name(f"{copy.name}.wal")], strict=True):
                if source.exists():
                    _copy(source, target)
            if state() == before:
                break
        except OSError:  # a writer moved something meanwhile
            if not tries_left:
                raise
        time.sleep(0.1)
    else:
        raise OSError(f"{db} is being written to without pause. Try again when that program rests.")
    with _connect(copy, False, 0) as connection:
        if schema.stored_version(connection) < schema.VERSION:
            schema.upgrade(connection)
        for run in runs:
            with suppress(duckdb.Error), connection.cursor() as cursor:  # a damaged run: recording reports it
                _insert(cursor, run)
    return _connect(copy, True, 0)


def exists(db: Path) -> bool:
    return bool(pending.waiting(db)) or db.exists()


@contextmanager
def reading(db: Path) -> Iterator[Connection]:
    """A read-only connection that sees every finished run, whoever holds the file."""
    if not exists(db):
        raise InputError(f"{db}: no such database. Make one with `bracewise run`, or name one with --db.")
    with _this_process:
        if fold_in(db) is None:
            with suppress(Busy), _connect(db, True, READ_PATIENCE_S) as connection:
                if schema.stored_version(connection) == schema.VERSION:
                    yield connection
                    return
        with tempfile.TemporaryDirectory() as folder, _snapshot(db, Path(folder)) as connection:
            yield connection


def query(db: Path, sql: str, parameters: Sequence[object] = ()) -> pd.DataFrame:
    with reading(db) as connection:
        try:
            statements = connection.extract_statements(sql)
            if len(statements) != 1 or statements[0].type != duckdb.StatementType.SELECT:
                raise InputError("SQL here is read-only: give one SELECT, DESCRIBE, SHOW or SUMMARIZE statement.")
            return connection.execute(sql, parameters).df()
        except duckdb.Error as error:
            raise InputError(f"the query failed: {error}") from None
