"""DuckDB's errors, sorted by what a caller can do about them."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

# DuckDB gives the system's words and no code. Its IOException also stands for a missing or foreign file.
_CODES = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EMFILE, errno.ENFILE, errno.ESTALE)
_DISK = (*(os.strerror(code).lower() for code in _CODES), "not enough space on the disk", "i/o device error")
_LOCKED_ON_WINDOWS = ("file is already open in", "being used by another process")
_LOCKED = ("lock on file", "different configuration", "file handle conflict", *_LOCKED_ON_WINDOWS)


class Busy(OSError):
    """Someone else has the file open."""

    def __init__(self, message: str, readable: bool = True) -> None:
        super().__init__(message)
        self.readable = readable  # Windows' locks bar even a copy


def _says(error: duckdb.Error, signs: tuple[str, ...]) -> bool:
    return any(sign in str(error).lower() for sign in signs)


def as_busy(db: Path, error: duckdb.Error) -> Busy | None:
    if not _says(error, _LOCKED):
        return None
    return Busy(f"{db} is open in another program", readable=not _says(error, _LOCKED_ON_WINDOWS))


def may_pass(error: duckdb.Error) -> bool:
    """Whether the disk or the memory is at fault, and not the input."""
    from_disk = isinstance(error, duckdb.IOException | duckdb.TransactionException | duckdb.FatalException)
    return isinstance(error, duckdb.OutOfMemoryException) or (from_disk and _says(error, _DISK))


@contextmanager
def as_system_errors(path: Path) -> Iterator[None]:
    """Raise DuckDB's disk and memory faults as Python's own, which the layers above know to retry."""
    try:
        yield
    except duckdb.OutOfMemoryException as error:
        raise MemoryError(f"{path}: {error}") from None
    except duckdb.Error as error:
        if isinstance(error, duckdb.IOException) or may_pass(error):
            raise OSError(f"{path}: {error}") from None
        raise
