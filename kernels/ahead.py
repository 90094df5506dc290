"""Compiling a large kernel in a second process, while this one does other work. numba compiles on one core."""

import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba

from .jit import CACHE_FOLDER

SCRIPT = """import gc, importlib, pickle, sys
gc.disable()
sys.path[:], module, name = pickle.load(sys.stdin.buffer)
getattr(importlib.import_module(module), name).compile(pickle.load(sys.stdin.buffer))"""


def compile_ahead(kernel: Any, *arguments: Any) -> bool:
    """Whether it was started. The kernel's first call waits for it, and compiles for itself if that failed."""
    if not CACHE_FOLDER or getattr(kernel, "signatures", True) or kernel._cache.compiler:
        return False
    if any(Path(CACHE_FOLDER).glob(f"*/*.{kernel.__name__}-*.nbi")):
        return False
    message = pickle.dumps((sys.path, kernel.__module__, kernel.__name__))
    message += pickle.dumps(tuple(map(numba.typeof, arguments)))
    with suppress(OSError):
        silent = subprocess.DEVNULL
        process = subprocess.Popen([sys.executable, "-c", SCRIPT], stdin=subprocess.PIPE, stdout=silent, stderr=silent)
        kernel._cache.compiler = process
        assert process.stdin
        with process.stdin as pipe:
            pipe.write(message)
    return bool(kernel._cache.compiler)
