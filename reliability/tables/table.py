"""A computed table, before it is laid out in any format, and what it is computed from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import pandas as pd

from ...common.frames import Frames
from ...common.units import UnitSystem
from ..walls.catalogue import Catalogue
from ..walls.house import House
from ..walls.layers import Layers
from ..wind.cases import Case

NOT_PERMITTED = "not permitted"


class Field(NamedTuple):
    """A column to show. Its unit follows from the end of its name."""

    column: str
    label: str
    decimals: int | None = None  # in US units; None shows what the value needs
    words: Callable[[Any], str] | None = None
    identifies: bool = True  # false for a key that is computed, and so may differ between like rows
    rounds: Literal["up", "down"] | None = None  # to its decimals; None is to the nearest


class Part(NamedTuple):
    """One grid of a table."""

    values: Sequence[Field]
    title: str = ""
    heat: str | None = None  # shades this grid alone, which then takes no footnote marks


@dataclass(frozen=True)
class Table:
    """`rows` belong to `view`. Each has its arithmetic in `working`, and may have a `note`, shown as a footnote."""

    kind: str
    view: str
    title: str
    rows: pd.DataFrame
    keys: Sequence[Field]
    parts: Sequence[Part]
    assumptions: Sequence[str]
    footnotes: Sequence[str] = ()
    across: str | None = None  # the column whose values head the grid's columns
    headings: Mapping[Any, str] = field(default_factory=dict)  # values of `across` with one heading share a column
    blank: str = ""  # stands for a missing value
    heat: str | None = None  # the probability that shades each cell
    details: Frames = field(default_factory=dict)  # further views that it fills

    @property
    def identity(self) -> list[str]:
        """The columns that tell rows apart."""
        return [key.column for key in self.keys if key.identifies] + ([self.across] if self.across else [])


def in_turn(steps: Mapping[str, Callable[[], Any]]) -> list[Any]:
    return [step() for step in steps.values()]


class Sources(NamedTuple):
    catalogue: Catalogue
    units: UnitSystem = "us"
    cases: Sequence[Case] = ()
    results: Frames = {}  # of the run that the table draws on
    study: str = ""
    trials: int = 100_000
    seed: int = 1
    threads: int | None = None
    houses: Sequence[House] = ()
    layers: Layers = {}
    exposures: Sequence[str] = ()  # of the study's loads
    mapped_speed: float | None = None  # the 700-year gust of the code's map, where the study has it
    spread: Callable[[Mapping[str, Callable[[], Any]]], list[Any]] = in_turn  # runs long, named steps


def story_words(stories_above: int) -> str:
    return ("one story, or the top", "under one story", "under two stories")[int(stories_above)]


def verdict(passes: bool) -> str:
    return "pass" if passes else "FAIL"


STORY = Field("stories_above", "Story location", words=story_words)
