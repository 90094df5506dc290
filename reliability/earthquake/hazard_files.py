"""Reading hazard curves: a response of the USGS's services, or a user's table."""

import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.sheets import Column, Source, TableOptions, unit_in, words
from ...common.units import G_PER_UNIT
from ..seismic.lateral_forces import SiteClass
from .curve import HazardCurve
from .spec import EarthquakeSpec

SHORT_PERIOD_S, USABLE_PERIODS_S = 0.2, (0.1, 1.0)
# m/s, from ASCE 7-10 Table 20.3-1
CLASS_FROM_VS30: dict[SiteClass, float] = {"A": 1500.0, "B": 760.0, "C": 360.0, "D": 180.0, "E": 0.0}
FEWEST_POINTS = 3
LAYOUT = "It needs a column sa_g, and one of annual_rate or return_period_years; for several periods, period_s too."


class HazardFile(NamedTuple):
    curves: list[HazardCurve]  # by rising period
    site_class: SiteClass
    ground: str  # in words
    warnings: list[str]


def _curve(path: Path, period: float, accelerations: Sequence[float], rates: Sequence[float]) -> HazardCurve:
    points = pd.DataFrame({"g": accelerations, "rate": rates}, dtype=float).sort_values("g")
    if (
        (points.g <= 0).any()
        or (points.rate < 0).any()
        or points.g.duplicated().any()
        or (points.rate.diff() > 0).any()
    ):
        raise InputError(f"{path}: at {period:g} s the rate must fall as the acceleration rises. Check the columns.")
    points = points[points.rate > 0].drop_duplicates("rate", keep="last")
    if len(points) < FEWEST_POINTS:
        raise InputError(f"{path}: the curve at {period:g} s has {len(points)} points. Give {FEWEST_POINTS} or more.")
    if points.g.max() > 30 or points.rate.min() > 0.01:
        raise InputError(f"{path}: at {period:g} s the curve is not in g and events a year, or stops short. Check it.")
    return HazardCurve(period, points.g.to_numpy(), points.rate.to_numpy())


def _value(field: Any) -> Any:
    return field.get("value") if isinstance(field, dict) else field


def _usgs_curves(response: Any) -> Iterator[tuple[str, Any, Any]]:
    """Each intensity measure's name, accelerations and total rates, in the layout of any of the services."""
    for entry in response.get("hazardCurves", ()) if isinstance(response, dict) else response:
        about = entry.get("metadata", entry)
        (data,) = [d for d in entry["data"] if d.get("component", "Total") == "Total"]
        values = data.get("values", data)
        xs = values.get("xs") or about.get("xvals") or about["xvalues"]
        yield _value(about["imt"]), xs, values.get("ys") or values.get("yvals") or values["yvalues"]


def _from_usgs(path: Path, text: str) -> tuple[list[HazardCurve], float | None]:
    try:
        document = json.loads(text)
        response, curves = document["response"], []
        for name, xs, ys in _usgs_curves(response):
            if period := re.fullmatch(r"SA(\d+)P(\d+)", name):
                xs = np.exp(xs) if min(xs) < 0 else xs  # one service gives logarithms
                curves.append(_curve(path, float(f"{period[1]}.{period[2]}"), xs, ys))
        vs30 = _value(
            (document.get("request", {}) if isinstance(response, dict) else response[0]["metadata"]).get("vs30")
        )
        return curves, None if vs30 is None else float(vs30)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, IndexError):
        raise InputError(
            f"{path}: is not a whole USGS hazard-curve response for one site. Download it again."
        ) from None


def _role(name: str) -> str | None:
    own = set(words(name))
    if "return" in own:
        return "return period"
    if own & {"rate", "frequency", "afe", "mafe", "lambda"} or {"annual", "exceedance"} <= own:
        return "annual probability" if "probability" in own else "rate"
    if own & {"annual"} and own & {"probability"}:
        return "annual probability"
    if own & {"sa", "acceleration", "spectral"} or own in ({"g"}, {"ground", "motion", "g"}):
        return "acceleration"
    return "period" if "period" in own else None


def _period_in(name: str) -> float | None:
    found = re.search(r"(\d+(?:[.,]\d+)?) ?s(?:ec\w*)?\b", name)
    return float(found[1].replace(",", ".")) if found else None


