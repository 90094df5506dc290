"""What `serve` does for the database between runs."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..common.errors import InputError
from ..outputs import store


def _prune(db: Path, keep: int) -> None:
    from ..outputs.prune import prune

    try:
        if removed := prune(db, keep):
            print(f"Pruned {', '.join(removed)}.", flush=True)
    except store.Busy:
        raise
    except (InputError, OSError) as error:
        print(f"warning: {db} was not pruned. It is tried again after the next run. {error}", file=sys.stderr)


def _tend(db: Path, keep: int | None, pause_s: float, stopped: threading.Event) -> None:
    pruned_at = None
    while not stopped.wait(pause_s):
        with suppress(InputError, OSError):  # tried again in a moment
            store.fold_in(db)
            if keep and db.exists() and db.stat().st_mtime_ns != pruned_at:
                _prune(db, keep)
                pruned_at = db.stat().st_mtime_ns


@contextmanager
def housekeeping(db: Path, keep: int | None, pause_s: float) -> Iterator[None]:
    """Move in the runs that wait and, with `keep`, prune whenever the file has changed and is free."""
    stopped = threading.Event()
    thread = threading.Thread(target=_tend, args=(db, keep, pause_s, stopped), daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopped.set()
        thread.join()
