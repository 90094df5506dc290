"""What to change in a house as built: the list under the verdict, and every case's in full."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...common.frames import Frames
from ...common.units import UnitSystem
from ...reliability.as_built.fix_spec import LEAST_CUT, MOST_FIXES
from ...reliability.tables.table import Field
from ..block_formats import as_text
from ..blocks import Block, Heading, Headline, Point
from ..layout import frame_grid
from ..odds import BETA, beta_text, chance, interval, life, one_in, with_beta
from ..verdict import of_case, ranked_cases

TITLE = "What to change"
OTHERS_TOLD, DETAILED_CASES = 3, 12
FIELDS = [
    Field("step", "Step"),
    Field("fix", "Fix"),
    Field("study_change", "In the study"),
    Field("chance", "Destroyed"),
    BETA,
    Field("interval", "95% interval, sampling"),
]
LOAD_PATH = (
    "The load path is taken to hold: design the studs, anchors and footings for what stronger connections and "
    "walls put into them."
)
METHOD = (
    "Each fix is made on the house with those before it, and solved again with the same random numbers. It is the "
    "one that cuts the chance most, or the least work of those that meet the goal. Cost is not counted. "
    "A wall's fix is on every story that the wall stands on."
)


def _lists(frames: Frames) -> list[tuple[Any, pd.DataFrame]]:
    """In the verdict's order, but those that miss their goal first."""
    every = ((case, of_case(frames, "fixes", case).sort_values("step")) for case in ranked_cases(frames).itertuples())
    return sorted(((case, rows) for case, rows in every if len(rows)), key=lambda each: each[1].meets_goal.iloc[0])


def _outcome(rows: pd.DataFrame) -> str:
    last, count = rows.iloc[-1], len(rows) - 1
    whose = "an engineered wall's " * (last.goal == "yardstick")
    goal = f"the goal ({whose}{one_in(last.goal_probability)} in {life(last.years)})"
    close = last.ci_low <= last.goal_probability < last.ci_high
    doubt = " That is within sampling error of the goal: raise `trials` to be sure." * bool(close)
    if last.meets_goal and not count:
        if close:
            return f"no fix is listed, but there are too few trials to say that it meets {goal}. Raise `trials`."
        return f"it already meets {goal}, so no fix is listed."
    if last.meets_goal:
        return f"{'one fix reaches' if count == 1 else f'{count} fixes reach'} {goal}.{doubt}"
    why = f"No {'further ' * bool(count)}fix that we try cuts the chance by {LEAST_CUT:.0%}"
    why = f"The list stops at {MOST_FIXES}" if count == MOST_FIXES else why
    left = chance(last.probability, last.ci_high)
    return f"no list of fixes was found that reaches {goal}. {why}, and it stays at {left}.{doubt}"


def _after(row: Any) -> str:
    return f"{chance(row.probability, row.ci_high)} (beta {beta_text(row)})"


def verdict(frames: Frames, units: UnitSystem) -> Iterator[Headline | Point]:
    (case, rows), *others = _lists(frames)
    if frames["fixes"].eval("step == 0 and ci_high <= goal_probability").all():
        rest = " Every other case meets its own." * bool(others)
        yield Point("What to fix", f"{case.label}: {_outcome(rows)}{rest}")
        return
    yield Headline(f"What to change in {case.label}: {_outcome(rows)}")
    for row in rows.iloc[1:].itertuples():
        yield Point(f"Fix {row.step}", f"{row.fix} The chance is then {_after(row)}. In the study, {row.study_change}")
    for other, own in others[:OTHERS_TOLD]:
        steps = (f" {row.fix} Then {_after(row)}." for row in own.iloc[1:].itertuples())
        yield Point("Other case", f"{other.label}: {_outcome(own)}{''.join(steps)}")
    if others[OTHERS_TOLD:]:
        yield Point("Other cases", f"The view `fixes` has all {len(others) + 1} cases.")
    if frames["fixes"].step.any():
        yield Point("Take care", LOAD_PATH)


def summary(frames: Frames, units: UnitSystem) -> Iterator[str]:
    yield as_text(verdict(frames, units))


def section(frames: Frames, units: UnitSystem) -> Iterator[Block]:
    lists = [(case, rows) for case, rows in _lists(frames) if len(rows) > 1]
    for case, rows in lists[:DETAILED_CASES]:
        outcome = _outcome(rows)
        yield Heading(case.label)
        yield outcome[0].upper() + outcome[1:]
        shown = with_beta(rows).assign(
            fix=rows.fix.fillna("As it stands"),
            chance=list(map(chance, rows.probability, rows.ci_high)),
            interval=list(map(interval, rows.ci_low, rows.ci_high)),
        )
        yield frame_grid(shown, FIELDS, units, title="Fixes, best first, and the chance after each")
    if lists[DETAILED_CASES:]:
        yield f"Only the first {DETAILED_CASES} cases are listed. The database holds them all."
    if lists:
        yield METHOD
