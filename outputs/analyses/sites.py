"""One house at many sites: the map, and the worst and best of them."""

import json
from collections.abc import Iterator
from itertools import islice

import pandas as pd

from ...common.frames import Frames
from ...common.units import UnitSystem
from ...reliability.probability import probability_text
from ...reliability.tables.table import Field
from ..blocks import Block
from ..layout import frame_grid
from ..odds import BETA, with_beta
from ..text import aligned

TITLE = "Risk by site"
DETAILED_CASES = 6
AT_EACH_END = 5
GRAVEST = ("destruction", "collapse", "strength", "drift")
FIELDS = [
    Field("rank", "Rank"),
    Field("site", "Site"),
    Field("exposure", "Exposure"),
    Field("probability", "Probability", words=probability_text),
    Field("ci_low", "Sampling: from", words=probability_text),
    Field("ci_high", "to", words=probability_text),
    BETA,
]


def _ranked(frames: Frames) -> Iterator[pd.DataFrame]:
    """For each case, the rows of its gravest limit state, the worst site first."""
    for _, rows in frames["site_risk"].groupby("case_id", sort=False):
        state = next(state for state in GRAVEST if (rows.limit_state == state).any())
        rows = rows[rows.limit_state == state].sort_values("probability", ascending=False, kind="stable")
        yield rows.assign(rank=range(1, len(rows) + 1))


def _title(rows: pd.DataFrame) -> str:
    first = rows.iloc[0]
    return f"{first.case_id}, {first.limit_state} in {first.years} year{'s' * int(first.years > 1)}"


def _notes(frames: Frames) -> Iterator[str]:
    if "climate" not in json.loads(frames["runs"].resolved_study.iloc[0]):
        first = frames["sites"].site.iloc[0]
        yield f"The run's other results are for the wind of the first site, {first}, in each case's own exposure."
    if frames["sites"].exposure.notna().any():
        yield "A site's own exposure stands in for the one in the case's name."


def summary(frames: Frames, units: UnitSystem) -> Iterator[str]:
    lines = [["case", "limit state", "years", "worst site", "P", "median P", "best site", "P"]]
    for rows in _ranked(frames):
        worst, best = rows.iloc[0], rows.iloc[-1]
        high, middle, low = map(probability_text, (worst.probability, rows.probability.median(), best.probability))
        lines.append([worst.case_id, worst.limit_state, str(worst.years), worst.site, high, middle, best.site, low])
    count, table = len(frames["sites"]), aligned(lines, [False, False, True, False, True, True, False, True])
    yield "\n".join([f"The whole house at {count:,} site{'s' * (count > 1)}", table, *_notes(frames)])


def brief(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    for rows in islice(_ranked(frames), DETAILED_CASES):
        worst, best = (f"{probability_text(row.probability)} at {row.site}" for row in (rows.iloc[0], rows.iloc[-1]))
        yield f"{_title(rows)}: the probability runs from {best} to {worst}."
    yield from _notes(frames)


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    from ..site_map import site_map

    cases = list(_ranked(frames))
    for rows in cases[:DETAILED_CASES]:
        title = _title(rows)
        if len(placed := rows.dropna(subset=["latitude", "longitude"])):
            yield from site_map(placed, title)
        ends = rows[(rows["rank"] <= AT_EACH_END) | (rows["rank"] > len(rows) - AT_EACH_END)]
        yield frame_grid(with_beta(ends), FIELDS, units, 2, f"The worst and best sites. {title}")
    shown = f"These are the first {DETAILED_CASES} of {len(cases)} cases. " * (len(cases) > DETAILED_CASES)
    yield f"{shown}The view site_risk has every site, case and limit state."
