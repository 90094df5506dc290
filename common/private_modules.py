"""Taking names from a library's private module, without the slow imports of the packages around it."""

from collections.abc import Iterator
from contextlib import suppress
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from typing import Any


def _folders(library: str, packages: list[str]) -> Iterator[str]:
    spec = find_spec(library)
    for root in (spec and spec.submodule_search_locations) or ():
        yield str(Path(root, *packages))


def borrowed(module: str, *names: str) -> list[Any] | None:
    """None if a release has moved any of them. The caller then goes the public way."""
    library, *packages, _ = module.split(".")
    with suppress(ImportError, AttributeError):
        if (spec := PathFinder.find_spec(module, list(_folders(library, packages)))) and spec.loader:
            spec.loader.exec_module(loaded := module_from_spec(spec))
            return [getattr(loaded, name) for name in names]
    return None
