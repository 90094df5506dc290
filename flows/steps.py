"""How a run's steps are carried out."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Protocol, TypeVar

from ..common import limits
from ..common.errors import InputError

T = TypeVar("T")


class Submit(Protocol):
    """Hands over a named step, and returns the function that waits for its result.

    A step that touches files or the database runs `here`, never on a worker, so that there is one writer.
    """

    def __call__(self, name: str, step: Callable[[], T], *, here: bool = False) -> Callable[[], T]: ...


def directly(name: str, step: Callable[[], T], *, here: bool = False) -> Callable[[], T]:
    """Without Prefect, a step runs when its result is wanted. The kernels' threads still fill every core."""
    return step


@dataclass(frozen=True)
class Settings:
    """How to run a job. None of it changes the numbers."""

    db: Path | None
    threads: int | None = None
    progress: bool = False
    dask: str | None = None  # "local", a number of local workers, or a scheduler's address

    def __post_init__(self) -> None:
        if self.threads is not None and not 1 <= self.threads <= limits.THREADS:
            raise InputError(f"threads should be from 1 to {limits.THREADS}, not {self.threads}.")
        if self.dask is not None and not re.fullmatch(r"local|[1-9]\d{0,2}|.+:\d+", self.dask):
            raise InputError(f"dask should be local, a number of workers, or tcp://HOST:PORT, not '{self.dask}'.")
        if self.dask and not find_spec("prefect_dask"):
            raise InputError('Dask is an extra. Install it from the checkout with: pip install ".[dask]"')
