"""The thesis' model of a house: bare springs of a given length."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...kernels import counting
from ...kernels.counting import Kept, Tally
from ...kernels.fragility import failure_speeds
from ...kernels.houses import Mixture
from ...kernels.jit import LANES, Floats
from ...stations.winds import WindClimate
from ..plan.frames import wall_row
from .arrays import model_arrays, story_walls, variable_names, wind_arrays
from .cases import Case
from .engine import Sampled

LIMIT_STATES = ("drift", "strength")
WALLS_IN_FOCUS = 16  # for each limit state


class BareFrame:
    counted_at_once = 50_000

    def __init__(self, case: Case, seed: int) -> None:
        self.seed, self.deviation = seed, case.coefficient_deviation
        self.model, self.variables = model_arrays(case, seed), variable_names(case)
        walls = story_walls(case)
        self.walls = pd.DataFrame(
            wall_row(case.plan, wall) | {"braced_ft": np.mean(case.braced_lengths(wall))} for _, wall in walls
        )
        self.weighed_at_once = LANES * min(4, max(1, 200 // len(walls)))
        parts: list[tuple[object, ...]] = [("wall", story, wall.name) for story, wall in walls]
        parts += [*(("story", story, None) for story in range(1, case.stories + 1)), ("house", None, None)]
        rows = [(*part, state) for part in parts for state in LIMIT_STATES]
        self.places = pd.DataFrame(rows, columns=["level", "story", "wall", "limit_state"]).astype({"story": "Int64"})

    def failure_speeds(self, mixture: Mixture, trials: range) -> Sampled:
        bins, z, weights, lost = failure_speeds(*self.model, mixture, trials.start, n := len(trials))
        return Sampled(np.ascontiguousarray(bins[:, :n]), z[:, :n], weights[:n], lost)

    def count(self, climate: WindClimate, years: int, trials: range, keep: int) -> tuple[Tally, Kept]:
        walls, wind = len(self.walls), wind_arrays(climate, years, self.deviation, self.seed)
        failures, bins = np.zeros((len(self.places) // 2, 2), np.int64), np.zeros((walls, counting.BINS), np.int64)
        tally = Tally(failures, np.zeros(walls), bins, np.zeros(1, np.int64))
        kept = Kept(np.zeros(keep), *np.zeros((4, walls, keep)))
        counting.count_failures(*self.model, wind, trials.start, len(trials), tally, kept)
        return tally, kept

    def worth_aiming_at(self, risk: Floats) -> Sequence[int]:
        ranked = [state + 2 * np.argsort(-risk[state : 2 * len(self.walls) : 2], kind="stable") for state in (0, 1)]
        return sorted(np.concatenate([order[:WALLS_IN_FOCUS] for order in ranked]))
