"""The verdict on the houses as built, in words that a client could read."""

from collections.abc import Iterator
from statistics import NormalDist
from typing import Any

import pandas as pd

from ..common.frames import Frames
from ..common.units import SPEED, UnitSystem
from ..reliability.as_built.hazus import nearest_class
from ..reliability.probability import beta_of
from ..reliability.tables.table import Field
from ..reliability.wind.hazard import MOST_OF_IT
from ..stations.winds import driving_wind
from .blocks import Headline, Point, filled
from .layout import Grid, frame_grid
from .odds import beta_text, chance, life, one_in

TARGET_BETA, TARGET_YEARS = 3.0, 50  # ASCE 7 Table 1.3-1, risk category II
TARGET = NormalDist().cdf(-TARGET_BETA)
SAME_WITHIN = 1.5  # a factor on the probability
UNKNOWN = "cannot tell"
FLEXIBLE = "A flexible diaphragm is a lower bound on strength: tests found house roofs close to rigid."
NOT_MODELLED = (
    "The load path below the top plate, roof sheathing, cladding, debris, walls bending out of plane, and tornadoes."
)


def _beta(p: float) -> str:
    return f"{beta_of(p):.2f}"


def _speed(mph: float, units: UnitSystem) -> str:
    return SPEED.show(mph, units, ".0f")


def standing(row: Any) -> str:
    """Beside the engineered wall. Sampling error never decides it."""
    p, yardstick = row.probability, row.yardstick_probability
    if row.minimum_pressure:
        return UNKNOWN
    if p * SAME_WITHIN < yardstick and row.ci_high < yardstick:
        return "better"
    if p > yardstick * SAME_WITHIN and row.ci_low > yardstick:
        return "worse"
    close = yardstick / SAME_WITHIN**2 <= row.ci_low and row.ci_high <= yardstick * SAME_WITHIN**2
    return "about the same" if close else UNKNOWN


def _labels(cases: pd.DataFrame) -> list[str]:
    """Each house's name, and what sets the case apart from the house's others."""
    words: dict[str, Any] = {
        "stories": "{}-story".format,
        "bracing": "bracing {}".format,
        "exposure": "exposure {}".format,
        "diaphragm": lambda name: "flexible (lower bound)" if name == "flexible" else name,
        "minimum_pressure": lambda on: "minimum pressure" * bool(on),
        "years": lambda years: f"{years} year{'s' * (years > 1)}",
    }
    varies = cases.groupby("house")[list(words)].nunique() > 1
    labels = []
    for row in cases.to_dict("records"):
        always = {"diaphragm": row["diaphragm"] == "flexible", "minimum_pressure": True}
        own = (say(row[key]) for key, say in words.items() if varies.loc[row["house"], key] or always.get(key))
        labels.append(", ".join(filter(None, (row["house"], *own))))
    return labels


def ranked_cases(frames: Frames) -> pd.DataFrame:
    """The verdicts with a `label`, worst first over the longest life. Bounds and minimum pressures come last."""
    cases = frames["house_verdicts"].merge(frames["cases"][["case_id", "method", "trials", "unconverged"]])
    cases = cases.assign(label=_labels(cases), bound=cases.diaphragm == "flexible")
    order = {"minimum_pressure": True, "bound": True, "years": False, "probability": False, "nominal_mph": True}
    return cases.sort_values(list(order), ascending=list(order.values()), kind="stable")


def of_case(frames: Frames, view: str, case: Any) -> pd.DataFrame:
    return frames[view][frames[view].case_id == case.case_id]


def ranked_links(frames: Frames, case: Any) -> pd.DataFrame:
    links = of_case(frames, "weak_links", case)
    return links.sort_values(["probability", "nominal_mph"], ascending=[False, True], kind="stable")


def _headline(case: Any) -> str:
    odds = chance(case.probability, case.ci_high)
    if case.minimum_pressure:
        return f"{case.label}: {odds} such houses fail. This is a check of strength, not a chance in the house's life."
    said = f"{case.label}: the chance that wind destroys it in {life(case.years)} is {odds}."
    if (word := standing(case)) == UNKNOWN:
        return said
    return f"{said} That is {word} {'as' if word == 'about the same' else 'than'} an engineered wall on this site."


def _range(low: float, high: float) -> str:
    ends = dict.fromkeys((one_in(high), one_in(low)))
    betas = f"over {_beta(high)}" if low == 0 else f"{_beta(high)} to {_beta(low)}"
    return f"beta {betas} ({' to '.join(ends)})"


def _certainty(case: Any) -> str:
    text = f"Reliability index beta {beta_text(case)}. "
    if case.probability == 0:
        text += f"None of the {case.trials:,} simulated houses failed, so this is a bound, at 95% confidence."
    else:
        text += f"The 95% interval from sampling is {_range(case.ci_low, case.ci_high)}."
    if pd.notna(case.wind_fit_high):
        text += f" The wind record allows {_range(case.wind_fit_low, case.wind_fit_high)}."
    return text


def _target(case: Any) -> str:
    text = f"ASCE 7's target is beta {TARGET_BETA:.1f} in {TARGET_YEARS} years ({one_in(TARGET)})"
    if case.years != TARGET_YEARS:
        return f"{text}: set years = {TARGET_YEARS} to compare."
    if case.ci_low > TARGET:
        return f"{text}, which this house misses."
    if case.ci_high > TARGET:
        return f"{text}: too close to call with these trials."
    doubt = pd.notna(case.wind_fit_high) and case.wind_fit_high > TARGET
    text += ", which this house meets in what is modelled"
    return f"{text}, though not in the worst wind that the record allows." if doubt else f"{text}."


