"""Monte Carlo reliability of the wind and seismic bracing of houses.

The names in `__all__` are the public API. Everything in the subpackages is internal.
"""

from typing import TYPE_CHECKING, Any

from .common.errors import InputError

if TYPE_CHECKING:
    from .flows.api import (
        Run,
        TableResult,
        compare,
        export,
        fit,
        layers,
        prune,
        repeat,
        report,
        risk,
        run,
        runs,
        sql,
        systems,
        table,
        verify,
        wall,
    )

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Run",
    "TableResult",
    "compare",
    "export",
    "fit",
    "layers",
    "prune",
    "repeat",
    "report",
    "risk",
    "run",
    "runs",
    "sql",
    "systems",
    "table",
    "verify",
    "wall",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a quick command does not pay for what it does not need.
    if name in __all__:
        from .flows import api

        return getattr(api, name)
    raise AttributeError(f"module 'bracewise' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
