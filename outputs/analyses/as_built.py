"""Houses as built: the verdict first, then the working."""

from collections.abc import Iterator

from ...common.frames import Frames
from ...common.units import UnitSystem
from ..blocks import Block
from ..text import frame_text

TITLE = "The house as built"


def summary(frames: Frames, units: UnitSystem) -> Iterator[str]:
    yield frame_text(frames["house_verdicts"][["case_id", "probability", "beta", "yardstick_beta", "weakest_link"]])


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    yield from frames["house_verdicts"].weakest_link