def _filled(column: Column, spec: EarthquakeSpec) -> pd.Series:
    values = column.numbers(spec.decimal)
    column.refuse(values.isna(), "is blank. Fill it, or remove the row.")
    return values


def _from_table(source: Source, spec: EarthquakeSpec) -> list[HazardCurve]:
    def key(header: list[str]) -> int | None:
        roles = list(map(_role, header))
        return roles.index("acceleration") if "acceleration" in roles else None

    if (sheet := source.find_sheet(key)) is None:
        raise InputError(f"{source.path}: holds no hazard curve of spectral acceleration. {LAYOUT}")
    roles = list(map(_role, sheet.header))
    hazards = [role for role in ("rate", "return period", "annual probability") if role in roles]
    if (
        not hazards
        or any(roles.count(role) > 1 for role in filter(None, roles))
        or "pga" in words(" ".join(sheet.header))
    ):
        raise InputError(f"{source.path}: its columns are {', '.join(sheet.header)}. {LAYOUT}")
    wanted = ["acceleration", hazards[0], *["period"] * ("period" in roles)]
    shaking, hazard, *periods = sheet.columns([roles.index(role) for role in wanted])
    values = _filled(hazard, spec) * (unit_in(hazard.name, {"%": 0.01}) or 1.0)
    hazard.refuse((values <= 0) if hazards[0] == "return period" else (values < 0), "should be above 0.")
    hazard.refuse((values >= 1) & (hazards[0] == "annual probability"), "is no probability under 1.")
    rates = 1 / values if hazards[0] == "return period" else values if hazards[0] == "rate" else -np.log1p(-values)
    factor = unit_in(re.sub(r"[(\[][\d., ]+s\w*[)\]]", "", shaking.name), G_PER_UNIT)
    if factor is None:
        raise InputError(f"{source.path}: the column '{shaking.name}' has no unit. Name it sa_g, if it is in g.")
    stated = _period_in(shaking.name) or spec.hazard_period
    if not (periods or stated):
        source.warnings.append(f"{source.path} names no period, so it is taken as that of 0.2 s. Give `hazard_period`.")
    rows = pd.DataFrame({"g": factor * _filled(shaking, spec), "rate": rates})
    rows["period"] = _filled(periods[0], spec) if periods else stated or SHORT_PERIOD_S
    return [_curve(source.path, period, own.g, own.rate) for period, own in rows.groupby("period")]


def read_hazard(spec: EarthquakeSpec) -> HazardFile:
    source = Source(Path(str(spec.hazard)), TableOptions(sheet=spec.sheet))
    is_json = source.text.lstrip().startswith(("{", "["))
    curves, vs30 = _from_usgs(source.path, source.text) if is_json else (_from_table(source, spec), None)
    curves = sorted(
        (c for c in curves if USABLE_PERIODS_S[0] <= c.period <= USABLE_PERIODS_S[1]), key=lambda c: c.period
    )
    if not curves:
        raise InputError(
            f"{source.path}: has no curve of spectral acceleration from 0.1 to 1 s. A house needs one near 0.2 s."
        )
    if spec.hazard_period and (periods := [curve.period for curve in curves]) != [spec.hazard_period]:
        listed = ", ".join(f"{period:g}" for period in periods)
        source.warnings.append(f"{source.path} says that it is for {listed} s, so `hazard_period` is not used.")
    if vs30 is not None:
        site_class = next(name for name, least in CLASS_FROM_VS30.items() if vs30 >= least)
        if spec.hazard_site_class not in (None, site_class):
            raise InputError(
                f"{source.path}: is for {vs30:g} m/s, site class {site_class}. Remove `hazard_site_class`."
            )
        ground = (
            f"the B/C boundary, {vs30:g} m/s"
            if vs30 == CLASS_FROM_VS30["B"]
            else f"{vs30:g} m/s, site class {site_class}"
        )
        return HazardFile(curves, site_class, ground, source.warnings)
    if spec.hazard_site_class:
        return HazardFile(curves, spec.hazard_site_class, f"site class {spec.hazard_site_class}", source.warnings)
    return HazardFile(curves, "B", "rock (assumed: give `hazard_site_class`)", source.warnings)
