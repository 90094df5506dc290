"""The collapse evaluations of Jalali and others (2013), and of the SIP pilot study."""

from collections.abc import Iterator

import pandas as pd

from ...common.spec import read_toml
from ...examples import EXAMPLES
from ..published import published
from ..seismic.archetype import Archetype, CollapseSpec
from ..seismic.collapse import analyse, judge_group
from ..seismic.design import design
from ..seismic.records import far_field_file, load_records
from ..walls.catalogue import built_in
from .comparison import Comparison, compare

SOURCES = {"jalali-2013": "Jalali and others (2013), collapse", "sip-pilot": "SIP pilot study, collapse"}
LABELS = {"overstrength": "overstrength", "ductility": "ductility", "s_ct_g": "S_CT (g)", "acmr": "ACMR"}
TOLERANCE = 0.05
PRINTED_ACMR_10 = 2.535  # a group's least mean margin, at the "fair" ratings of both studies
HIGH_IN_PRINT = (
    "The printed collapse intensities are higher than OpenSees gives with P695's anchor of 0.779 g. "
    "Ours match OpenSees on the four archetypes that were run in both."
)
TWO_STORIES = "The printed two-story pushovers do not reproduce in OpenSees either. Ours match it on both E5 models."
SIP_DYNAMICS = (
    "Not the same analysis: the study ran whole buildings in SAPWood, at a damping that it does not give. We run one "
    "wall line at 1%. Damping, and the damping at which spectral acceleration is taken, could each close much of the "
    "gap, but no one choice explains all eight models. See docs/validation.md."
)
SIP_4_STRENGTH = (
    "The study divides by a base shear of 4,550 lb, where its Table 24 has 2,269. Its strength of 48,192 lb is "
    "1.43 times the peak of the two piers that its Table 16 gives the building."
)
SIP_STRENGTH = (
    "Ours is the peak of the study's own pier parameters over the design shear. Its pushovers are SAPWood's, "
    "and are superposed where there are several stories. We could not reproduce them."
)


def _reason(example: str, row: pd.Series, column: str, printed: float) -> str | None:
    dynamic = column in ("s_ct_g", "acmr")
    if example == "sip-pilot":
        if dynamic:
            return SIP_DYNAMICS
        return SIP_4_STRENGTH if row.archetype == "sip-4" else SIP_STRENGTH
    if dynamic and row[column] < printed:
        return HIGH_IN_PRINT
    return TWO_STORIES if row.stories > 1 and column != "s_ct_g" else None


def comparisons() -> Iterator[Comparison]:
    if not far_field_file():
        return
    for example, source in SOURCES.items():
        study = read_toml(EXAMPLES / f"{example}.toml")
        spec, printed = CollapseSpec(**study["collapse"]), published("collapse_margins").set_index("archetype")
        designs = [design(Archetype(**archetype), built_in()) for archetype in study["archetype"]]
        margins = pd.concat(analyse(each, spec, load_records(spec))["collapse_margins"] for each in designs)
        for _, row in margins.iterrows():
            for column, value in printed.loc[row.archetype].dropna().items():
                reason = _reason(example, row, column, value)
                yield compare(
                    source, f"{row.archetype} {LABELS[column]}", row[column], value, TOLERANCE * value, reason
                )
        for name, members in margins.groupby("performance_group", sort=False):
            group, theirs = judge_group(members), printed.acmr[members.archetype].mean()
            we, they = ("passes" if passes else "fails" for passes in (group["passes"], theirs >= PRINTED_ACMR_10))
            item = f"group {name}: mean ACMR ({we} here, {they} in print)"
            reason = "It follows from its archetypes' differences."
            yield compare(source, item, float(group["acmr"] or 0), theirs, TOLERANCE * theirs * (we == they), reason)
