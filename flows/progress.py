"""Progress on standard error: a bar on a terminal, and in a log a line whenever there is news."""

import sys
import threading
from collections.abc import Iterable, Iterator
from typing import Self, TypeVar

T = TypeVar("T")

LOG_EVERY_S = 5.0
COMPILING = "(slower the first time, as the kernels compile)"


class Progress:
    def __init__(self, label: str, total: int | None, shown: bool) -> None:
        self.label, self.total, self.done = label, total, 0
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._bar if sys.stderr.isatty() else self._log, daemon=True)
        self._shown = shown

    def __enter__(self) -> Self:
        if self._shown:
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        if self._shown:
            self._thread.join()

    def track(self, items: Iterable[T]) -> Iterator[T]:
        for item in items:
            self.done += 1
            yield item

    def _log(self) -> None:
        print(f"{self.label}...", file=sys.stderr)
        told = ""
        while not self._finished.wait(LOG_EVERY_S):
            state = f"{self.done / self.total:.0%}" if self.done and self.total else f"working {COMPILING}"
            if state != told:
                print(f"{self.label}: {(told := state)}", file=sys.stderr)

    def _bar(self) -> None:
        from rich import console, progress

        with progress.Progress(console=console.Console(stderr=True), transient=True) as bar:
            task = bar.add_task(self.label, total=self.total)
            while not self._finished.wait(0.1):
                stalled = not self.done and (bar.tasks[0].elapsed or 0) > LOG_EVERY_S
                bar.update(task, completed=self.done, description=f"{self.label} {COMPILING * stalled}")
