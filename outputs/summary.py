"""The few lines that an engineer reads at the end of a run."""

import pandas as pd

from ..common.frames import Frames
from ..common.units import UnitSystem
from .analyses import analyses_in


def _trials(counts: pd.Series) -> str:
    return " to ".join(f"{count:,}" for count in sorted({counts.min(), counts.max()}))


def summary(frames: Frames, units: UnitSystem) -> str:
    run = frames["runs"].iloc[0]
    trials = f", {_trials(frames['cases'].trials)} trials a case, seed {run.seed}" if "cases" in frames else ""
    parts = (text for each in analyses_in(frames) if hasattr(each, "summary") for text in each.summary(frames, units))
    return "\n\n".join([f"{run.study}{trials}", *parts])
