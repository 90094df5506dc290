"""The local files that a study names, found without validating it."""

import glob
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..common.spec import as_list, read_toml
from ..reliability.seismic.archetype import FAR_FIELD
from .study_names import entries

SCHEDULE_KEYS = ("walls", "openings", "panels")
FILE_KEYS = (
    ("include",),
    *(("house", key, *inner) for key in SCHEDULE_KEYS for inner in ((), ("file",))),
    ("climate", "stations"),
    ("climate", "return_levels"),
    ("sites",),
    ("sites", "file"),
    ("sites", "stations"),
    ("wall", "tests"),
    ("wall", "points"),
    ("collapse", "records"),
    ("earthquake", "records"),
    ("earthquake", "hazard"),
)


def _texts(data: Any, keys: tuple[str, ...]) -> Iterator[str]:
    for _, table in entries(data, *keys[:-1]):
        yield from (each for each in as_list(table.get(keys[-1])) if isinstance(each, str) and each.strip())


def _matches(folder: Path, name: str, keys: tuple[str, ...]) -> list[Path]:
    path = folder / Path(name).expanduser()
    if path.exists():
        return [path]
    if "stations" in keys or keys == ("sites",):  # a pattern, or a station to download, which has no suffix
        found = sorted(folder / each for each in glob.glob(str(Path(name).expanduser()), root_dir=folder))  # noqa: PTH207
        return found or [path] * (bool(path.suffix) and not glob.has_magic(name) and ":" not in name)
    return [path] * (name != FAR_FIELD)


def files_of(path: str | Path) -> list[Path]:
    """The study file, then the local files that it names, even those yet to be made. A broken study is no error."""
    path = Path(path).absolute()
    found, data = [path], {}
    with suppress(ValueError, OSError, RuntimeError):
        found = [path.resolve()]
        data = read_toml(path)
    for keys in FILE_KEYS:
        for name in _texts(data, keys):
            with suppress(ValueError, OSError, RuntimeError):  # a name that no file could have
                found += [each.resolve() for each in _matches(path.parent, name, keys)]
    return list(dict.fromkeys(found))
