"""The calibrated seismic table: the least lengths at which whole houses meet FEMA P695's 10% chance of collapse.

A cell's houses are shaken along their two lines, as stacks. The records go round the houses in turn. The cell passes
if most of those runs survive the shaking at which the median house must stand.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.threads import in_order
from ...common.units import GRAVITY_IN_S2, IN_PER_FT, LENGTH
from ...kernels.dynamics import SURVIVED, shake
from ..earthquake.model import makeups_of, materials_of
from ..earthquake.spec import DAMPING, TESTED_HOUSES
from ..earthquake.weights import floor_weights
from ..irc import tables as irc
from ..plan.plan import Plan, plan_of
from ..seismic import ida, p695
from ..seismic.archetype import Shaking
from ..seismic.design import SHORTEST_PERIOD_S
from ..seismic.lateral_forces import Hazard, floor_shares, upper_period
from ..seismic.model import Model, Spring, Unstable, assembled, leaning
from ..seismic.pushover import push
from ..seismic.records import far_field
from ..tables.methods import seismic_cell
from ..tables.specs import CalibratedSeismicTable, Credit
from ..tables.table import STORY, Field, Part, Sources, Table
from ..walls.catalogue import Catalogue
from ..walls.house import AS_DRAWN, House
from ..walls.layers import Layers
from .population import CREDITS, WALL_HEIGHT_FT, Bracing, Shape, bracing_named, cell_house, shapes_of
from .search import LONGEST_FT, STEP_FT, beside_print, least_length, note_on

SPACING_FT = 25.0  # the basis of IRC Table R602.10.3(3)
SDS_G = {"C": 0.5, "D0": 0.67, "D1": 0.83, "D2": 1.25}  # the top of each category, Table R301.2.2.1.1
ROUNDS = 2  # times that each record is used
DRIFT_LIMIT = Shaking.model_fields["drift_limit"].default


class Stacks(NamedTuple):
    """The houses of one story and line length."""

    bracing: Bracing
    credit: Credit
    shapes: Sequence[Shape]
    layers: Layers
    catalogue: Catalogue
    above: int
    line_length: float

    @property
    def period(self) -> float:
        return max(SHORTEST_PERIOD_S, upper_period(WALL_HEIGHT_FT * (self.above + 1), 0.4))

    def stretched(self, shape: Shape) -> Shape:
        scale = self.line_length / shape.depth
        west, east = ([(scale * low, scale * high) for low, high in own] for own in shape.pieces)
        return shape._replace(depth=self.line_length, pieces=(west, east))

    def _plan(self, shape: Shape, braced: float) -> Plan:
        house = cell_house(self.stretched(shape), self.bracing, self.credit, self.above, SPACING_FT, braced)
        return plan_of(House(**house), self.above + 1)

    def model(self, shape: Shape, braced: float) -> Model:
        """The stories above are braced in proportion to their design shears. A lengthened line adds no weight."""
        weights, stories = np.zeros(self.above + 1), self.above + 1
        for weight in floor_weights(self._plan(shape, STEP_FT), self.catalogue):
            weights[weight.floor - 1] += weight.lb
        shears = np.cumsum(floor_shares(weights.tolist(), self.period)[::-1])[::-1]
        springs, height = [], WALL_HEIGHT_FT * IN_PER_FT
        for story, row in enumerate(np.eye(stories) - np.eye(stories, k=-1), 1):
            alike: dict[str, Spring] = {}
            for makeup in makeups_of(self._plan(shape, braced * shears[story - 1]), AS_DRAWN, self.catalogue):
                along = makeup.wall.story == story and makeup.wall.axis == 1
                for name, hysteresis, number in materials_of(makeup, self.layers, self.catalogue) if along else ():
                    alike[name] = Spring.of(
                        row, hysteresis, number + (alike[name].number if name in alike else 0), height
                    )
            springs += [*alike.values(), leaning(row, weights[story - 1 :].sum() / height)]
        return assembled(weights / GRAVITY_IN_S2, 1, springs, DAMPING, shape.name)


class Trial(NamedTuple):
    share: float  # of the runs that collapse
    runs: int
    ductility: float
    ssf: float
    margin: float
    intensity: float


def _try(stacks: Stacks, hazard: Hazard, braced: float, threads: int | None) -> Trial:
    records = far_field()
    try:
        models = [stacks.model(shape, braced) for shape in stacks.shapes]
    except Unstable:
        return Trial(1.0, 0, 1.0, 1.0, math.nan, math.nan)
    ductility = push(models[0], 0, stacks.period, DRIFT_LIMIT, stacks.shapes[0].name, steps=100).ductility
    ssf = p695.shape_factor(stacks.period, ductility, hazard)
    margin = p695.acceptable_margin(p695.total_uncertainty(ductility, TESTED_HOUSES), p695.GROUP_PROBABILITY)
    intensity = hazard.maximum_considered(stacks.period) * margin / ssf
    scale, motions = GRAVITY_IN_S2 * intensity / records.intensity(stacks.period), ida.motions(records, 1)

    def collapses(run: tuple[int, int]) -> bool:
        turn, number = run
        model, motion = models[(number + turn * (len(models) // ROUNDS)) % len(models)], motions[number]
        steps = ida.steps_a_sample(model, motion)
        return shake(model.structure, motion.ground, motion.dt, steps, scale, DRIFT_LIMIT)[0] != SURVIVED

    outcomes = list(in_order(collapses, product(range(ROUNDS), range(len(motions))), threads))
    return Trial(sum(outcomes) / len(outcomes), len(outcomes), ductility, ssf, margin, intensity)


def cell_rows(stacks: Stacks, categories: Sequence[str], threads: int | None) -> list[dict[str, Any]]:
    """A category never takes less than a milder one."""
    rows, name, least = [], stacks.bracing.name, 0.0
    for sdc in sorted(categories, key=SDS_G.__getitem__):
        hazard, tried = Hazard(SDS_G[sdc], 0.6 * SDS_G[sdc], 0.0), dict[float, Trial]()

        def excess(
            braced: float, hazard: Hazard = hazard, tried: dict[float, Trial] = tried, least: float = least
        ) -> float:
            if braced < least:
                return 1.0
            tried[braced] = _try(stacks, hazard, braced, threads)
            return NormalDist().inv_cdf(min(max(tried[braced].share, 0.005), 0.995))

        guess = max(least, 0.3 * SDS_G[sdc] * stacks.line_length * (stacks.above + 1))
        if (length := least_length(excess, guess)) is None:
            raise InputError(f"not even {LONGEST_FT:,.0f} ft of {name} meets the goal in {sdc}. Check its hysteresis.")
        least, met, missed = length, tried[length], tried.get(length - STEP_FT)
        working = [
            f"S_MT = {hazard.maximum_considered(stacks.period):.2f} g at {stacks.period:.2f} s; ductility "
            f"{met.ductility:.1f}",
            f"The median house must stand S_MT x {met.margin:.2f} / SSF {met.ssf:.2f} = {met.intensity:.2f} g",
            *([f"With {length - STEP_FT:g} ft, {missed.share:.0%} of the runs collapse there"] if missed else ()),
            f"With {length:g} ft, {met.share:.0%} of {met.runs} do, which is no more than half",
        ]
        short = any(stacks.stretched(shape).is_too_short_for(length) for shape in stacks.shapes)
        row = {"system": name, "sdc": sdc, "stories_above": stacks.above, "line_length_ft": stacks.line_length}
        row |= {"length_ft": length, "printed_ft": None}
        if name in irc.COLUMNS and (printed := seismic_cell(name, sdc, stacks.above, stacks.line_length).length_ft):
            row |= beside_print(length, printed, printed >= length)
        row |= {"basis": "simulation", "limit_state": "collapse", "goal_probability": p695.GROUP_PROBABILITY}
        rows.append(row | {"credit": stacks.credit, "note": note_on(length, short), "working": "\n".join(working)})
    return rows


def _every_stack(spec: CalibratedSeismicTable, sources: Sources) -> Iterator[Stacks]:
    shapes = shapes_of(spec, sources)
    for name, above, line_length in product(spec.systems, spec.stories_above, spec.line_lengths):
        bracing = bracing_named(name, sources.layers, sources.catalogue)
        yield Stacks(bracing, spec.credit, shapes, sources.layers, sources.catalogue, above, line_length)


def check_inputs(spec: CalibratedSeismicTable, sources: Sources) -> None:
    far_field()
    for stacks in {each.bracing.name: each for each in _every_stack(spec, sources)}.values():
        stacks.model(stacks.shapes[0], stacks.line_length)


def calibrated_table(spec: CalibratedSeismicTable, sources: Sources) -> Table:
    steps = {
        f"{s.bracing.name}, {s.above} above, {s.line_length:g} ft": partial(cell_rows, s, spec.sdc, sources.threads)
        for s in _every_stack(spec, sources)
    }
    rows = pd.DataFrame(row for cells in sources.spread(steps) for row in cells).assign(kind=spec.kind)
    wall, spacing = (LENGTH.show(ft, sources.units, ".3g") for ft in (WALL_HEIGHT_FT, SPACING_FT))
    return Table(
        spec.kind,
        spec.view,
        "Bracing for earthquakes, by simulating whole houses: least total length on each line",
        rows.sort_values(["sdc", "stories_above", "line_length_ft"], kind="stable", ignore_index=True),
        [Field("sdc", "Design category"), STORY, Field("line_length_ft", "Line length")],
        [Part([Field("length_ft", "Length", 1, rounds="up")])],
        [
            f"Each cell's houses ({', '.join(spec.houses or ()) or 'the built-in population'}) have FEMA P695's margin "
            "for a 10% chance of collapse in the maximum considered earthquake, at the top of the category.",
            f"Walls {wall}, two lines {spacing} apart, the IRC's dead loads, P-delta, 1% damping, and good quality "
            f"ratings. {CREDITS[spec.credit]}",
        ],
        ["These lengths are derived, and are not the code's. Stories above are braced in proportion to their shears."],
        across="system",
    )
