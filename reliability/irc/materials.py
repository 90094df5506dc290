"""Whether a wall's layers are the materials that the code's lengths presume.

We know what each built-in layer is. Of a user's own we have a name and a curve, so it is believed unless the curve is
far too weak, and the sheet says which.
"""

import re
from collections.abc import Iterator

from ..walls.as_layer import layer_of
from ..walls.house import Assumed
from ..walls.layers import built_in_layers
from ..walls.methods import GYPSUM_FINISH, MAKEUP
from ..walls.wall import Wall
from .basis import Basis

LEAST_SHARE = 0.5  # of our tested layer's peak; assumed, and low enough for a poor test of the real thing
NAMED_GYPSUM = re.compile(r"gypsum(?![-_ ]?(free|less))")
WOOD_PANEL = re.compile(r"(osb|wsp)-.*-[2-6]in")  # built in, with edge nails no further apart than the code's 6 in


def _is_strong_as(basis: Basis, own: str, ours: str, scale: float = 1.0) -> bool:
    least = LEAST_SHARE * scale * built_in_layers()[ours].peak[1]
    return layer_of(own, basis.layers, basis.catalogue).peak[1] >= least


def _is_gypsum(basis: Basis, name: str) -> bool:
    return bool(NAMED_GYPSUM.match(name)) and (name in built_in_layers() or _is_strong_as(basis, name, GYPSUM_FINISH))


def has_gypsum(basis: Basis, wall: Wall) -> bool:
    """A bare frame says nothing of finishes, and is taken to have it."""
    return (wall.method is None and wall.finish is None) or any(_is_gypsum(basis, name) for name in wall.finishes)


def has_its_methods_sheathing(basis: Basis, wall: Wall) -> bool:
    """A wood structural panel will do for any method. Let-in bracing asks nothing of what covers it."""
    if not (name := wall.sheathing) or not wall.method or wall.method == "LIB":
        return True
    makeup = MAKEUP[wall.method]
    if name not in built_in_layers():
        return _is_strong_as(basis, name, makeup.layer, getattr(Assumed(), makeup.assumed) if makeup.assumed else 1.0)
    return name == makeup.layer or bool(WOOD_PANEL.fullmatch(name)) or (wall.method == "GB" and _is_gypsum(basis, name))


def own_layers_taken(basis: Basis) -> Iterator[str]:
    """What was made of the user's own layers."""
    for wall in basis.house.walls:
        for name in (name for name in wall.finishes if name not in built_in_layers() and name.startswith("gypsum")):
            if _is_gypsum(basis, name):
                yield f"Your layer '{name}' is taken by its name to be gypsum board of 1/2 in or more."
            else:
                yield f"Your layer '{name}' is not taken for gypsum board: its name or its weak curve says otherwise."
        if wall.sheathing and wall.sheathing not in built_in_layers() and has_its_methods_sheathing(basis, wall):
            yield f"Your layer '{wall.sheathing}' is taken to be what the code asks of Method {wall.method}."
