"""What the simulations need of a structural model, whether of a bare frame or of a house as built."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import pandas as pd

from ...kernels.counting import Kept, Tally
from ...kernels.houses import Mixture
from ...kernels.jit import Floats, Ints
from ...stations.winds import WindClimate
from .cases import Case


class Sampled(NamedTuple):
    bins: Ints  # (row, trial), of the failure speeds
    variables: Floats  # (variable, trial)
    weights: Floats
    lost: int


class Engine(Protocol):
    places: pd.DataFrame  # for each row its `level` (wall, story, house or another), story, wall and limit state
    walls: pd.DataFrame  # each wall of each story, in the order of the demands, as the `walls` view has it
    variables: list[tuple[object, ...]]  # the standard normals' names, each starting with its kind
    weighed_at_once: int  # trials, which bounds the memory
    counted_at_once: int

    def failure_speeds(self, mixture: Mixture, trials: range) -> Sampled: ...

    def count(self, climate: WindClimate, years: int, trials: range, keep: int) -> tuple[Tally, Kept]:
        """With the first `keep` of these trials."""

    def worth_aiming_at(self, risk: Floats) -> Sequence[int]:
        """Of the rows, given a rough probability for each."""


def engine_of(case: Case, seed: int) -> Engine:
    if seed not in case.engines:
        from ..as_built.engine import AsBuiltEngine
        from .bare_frame import BareFrame

        case.engines[seed] = (AsBuiltEngine if case.house.as_built else BareFrame)(case, seed)
    return case.engines[seed]
