"""The houses of one spacing and story, pushed over at any length of bracing with the same random numbers."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ...common.frames import Array
from ...kernels import as_built as kernel
from ...kernels.speeds import TOP_SPEED
from ..as_built import arrays
from ..as_built.curves import wall_parts
from ..as_built.makeup import WallMakeup, effective_length
from ..as_built.rows import result_rows
from ..tables.specs import Credit
from ..walls.catalogue import Catalogue
from ..walls.house import House
from ..walls.layers import Layers
from ..wind import hazard
from ..wind.arrays import unshifted
from ..wind.asce7 import asce7_load_cases
from ..wind.cases import Case, Loads, sweep
from .population import LINES, WALL_HEIGHT_FT, Bracing, Shape, cell_house, line_layout

ALONG_Y = 1
REFERENCE_FT = 4.0


class Recipe(NamedTuple):
    """All that the cells of one table share."""

    bracing: Bracing
    credit: Credit
    shapes: Sequence[Shape]
    loads: Loads
    limit_state: str
    catalogue: Catalogue
    layers: Layers
    trials: int  # of each house
    seed: int

    def case(self, shape: Shape, above: int, spacing: float, braced: float) -> Case:
        house = House(**cell_house(shape, self.bracing, self.credit, above, spacing, braced))
        return sweep([house], self.loads, self.catalogue, self.layers)[0]


def _apart(case: Case, makeup: WallMakeup, pieces: float) -> list[WallMakeup]:
    """A line's bracing and its finishes, whose lengths change apart. Both may be of one layer."""
    wall = makeup.wall
    held = (
        (1.0 if wall.typed.hold_downs else case.house.assumed.restraint[min(wall.above, 2)])
        if case.house.assumed
        else 1.0
    )
    finishes = {name: wall.typed.finishes.count(name) * held * pieces for name in wall.typed.finishes}
    layers = {name: rest for name, length in makeup.layers.items() if (rest := length - finishes.get(name, 0)) > 1e-9}
    return [makeup._replace(layers=layers), *[makeup._replace(layers=finishes, system_length=0.0)] * bool(finishes)]


class _PushedHouse:
    """Built once, at a reference length. Another length only scales the parts of its two lines."""

    def __init__(self, recipe: Recipe, shape: Shape, above: int, spacing: float, first_trial: int) -> None:
        self.recipe, self.shape, self.first_trial = recipe, shape, first_trial
        case, self.reference = recipe.case(shape, above, spacing, REFERENCE_FT), self._effective(REFERENCE_FT)
        springs: list[arrays.Spring] = []
        self.scaled: list[tuple[int, int, int]] = []  # (part, line, bracing or finishes)
        for spring in arrays.springs_of(case, [1]):
            if (name := spring.makeup.wall.name) in LINES:
                halves = _apart(case, spring.makeup, self.reference[LINES.index(name), 1])
                spring = spring._replace(parts=[wall_parts(half, case.layers, case.systems)[0] for half in halves])
                first = sum(len(earlier.parts) for earlier in springs)
                self.scaled += [(first + half, LINES.index(name), half) for half in range(len(halves))]
            springs.append(spring)
        pushes = arrays.pushes_of(case, asce7_load_cases(case, [ALONG_Y]), [1])
        rows = result_rows([spring.makeup.wall for spring in springs], pushes, [])
        (events,) = (row.events for row in rows if (row.level, row.limit_state) == ("house", recipe.limit_state))
        curves = arrays.curve_arrays(springs)
        self.model = kernel.AsBuilt(
            arrays.systems_arrays(case),
            arrays.parts_arrays(case, springs, recipe.seed),
            curves,
            arrays.limit_arrays(case, springs, curves),
            arrays.push_arrays(pushes, springs),
            kernel.Roofs(np.zeros((0, 2)), np.zeros((0, 2)), 0),
            kernel.Rows(np.array([0, len(events)]), np.array(events)),
        )
        self.deviation = case.coefficient_deviation

    def _effective(self, braced: float) -> Array:
        """(line, [of its panels, of its pieces])"""
        layouts = (
            line_layout(own, self.shape.depth, braced, self.recipe.bracing.is_continuous) for own in self.shape.pieces
        )
        return np.array(
            [[effective_length(spans, WALL_HEIGHT_FT) for spans in (each.panels, each.pieces)] for each in layouts]
        )

    def failure_speeds(self, braced: float) -> Array:
        lengths, factors = self.model.parts.lengths.copy(), self._effective(braced) / self.reference
        for part, line, half in self.scaled:
            lengths[part] *= factors[line, half]
        model, top = (
            self.model._replace(parts=self.model.parts._replace(lengths=lengths)),
            np.full((1, self.recipe.trials), TOP_SPEED**2),
        )
        squared = kernel.push_houses(
            model, unshifted(len(model.parts.keys), self.recipe.seed), self.first_trial, top, False
        )[0]
        return np.sqrt(squared[0].clip(hazard.EDGES[0] ** 2, TOP_SPEED**2))


class Estimate(NamedTuple):
    probability: float
    error: float  # its standard error


class Cell:
    def __init__(self, recipe: Recipe, above: int, spacing: float) -> None:
        self.houses = [
            _PushedHouse(recipe, shape, above, spacing, number * recipe.trials)
            for number, shape in enumerate(recipe.shapes)
        ]
        self._log_speeds: dict[float, Array] = {}

    def estimate(self, braced: float, chances: Array) -> Estimate:
        """The population's mean. `chances` are those of reaching each bin's nominal speed."""
        if braced not in self._log_speeds:
            self._log_speeds[braced] = np.log([house.failure_speeds(braced) for house in self.houses])
        each = np.interp(self._log_speeds[braced], np.log(hazard.SPEEDS), chances)
        return Estimate(float(each.mean()), math.sqrt(fmean(each.var(axis=1, ddof=1)) / each.size))

    def lengthened(self, braced: float) -> bool:
        return any(house.shape.is_too_short_for(braced) for house in self.houses)
