"""Small studies and files for the tests."""

import calendar
import contextlib
import io
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

from bracewise.flows.cli import main

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the real records are not part of the repository")
needs_opensees = pytest.mark.skipif(not find_spec("openseespy"), reason="OpenSeesPy is in the bench extra")
BRACEWISE = [sys.executable, "-m", "bracewise"]


def wall(name, start, end, system="wsp", **more):
    return {"name": name, "from": start, "to": end, "system": system, **more}


def box_walls(width=40, depth=24, **more):
    return [
        wall("west", [0, 0], [0, depth], **more),
        wall("east", [width, 0], [width, depth], **more),
        wall("south", [0, 0], [width, 0], **more),
        wall("north", [0, depth], [width, depth], **more),
    ]


def study(house=None, **more):
    return {
        "trials": 2000,
        "climate": {"gev": {"location": 70, "scale": 8, "shape": -0.1}},
        "loads": {"model": "myers-2009"},
        "house": [{"name": "box", "story_height": 9, "walls": box_walls(), **(house or {})}],
        **more,
    }


def asce7_study(house=None, loads=None, **more):
    house = {"roof": {"pitch": "6:12", "ridge": "x"}, "walls": box_walls(braced=10), **(house or {})}
    return study(house, loads={"model": "asce7", "exposure": "B", **(loads or {})}, **more)


def cli(*arguments):
    """Run the command line in this process."""
    out, err = io.StringIO(), io.StringIO()
    argv = ["bracewise", *map(str, arguments)]
    with (
        mock.patch("sys.argv", argv),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
        pytest.raises(SystemExit) as stop,
    ):
        main()
    return subprocess.CompletedProcess(argv, stop.value.code, out.getvalue(), err.getvalue())


def dly_year(year, tenths, element="WSF5", station="USW00099999", flags=None):
    """GHCN-Daily lines. `tenths(month, day)` gives a value or None; `flags` maps (month, day) to a quality flag."""
    lines = []
    for month in range(1, 13):
        line = f"{station}{year}{month:02}{element}"
        for day in range(1, 32):
            value = tenths(month, day) if day <= calendar.monthrange(year, month)[1] else None
            line += "-9999   " if value is None else f"{value:5} {(flags or {}).get((month, day), ' ')}W"
        lines.append(line + "\n")
    return "".join(lines)


def shaking(seed):
    """Ten seconds of simulated ground motion in g, at 0.01 s."""
    noise = np.convolve(np.random.default_rng(seed).normal(size=1000), np.hanning(15), "same")
    return 0.06 * noise * np.sin(np.linspace(0.01, 3.13, 1000))


def at2(values, title="Quake, Station, 90", sizes="NPTS= {}, DT= .0100 SEC"):
    rows = ("".join(f"{value:15.7E}" for value in values[i : i + 5]) for i in range(0, len(values), 5))
    return "\n".join(
        ["SIMULATED", title, "ACCELERATION TIME SERIES IN UNITS OF G", sizes.format(len(values)), *rows, ""]
    )


def archetype(**more):
    stories = [{"weight": 41097, "system": "strawbale-a2", "piers": 8}]
    return {"name": "one", "sdc": "Dmax", "r": 3.5, "story_height": 8, "stories": stories, **more}
