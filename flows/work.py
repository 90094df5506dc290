"""What the analyses are handed: a job to check, and then the work in progress."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ..common.files import read_bytes
from ..common.frames import Frames
from ..outputs import schema
from ..reliability.ifc.unreviewed import cautions_on_imports
from ..reliability.specimens.spec import STAND_IN
from ..reliability.tables.specs import Population
from ..reliability.tables.table import Table
from ..reliability.walls.catalogue import Catalogue
from ..reliability.wind.cases import Case, sweep
from .progress import Progress
from .steps import Settings, Submit
from .study import Study


class Gathered(NamedTuple):
    """An analysis's input files, and whatever it wants back when it runs."""

    files: Sequence[Path]
    value: Any = None


@dataclass(frozen=True)
class Job:
    """A study, with what it refers to."""

    study: Study
    path: Path | None = None  # the file that it came from
    gathered: Mapping[str, Any] = field(default_factory=dict)  # by analysis
    input_hashes: Mapping[str, str] = field(default_factory=dict)
    repeat_of: str | None = None
    stored: Frames = field(default_factory=dict)  # the results of that run
    origin: str | None = None  # the study that a lone table borrows from
    warnings: Sequence[str] = ()

    @property
    def folder(self) -> Path:
        return self.path.parent if self.path else Path()

    @cached_property
    def catalogue(self) -> Catalogue:
        """A wall that is yet to be derived has a stand-in, so that all else can be checked first."""
        waiting = (wall.name for wall in self.study.wall if wall.name not in self.study.systems)
        return {**self.study.catalogue, **dict.fromkeys(waiting, STAND_IN)}

    @cached_property
    def cases(self) -> list[Case]:
        study = self.study
        return sweep(study.house, study.loads, self.catalogue, study.layers) if study.loads and study.has_wind else []

    def cautions(self) -> Iterator[str]:
        """On guessed houses, and the curves that the run will simulate."""
        study, layers = self.study, self.study.all_layers
        yield from cautions_on_imports(study.house)
        named = dict.fromkeys(name for house in study.house for wall in house.walls for name in wall.named_layers)
        simulated = [name for case in self.cases for name in case.systems]
        simulated += [name for name in named if self.cases and name not in layers]
        for table in (table for table in study.table if table.simulates):
            names = getattr(table, "systems", None) or ()
            simulated += [name for name in names if not (isinstance(table, Population) and name in layers)]
        for name in dict.fromkeys(simulated):
            if name in self.catalogue and self.catalogue[name].curve_assumed:
                yield (
                    f"the load-drift curve of '{name}' is assumed, not tested, and so are the results that follow "
                    "from it. `bracewise systems --format csv` gives its source."
                )
        for wall in (wall for wall in study.wall if wall.name in named and wall.name in layers):
            yield f"'{wall.name}' in `sheathing` or `finish` is the layer of that name. To use your wall, rename it."

    def stored_results(self, analysis: str) -> Frames:
        return {view: self.stored[view] for view in schema.VIEWS_OF[analysis] if view in self.stored}


@dataclass
class Work:
    """A run in progress. An analysis reads the results of those before it in `frames`."""

    job: Job
    settings: Settings
    submit: Submit
    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.warnings += self.job.cautions()

    def progress(self, label: str, total: int | None = None) -> Progress:
        return Progress(label, total, self.settings.progress)

    def spread(self, label: str, steps: Mapping[str, Callable[[], Any]]) -> list[Any]:
        """The results of named steps, which may run side by side."""
        if not steps:
            return []
        waits = [self.submit(name, step) for name, step in steps.items()]
        with self.progress(label, len(waits)) as progress:
            return list(progress.track(wait() for wait in waits))

    def add(self, parts: Iterable[Frames]) -> None:
        by_view = defaultdict(list)
        for part in parts:
            for view, frame in part.items():
                by_view[view].append(frame)
        for view, frames in by_view.items():
            earlier = [self.frames[view]] if view in self.frames else []
            self.frames[view] = pd.concat([*earlier, *frames], ignore_index=True)


def hashes(files: Iterable[Path]) -> dict[str, str]:
    return {str(path.resolve()): hashlib.sha256(read_bytes(path)).hexdigest() for path in files}
