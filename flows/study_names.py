"""The names of wall systems, layers and kinds of table in a study, in whatever letter case they were typed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, get_args

from ..common.choices import chosen
from ..common.errors import suggest
from ..common.mistakes import Location, Mistake
from ..common.spec import as_list
from ..reliability.irc.tables import COLUMNS
from ..reliability.tables.specs import KINDS, Population
from ..reliability.walls.methods import Method


def plain(data: Any) -> Any:
    """A copy that may be changed."""
    if isinstance(data, Mapping):
        return {key: plain(value) for key, value in data.items()}
    return [plain(each) for each in data] if type(data) in (list, tuple) else data


def entries(data: Any, *keys: str, at: Location = ()) -> Iterator[tuple[Location, dict[str, Any]]]:
    """The tables under these keys, each with its location. What has another shape is left to validation."""
    if isinstance(data, list):
        for number, each in enumerate(data):
            yield from entries(each, *keys, at=(*at, number))
    elif isinstance(data, dict) and keys:
        yield from entries(data.get(keys[0]), *keys[1:], at=(*at, keys[0]))
    elif isinstance(data, dict):
        yield at, data


def _respell(entry: dict[str, Any], key: str, *groups: Any) -> None:
    if key in entry:
        entry[key] = chosen(entry[key], *groups)


class Names(NamedTuple):
    systems: Sequence[str]
    layers: Sequence[str]

    def respell_table(self, table: dict[str, Any]) -> None:
        """Where a method and a system differ only in case, the groups come in the order that the table looks in."""
        _respell(table, "kind", KINDS)
        _respell(table, "from_run", ["latest"])
        kind = str(table.get("kind"))
        if kind == "irc":
            _respell(table, "systems", COLUMNS)
        elif kind in KINDS and issubclass(KINDS[kind], Population):
            _respell(table, "systems", get_args(Method), self.layers, self.systems)
        else:
            _respell(table, "systems", self.systems, COLUMNS if kind in ("wind", "seismic") else ())

    def respell(self, study: dict[str, Any]) -> None:
        for _, table in entries(study, "table"):
            self.respell_table(table)
        for section in ("house", "archetype", "fixes"):
            self._respell_within(study.get(section))

    def _respell_within(self, data: Any) -> None:
        if isinstance(data, dict):
            _respell(data, "system", self.systems)
            _respell(data, "sheathing", self.layers, self.systems)
            _respell(data, "finish", self.layers, self.systems)
        for inner in data.values() if isinstance(data, dict) else data if isinstance(data, list) else ():
            self._respell_within(inner)

    def unknown_in(self, study: dict[str, Any]) -> Iterator[Mistake]:
        layers = [*self.layers, *self.systems]
        for at, wall in entries(study, "house", "walls"):
            for key, known in (("system", self.systems), ("sheathing", layers), ("finish", layers)):
                what = "wall system" if key == "system" else "layer"
                for name in as_list(wall.get(key)):
                    if isinstance(name, str) and name not in known:
                        is_method = key == "system" and chosen(name, get_args(Method)) in get_args(Method)
                        cure = "It is a `method`: give it as that." if is_method else suggest(name, known)
                        yield Mistake((*at, key), f"unknown {what} '{name}'. {cure}")
