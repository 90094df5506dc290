"""The decorators that compile every kernel, and where the machine code is cached."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from .linking import ForLinking, QuickCache

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Keys = NDArray[np.uint64]
Function = TypeVar("Function", bound=Callable[..., Any])

# Trials are worked on this many at a time, side by side, so that inner loops vectorise and stay in cache.
LANES = 256


def _cache_folder() -> str | None:
    """A writable folder named for the kernels' source, since numba misses an edited callee in another file."""
    here = Path(__file__).parent
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(here.glob("*.py")))).hexdigest()[:16]
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    for base in (Path(os.environ.get("BRACEWISE_CACHE") or user_cache / "bracewise"), here / "__pycache__"):
        folder = base / f"kernels-{digest}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(folder, os.W_OK):
            return str(folder)
    return None


CACHE_FOLDER = _cache_folder()
# Serial and nogil: callers thread them. No reordering of sums, so that results repeat exactly.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}
_NO_WRAPPERS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": ForLinking}
_NO_COUNTING: dict[str, Any] = {"_nrt": False}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk."""
    config: Any = numba.config
    users_folder, config.CACHE_DIR = config.CACHE_DIR, CACHE_FOLDER or ""
    try:
        compiled: Any = numba.njit(**_OPTIONS)(function)
        if CACHE_FOLDER and not config.DISABLE_JIT:
            compiled._cache = QuickCache(function)
        return cast(Function, compiled)
    finally:
        config.CACHE_DIR = users_folder


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. Leaving out its Python wrapper shortens compilation."""
    return cast(Function, numba.njit(**_OPTIONS, **_NO_WRAPPERS)(function))


def unmanaged(function: Function) -> Function:
    """A helper that allocates nothing, and so need not count references to its arrays, which costs on a hot path.

    Only another such helper may take arrays back from one: any other would release references that it never got.
    """
    return cast(Function, numba.njit(**_OPTIONS, **_NO_WRAPPERS, **_NO_COUNTING)(function))


def inlined(function: Function) -> Function:
    """Compile a small function into the loops that call it, which a call would stop from vectorising."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS, **_NO_WRAPPERS, **_NO_COUNTING)(function))