def _yardstick(case: Any) -> str:
    if case.minimum_pressure:
        return "A minimum pressure mostly ignores the wind, so it cannot be set beside an engineered wall or a target."
    word = standing(case)
    return (
        f"A wall engineered exactly to the standard here has {one_in(case.yardstick_probability)} "
        f"(beta {case.yardstick_beta:.2f})"
        + f", within a factor of about {SAME_WITHIN:g} of this house" * (word == "about the same")
        + ". There are too few trials to say which is better" * (word == UNKNOWN)
        + f". {_target(case)}"
    )


def _weakest(case: Any, units: UnitSystem) -> str:
    text = f"{case.weakest_link[0].upper()}{case.weakest_link[1:]}."
    if pd.notna(case.median_mph):
        return f"{text} Half of such houses are destroyed by a gust of {_speed(case.median_mph, units)}."
    if case.method == "fragility":
        return f"{text} More than half of such houses outlast any gust that we simulate."
    if pd.notna(case.nominal_mph) and not case.minimum_pressure:
        text += f" An average house under the standard's full load fails at {_speed(case.nominal_mph, units)}."
    return f"{text} The speed at which half fail needs the fragility method."


def _breach(case: Any, units: UnitSystem) -> str:
    if case.enclosure == "partial":
        return 'These figures already take a door or window as breached (enclosure = "partial").'
    if case.breached_probability == 0:
        return "None of the simulated houses failed with a door or window breached, either."
    odds = one_in(case.breached_probability)
    text = f"If a door or window gives way, wind pushes the roof up from inside, and the chance is {odds}"
    if pd.notna(case.breached_median_mph):
        text += f", with half destroyed by {_speed(case.breached_median_mph, units)}"
    return f"{text}."


def _left_out(frames: Frames, case: Any, units: UnitSystem) -> str:
    hazus = nearest_class(of_case(frames, "blocks", case), case.exposure)
    odds = one_in(hazus.probability(driving_wind(frames), case.years))
    first = "Other things may fail first: " * bool(pd.isna(case.median_mph) or hazus.median_mph < case.median_mph)
    return (
        f"{NOT_MODELLED} {first}FEMA's Hazus model, which counts sheathing and debris, has half of similar houses "
        f"destroyed by {_speed(hazus.median_mph, units)}. On this site, that is {odds} in {life(case.years)}."
    )


def _basis(frames: Frames, cases: pd.DataFrame, units: UnitSystem) -> Iterator[str]:
    yield "Destroyed means that the roof lifts off, or that a story collapses, which is racking if the roof holds."
    yield (
        f"Wind loads are assumed to average {' or '.join(f'{bias:g}' for bias in cases.bias.unique())} times the "
        "standard's (the bias), which moves the chances far more than the comparison."
    )
    if len(beyond := cases[cases.beyond_map_share.astype(float) > MOST_OF_IT]):
        share = beyond.beyond_map_share.iloc[0]
        which = f"Most of the chance ({share:.0%})" if len(cases) == 1 else "In the cases marked *, most of the chance"
        yield (
            f"{which} is from winds past the last return level given, "
            f"{_speed(frames['return_levels'].speed_mph.max(), units)}, and the maps leave out tornadoes."
        )
    if cases.bound.any():
        yield FLEXIBLE
    if cases.minimum_pressure.iloc[1:].any():
        yield "Under a minimum pressure, the figure is not a chance in the house's life."
    if unconverged := cases.unconverged.sum():
        yield f"{unconverged} trials found no solution, and count as failures."


def _short_link(frames: Frames, case: Any) -> str:
    link = next(link for link in ranked_links(frames, case).itertuples() if link.kind != "wall")
    if link.kind != "roof":
        return f"story {link.story:.0f} along {link.wind_along}"
    return f"roof of {link.block}" if len(of_case(frames, "blocks", case)) > 1 else "roof"


def _every_case(frames: Frames, cases: pd.DataFrame, units: UnitSystem) -> Grid:
    rows = pd.DataFrame(
        {
            "case": case.label + " *" * bool(pd.notna(case.beyond_map_share) and case.beyond_map_share > MOST_OF_IT),
            "chance": chance(case.probability, case.ci_high),
            "beta": beta_text(case)
            + f" ({_beta(case.ci_high)} to {_beta(case.ci_low)})" * bool(0 < case.probability < 1),
            "wall": None if case.minimum_pressure else f"{standing(case)} ({case.yardstick_beta:.2f})",
            "link": _short_link(frames, case),
            "median_mph": case.median_mph,
            "breached": one_in(case.breached_probability) if case.breached_probability else None,
        }
        for case in cases.itertuples()
    )
    fields = [
        Field("case", "Case"),
        Field("chance", "Destroyed"),
        Field("beta", "Beta (95% interval)"),
        Field("wall", "Against an engineered wall (its beta)"),
        Field("link", "Weakest link"),
        Field("median_mph", "Half fail at", 0),
        Field("breached", "If breached"),
    ]
    title = f"Every case{f', in {life(cases.years.iloc[0])}' * (cases.years.nunique() == 1)}. The first is told above"
    return filled(frame_grid(rows, fields, units, title=title))


def verdict(frames: Frames, units: UnitSystem) -> Iterator[Headline | Point | Grid]:
    """The first case in words, and any others in a table."""
    cases = ranked_cases(frames)
    case = next(cases.itertuples())
    yield Headline(_headline(case))
    yield Point("How sure", _certainty(case))
    yield Point("Compared", _yardstick(case))
    yield Point("Weakest link", _weakest(case, units))
    yield Point("If breached", _breach(case, units))
    yield Point("Not modelled", _left_out(frames, case, units))
    yield Point("Basis", " ".join(_basis(frames, cases, units)))
    if len(cases) > 1:
        yield _every_case(frames, cases, units)
