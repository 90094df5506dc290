"""The calibrated wind table: the least lengths at which whole houses are as safe as an engineered wall."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import Any

import pandas as pd

from ...common.errors import InputError
from ...common.frames import Array
from ...common.threads import in_order
from ...common.units import LENGTH, SPEED
from ...kernels.jit import LANES
from ...stations.mapped import MappedWind
from ...stations.winds import WindClimate, driving_wind
from ..as_built.yardstick import DESIGN_YEARS, yardstick_probability
from ..irc import tables as irc
from ..probability import beta_of, probability_text
from ..tables.methods import barred
from ..tables.specs import CalibratedTable
from ..tables.table import STORY, Field, Part, Sources, Table
from ..walls.house import Scatter
from ..wind import hazard
from ..wind.cases import AS_BUILT_BIAS, Loads
from .cell import REFERENCE_FT, Cell, Recipe
from .population import CREDITS, MEAN_ROOF_HEIGHT_FT, WALL_HEIGHT_FT, bracing_named, shapes_of
from .search import LONGEST_FT, STEP_FT, beside_print, least_length, note_on

TRIALS_SHARE = 1 / 16  # of a study's trials, for each length tried: the climate and the loads are integrated exactly
OTHER_BIAS = 1.0
EVENTS = {"collapse": "collapse", "strength": "a wall passing its peak", "drift": "drift over height/400"}


def recipe_of(spec: CalibratedTable, name: str, sources: Sources) -> Recipe:
    shapes = shapes_of(spec, sources)
    return Recipe(
        bracing_named(name, sources.layers, sources.catalogue),
        spec.credit,
        shapes,
        Loads(model="asce7", exposure=(spec.exposure,), years=(spec.years,), bias=spec.bias),
        spec.limit_state,
        sources.catalogue,
        sources.layers,
        LANES * math.ceil(TRIALS_SHARE * sources.trials / len(shapes) / LANES),
        sources.seed,
    )


def check_inputs(spec: CalibratedTable, sources: Sources) -> None:
    for recipe in (recipe_of(spec, name, sources) for name in spec.systems):
        if "system" in recipe.bracing.keys and sources.catalogue[recipe.bracing.name].peak is None:
            raise InputError(f"system '{recipe.bracing.name}' has no load-drift curve to simulate. Give it a `curve`.")
        recipe.case(recipe.shapes[0], 0, spec.spacings[0], REFERENCE_FT)


class _Site:
    """One climate, scaled to each row's 700-year gust. The yardstick scales too, so all rows share its risk."""

    def __init__(self, spec: CalibratedTable, climate: WindClimate, deviation: float) -> None:
        self.spec, self.climate, self.deviation = spec, climate, deviation
        self.bias, self.v700 = spec.bias or AS_BUILT_BIAS, float(climate.return_level(DESIGN_YEARS))
        self.chances = cache(self._chances)

    def _chances(self, speed: float, bias: float) -> Array:
        scale = self.v700 / speed * math.sqrt(self.bias / bias)
        return hazard.by_nominal_speed(hazard.chance_of_reaching(self.climate, self.spec.years, scale), self.deviation)

    def goal(self, bias: float) -> float:
        return self.spec.stated_goal or yardstick_probability(
            self.climate, self.spec.years, Scatter(), bias, self.deviation
        )


def _least(cell: Cell, chances: Array, goal: float, guess: float) -> float:
    length = least_length(lambda ft: math.log(max(cell.estimate(ft, chances).probability, 1e-300) / goal), guess)
    if length is None:
        raise InputError(f"not even {LONGEST_FT:,.0f} ft meets a goal of {goal:.3g}. Check the goal and the system.")
    return length


