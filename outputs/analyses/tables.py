"""A run's tables, as they were laid out."""

from collections.abc import Iterator

import pandas as pd

from ...common.frames import Frames
from ...common.units import UnitSystem
from ..blocks import Block
from ..formats import as_text
from ..layout import Layout

TITLE = "Tables"


def _unshown(frames: Frames) -> pd.DataFrame:
    """A check has its own section, unless it was stored before checks had views of their own."""
    tables = frames["tables"]
    return tables[tables.kind != "check"] if "check_verdicts" in frames else tables


def summary(frames: Frames, units: UnitSystem) -> Iterator[str]:
    for layout in _unshown(frames).query("kind in ('check', 'least')").layout:
        yield as_text(Layout.from_json(layout))
    yield f"Tables recorded: {', '.join(frames['tables'].kind)}."


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    return map(Layout.from_json, _unshown(frames).layout)
