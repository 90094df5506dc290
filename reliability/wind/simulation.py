"""Running the trials of a case, in pieces whose size never depends on the machine."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...common.threads import in_order
from ...kernels.counting import Kept, Tally
from ...stations.winds import WindClimate
from .cases import Case
from .engine import engine_of

BATCH_TRIALS = 1_000_000  # one task of a flow


class Counted(NamedTuple):
    trials: int
    tally: Tally
    kept: list[Kept]


def split(trials: range, size: int) -> list[range]:
    return [trials[start : start + size] for start in range(0, len(trials), size)]


def combine(parts: Iterable[Counted]) -> Counted:
    remaining = iter(parts)
    trials, first, kept = next(remaining)
    totals: list[np.ndarray] = [field.copy() for field in first]
    for part in remaining:
        trials += part.trials
        kept = kept + part.kept
        for total, more in zip(totals, part.tally, strict=True):
            total += more
    return Counted(trials, Tally(*totals), kept)


def simulate(
    case: Case, climate: WindClimate, trials: range, seed: int, keep: int = 0, threads: int | None = None
) -> Counted:
    """Run these trials, keeping the details of those numbered below `keep`."""
    engine = engine_of(case, seed)

    def run_chunk(chunk: range) -> Counted:
        wanted = min(len(chunk), max(0, keep - chunk.start))
        tally, kept = engine.count(climate, case.years, chunk, wanted)
        return Counted(len(chunk), tally, [kept] if wanted else [])

    return combine(in_order(run_chunk, split(trials, engine.counted_at_once), threads))
