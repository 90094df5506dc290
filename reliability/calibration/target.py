"""Tables of one bare line: the lengths that meet a target, and what the IRC's lengths deliver."""

import math
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.units import LENGTH, SPEED
from ...stations.winds import WindClimate, driving_wind
from .. import probability
from ..irc import tables as irc
from ..probability import probability_text
from ..tables.specs import THIS_RUN, Goal, LineModel, ReliabilityTable, TargetTable
from ..tables.table import STORY, Field, Part, Sources, Table
from ..walls.house import House
from ..wind import hazard
from ..wind.arrays import model_arrays, story_walls
from ..wind.bare_frame import LIMIT_STATES
from ..wind.cases import Case, Loads, sweep
from ..wind.fragility import PLAIN_SHARE
from ..wind.risk import nominal_hazard
from ..wind.sizing import SEARCH_TRIALS, STEP_FT, WIDEST_SCALE, Effort, sample_row, speed_scale_for

DEPTH_FT, REFERENCE_SPACING_FT, REFERENCE_LENGTH_FT = 30.0, 30.0, 10.0
LINE = "line"
MEANING = {
    "drift": "drift over height/400 (serviceability, not collapse)",
    "strength": "drift past the wall's peak",
    "collapse": "collapse",
}


def representative_house(
    system: str, above: int, spacing: float, braced: float = REFERENCE_LENGTH_FT
) -> dict[str, Any]:
    """The IRC table's house as a `[[house]]` section. The cell is its wall "line", on story 1."""
    ends = {LINE: (0, 0, 0, DEPTH_FT), "far": (spacing, 0, spacing, DEPTH_FT), "front": (0, 0, spacing, 0)}
    walls = [
        {
            "name": name,
            "from": at[:2],
            "to": at[2:],
            "system": system,
            "braced": braced if name == LINE else math.dist(at[:2], at[2:]),
        }
        for name, at in ends.items()
    ]
    roof = {"pitch": "8:12", "ridge": "x", "mean_height": 30.0}
    return {
        "name": "cell",
        "stories": above + 1,
        "story_height": 10.0,
        "roof": roof,
        "diaphragm": "flexible",
        "walls": walls,
    }


class _Line:
    """One system's line. It takes a fixed share of the load, so its failure speed goes as sqrt(length / load)."""

    def __init__(self, spec: LineModel, system: str, sources: Sources) -> None:
        self.system, self.sources = system, sources
        self.loads = Loads(model="asce7", exposure=(spec.exposure,), years=(spec.years,))
        self.case = self._case(0, REFERENCE_SPACING_FT)
        self.row = 2 * self._index(self.case) + LIMIT_STATES.index(spec.limit_state)
        self._loads: dict[tuple[int, float], float] = {}

    def _case(self, above: int, spacing: float) -> Case:
        return sweep([House(**representative_house(self.system, above, spacing))], self.loads, self.sources.catalogue)[
            0
        ]

    @staticmethod
    def _index(case: Case) -> int:
        return [(story, wall.name) for story, wall in story_walls(case)].index((1, LINE))

    def load(self, above: int, spacing: float) -> float:
        """In lb for each mph squared. Each body here has one wall."""
        if (above, spacing) not in self._loads:
            case = self._case(above, spacing)
            self._loads[above, spacing] = float(np.abs(model_arrays(case, 0).forces.influence[self._index(case)]).max())
        return self._loads[above, spacing]

    def speed_scale(self, above: int, spacing: float, length: float) -> float:
        return math.sqrt(length / REFERENCE_LENGTH_FT * self.load(0, REFERENCE_SPACING_FT) / self.load(above, spacing))

    def estimate(self, sums: np.ndarray, climate: WindClimate, scale: float) -> dict[str, float]:
        p, error = hazard.integrated(sums, nominal_hazard(self.case, climate, scale))
        return {
            name: float(value)
            for name, value in probability.integrated(p, error, self.sources.trials * PLAIN_SHARE).items()
        }


def effort_of(sources: Sources) -> Effort:
    return Effort(sources.trials, sources.seed, sources.threads)


def site_of(spec: Goal | LineModel, sources: Sources) -> tuple[WindClimate, str]:
    climate, run = driving_wind(sources.results), getattr(spec, "from_run", None)
    origin = f"run {run}" if run not in (None, THIS_RUN) else f"the study '{sources.study}'"
    v50, v700 = (SPEED.show(climate.return_level(years), sources.units, ".1f") for years in (50, 700))
    return (
        climate,
        f"The wind climate is that of {origin}: {v50} at 50 years and {v700} at 700. "
        f"{sources.trials:,} trials, seed {sources.seed}.",
    )


def _line_assumptions(spec: LineModel, sources: Sources) -> str:
    depth, height, mean = (LENGTH.show(ft, sources.units, ".3g") for ft in (DEPTH_FT, 10, 30))
    return (
        f"Each cell is one end line of a house {depth} deep, with {height} stories, an 8:12 gable, "
        f"a mean roof height of {mean} and "
        f"flexible diaphragms. ASCE 7 loads with scatter, exposure {spec.exposure}. "
        "No credit for partitions or finishes."
    )


def event_of(spec: Goal | LineModel) -> str:
    return f"{MEANING[spec.limit_state]} in {spec.years} year{'s' * (spec.years > 1)}"


