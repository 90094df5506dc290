"""A user's own wall system, such as a derived wall, in a layer's place."""

import math
from collections.abc import Iterable

from ...common.errors import InputError
from ...common.units import IN_PER_FT
from .catalogue import Catalogue, built_in
from .layers import TESTED_HEIGHT_FT, Layer, Layers, look_up_layer
from .system import WallSystem

EXPONENTIAL_POINTS = 24


def tested_height(system: WallSystem) -> float:
    return system.height or TESTED_HEIGHT_FT


def _whole_curve(system: WallSystem) -> list[tuple[float, float]]:
    """One that stops at its peak falls from there as the hysteresis does."""
    points = system.whole_curve
    if rise := system.exponential:
        drifts = (rise.peak_drift * (i / EXPONENTIAL_POINTS) ** 2 for i in range(1, EXPONENTIAL_POINTS + 1))
        points = [(drift, -rise.b1 * math.expm1(-rise.b2 * drift / IN_PER_FT)) for drift in drifts]
    end, peak = points[-1]
    if not system.hysteresis or any(force > peak for _, force in points):
        return points
    backbone = system.hysteresis.backbone
    start, top = max(backbone, key=lambda point: point[::-1])
    return points + [(end + drift - start, peak * force / top) for drift, force in backbone if drift > start]


def layer_of(name: str, layers: Layers, catalogue: Catalogue) -> Layer:
    """A layer of that name comes first."""
    if name in layers or name not in catalogue:
        own = (other for other, system in catalogue.items() if system != built_in().get(other))
        return layers[name] if name in layers else look_up_layer(layers, name, own)
    system = catalogue[name]
    if system == built_in().get(name):
        raise InputError(f"'{name}' is a wall system, not a layer. `bracewise layers` lists the layers.")
    if system.peak is None:
        raise InputError(f"system '{name}' has no load-drift curve, which a layer needs. Give it a `curve`.")
    scale = TESTED_HEIGHT_FT / tested_height(system)
    curve = tuple((scale * drift, force) for drift, force in _whole_curve(system))
    return Layer(description=system.description, source=system.source, curve=curve)


def with_system_layers(names: Iterable[str], layers: Layers, catalogue: Catalogue) -> Layers:
    return {**layers, **{name: layer_of(name, layers, catalogue) for name in names}}
