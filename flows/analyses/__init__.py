"""The analyses of a run, a module each. A module is imported only for a study that asks for it.

A module has `run(work)`, which yields frames. Before that, for all analyses in turn, come whichever of these it has:

- `measure(study)` refuses a size past its limit, by arithmetic on the study alone.
- `check(job)` refuses what else is wrong. It is quick: it derives, fits and downloads nothing.
- `gather(job)` finds or fetches its input files.
- `prepare(work)` starts what can go on while earlier analyses run.
"""

from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any

from ..study import Study

# In the order of the work, each with the sections that together ask for it.
ANALYSES = {
    "walls": ("wall",),
    "climate": ("has_wind",),
    "wind": ("house", "loads", "has_wind"),
    "sites": ("sites",),
    "fixes": ("house", "loads", "has_wind"),
    "collapse": ("archetype",),
    "earthquake": ("earthquake",),
    "earth_block": ("earth_block",),
    "tables": ("table",),
}


def asked_for(study: Study) -> list[str]:
    return [name for name, sections in ANALYSES.items() if all(getattr(study, section) for section in sections)]


def stage(name: str, study: Study) -> Iterator[tuple[str, Callable[..., Any]]]:
    """Each of the study's analyses that has a function of this name, with the function."""
    for analysis in asked_for(study):
        if function := getattr(import_module(f".{analysis}", __name__), name, None):
            yield analysis, function
