"""Myers (2009): pressures, the worked example, nailing and the simulated IRC house."""

import math
from collections.abc import Iterator

import pandas as pd

from ...common.spec import read_toml
from ...examples import EXAMPLES
from ...stations.gev import Gev
from ..published import published
from ..seismic.lateral_forces import approximate_period, design_accelerations, response_coefficient
from ..tables.build import build_table
from ..tables.printed import printed_table
from ..tables.specs import NailingTable, PressureTable
from ..tables.table import Sources
from ..tables.tributary import floor_reactions
from ..walls.catalogue import apa_panels, built_in
from ..walls.house import House
from ..wind.cases import Loads, sweep
from ..wind.pressures import Net
from ..wind.results import case_frames
from ..wind.simulation import simulate
from .comparison import Comparison, compare

TRIALS = 500_000


def _pressures() -> Iterator[Comparison]:
    keys = ["speed_mph", "roof_angle_deg", "load_case"]
    ours = build_table(PressureTable(), Sources(built_in())).rows.set_index(keys)
    for (*key, zone), printed in printed_table("pressure").set_index(keys).stack().items():
        computed = ours.loc[tuple(key), zone]
        reason = "She takes Kz unrounded, as 0.7006." if round(computed * 0.7006 / 0.70, 1) == printed else None
        yield compare("Myers (2009) Table 5-1", f"{key[1]} degrees, {zone}", computed, printed, 0.05, reason)


def _worked_example() -> Iterator[Comparison]:
    source = "Myers (2009) appendix B"
    # Her zone A is printed rounded, as 12.6 psf; her line load of 119.5 lb/ft on 9.5 ft gives it closer.
    psf = Net(119.5 / 9.5, 2.7, 9.2, 2.6)
    top, lower = floor_reactions(psf, span=35, end_zone=2 * 2.5, heights=[9, 10], roof_height=6)
    yield compare(source, "second-story wall, lb", top, 1838, 0.5)
    yield compare(source, "first-story wall, lb", top + lower, 3516, 0.5)
    by_the_standard = sum(floor_reactions(psf, 35, 2 * 3, [9, 10], 6))
    reason = "She takes a = 2.5 ft, under ASCE 7's least 3 ft. Our tables keep to the standard."
    yield compare(source, "first-story wall with a = 3 ft, lb", by_the_standard, 3516, 0.5, reason)
    roof = 15 * 25 * 35 + 12 * 4.5 * 2 * (25 + 35)
    floor = (6 + 12) * 25 * 35 + 12 * 9.5 * 2 * (25 + 35)
    cs = response_coefficient(*design_accelerations(0.169, 0.059, "D"), 0.059, approximate_period(19), r=7)
    yield compare(source, "seismic base shear, kips", cs * (roof + floor) / 1000, 1.26, 0.005)


def _nailing() -> Iterator[Comparison]:
    table = build_table(NailingTable(narrow_walls=False), Sources(built_in()))
    both = table.rows.merge(printed_table("nailing"), on=table.identity, suffixes=("", "_printed"))
    allowable = apa_panels().query("grade == 'structural-i'").set_index(["panel", "nail_spacing_in"]).allowable_plf
    for row in both.itertuples():
        hers, reason = 1.4 * allowable[row.panel, row.nail_spacing_in_printed], None
        if row.demand_plf > hers:
            reason = "Her choice is too weak for the tributary load, even without the species factor."
        elif row.demand_plf > 0.92 * hers:
            reason = "Her choice is too weak with the 0.92 species factor, which her 3 in and 2 in columns omit."
        item = f"{row.stories_above} above, {row.braced_ft:g} ft braced, {row.panel}: spacing, in"
        ours = row.nail_spacing_in  # NaN is an answer here: no spacing is close enough
        found = compare(
            "Myers (2009) Table 9-2", item, 0 if math.isnan(ours) else ours, row.nail_spacing_in_printed, 0, reason
        )
        yield found._replace(computed=ours)


def _irc_house() -> Iterator[Comparison]:
    study = read_toml(EXAMPLES / "myers-2009.toml")
    cases = sweep([House(**study["house"][0])], Loads(**study["loads"]), built_in())
    results = [case_frames(c, simulate(c, Gev(**study["climate"]["gev"]), range(TRIALS), 1), 1) for c in cases]
    ours = pd.concat(frames["wall_failure"] for frames in results).query("limit_state == 'drift'")
    keys = ["bracing", "stories", "minimum_pressure", "story", "wall"]
    for row in published("myers_irc_house").astype({"wall": str}).merge(ours, on=keys).itertuples():
        error = math.sqrt(2 * row.recomputed * (1 - row.recomputed) / TRIALS)
        reason = None
        if abs(row.probability - row.recomputed) <= 4 * error + 2e-5:
            reason = "An independent run of her model gives our value."
            if row.table in ("8-5", "8-6"):
                reason += " Tables 8-5 and 8-6 contradict 8-4, whose house has the same top story."
        item = f"Table {row.table}, {row.case_id}, story {row.story}, wall {row.wall}"
        tolerance = 0.003 + 0.03 * row.published
        yield compare("Myers (2009) Tables 8-4 to 8-9", item, row.probability, row.published, tolerance, reason)


def comparisons() -> Iterator[Comparison]:
    for part in (_pressures, _worked_example, _nailing, _irc_house):
        yield from part()
