"""What a run gives back."""

from dataclasses import dataclass, field

import pandas as pd

from ..common.frames import Frames
from ..common.units import UnitSystem
from ..outputs import schema
from ..outputs.summary import summary
from ..reliability.tables.table import Table


@dataclass(frozen=True)
class Run:
    """A finished run. `run["wall_failure"]` or `run.wall_failure` is its part of that SQL view, as a DataFrame."""

    run_id: str
    frames: Frames = field(repr=False)
    warnings: tuple[str, ...] = ()
    _units: UnitSystem = field(default="us", repr=False)
    _tables: tuple[Table, ...] = field(default=(), repr=False)

    def __getitem__(self, view: str) -> pd.DataFrame:
        if view in self.frames:
            return self.frames[view]
        return pd.DataFrame(columns=[column.name for column in schema.VIEWS[view].columns])

    def __getattr__(self, view: str) -> pd.DataFrame:
        if view not in schema.VIEWS:
            raise AttributeError(f"no view '{view}'. The views are: {', '.join(schema.VIEWS)}")
        return self[view]

    def summary(self) -> str:
        return summary(self.frames, self._units)
