"""A run's tables, as they were laid out."""

from collections.abc import Iterator

from ...common.frames import Frames
from ...common.units import UnitSystem
from ..blocks import Block
from ..formats import as_text
from ..layout import Layout

TITLE = "Tables"


def summary(frames: Frames, units: UnitSystem) -> Iterator[str]:
    for layout in frames["tables"].query("kind in ('check', 'least')").layout:
        yield as_text(Layout.from_json(layout))
    yield f"Tables recorded: {', '.join(frames['tables'].kind)}."


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    return map(Layout.from_json, frames["tables"].layout)
