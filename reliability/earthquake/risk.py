"""From a house's incremental dynamic analysis to its chances of collapse and of cracked finishes."""

import math
from collections import Counter
from collections.abc import Sequence
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.threads import in_order
from ..probability import beta_of
from ..seismic import ida, p695
from ..seismic.design import SHORTEST_PERIOD_S
from ..seismic.lateral_forces import Hazard, SeismicSite, upper_period
from ..seismic.pushover import Pushover, push, pushover_frame
from ..seismic.records import RecordSet
from .curve import MCE_RATE, HazardCurve, at_period
from .hazard_files import HazardFile
from .model import Shaken
from .spec import EarthquakeSpec

SEARCH_G = 1.5  # sizes the search's steps, so that a house's capacity does not depend on its site
STRONG_SITE_SD1 = 0.4  # likewise for the code period


class Response(NamedTuple):
    """What does not depend on the site."""

    names: list[str]
    curves: list[ida.Curve]
    pushes: list[Pushover]


class Site(NamedTuple):
    period: float  # at which intensities are measured
    hazard: Hazard
    s_mt: float
    curve: HazardCurve | None
    about: str


def code_period(house: Shaken) -> float:
    return max(SHORTEST_PERIOD_S, upper_period(house.plan.mean_roof_height, STRONG_SITE_SD1))


def site_of(spec: EarthquakeSpec, file: HazardFile | None, period: float) -> Site:
    curve, words = None, []
    if file:
        curve = at_period(file.curves, period).on_ground(file.site_class, spec.site_class or file.site_class)
        moved = f", adjusted to site class {spec.site_class}" * (spec.site_class not in (None, file.site_class))
        words.append(f"The hazard curve is for {file.ground}{moved}.")
    if spec.ss and spec.s1:
        site_class = spec.site_class or (file.site_class if file else "D")
        hazard = SeismicSite(ss=spec.ss, s1=spec.s1, site_class=site_class).hazard
        words.append(
            f"The maximum considered earthquake is from Ss {spec.ss:g} g and S1 {spec.s1:g} g, on site class "
            f"{site_class}."
        )
        period = curve.period if curve else period
        return Site(period, hazard, hazard.maximum_considered(period), curve, " ".join(words))
    assert curve
    s_mt = float(curve.acceleration(MCE_RATE))
    words.append("The maximum considered earthquake is taken as its 2% in 50 years.")
    return Site(curve.period, Hazard(s_mt / 1.5, 0.0, 0.0), s_mt, curve, " ".join(words))


def respond(
    house: Shaken, motions: Sequence[ida.Motion], scale: float, limit: float, threads: int | None
) -> list[ida.Curve]:
    try:
        return list(in_order(lambda motion: ida.trace(house.model, motion, scale, limit), motions, threads))
    except InputError as error:
        raise InputError(f"house '{house.plan.house.name}': {error}") from None


def pushed(house: Shaken, limit: float) -> list[Pushover]:
    return [push(house.model, axis, code_period(house), limit, f"house '{house.plan.house.name}'") for axis in (0, 1)]


def _cracking_scale(curve: ida.Curve, limit: float) -> float:
    """Where the peak drift first passes the limit, between the runs that were made."""
    scales, drifts = np.transpose([(0.0, 0.0), *sorted(curve.points)])
    drifts = np.maximum.accumulate(drifts)
    return float(np.interp(limit, drifts, scales)) if drifts[-1] >= limit else curve.collapse


def margin_row(
    house: Shaken, response: Response, site: Site, spec: EarthquakeSpec, records: RecordSet
) -> dict[str, Any]:
    intensity, curves = records.intensity(site.period), response.curves
    if math.isinf(s_ct := intensity * float(np.median([curve.collapse for curve in curves]))):
        raise InputError(
            f"house '{house.plan.house.name}' stands at {ida.LAST * SEARCH_G:g} g. Check its dead loads' units."
        )
    ductility = float(np.mean([each.ductility for each in response.pushes]))
    ssf, beta = p695.shape_factor(site.period, ductility, site.hazard), p695.total_uncertainty(ductility, spec.ratings)
    median = s_ct * p695.PAIRS_FACTOR * ssf
    cracking = intensity * float(np.median([_cracking_scale(c, house.plan.house.drift_limit) for c in curves]))
    fell = Counter(house.story_of_spring[curve.spring] for curve in curves if curve.spring is not None)
    story, count = min(fell.items(), key=lambda item: (-item[1], item[0]))
    return {
        "weight_lb": sum(weight.lb for weight in house.weights),
        "strength_lb": min(each.shear.max() for each in response.pushes),
        "period_s": house.model.periods[0],
        "intensity_period_s": site.period,
        "ductility": ductility,
        "s_ct_g": s_ct,
        "ssf": ssf,
        "median_g": median,
        "beta_total": beta,
        "cracking_g": cracking,
        "s_mt_g": site.s_mt,
        "acmr": median / site.s_mt,
        "mce_probability": NormalDist().cdf(math.log(site.s_mt / median) / beta),
        "weak_story": story,
        "weak_story_share": count / fell.total(),
        "annual_rate": site.curve.failure_rate(median, beta) if site.curve else None,
        "cracking_rate": site.curve.failure_rate(cracking, beta) if site.curve else None,
        "site": site.about,
    }


def risk_row(margin: dict[str, Any], years: int) -> dict[str, Any]:
    row = {"years": years, **{key: margin[key] for key in ("mce_probability", "weak_story", "s_ct_g")}}
    if margin["annual_rate"] is None:
        return row | {
            "note": "Ss and S1 give only the chance at the maximum considered earthquake. Give a `hazard` curve."
        }
    collapse, cracking = (-math.expm1(-years * margin[rate]) for rate in ("annual_rate", "cracking_rate"))
    beta = beta_of(collapse)
    return row | {"probability": collapse, "beta": beta, "cracking_probability": max(cracking, collapse)}


def detail_frames(house: Shaken, response: Response, site: Site, records: RecordSet) -> dict[str, pd.DataFrame]:
    weights = pd.DataFrame(
        {"story": w.floor, "item": w.item, "dead_psf": w.psf, "area_ft2": w.area, "weight_lb": w.lb}
        for w in house.weights
    )
    intensity, stories = records.intensity(site.period), house.story_of_spring
    frames = {
        "earthquake_weights": weights.groupby(["story", "item", "dead_psf"], sort=False).sum().reset_index(),
        "earthquake_records": pd.DataFrame(
            {"record": name, "s_t_g": intensity * c.collapse, "story": None if c.spring is None else stories[c.spring]}
            for name, c in zip(response.names, response.curves, strict=True)
        ).replace(np.inf, np.nan),
        "earthquake_pushover": pushover_frame(response.pushes),
    }
    if curve := site.curve:
        frames["earthquake_hazard"] = pd.DataFrame({"sa_g": curve.accelerations, "annual_rate": curve.rates})
    return frames
