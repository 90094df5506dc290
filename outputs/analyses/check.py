"""Houses against the IRC."""

from collections.abc import Iterator

from ...common.frames import Frames
from ...common.units import UnitSystem
from ..blocks import Block

TITLE = "Against the IRC"


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    yield from frames["check_verdicts"].case_id