def target_table(spec: TargetTable, sources: Sources) -> Table:
    (climate, about_site), rows = site_of(spec, sources), []
    v700 = float(climate.return_level(700))
    speeds = [v700] if spec.site else spec.speeds or irc.SPEEDS
    for name in spec.systems:
        line = _Line(spec, name, sources)

        rough = sample_row(line.case, line.row, climate, effort_of(sources)._replace(trials=SEARCH_TRIALS), [1.0])
        aim = speed_scale_for(line.case, rough, climate, spec.target)
        sums = sample_row(line.case, line.row, climate, effort_of(sources), [aim])
        if not 1 / WIDEST_SCALE < (needed := speed_scale_for(line.case, sums, climate, spec.target)) < WIDEST_SCALE:
            raise InputError(
                f"no believable length of {name} has a probability of {spec.target:g} in this climate. Check both."
            )
        for speed, above, spacing in product(speeds, spec.stories_above, spec.spacings):
            exact = (needed * speed / v700 / line.speed_scale(above, spacing, 1.0)) ** 2
            length = math.ceil(exact / STEP_FT) * STEP_FT
            p = line.estimate(sums, climate, line.speed_scale(above, spacing, length) * v700 / speed)["probability"]
            working = [
                f"The site's speeds times {speed / v700:.3f}, for a 700-year gust of {speed:.1f} mph",
                f"Nominal load on the line at that speed: {line.load(above, spacing) * speed**2:.0f} lb",
                f"The simulated fragility, integrated over that climate, gives {spec.target:.3g} at {exact:.2f} ft",
                f"Up to the next 0.5 ft: {length:.1f} ft, with a probability of {p:.3g}",
            ]
            rows.append(
                {
                    "kind": spec.kind,
                    "system": name,
                    "speed_mph": speed,
                    "stories_above": above,
                    "spacing_ft": spacing,
                    "length_ft": length,
                }
                | {
                    "basis": "reliability",
                    "speed_basis": "ultimate",
                    "limit_state": spec.limit_state,
                    "years": spec.years,
                    "probability": p,
                }
                | {
                    "note": "longer than the representative house's line" if length > DEPTH_FT else None,
                    "working": "\n".join(working),
                }
            )
    scaled = (
        []
        if spec.site
        else ["For each row, that climate is scaled to the row's 700-year gust. Ask for `site` to leave it as it is."]
    )
    return Table(
        spec.kind,
        spec.view,
        f"Bracing for wind: least length for a probability of {spec.target:.3g} of {event_of(spec)}",
        pd.DataFrame(rows),
        [Field("speed_mph", "700-year gust"), STORY, Field("spacing_ft", "Line spacing")],
        [Part([Field("length_ft", "Length", 1, rounds="up")])],
        [about_site, *scaled, _line_assumptions(spec, sources)],
        ["The probability is for one line. A house with several such lines has a higher one."],
        across="system",
    )


def reliability_table(spec: ReliabilityTable, sources: Sources) -> Table:
    (climate, about_site), rows = site_of(spec, sources), []
    for name in spec.systems:
        line, method = _Line(spec, name, sources), sources.catalogue[name].irc_method or ""
        cells = {
            (speed, above, spacing): irc.wind_length(method, speed, above, spacing) or math.nan
            for speed, above, spacing in product(irc.SPEEDS, spec.stories_above, irc.SPACINGS)
        }
        scales = {cell: line.speed_scale(*cell[1:], length) for cell, length in cells.items()}
        spread = list(np.geomspace(min(scales.values()), max(scales.values()), 4))
        sums = sample_row(line.case, line.row, climate, effort_of(sources), spread)
        for (speed, above, spacing), length in cells.items():
            estimate = line.estimate(sums, climate, scales[speed, above, spacing])
            working = [
                f"IRC Table R602.10.3(1): {length:.1f} ft",
                f"Nominal load on the line at {speed:g} mph: {line.load(above, spacing) * speed**2:.0f} lb",
                "The simulated fragility, integrated over the site's climate, gives "
                f"{estimate['probability']:.3g}, from {estimate['ci_low']:.3g} to {estimate['ci_high']:.3g}",
            ]
            rows.append(
                {
                    "system": name,
                    "speed_mph": speed,
                    "stories_above": above,
                    "spacing_ft": spacing,
                    "length_ft": length,
                    "note": None,
                }
                | {"limit_state": spec.limit_state, "years": spec.years, **estimate, "working": "\n".join(working)}
            )
    return Table(
        spec.kind,
        spec.view,
        f"What the IRC's printed lengths deliver: {event_of(spec)}, by line spacing",
        pd.DataFrame(rows),
        [Field("system", "System"), Field("speed_mph", "Table's speed"), STORY],
        [
            Part([Field("probability", "", words=probability_text)], "Probability"),
            Part([Field("beta", "", 2)], "Reliability index"),
        ],
        [about_site, _line_assumptions(spec, sources)],
        ["In HTML and xlsx this is a heat map: darker is likelier to fail."],
        across="spacing_ft",
        headings={spacing: LENGTH.show(spacing, sources.units, ".3g") for spacing in irc.SPACINGS},
        heat="probability",
    )
