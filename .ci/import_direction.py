"""Fail where an import runs up the layers, or a layer uses a library that is not its own."""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path

LAYERS = ["flows", "outputs", "reliability", "stations", "kernels", "common"]
OWNERS = {"prefect": "flows", "prefect_dask": "flows", "duckdb": "outputs", "numba": "kernels"}


def imported(path: Path, root: Path) -> Iterator[tuple[int, bool, str]]:
    """Each import as (line, is it relative, first name below the package or the library's name)."""
    package = path.relative_to(root).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, False, alias.name.split(".")[0]) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            module = node.module.split(".") if node.module else []
            yield from ((node.lineno, node.level > 0, [*base, *module, alias.name][0]) for alias in node.names)


def forbidden(layer: str, relative: bool, name: str) -> bool:
    if not relative:
        wrong_owner = OWNERS.get(name, layer) != layer
        return wrong_owner or name in [*LAYERS, "bracewise"] or (layer == "kernels" and name == "pandas")
    if layer in ("kernels", "common"):
        return name != layer
    return name in LAYERS and LAYERS.index(name) < LAYERS.index(layer)


def violations(root: Path) -> list[str]:
    files = [(layer, path) for layer in LAYERS for path in (root / layer).rglob("*.py")]
    return sorted(
        {
            f"{path.relative_to(root)}:{line}: may not import {name}"
            for layer, path in files
            for line, relative, name in imported(path, root)
            if forbidden(layer, relative, name)
        }
    )


if __name__ == "__main__":
    found = violations(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent)
    print("\n".join(found) or "Imports run one way.")
    sys.exit(bool(found))
