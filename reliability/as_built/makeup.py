"""How much of each layer a wall has."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from statistics import fmean
from typing import NamedTuple

from ..plan.spans import Span, merged, total
from ..plan.walls import PlanWall
from ..walls.house import AS_DRAWN, Assumed, braced_shares
from ..walls.methods import LEAST_SHEATHING, MAKEUP, PORTALS
from ..walls.system import OTHER_METHODS_MINIMUM, PANEL_MINIMUM, WallSystem


class WallMakeup(NamedTuple):
    wall: PlanWall
    layers: dict[str, float]  # effective length in ft, over all faces
    system_length: float  # likewise, of its wall system
    braced: list[float]  # the equally likely full-height lengths that brace it, with whose mean the rest go

    @property
    def resists(self) -> bool:
        return bool(self.layers or self.system_length)


def effective_length(spans: Iterable[Span], height: float) -> float:
    """A narrow piece bends and rocks, and counts for less."""
    return sum((high - low) * min(1.0, 2 * (high - low) / height) for low, high in merged(spans))


def restraint(wall: PlanWall, assumed: Assumed) -> float:
    if wall.is_partition:
        return assumed.partition
    return 1.0 if wall.typed.hold_downs else assumed.restraint[min(wall.above, 2)]


def _structure(wall: PlanWall, method: str | None, assumed: Assumed) -> tuple[str | None, float]:
    """The layer of a panel of this method, or None for the wall's system, and the factor on its length."""
    if method is None:
        return None, 1.0
    makeup, own = MAKEUP[method], MAKEUP.get(wall.typed.method or "")
    layer = wall.typed.structural_layer if own and own.layer == makeup.layer else makeup.layer
    faces = (method == "GB" and wall.typed.faces) or makeup.faces
    return layer, faces * (getattr(assumed, makeup.assumed) if makeup.assumed else 1.0)


def _shares(wall: PlanWall, bracing: str | float, systems: Mapping[str, WallSystem]) -> list[float]:
    makeup = MAKEUP.get(wall.typed.method or "")
    of_panels = makeup and makeup.layer == LEAST_SHEATHING and not makeup.assumed
    minima = (
        systems[wall.system].minimum_bracing if wall.system else PANEL_MINIMUM if of_panels else OTHER_METHODS_MINIMUM
    )
    return braced_shares(bracing, wall.above, minima, wall.name)


def wall_makeup(
    wall: PlanWall, bracing: str | float, assumed: Assumed, systems: Mapping[str, WallSystem]
) -> WallMakeup:
    stated, pieces, panels = [sum(s.braced or 0.0 for s in wall.stretches)], wall.pieces(), wall.sheathed()
    if bracing != AS_DRAWN and not wall.is_drawn and pieces:
        stated, pieces, panels = (
            [stated[0] + share * total(pieces) for share in _shares(wall, bracing, systems)],
            [],
            [],
        )
    held, lengths = restraint(wall, assumed), defaultdict[str | None, float](float)
    covered: dict[tuple[str | None, float], list[Span]] = defaultdict(list)
    for span, method in panels:
        if method in PORTALS:
            multiple, fixed = PORTALS[method]
            lengths[_structure(wall, method, assumed)[0]] += multiple * total([span]) + fixed
        else:
            covered[_structure(wall, method, assumed)].append(span)
    for (layer, factor), spans in covered.items():
        lengths[layer] += held * factor * effective_length(spans, wall.height)
    if not wall.is_partition:
        layer, factor = _structure(wall, wall.typed.method, assumed)
        lengths[layer] += held * factor * fmean(stated)
    for layer in wall.typed.finishes:
        lengths[layer] += held * (fmean(stated) + effective_length(pieces, wall.height))
    drawn = total(panel.span for panel in panels) or total(pieces)
    layers = {layer: length for layer, length in lengths.items() if layer and length > 0}
    return WallMakeup(wall, layers, lengths[None], [length + drawn for length in stated])
