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
from functools import lru_cache
from pathlib import Path

import duckdb
import pandas as pd

from ..common.errors import InputError
from ..common.frames import Frames
from ..common.threads import meanwhile
from . import faults, pending, schema
from .faults import Busy as Busy

Connection = duckdb.DuckDBPyConnection

WRITE_PATIENCE_S, READ_PATIENCE_S = 4.0, 0.5
SNAPSHOT_TRIES = 40
BLOCK_BYTES = 2**14  # of a new file. At DuckDB's 256 kB, our many small tables make it grow by megabytes at a time.
_this_process = threading.RLock()  # the file's lock does not tell threads apart


def _inode(db: Path) -> int | None:
    return db.stat().st_ino if db.exists() else None


def _open(db: Path, read_only: bool, patience_s: float) -> Connection:
    deadline = time.monotonic() + patience_s
    while True:
        inode = _inode(db)  # `prune` can put a new file under the name between DuckDB's opening and its locking
        try:
            connection = duckdb.connect(db.absolute(), read_only=read_only, config=schema.OFFLINE)
        except duckdb.Error as error:
            if busy := faults.as_busy(db, error):
                if time.monotonic() > deadline:
                    raise busy from None
                time.sleep(random.uniform(0.02, 0.1))
            elif faults.may_pass(error):
                raise
            elif inode == _inode(db):
                raise InputError(f"{db}: cannot be opened as a database: {error}") from None
        else:
            if inode == _inode(db):
                return connection
            connection.close()


def _connect(db: Path, read_only: bool, patience_s: float) -> Connection:
    if db.suffix.lower() in (".csv", ".tsv", ".json", ".parquet", ".xlsx", ".toml"):  # DuckDB would open some as data
        raise InputError(f"{db}: is no name for a database. Name a .duckdb file with --db.")
    connection = _open(db, read_only, patience_s)
    if (version := schema.stored_version(connection)) > schema.VERSION:
        connection.close()
        raise InputError(
            f"{db}: has format {version}, from a newer Bracewise; this one reads up to {schema.VERSION}. "
            "Upgrade, or name another file with --db."
        )
    return connection


def may_write(db: Path) -> bool:
    return os.access(db.parent, os.W_OK) and (not db.exists() or os.access(db, os.W_OK))


@lru_cache(maxsize=1)
def _name_in_the_way(db: Path, _fingerprint: tuple[object, ...]) -> str | None:
    """Also refuses a newer file, without ever opening it for writing. Opening is slow, hence the cache."""
    with _connect(db, True, 0) as connection:
        return None if schema.stored_version(connection) == schema.VERSION else schema.name_in_the_way(connection)


def check_writable(db: Path) -> None:
    """Refuse now what would otherwise fail after the work."""
    if not db.parent.is_dir() or not may_write(db):
        raise InputError(f"{db}: it is read-only, or its folder does not exist or is read-only. Name another --db.")
    if db.exists():
        with _this_process, suppress(Busy), faults.as_system_errors(db):
            if name := _name_in_the_way(db, fingerprint(db)):
                raise InputError(
                    f"{db}: has its own '{name}', a name that Bracewise needs. Rename it, or use another --db."
                )


@contextmanager
def looked_at_meanwhile(db: Path | None) -> Iterator[None]:
    """Spares a later `check_writable` its wait for DuckDB. That one reports any fault."""
    look = meanwhile(lambda: check_writable(db) if db else None, None)
    try:
        yield
    finally:
        look.exception()


def _create(db: Path) -> None:
    """Built aside and linked in, so that the name never stands for a half-made file."""
    with pending.scratch(db) as scratch:
        config = schema.OFFLINE | {"default_block_size": BLOCK_BYTES}
        with duckdb.connect(scratch / "new.duckdb", config=config) as connection:
            schema.upgrade(connection)
            connection.execute("CHECKPOINT")
        try:
            os.link(scratch / "new.duckdb", db)
        except OSError:  # another run made it first, or this disk has no links
            if not db.exists():
                (scratch / "new.duckdb").rename(db)


