"""The files that `bracewise init` writes."""

import json
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..examples import EXAMPLES
from ..reliability.walls.schedule_template import write_template
from .study_schema import SCHEMA_FILE, study_schema

TEMPLATE_FILE = "walls.xlsx"
# Not among the examples, since it is no study until its workbook is beside it.
TEMPLATE_STUDY = b"""\
# A house whose walls, openings and panels are in a workbook. Type yours over those in walls.xlsx.
name = "from-schedule"

[climate]
return_levels = { 10 = 75, 50 = 89, 300 = 104, 700 = 112, 1700 = 119, 3000 = 124 }  # the hazard map's years = mph

[loads]
model = "asce7"
exposure = "B"  # suburban; C is open country, and D the shore
years = 50

[[house]]
name = "bungalow"
story_height = "9 ft 1 in"
roof = { pitch = "6:12", ridge = "x", connection = "clip" }
walls = "walls.xlsx"
# Or from CSV files:
# walls = "walls.csv"
# openings = "openings.csv"
# panels = "panels.csv"

[[table]]
kind = "check"
"""


class StarterFile(NamedTuple):
    name: str
    write: Callable[[Path], object]
    is_ours: bool = False  # nobody edits it, and it must follow the version installed


def _copy(content: bytes, target: Path) -> None:
    directive = f"#:schema ./{SCHEMA_FILE}\n" * (target.suffix == ".toml")
    target.write_bytes(directive.encode() + content)


def _write_schema(target: Path) -> None:
    target.write_text(json.dumps(study_schema(), indent=1) + "\n", encoding="utf-8")


def starter_files(first: str) -> Iterator[StarterFile]:
    examples = (path for path in EXAMPLES.iterdir() if path.suffix in (".toml", ".csv"))
    for example in sorted(examples, key=lambda path: (path.name != first, path.name)):
        yield StarterFile(example.name, partial(_copy, example.read_bytes()))
    yield StarterFile("from-schedule.toml", partial(_copy, TEMPLATE_STUDY))
    yield StarterFile(TEMPLATE_FILE, write_template)
    yield StarterFile(SCHEMA_FILE, _write_schema, is_ours=True)
