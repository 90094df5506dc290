"""The colonial and the ranch: against an independent run of the same model, Hazus and the EF scale."""

from collections.abc import Iterator

import pandas as pd

from ...common.frames import Frames
from ...common.spec import read_toml
from ...examples import EXAMPLES
from ...stations.mapped import MappedWind
from ..as_built.engine import AsBuiltEngine
from ..as_built.hazus import nearest_class
from ..as_built.verdict import verdict_frames
from ..as_built.yardstick import overstrength
from ..published import published
from ..walls.catalogue import built_in
from ..walls.house import House
from ..wind import fragility, risk
from ..wind.cases import Case, Loads, sweep
from ..wind.engine import engine_of
from .comparison import Comparison, compare

INDEPENDENT, HAZUS, EF_SCALE = "Houses as built, an independent run", "Hazus 5.1, wood houses", "The EF scale, houses"
# Those of the independent run. The colonial's are western Oklahoma's.
CLIMATES = {
    "colonial": MappedWind({10: 75.9, 25: 83.5, 50: 88.9, 100: 94.5, 300: 102.7, 700: 110, 1700: 115.4, 3000: 120}),
    "ranch": MappedWind({700: 115}),
}
TRIALS, SEED = 4096, 1
NOMINAL, MEDIAN, AGAINST_HAZUS = 0.01, 0.02, 0.05
RARE, FACTOR, FACTOR_IF_RARE = 1e-4, 1.3, 1.6
EF_DEGREES = {"uplift": 6, "collapse": 8}
OTHER_FAILURES = (
    "Hazus also counts lost roof sheathing, and windows broken by debris, which raise the uplift. We model neither, "
    "so our houses stand longer, and the more so the better the roof is tied down. How much each accounts for is not "
    "known."
)
EF_REASONS = {
    "uplift": "The scale's speeds are experts' estimates for ordinary houses, breached or not. Ours are for an "
    "enclosed house, and are gusts in open terrain, from which exposure B shelters it. Clips raise them further.",
    "collapse": "Not the same event: ours is racking if the roof holds. In the scale, walls fall after the roof has "
    "gone, and no longer holds their tops.",
}


def _results(case: Case, climate: MappedWind) -> Frames:
    plan = fragility.plan_sampling(case, risk.nominal_hazard(case, climate)[None], SEED, rounds=2)
    weighed, engine = fragility.weigh(case, plan, range(TRIALS), SEED), engine_of(case, SEED)
    assert isinstance(engine, AsBuiltEngine)
    estimates = risk.estimates(case, weighed, climate)
    frames = verdict_frames(engine, climate, estimates, risk.failure_masses(case, weighed))
    house = engine.places.assign(**estimates).query("level == 'house'")[["limit_state", "probability"]]
    return {**frames, "states": frames["failure_speeds"].merge(house).set_index("limit_state")}


def _own(name: str, case: Case) -> pd.DataFrame:
    rows = published(name)
    return rows[(rows.house == case.house.name) & (rows.exposure == case.exposure)]


def _independent(name: str, case: Case, frames: Frames) -> Iterator[Comparison]:
    for row in _own("as_built_houses", case).itertuples():
        ours, item = frames["states"].loc[row.limit_state], f"{name}, {row.limit_state}"
        yield compare(INDEPENDENT, f"{item}: nominal mph", ours.nominal_mph, row.nominal_mph, NOMINAL * row.nominal_mph)
        yield compare(INDEPENDENT, f"{item}: median mph", ours.median_mph, row.median_mph, MEDIAN * row.median_mph)
        factor = FACTOR_IF_RARE if row.probability < RARE else FACTOR
        room = row.probability * (factor - 1 if ours.probability > row.probability else 1 - 1 / factor)
        yield compare(INDEPENDENT, f"{item}: probability", ours.probability, row.probability, room)
    racking = frames["weak_links"].query("kind == 'racking'").set_index(["story", "wind_along"])
    for row in _own("as_built_stories", case).itertuples():
        ours, item = racking.loc[row.story, row.wind_along], f"{name}, story {row.story} along {row.wind_along}"
        for label, computed, printed in (
            ("shear at 100 mph, lb", ours.shear_at_100_mph_lb, row.shear_at_100_mph_lb),
            ("nominal mph", ours.nominal_mph, row.nominal_collapse_mph),
        ):
            yield compare(INDEPENDENT, f"{item}: {label}", computed, printed, NOMINAL * printed)


def _in_the_field(name: str, case: Case, frames: Frames) -> Iterator[Comparison]:
    """The reasons account only for a house that is stronger here."""
    medians, hazus = frames["states"].median_mph, nearest_class(frames["blocks"], str(case.exposure))
    ours, theirs = medians["destruction"], hazus.median_mph
    item = f"{name}, destruction: median mph, against {hazus.name}"
    yield compare(HAZUS, item, ours, theirs, AGAINST_HAZUS * theirs, OTHER_FAILURES if ours > theirs else None)
    for state, degree in EF_DEGREES.items():
        row = published("ef_scale_houses").set_index("degree").loc[degree]
        over = medians[state] > row.expected_mph
        room = abs((row.upper_mph if over else row.lower_mph) - row.expected_mph)
        item = f"{name}, {state}: median mph, against degree {degree} ({row.lower_mph} to {row.upper_mph})"
        yield compare(EF_SCALE, item, medians[state], row.expected_mph, room, EF_REASONS[state] if over else None)


def comparisons() -> Iterator[Comparison]:
    for house, climate in CLIMATES.items():
        study = read_toml(EXAMPLES / f"{house}.toml")
        for case in sweep([House(**study["house"][0])], Loads(**study["loads"]), built_in()):
            name, frames = f"{house} in {case.exposure}", _results(case, climate)
            yield from _independent(name, case, frames)
            yield from _in_the_field(name, case, frames)
    yield compare(INDEPENDENT, "the engineered wall's peak over its design load", overstrength(), 1.34, 0.005)
