"""One pool of threads for the kernels, shared by whatever runs side by side."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, thread_name_prefix="bracewise")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # a child inherits the pool, but not its threads


def in_order(work: Callable[[Item], Result], items: Iterable[Item], threads: int | None) -> Iterator[Result]:
    """Results in the order of the items, so that sums do not depend on the thread count. None uses every core."""
    return _pool(threads or _cores()).map(work, items)


def meanwhile(work: Callable[[], Result], threads: int | None) -> Future[Result]:
    """For work outside Python that fills a cache, while this thread is busy in Python. It must not use the pool."""
    return _pool(threads or _cores()).submit(work)
