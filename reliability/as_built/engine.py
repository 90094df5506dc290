"""A house as built, ready to be sampled."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np
import pandas as pd

from ...kernels import as_built as kernel
from ...kernels.binning import speed_bins, weigh_bins
from ...kernels.buffers import whole_lanes
from ...kernels.counting import Kept, Tally, bin_shears
from ...kernels.forces import EFFECTIVE_SQUARED, GUST, gusts
from ...kernels.houses import Mixture
from ...kernels.jit import LANES, Floats
from ...kernels.speeds import TOP_SPEED
from ...stations.gev import Gev
from ...stations.winds import WindClimate
from ..plan.frames import wall_row
from ..walls.house import Scatter
from ..wind.arrays import unshifted, wind_arrays
from ..wind.asce7 import asce7_load_cases
from ..wind.cases import Case
from ..wind.engine import Sampled
from . import arrays
from .curves import peak_index
from .rows import result_rows

WALLS_IN_FOCUS = 3  # for each of drift and strength
ANY_SPEED = 1e5


class AsBuiltEngine:
    def __init__(self, case: Case, seed: int) -> None:
        self.case, self.seed = case, seed
        self.springs, self.load_cases = arrays.springs_of(case), asce7_load_cases(case)
        self.variables = arrays.variable_names(case, self.springs)
        pushes, curves = arrays.pushes_of(case, self.load_cases), arrays.curve_arrays(self.springs)
        rows = list(result_rows([spring.makeup.wall for spring in self.springs], pushes, case.plan.blocks))
        self.places = pd.DataFrame(rows).drop(columns="events").astype({"story": "Int64"})
        self.model = kernel.AsBuilt(
            arrays.systems_arrays(case),
            arrays.parts_arrays(case, self.springs, seed),
            curves,
            arrays.limit_arrays(case, self.springs, curves),
            arrays.push_arrays(pushes, self.springs),
            self._roofs(case),
            kernel.Rows(arrays.starts(len(row.events) for row in rows), np.concatenate([row.events for row in rows])),
        )
        self.walls = pd.DataFrame(map(self._wall_row, self.springs))
        self.weighed_at_once = self.counted_at_once = LANES * min(16, max(1, 2000 // len(rows)))

    def _roofs(self, case: Case) -> kernel.Roofs:
        states = (case.house.enclosure == "partial", True)
        roofs = [(block, breached) for breached in states for block in case.plan.blocks]
        return arrays.roof_arrays(case, roofs, self.variables.index(("roof", "dead")))

    def _wall_row(self, spring: arrays.Spring) -> dict[str, object]:
        drifts, forces = spring.curve
        sizes = {"peak_lb": forces.max(), "peak_drift_in": drifts[peak_index(forces)]}
        return wall_row(self.case.plan, spring.makeup.wall) | {"braced_ft": fmean(spring.makeup.braced), **sizes}

    def compile_ahead(self) -> None:
        """On a first run, the pushover compiles elsewhere while the small kernels compile here."""
        one, mixture = np.ones((1, LANES)), unshifted(len(self.variables), self.seed)
        if kernel.compile_pushover_ahead(self.model, mixture):
            weigh_bins(speed_bins(one, 1), one[0])
            bin_shears(one)
            gusts(wind_arrays(Gev(location=60, scale=8, shape=0), 1, 0.0, self.seed), 0, LANES)

    def failure_speeds(self, mixture: Mixture, trials: range) -> Sampled:
        top, n = np.full((1, whole_lanes(len(trials))), TOP_SPEED**2), len(trials)
        squared, z, weights, _, lost = kernel.push_houses(self.model, mixture, trials.start, top, False)
        return Sampled(speed_bins(squared, n), z[:, :n], weights[:n], lost)

    def count(self, climate: WindClimate, years: int, trials: range, keep: int) -> tuple[Tally, Kept]:
        wind, n = wind_arrays(climate, years, self.case.coefficient_deviation, self.seed), len(trials)
        speeds = gusts(wind, trials.start, whole_lanes(len(trials)))
        met = np.maximum(speeds[EFFECTIVE_SQUARED], 1e-6)[None]
        mixture = unshifted(len(self.variables), self.seed)
        squared, _, _, walls, lost = kernel.push_houses(self.model, mixture, trials.start, met, True)
        shears = np.ascontiguousarray(walls[kernel.SHEAR, :, :n])
        tally = Tally((squared < met)[:, :n].sum(axis=1), shears.sum(axis=1), bin_shears(shears), np.array([lost]))
        fields = (kernel.LENGTH, kernel.FACTOR, kernel.DRIFT, kernel.SHEAR)
        return tally, Kept(speeds[GUST, :keep].copy(), *(walls[field, :, :keep].copy() for field in fields))

    def worth_aiming_at(self, risk: Floats) -> Sequence[int]:
        places = self.places.assign(risk=risk).sort_values("risk", ascending=False, kind="stable")
        walls = places[(places.level == "wall") & places.limit_state.isin(("drift", "strength"))]
        links = places[places.level.isin(("link racking", "link roof", "breached"))]
        return sorted([*walls.groupby("limit_state").head(WALLS_IN_FOCUS).index, *links.head(8).index])

    def nominal_speeds(self) -> Floats:
        """By row, with every variable at its mean and a bias of 1."""
        house = self.case.house.model_copy(update={"scatter": Scatter(force=0, drift=0, wall=0, dead=0)})
        steady = replace(self.case, plan=replace(self.case.plan, house=house))
        model = self.model._replace(
            systems=arrays.systems_arrays(steady),
            parts=arrays.parts_arrays(steady, self.springs, self.seed, at_mean=True),
            roofs=self._roofs(steady),
        )
        mixture, top = unshifted(len(self.variables), self.seed), np.full((1, LANES), ANY_SPEED**2)
        squared = kernel.push_houses(model, mixture, 0, top, False)[0][:, 0]
        return np.sqrt(np.where(squared < ANY_SPEED**2, squared, np.nan) * self.case.bias)
