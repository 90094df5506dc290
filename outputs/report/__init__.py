"""A run as one self-contained HTML file. Each analysis adds a section to SECTIONS."""

import json
from collections.abc import Iterator

from ...common.frames import Frames
from ...common.units import UnitSystem
from ..formats import templates
from ..layout import Layout
from . import climate, collapse, earth_block, fragility, inputs, walls, wind
from .blocks import Block


def _tables(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    return map(Layout.from_json, frames["tables"].layout)


# (title, the view that it needs, its writer)
SECTIONS = [
    ("Results in brief", "cases", wind.brief),
    ("Inputs and assumptions", "runs", inputs.section),
    ("Walls from their tests", "wall_systems", walls.section),
    ("Wind climate", "wind_fits", climate.section),
    ("Failure probabilities and demands", "cases", wind.section),
    ("Fragility, and what drives the risk", "fragility", fragility.section),
    ("Seismic collapse", "collapse_margins", collapse.section),
    ("Earth block design checks", "earth_block_walls", earth_block.section),
    ("Tables", "tables", _tables),
]


def report_html(frames: Frames) -> str:
    run = frames["runs"].iloc[0]
    units = json.loads(run.resolved_study)["units"]
    sections = [
        (title, [(type(block).__name__, block) for block in blocks])
        for title, view, write in SECTIONS
        if view in frames and (blocks := list(write(frames, units)))
    ]
    warnings = run.warnings.splitlines() if isinstance(run.warnings, str) else []
    template = templates().get_template("report.html")
    return template.render(title=f"Bracing report: {run.study}", run=run, warnings=warnings, sections=sections)