def _rows(recipe: Recipe, site: _Site, speeds: Sequence[float], above: int, spacing: float) -> Iterator[dict[str, Any]]:
    cell, name, spec = Cell(recipe, above, spacing), recipe.bracing.name, site.spec
    goal, other_goal, guess = site.goal(site.bias), site.goal(OTHER_BIAS), spacing * (above + 1) / 6
    has_print = spec.exposure == "B" and name in irc.COLUMNS and not barred(name, above)
    for speed in sorted(speeds):
        chances = site.chances(speed, site.bias)
        guess = length = _least(cell, chances, goal, guess)
        met, other = (
            cell.estimate(length, chances),
            cell.estimate(length + (STEP_FT if length == STEP_FT else -STEP_FT), chances),
        )
        error = 1.96 * met.error * STEP_FT / max(abs(other.probability - met.probability), 1e-300)
        at_other_bias = _least(cell, site.chances(speed, OTHER_BIAS), other_goal, length)
        working = [
            f"{len(cell.houses)} houses, {recipe.trials:,} trials each, in a climate with {speed:.4g} mph at 700 years",
            f"The goal is a mean {spec.years}-year probability of {goal:.3g} (beta {beta_of(goal):.2f})",
            *[f"{length - STEP_FT:g} ft gives {other.probability:.3g}, which misses it"] * (length > STEP_FT),
            f"{length:g} ft gives {met.probability:.3g}, with a 95% sampling error worth {error:.2f} ft",
            f"At a bias of {OTHER_BIAS:g}, in place of {site.bias:g}, it would be {at_other_bias:g} ft",
        ]
        row = {"kind": spec.kind, "system": name, "speed_mph": speed, "stories_above": above, "spacing_ft": spacing}
        row |= {"length_ft": length, "error_ft": error if length > STEP_FT else 0.0, "unbiased_ft": at_other_bias}
        row |= {"probability": met.probability, "goal_probability": goal, "credit": spec.credit, "basis": "simulation"}
        row |= {"speed_basis": "ultimate", "limit_state": spec.limit_state, "years": spec.years}
        row["note"] = note_on(length, cell.lengthened(length))
        if has_print and (printed := irc.wind_length(irc.COLUMNS[name].wind, speed, above, spacing)):
            delivered = cell.estimate(printed, chances).probability
            row |= beside_print(length, printed, delivered <= goal)
            row |= {"printed_probability": delivered, "printed_beta": beta_of(delivered)}
            working.append(f"The IRC's {printed:.3g} ft gives {delivered:.3g} (beta {beta_of(delivered):.2f})")
        yield row | {"working": "\n".join(working)}


def _assumptions(spec: CalibratedTable, site: _Site, rows: pd.DataFrame, sources: Sources) -> Iterator[str]:
    goal, houses = site.goal(site.bias), ", ".join(spec.houses or ()) or "the built-in population"
    whose = "" if spec.stated_goal else ", that of a wall engineered exactly to ASCE 7 in the same wind"
    yield (
        f"Each cell's houses ({houses}) have a mean {spec.years}-year chance of {EVENTS[spec.limit_state]} of at most "
        f"{probability_text(goal)} (beta {beta_of(goal):.2f}){whose}."
    )
    wall, mean = (LENGTH.show(ft, sources.units, ".3g") for ft in (WALL_HEIGHT_FT, MEAN_ROOF_HEIGHT_FT))
    yield (
        f"Exposure {spec.exposure}, mean roof height {mean}, walls {wall}, eave to ridge {wall}, two lines. "
        f"{CREDITS[spec.credit]}"
    )
    origin = "a map's, away from hurricane coasts," if spec.from_run is None else f"that of run {spec.from_run},"
    yield (
        f"The climate is {origin} with each row's speed as its 700-year gust ({SPEED.unit(sources.units)}). Seed "
        f"{sources.seed}."
    )
    moved, error = (
        LENGTH.show(ft, sources.units, ".2g")
        for ft in ((rows.unbiased_ft - rows.length_ft).abs().max(), rows.error_ft.max())
    )
    yield (
        f"Sampling error is at most {error}. A load bias of {OTHER_BIAS:g}, in place of {site.bias:g}, moves no "
        f"length by over {moved}."
    )


def calibrated_table(spec: CalibratedTable, sources: Sources) -> Table:
    climate = MappedWind({DESIGN_YEARS: irc.SPEEDS[1]}) if spec.from_run is None else driving_wind(sources.results)
    recipes = [recipe_of(spec, name, sources) for name in spec.systems]
    site = _Site(
        spec, climate, recipes[0].case(recipes[0].shapes[0], 0, spec.spacings[0], REFERENCE_FT).coefficient_deviation
    )
    speeds = spec.speeds or (irc.SPEEDS if spec.from_run is None else (site.v700,))
    cells = product(recipes, spec.stories_above, spec.spacings)
    found = in_order(lambda cell: list(_rows(cell[0], site, speeds, *cell[1:])), cells, sources.threads)
    rows = pd.DataFrame(row for each in found for row in each)
    rows = rows.sort_values(["speed_mph", "stories_above", "spacing_ft"], kind="stable", ignore_index=True)
    parts = [Part([Field("length_ft", "Length", 1, rounds="up")])]
    if "printed_beta" in rows:
        parts.append(
            Part(
                [Field("printed_beta", "", 2)],
                "The reliability index that the IRC's printed length delivers",
                "printed_probability",
            )
        )
    return Table(
        spec.kind,
        spec.view,
        "Bracing for wind, by simulating whole houses: least total length on each line",
        rows,
        [Field("speed_mph", "Ultimate speed"), STORY, Field("spacing_ft", "Line spacing")],
        parts,
        list(_assumptions(spec, site, rows, sources)),
        [
            "These lengths are derived, and are not the code's. They cover racking alone, and presume that the roof "
            "holds."
        ],
        across="system",
    )
