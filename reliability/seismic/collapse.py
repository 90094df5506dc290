"""The collapse evaluation of archetypes and their groups, as the frames that a run records."""

from collections.abc import Callable, Sequence
from functools import partial
from statistics import NormalDist

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.frames import Frames
from ...common.threads import in_order
from . import ida, p695
from .archetype import CollapseSpec
from .design import Design
from .model import build_model
from .pushover import push, pushover_frame
from .records import RecordSet

TRIAL_RS = tuple(float(r) for r in np.arange(1.0, 8.25, 0.25))


def _margins(design: Design, spec: CollapseSpec, ductility: float, s_ct: float) -> dict[str, float | bool]:
    hazard = design.archetype.hazard
    s_mt = hazard.maximum_considered(design.period)
    ssf, beta = p695.shape_factor(design.period, ductility, hazard), p695.total_uncertainty(ductility, spec.ratings)
    cmr = s_ct / s_mt * (p695.PAIRS_FACTOR if design.house else 1.0)
    acmr_10, acmr_20 = (p695.acceptable_margin(beta, p) for p in (p695.GROUP_PROBABILITY, p695.ARCHETYPE_PROBABILITY))
    coefficient = design.base_shear / sum(design.archetype.floor_weights)
    return {
        "ductility": ductility,
        "s_mt_g": s_mt,
        "s_ct_g": s_ct,
        "cmr": cmr,
        "ssf": ssf,
        "acmr": cmr * ssf,
        "beta_total": beta,
        "acmr_10": acmr_10,
        "acmr_20": acmr_20,
        "passes": cmr * ssf >= acmr_20,
        "collapse_probability": NormalDist().cdf(-np.log(cmr * ssf) / beta),
        "r_atc84": s_mt / 1.5 / coefficient * cmr * ssf / acmr_10,
    }


def analyse(design: Design, spec: CollapseSpec, records: RecordSet, threads: int | None = None) -> Frames:
    archetype, model = design.archetype, build_model(design)
    pushes = [
        push(model, axis, design.period, spec.drift_limit, f"archetype '{archetype.name}'")
        for axis in range(model.directions)
    ]
    motions, intensity = ida.motions(records, model.directions), records.intensity(design.period)
    design_scale = archetype.hazard.maximum_considered(design.period) / intensity
    trace = partial(ida.trace, model, design_scale=design_scale, limit=spec.drift_limit)
    try:
        curves = list(in_order(trace, motions, threads))
        if np.isinf(s_ct := intensity * float(np.median([curve.collapse for curve in curves]))):
            raise InputError(f"it stands at {ida.LAST:g} times the design shaking. Check its weights' units.")
    except InputError as error:
        raise InputError(f"archetype '{archetype.name}': {error}") from None
    strength = float(np.mean([p.shear.max() for p in pushes]))
    row = {
        "performance_group": archetype.group,
        "sdc": archetype.sdc or archetype.hazard.category,
        "stories": len(archetype.floor_weights),
        "r": design.r,
        "period_s": model.periods[0],
        "code_period_s": design.period,
        "base_shear_lb": design.base_shear,
        "strength_lb": strength,
        "overstrength": strength / design.base_shear,
    } | _margins(design, spec, float(np.mean([p.ductility for p in pushes])), s_ct)
    shares = model.mass_shares
    frames = {
        "collapse_margins": pd.DataFrame([row]),
        "archetype_piers": pd.DataFrame(
            {"story": p.story, "wall": p.wall and p.wall.name, "system": p.system, "piers": p.number}
            | {"floor_force_lb": design.floor_forces[p.story - 1], "story_shear_lb": design.story_shears[p.story - 1]}
            for p in design.piers
        ),
        "modes": pd.DataFrame(
            {"mode": range(1, len(shares) + 1), "period_s": model.periods}
            | {f"mass_share_{axis}": share for axis, share in zip("xy", shares.T, strict=False)}
        ),
        "pushover": pushover_frame(pushes),
        "ida": pd.DataFrame(
            [(m.name, intensity * at, drift) for m, c in zip(motions, curves, strict=True) for at, drift in c.points],
            columns=["record", "s_t_g", "drift_ratio"],
        ),
        "collapse_intensities": pd.DataFrame(
            {"record": m.name, "scale": c.collapse, "s_t_g": intensity * c.collapse}
            for m, c in zip(motions, curves, strict=True)
        ).replace(np.inf, np.nan),
    }
    return {view: frame.assign(archetype=archetype.name) for view, frame in frames.items()}


def judge_group(margins: pd.DataFrame) -> dict[str, float | bool | None]:
    mean = margins[["overstrength", "acmr", "acmr_10", "r_atc84"]].mean()
    return {
        **mean.to_dict(),
        "archetypes": len(margins),
        "passes": bool(mean.acmr >= mean.acmr_10 and margins.passes.all()),
        "overstrength_factor": p695.overstrength_factor(mean.overstrength),
        "deflection_factor": margins.r.max(),  # R over a damping coefficient of 1 (section 7.7)
    }


def search_r(margins_at: Callable[[float], pd.DataFrame], trials: Sequence[float] = TRIAL_RS) -> pd.DataFrame:
    """Bisects for the largest R that passes, and gives every R that it tried."""
    rows, passing, failing = [], -1, len(trials)
    while failing - passing > 1:
        middle = (passing + failing) // 2
        rows.append({"r": trials[middle]} | judge_group(margins_at(trials[middle])))
        passing, failing = (middle, failing) if rows[-1]["passes"] else (passing, middle)
    return pd.DataFrame(rows)[["r", "acmr", "acmr_10", "passes"]].sort_values("r")
