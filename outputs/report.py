"""A run as one self-contained HTML file."""

import json
from collections.abc import Iterator
from pathlib import PurePath

import pandas as pd

from ..common.frames import Frames
from ..common.units import UnitSystem, with_si
from ..reliability.tables.table import Field
from .analyses import analyses_in
from .blocks import Block, filled
from .formats import templates
from .layout import frame_grid

SYSTEM_FIELDS = [
    Field("system", "System"),
    Field("description", "Description"),
    Field("peak_shear_plf", "Peak shear", 0),
    Field("peak_drift_in", "Peak drift", 1),
    Field("wind_allowable_plf", "Allowable, wind", 0),
    Field("seismic_allowable_plf", "Allowable, seismic", 0),
    Field("source", "Source"),
]


def _from_each(part: str, frames: Frames, units: UnitSystem) -> Iterator[Block]:
    for analysis in analyses_in(frames):
        if hasattr(analysis, part):
            yield from getattr(analysis, part)(frames, units)


def _inputs(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    yield from _from_each("inputs", frames, units)
    if "wall_systems" in frames:
        systems = frames["wall_systems"]
        yield filled(frame_grid(systems, SYSTEM_FIELDS, units, title="Wall systems"))
        allowable = systems[["wind_allowable_plf", "seismic_allowable_plf"]].astype(float).max(axis=1)
        if names := ", ".join(systems.system[allowable > systems.peak_shear_plf.astype(float)]):
            yield (
                f"An allowable shear is above the peak of the curve for {names}. Bracing tables rest on the "
                "allowable shear, and simulations on the curve, so the two disagree."
            )
    if hashes := json.loads(frames["runs"].iloc[0].input_hashes):
        files = pd.DataFrame({"file": [PurePath(name).name for name in hashes], "hash": list(hashes.values())})
        yield frame_grid(files, [Field("file", "File"), Field("hash", "SHA-256")], units, title="Input files")


def report_html(frames: Frames) -> str:
    run = frames["runs"].iloc[0]
    units = json.loads(run.resolved_study)["units"]
    leading = [analysis for analysis in analyses_in(frames) if hasattr(analysis, "verdict")]
    parts = [
        ("Results in brief", _from_each("brief", frames, units)),
        *((analysis.TITLE, analysis.section(frames, units)) for analysis in leading),
        ("Inputs and assumptions", _inputs(frames, units)),
        *(
            (analysis.TITLE, analysis.section(frames, units))
            for analysis in analyses_in(frames)
            if analysis not in leading
        ),
    ]
    sections = [(title, listed) for title, blocks in parts if (listed := list(blocks))]
    verdict = list(_from_each("verdict", frames, units))
    warnings = with_si(run.warnings, units).splitlines() if isinstance(run.warnings, str) else []
    template = templates().get_template("report.html")
    return template.render(
        title=f"Bracing report: {run.study}", run=run, verdict=verdict, warnings=warnings, sections=sections
    )
