"""Runs that find the database busy wait beside it, a folder of Parquet files each, until its lock is free.

A folder gets its final name only when whole, so a crash leaves either all of a run or a leftover that is ignored.
"""

import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb

from ..common.frames import Frames
from . import faults, schema

LEFTOVER_AGE_S = 24 * 3600


def folder_of(db: Path) -> Path:
    return db.with_name(f"{db.name}.pending")


@contextmanager
def scratch(db: Path, label: str = "") -> Iterator[Path]:
    """A temporary folder on the database's own disk, so that a rename from it is atomic."""
    folder = folder_of(db) / f".{label}{secrets.token_hex(6)}"
    while not folder.exists():
        folder.parent.mkdir(exist_ok=True)
        with suppress(FileNotFoundError):  # another run has just removed the empty parent
            folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        with suppress(OSError):
            folder.parent.rmdir()


def sync(path: Path) -> None:
    if os.name == "posix":
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def write_parquet(frames: Frames, folder: Path) -> None:
    with faults.as_system_errors(folder), duckdb.connect(config=schema.OFFLINE) as connection:
        for view, frame in frames.items():
            connection.register("frame", frame)
            columns = ", ".join(f'"{c.name}"::{c.type} AS "{c.name}"' for c in schema.VIEWS[view].columns)
            path = folder / f"{view}.parquet"
            connection.execute(f"COPY (SELECT {columns} FROM frame) TO {schema.literal(path)}")
            sync(path)


def write(db: Path, run_id: str, frames: Frames) -> None:
    final = folder_of(db) / f"{run_id}.v{schema.VERSION}"
    if final.exists():
        return
    try:
        with scratch(db) as folder:
            (run := folder / "run").mkdir()
            write_parquet(frames, run)
            sync(run)
            run.rename(final)
            sync(final.parent)
    except OSError as error:
        raise OSError(f"{db}: the run could not be saved, and earlier runs are intact: {error}") from None


def _entries(db: Path) -> list[Path]:
    try:
        return sorted(folder_of(db).iterdir())
    except FileNotFoundError:
        return []


def waiting(db: Path) -> list[Path]:
    """Oldest first. A newer release's runs are left for it."""
    versions = {f".v{version}" for version in range(1, schema.VERSION + 1)}
    return [path for path in _entries(db) if path.suffix in versions]


def copy_run(run: Path, folder: Path) -> Path:
    """Without its permissions, so that the copy of a read-only run can be removed."""
    (copy := folder / run.name).mkdir()
    for path in run.iterdir():
        shutil.copyfile(path, copy / path.name)
    return copy


def discard(db: Path, run: Path) -> None:
    with scratch(db) as folder:
        run.rename(folder / run.name)


def remove_scratch(db: Path, label: str) -> None:
    for path in _entries(db):
        if path.name.startswith(f".{label}"):
            shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):
        folder_of(db).rmdir()


def sweep_leftovers(db: Path) -> None:
    for path in (path for path in _entries(db) if path.name.startswith(".")):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > LEFTOVER_AGE_S:
                shutil.rmtree(path)