def create_meanwhile(db: Path) -> None:
    """A new file takes as long as a short run, and DuckDB makes it without Python. Recording reports any fault."""

    def create() -> None:
        with _this_process, suppress(OSError, MemoryError, duckdb.Error):
            if not db.exists():
                _create(db)

    if not db.exists():
        threading.Thread(target=create).start()


def _copy(source: Path, target: Path) -> None:
    # In another process: closing the file in this one would drop any lock that this one holds on it.
    script = "import shutil, sys; shutil.copyfile(*sys.argv[1:])"
    if (
        copied := subprocess.run([sys.executable, "-ISc", script, source, target], capture_output=True, text=True)
    ).returncode:
        raise OSError(copied.stderr.strip().splitlines()[-1])


def _back_up(db: Path, patience_s: float) -> None:
    """Under a reader's lock, which keeps writers out. Windows will not let a writer's file be copied."""
    with _connect(db, True, patience_s) as connection, pending.scratch(db) as scratch:
        if (version := schema.stored_version(connection)) < schema.VERSION:  # or another run was quicker
            _copy(db, scratch / "copy")
            pending.sync(scratch / "copy")
            (scratch / "copy").replace(db.with_name(f"{db.name}.format-{version}.backup"))


def _holds(connection: Connection, run_id: str) -> bool:
    return bool(connection.execute(f"FROM {schema.TABLES}.runs WHERE run_id = ?", [run_id]).fetchall())


def _insert(connection: Connection, run: Path) -> None:
    """In one transaction, and only once: a crash can come between this and the folder's removal."""
    if _holds(connection, run.stem):
        return
    connection.begin()
    for path in run.iterdir():
        if path.stem in schema.VIEWS:
            pattern = "".join(f"[{c}]" if c in "[*?" else c for c in str(path))
            source = f"read_parquet({schema.literal(pattern)}, hive_partitioning = false)"
            connection.execute(f"INSERT INTO {schema.TABLES}.{path.stem} BY NAME FROM {source}")
    connection.commit()


@contextmanager
def writing(db: Path, patience_s: float, migrate: bool = True) -> Iterator[Connection]:
    """The one connection that may write. The file is made if it is missing, and backed up before it is migrated."""
    with _this_process, faults.as_system_errors(db):
        if db.exists():
            with suppress(Busy):
                _name_in_the_way(db, fingerprint(db))
        else:
            _create(db)
        with _connect(db, False, patience_s) as connection:
            version = schema.stored_version(connection)
            if version == schema.VERSION or not migrate:
                yield connection
                return
            connection.execute("CHECKPOINT")
        if version:
            _back_up(db, patience_s)
        with _connect(db, False, patience_s) as connection:
            if schema.stored_version(connection) < schema.VERSION:
                schema.upgrade(connection)
            yield connection


def add_waiting(db: Path, connection: Connection) -> str | None:
    """Returns why any run must go on waiting."""
    problem = None
    # Merging a run's rows with earlier ones rewrites those and leaves holes. Only large blocks are worth that.
    if connection.execute("FROM pragma_database_size() WHERE block_size = ?", [BLOCK_BYTES]).fetchall():
        connection.execute("SET max_vacuum_tasks = 0")
    for run in pending.waiting(db):
        try:
            with connection.cursor() as cursor:
                _insert(cursor, run)
            pending.discard(db, run)
        except duckdb.Error as error:  # one damaged run must not hold back the others
            problem = f"{run} could not be added to the database ({error})"
    pending.sweep_leftovers(db)
    return problem


def fold_in(db: Path, patience_s: float = 0.0) -> str | None:
    """Move the waiting runs into the database. Returns why any must go on waiting."""
    try:
        if not pending.waiting(db):
            return None
        if not may_write(db):
            return f"{db} is read-only"
        with writing(db, patience_s) as connection:
            return add_waiting(db, connection)
    except (OSError, MemoryError, duckdb.Error) as error:
        return str(error)


def _insert_frames(connection: Connection, frames: Frames) -> None:
    connection.execute("SET threads = 1")  # a second only waits for the GIL
    connection.execute("SET wal_autocheckpoint = '1B'")  # closing would copy the log into the file at once anyway
    connection.begin()
    # DuckDB finds the frame by its variable's name, in half the time that `register` takes. A table would come first.
    for view, _rows_of_this_bracewise_run in frames.items():
        connection.execute(f"INSERT INTO {schema.TABLES}.{view} BY NAME FROM _rows_of_this_bracewise_run")
    connection.commit()


