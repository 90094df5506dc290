"""Houses against the IRC."""

from collections.abc import Iterator

from ...common.frames import Frames
from ...common.units import UnitSystem
from ..block_formats import as_text
from ..blocks import Block
from ..sheet import MOST_TOLD, brief_blocks, checked_houses, section_blocks, verdict_of

TITLE = "Against the IRC"


def verdict(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    for number, house in enumerate(checked_houses(frames, units)):
        headline, *points = verdict_of(house, MOST_TOLD)
        yield from [headline] if number else [headline, *points]


def summary(frames: Frames, units: UnitSystem) -> Iterator[str]:
    yield as_text(brief_blocks(checked_houses(frames, units)))


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    return section_blocks(checked_houses(frames, units))
