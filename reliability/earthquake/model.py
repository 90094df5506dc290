"""A house as built as rigid floors on hysteretic springs: one for each layer of each line of wall."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.frames import Array
from ...common.units import GRAVITY_IN_S2, IN_PER_FT
from ..as_built.makeup import WallMakeup, wall_makeup
from ..plan.plan import Plan
from ..seismic.model import Model, Spring, assembled, leaning
from ..walls.as_layer import tested_height
from ..walls.catalogue import Catalogue, pier_of
from ..walls.house import Assumed
from ..walls.hysteresis import Pinching4, Saws
from ..walls.layers import TESTED_HEIGHT_FT, Layers
from .weights import Lump, Weight, floor_weights, lumped


class Material(NamedTuple):
    """So many feet of a layer, or piers of a system."""

    name: str
    hysteresis: Saws | Pinching4
    number: float


@dataclass(frozen=True)
class Shaken:
    plan: Plan
    model: Model
    weights: list[Weight]
    story_of_spring: list[int]


def layer_hysteresis(name: str, layers: Layers, height: float) -> Pinching4:
    """Of one foot, on a wall of this height."""
    cycling, curve = layers[name].pinching4, layers[name].curve
    if cycling is None or len(curve) != 4:
        raise InputError(f"layer '{name}' has no hysteresis. Give it `pinching4`, and a `curve` of four points.")
    ratios: dict[str, Any] = {key: (getattr(cycling, key),) * 2 for key in ("r_disp", "r_force", "u_force")}
    points = tuple((drift * height / TESTED_HEIGHT_FT, force) for drift, force in curve)
    return Pinching4.model_construct(envelope=points, gamma_k=cycling.gamma_k, gamma_d=cycling.gamma_d, **ratios)


def materials_of(makeup: WallMakeup, layers: Layers, catalogue: Catalogue) -> Iterator[Material]:
    wall = makeup.wall
    try:
        for name, length in makeup.layers.items():
            if name in layers:
                yield Material(f"layer {name}", layer_hysteresis(name, layers, wall.height), length)
            else:
                hysteresis, pier = pier_of(catalogue, name)
                scale = wall.height / tested_height(catalogue[name])
                yield Material(f"layer {name}", hysteresis.stretched(scale), length / pier)
        if makeup.system_length:
            hysteresis, pier = pier_of(catalogue, wall.system)
            yield Material(f"system {wall.system}", hysteresis, makeup.system_length / pier)
    except InputError as error:
        raise InputError(f"wall '{wall.name}': {error}") from None


def _drift_row(floors: Sequence[Lump], story: int, direction: Sequence[float], point: Sequence[float]) -> Array:
    """Each floor turns about its centre of mass, with the angle scaled by its radius of gyration."""
    row = np.zeros((len(floors), 3))
    for floor, sign in ((story, 1.0), (story - 1, -1.0))[: min(2, story)]:
        x, y = point - floors[floor - 1].centre
        row[floor - 1] = sign * np.array([*direction, (x * direction[1] - y * direction[0]) / floors[floor - 1].radius])
    return row.ravel()


def _leaning(plan: Plan, floors: Sequence[Lump], weights: Sequence[Weight]) -> Iterator[Spring]:
    for story in plan.stories:
        above, height = lumped([w for w in weights if w.floor >= story.number]), story.height * IN_PER_FT
        sways = [_drift_row(floors, story.number, direction, above.centre.tolist()) for direction in ((1, 0), (0, 1))]
        twist = _drift_row(floors, story.number, (0, 1), (above.centre + (above.radius, 0)).tolist()) - sways[1]
        yield from (leaning(row, above.lb / height) for row in (*sways, twist))


def makeups_of(plan: Plan, bracing: str | float, catalogue: Catalogue) -> list[WallMakeup]:
    walls = (wall for story in plan.stories for wall in story.walls)
    return [wall_makeup(wall, bracing, plan.house.assumed or Assumed(), catalogue) for wall in walls]


def shaken_house(
    plan: Plan, bracing: str | float, layers: Layers, catalogue: Catalogue, damping: float, p_delta: bool
) -> Shaken:
    weights = floor_weights(plan, catalogue)
    floors = [lumped([each for each in weights if each.floor == story.number]) for story in plan.stories]
    alike: dict[tuple[object, ...], tuple[int, Spring]] = {}  # walls in one line drift alike, and so are one spring
    try:
        for makeup in makeups_of(plan, bracing, catalogue):
            wall = makeup.wall
            row = _drift_row(floors, wall.story, wall.direction, wall.midpoint)
            for name, hysteresis, number in materials_of(makeup, layers, catalogue):
                key = (name, wall.story, *np.round(row, 9))
                earlier = alike[key][1].number if key in alike else 0.0
                alike[key] = wall.story, Spring.of(row, hysteresis, earlier + number, wall.height * IN_PER_FT)
    except InputError as error:
        raise InputError(f"house '{plan.house.name}', {error}") from None
    springs = [spring for _, spring in alike.values()] + list(_leaning(plan, floors, weights) if p_delta else ())
    mass = np.repeat([floor.lb / GRAVITY_IN_S2 for floor in floors], 3)
    model = assembled(mass, 3, springs, damping, f"house '{plan.house.name}'")
    return Shaken(plan, model, weights, [story for story, _ in alike.values()])
