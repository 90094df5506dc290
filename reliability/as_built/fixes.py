"""What a builder can do to a house as built. Each fix is a few keys of the typed house, and nothing else."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from ..plan.plan import Plan
from ..walls.house import House
from ..walls.layers import built_in_layers
from ..walls.methods import LEAST_SHEATHING, MAKEUP, PARTITION, PORTALS
from ..walls.roof import CONNECTIONS, Roof
from ..walls.wall import Wall

KINDS = ("clips", "hold-downs", "straps", "nails", "sheathing")  # the least work first
CONTINUOUS = "CS-WSP"
NAILED = re.compile(r"(?P<board>(osb|wsp)-.+)-(?P<spacing>\d+)in")  # the name of a built-in layer


class Edit(NamedTuple):
    part: Literal["roof", "block", "wall"]  # roof is the house's own, which blocks without one take
    number: int  # in the house's list of blocks or walls
    keys: Mapping[str, Any]  # None removes a key


class Fix(NamedTuple):
    kind: str
    words: str
    edits: tuple[Edit, ...]


def together(fixes: Sequence[Fix]) -> Fix:
    """Of one kind."""
    return Fix(fixes[0].kind, " ".join(fix.words for fix in fixes), tuple(e for fix in fixes for e in fix.edits))


def _connected(roof: Roof | None, keys: Mapping[str, Any]) -> dict[str, Roof]:
    assert roof
    return {"roof": roof.model_copy(update={"connection": CONNECTIONS[keys["connection"]]})}


def with_fix(house: House, fix: Fix) -> House:
    walls, blocks = list(house.walls), list(house.blocks or ())
    for part, number, keys in fix.edits:
        if part == "wall":
            walls[number] = walls[number].model_copy(update=keys)
        elif part == "block":
            blocks[number] = blocks[number].model_copy(update=_connected(blocks[number].roof, keys))
        else:
            house = house.model_copy(update=_connected(house.roof, keys))
    return house.model_copy(update={"walls": tuple(walls), "blocks": tuple(blocks) or None})


def study_change(house: House, fix: Fix) -> str:
    """Where in the `[[house]]`, and what to type there."""

    def place(edit: Edit) -> str:
        if edit.part == "wall":
            return f"wall '{house.walls[edit.number].name}'"
        if edit.part == "roof":
            return "roof"
        name = (house.blocks or ())[edit.number].name
        return f"roof of block '{name}'" if name else f"roof of block {edit.number + 1}"

    def typed(key: str, value: Any) -> str:
        return f"remove {key}" if value is None else f"{key} = {json.dumps(value, ensure_ascii=False)}"

    return "; ".join(f"{place(edit)}: {', '.join(typed(*item) for item in edit.keys.items())}" for edit in fix.edits)


def roof_fixes(plan: Plan, names: Sequence[str]) -> Iterator[Fix]:
    """Stronger connections for these blocks. Those that share the house's `roof` change together."""
    typed = plan.house.blocks or ()
    sharing = [block for number, block in enumerate(plan.blocks) if not typed or not typed[number].roof]
    places = [(Edit("roof", 0, {}), sharing)]
    places += [(Edit("block", number, {}), [plan.blocks[number]]) for number, block in enumerate(typed) if block.roof]
    for edit, blocks in places:
        if not any(block.name in names for block in blocks):
            continue
        roof, of = blocks[0].roof, " of " + " and ".join(f"'{block.name}'" for block in blocks) if typed else ""
        for name in ("clip", "strap"):
            if roof and CONNECTIONS[name].strength > roof.connection.strength:
                words = f"Fit a {name} at each rafter or truss of the roof{of}."
                yield Fix(f"{name}s", words, (edit._replace(keys={"connection": name}),))


def _closer_nails(wall: Wall) -> list[str]:
    """The tested layers of the same board and nail, the widest spacing first."""
    now = NAILED.fullmatch(wall.structural_layer or "")
    if not now or now[0] not in built_in_layers() or MAKEUP[wall.method or ""].assumed:
        return []
    alike = (match for match in map(NAILED.fullmatch, built_in_layers()) if match and match["board"] == now["board"])
    spacings = {match[0]: int(match["spacing"]) for match in alike}
    return sorted((name for name in spacings if spacings[name] < spacings[now[0]]), key=lambda name: -spacings[name])


def _sheathed(wall: Wall) -> dict[str, Any] | None:
    """A wall with only a `braced` length does not say where more could go."""
    if wall.method is None or wall.braced or wall.method in PORTALS or wall.method in (CONTINUOUS, "CS-G"):
        return None
    keys: dict[str, Any] = {"method": CONTINUOUS}
    keys |= {key: None for key in ("faces", "close_fasteners") if getattr(wall, key) is not None}
    if wall.sheathing and wall.method not in ("WSP", "BV-WSP"):
        keys["sheathing"] = None
    if wall.method == PARTITION and wall.finish is None:
        keys["finish"] = wall.finishes  # its gypsum goes back on both faces
    return keys


def wall_fixes(house: House, name: str) -> Iterator[Fix]:
    number, wall = next((number, wall) for number, wall in enumerate(house.walls) if wall.name == name)

    def fix(kind: str, words: str, keys: Mapping[str, Any]) -> Fix:
        return Fix(kind, words, (Edit("wall", number, keys),))

    if wall.method != PARTITION and not wall.hold_downs:
        words = f"Fit hold-downs at the ends of each braced length of wall '{name}'."
        yield fix("hold-downs", words, {"hold_downs": True})
    for layer in _closer_nails(wall):
        words = f"Add nails at the panel edges of wall '{name}', to make {built_in_layers()[layer].description}."
        yield fix("nails", words, {"sheathing": layer})
    if keys := _sheathed(wall):
        layer = keys.get("sheathing", wall.sheathing) or LEAST_SHEATHING
        board = built_in_layers()[layer].description if layer in built_in_layers() else f"'{layer}'"
        anchored = ", and anchor it as a braced wall" * (wall.method == PARTITION)
        yield fix("sheathing", f"Sheathe all of wall '{name}' with {board}{anchored}.", keys)
