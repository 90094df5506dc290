"""Finding the station files that a study or a command names."""

from collections.abc import Iterable
from glob import glob
from pathlib import Path
from typing import NamedTuple

from ..common.errors import InputError
from .fetch import FETCHABLE, fetch_station


class Candidate(NamedTuple):
    """A station that `near` weighed."""

    station: str
    name: str | None
    miles: float
    reason: str
    years: int | None = None
    chosen: bool = False


class Located(NamedTuple):
    named: list[Path]
    found: list[Path]  # in folders and by globs, where files of other kinds are passed over
    warnings: list[str]
    passed_over: tuple[Candidate, ...] = ()  # by `near`, unread

    @property
    def files(self) -> list[Path]:
        return [*self.named, *self.found]


def _files_in(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    return [
        p for p in path.rglob("*") if p.is_file() and not any(part[0] in ".~" for part in p.relative_to(path).parts)
    ]


def locate(entries: Iterable[str], folder: Path) -> Located:
    """Each entry is a file, a folder, a glob or a NOAA station id to download. No file comes twice."""
    named: dict[Path, Path] = {}
    found: dict[Path, Path] = {}
    warnings: list[str] = []
    for entry in entries:
        path = folder / Path(entry).expanduser()
        if not path.exists() and FETCHABLE.fullmatch(entry):
            path = fetch_station(entry, warnings)
        if path.is_file():
            named[path.resolve()] = path
            continue
        names = glob(str(Path(entry).expanduser()), root_dir=folder, recursive=True)  # noqa: PTH207
        matches = [
            file for match in ([path] if path.exists() else [folder / n for n in names]) for file in _files_in(match)
        ]
        if not matches:
            raise InputError(f"{path}: no such station file. Check the path.")
        found |= {match.resolve(): match for match in sorted(matches)}
    return Located(list(named.values()), [path for key, path in found.items() if key not in named], warnings)
