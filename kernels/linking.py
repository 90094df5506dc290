"""Two shortcuts through numba's private parts, which shorten compiling, and loading from the cache."""

from typing import Any

from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.runtime import rtsys


class QuickCache(FunctionCache):
    compiler: Any = None  # a process that is filling it

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Without first importing all that numba needs to compile, which takes longer than the loading."""
        rtsys.initialize(context)
        if self.compiler:
            self.compiler.wait()
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


class _WithoutEngine:
    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, *_: Any) -> None:
        """There is no machine code to tell."""


class _LinkedOnly(JITCodeLibrary):
    """Its callers take a copy of its LLVM code, so numba would optimise and assemble it again at every level."""

    @property
    def codegen(self) -> Any:
        return _WithoutEngine(self._codegen)

    def _optimize_final_module(self) -> None:
        """The kernel that it ends up in is optimised whole."""

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class ForLinking(Compiler):
    """Compiles a function that only other compiled functions call."""

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _LinkedOnly(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