def record(db: Path, run_id: str, frames: Frames) -> str | None:
    """Save a run for good: in the file if that is free, or else beside it. Returns a warning if a run still waits."""
    with suppress(OSError, MemoryError, InputError, duckdb.Error), writing(db, 0) as connection:
        problem = add_waiting(db, connection)
        if not _holds(connection, run_id):  # a step that is tried again may have got this far
            _insert_frames(connection, frames)
        return problem
    pending.write(db, run_id, frames)
    problem = fold_in(db, WRITE_PATIENCE_S)
    if problem and any(run.stem == run_id for run in pending.waiting(db)):
        return (
            f"{problem}. The run is safe in {pending.folder_of(db)}, and counts in every query. "
            "Any bracewise command moves it in once the file is free."
        )
    return problem


def _files(db: Path) -> list[Path]:
    return [path for path in (db, db.with_name(f"{db.name}.wal")) if path.exists()]


def fingerprint(db: Path) -> tuple[tuple[int, int, int], ...]:
    """Changes with any write to the database."""
    return tuple((stat.st_ino, stat.st_mtime_ns, stat.st_size) for stat in map(os.stat, _files(db)))


def _wait_until_readable(db: Path) -> None:
    """On Windows, nothing can read a file that is open for writing."""
    deadline = time.monotonic() + WRITE_PATIENCE_S
    while db.exists():
        try:
            _connect(db, True, 0).close()
            return
        except Busy as busy:
            if busy.readable:
                return
            if time.monotonic() > deadline:
                raise Busy(
                    f"{db} is open for writing in another program, and Windows lets no other read it. "
                    "Close it there, or open it read-only. No run is lost meanwhile."
                ) from None
            time.sleep(0.1)


def _snapshot(db: Path, folder: Path) -> Connection:
    """A private copy, brought up to date, for when the file is locked, older, or lacks runs that wait."""
    copy = folder / "snapshot.duckdb"
    for tries_left in reversed(range(SNAPSHOT_TRIES)):
        _wait_until_readable(db)
        shutil.rmtree(folder)
        folder.mkdir()
        try:
            before = pending.waiting(db), fingerprint(db)
            runs = [pending.copy_run(run, folder) for run in before[0]]
            for source in _files(db):
                _copy(source, copy.with_name(copy.name + source.name.removeprefix(db.name)))
            if (pending.waiting(db), fingerprint(db)) == before:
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
            try:
                with connection.cursor() as cursor:
                    _insert(cursor, run)
            except duckdb.Error as error:  # a damaged run is left out: recording reports it
                if faults.may_pass(error):
                    raise
    return _connect(copy, True, 0)


def exists(db: Path) -> bool:
    return bool(pending.waiting(db)) or db.exists()


def require(db: Path) -> None:
    if not exists(db):
        raise InputError(f"{db}: no such database. Make one with `bracewise run`, or name one with --db.")


def _up_to_date(db: Path) -> Connection | None:
    """The file itself, if it is free, of our format, and has every run."""
    if fold_in(db) is None:
        with suppress(Busy):
            connection = _connect(db, True, READ_PATIENCE_S)
            if schema.stored_version(connection) == schema.VERSION:
                return connection
            connection.close()
    return None


@contextmanager
def reading(db: Path) -> Iterator[Connection]:
    """A read-only connection that sees every finished run, whoever holds the file."""
    require(db)
    with _this_process, faults.as_system_errors(db):
        if connection := _up_to_date(db):
            with connection:
                yield connection
        else:
            with tempfile.TemporaryDirectory() as folder, _snapshot(db, Path(folder)) as connection:
                yield connection


def query(db: Path, sql: str, parameters: Sequence[object] = ()) -> pd.DataFrame:
    """For our own SQL. A user's goes through `queries.answer`."""
    with reading(db) as connection:
        return connection.execute(sql, parameters).df()
