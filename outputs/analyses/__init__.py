"""What each analysis stores and shows: its views in NAME.toml, and its words and plots in NAME.py.

A module has a `TITLE` and a `section` of the report. It may also have a `summary` for the terminal, a `brief` for the
report's results in brief, and `inputs` for the report's assumptions. One with a `verdict` opens the report with it, and
has its section before the inputs. Each takes the run's frames and units.
"""

from collections.abc import Container, Iterator
from importlib import import_module
from types import ModuleType

# In the order shown, each with the view whose rows show that it ran.
ANALYSES = {
    "as_built": "house_verdicts",
    "fixes": "fixes",
    "earthquake": "earthquake_risk",
    "check": "check_verdicts",
    "walls": "wall_systems",
    "sites": "site_risk",
    "climate": "wind_fits",
    "wind": "cases",
    "fragility": "fragility",
    "collapse": "collapse_margins",
    "earth_block": "earth_block_walls",
    "tables": "tables",
}


def analyses_in(views: Container[str]) -> Iterator[ModuleType]:
    return (import_module(f".{name}", __name__) for name, view in ANALYSES.items() if view in views)
