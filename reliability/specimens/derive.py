"""A wall system from its tests, with the frames that show how it was reached."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...common.errors import InputError
from ...common.frames import Frames
from ...common.spec import repeated, validated
from ...common.units import IN_PER_FT
from ..walls.system import RackingTest, WallSystem
from . import factors
from .envelope import RETAINED, Envelope, envelopes, is_cyclic, properties
from .fits import fitted
from .misfit import rounded
from .nailed_wall import simulated_tests
from .readings import Trace, check_sizes, read_columns, read_test
from .regression import exponential, regress
from .spec import WallSpec

TESTS_FOR_SCATTER = 3


class Derived(NamedTuple):
    system: WallSystem
    frames: Frames
    warnings: list[str]


def _mean_curve(sides: list[Envelope], length: float) -> list[tuple[float, float]]:
    """At equal shares of each envelope's own peak, so that the mean curve peaks at the mean peak."""
    shares, peak = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0), np.mean([s.force.max() for s in sides])
    return [(rounded(np.mean([s.rising_to(share) for s in sides])), rounded(share * peak / length)) for share in shares]


def _rated(spec: WallSpec, mean: pd.Series, keys: dict[str, Any], warnings: list[str]) -> dict[str, pd.DataFrame]:
    """The wall's strength, and its R if it may have one."""
    capacity = mean.ultimate_drift_in / (spec.height * IN_PER_FT)
    reason = factors.unlike_wood(capacity, mean.design_ductility)
    strength = {"strength": rounded(mean.peak_lb), "length": spec.length}
    # Rigid panels and framing make a simulated wall too stiff, and so too ductile.
    ductility = min(mean.design_ductility, factors.WOOD_DUCTILITY if spec.nailing else factors.MOST_DUCTILITY)
    frames = {}
    if not reason:
        if ductility < mean.design_ductility:
            basis = "tested wood walls show" if spec.nailing else "the method has been used for"
            warnings.append(
                f"its design ductility is taken as {ductility:g}, which {basis}, and not {mean.design_ductility:.1f}."
            )
        test = RackingTest(**strength, ductility=rounded(ductility))
        keys |= {"test": test, "r": spec.r or factors.proposed_r(ductility)}
        routes = factors.by_uang(test, mean.structural_ductility) + factors.by_scaling(ductility)
        frames["wall_factors"] = pd.DataFrame(routes)
    elif spec.r:  # seismic lengths rest on the ductility, and not on R, so that must come down to match
        keys["test"] = RackingTest(**strength, ductility=rounded(min(ductility, factors.ductility_for(spec.r))))
        warnings.append(
            f"it does not behave like wood: {reason}. R = {spec.r:g} is yours, and its seismic table rests on that "
            f"alone, with a design ductility of {keys['test'].ductility:.1f}. Check it by a collapse analysis."
        )
    else:
        why = f"has no R, and does not count as seismic bracing, as it does not behave like wood: {reason}."
        keys |= {"test": RackingTest(**strength), "permitted": ("wind",), "description": f"It {why}"}
        warnings.append(f"it {why} If a code or a collapse analysis gives it an R, derive it again with `r`.")
    row = {"drift_capacity": capacity, "design_ductility": mean.design_ductility, "like_wood": not reason}
    return frames | {"wall_likeness": pd.DataFrame([row | {"r": keys["r"] or np.nan, "reason": reason}])}


def _from_tests(
    spec: WallSpec, traces: list[Trace], keys: dict[str, Any], warnings: list[str]
) -> dict[str, pd.DataFrame]:
    sides = {(trace.name, way): side for trace in traces for way, side in envelopes(trace).items()}
    rows = pd.DataFrame({"test": test, "direction": way} | properties(side) for (test, way), side in sides.items())
    # A push overstates what a cycled wall can do, so cyclic tests, where there are any, stand alone.
    counted = [trace.name for trace in traces if is_cyclic(trace)] or [trace.name for trace in traces]
    rows["counted"] = rows.test.isin(counted)
    by_test = rows[rows.counted].groupby("test").mean(numeric_only=True)
    mean = by_test.mean()
    warnings += [
        f"{test} never falls to 80% of its {way} peak, so its last drift stands for the ultimate."
        for (test, way), side in sides.items()
        if not side.falls_to(RETAINED)
    ]
    keys["pier_length"] = spec.length
    rated = _rated(spec, mean, keys, warnings)
    if not spec.points:
        keys["curve"] = _mean_curve([side for (name, _), side in sides.items() if name in counted], spec.length)
        if spec.scatter is not None or len(by_test) >= TESTS_FOR_SCATTER:
            keys["scatter"] = rounded(by_test.peak_lb.std() / mean.peak_lb) if spec.scatter is None else spec.scatter
        else:
            warnings.append(
                "its curve has no scatter, which understates failures. Give `scatter`, points or three tests."
            )
    return (
        {
            "wall_tests": rows,
            "wall_envelopes": pd.concat(
                pd.DataFrame({"test": name, "direction": way, "drift_in": side.drift, "force_lb": side.force})
                for (name, way), side in sides.items()
            ),
        }
        | rated
        | fitted(spec, traces, mean.to_dict(), keys, warnings)
    )


def _from_points(spec: WallSpec, keys: dict[str, Any], warnings: list[str]) -> dict[str, pd.DataFrame]:
    traces = [read_columns(Path(name), spec, warnings) for name in spec.points or ()]
    for name, trace in zip(spec.points or (), traces, strict=True):
        check_sizes(Path(name), trace, spec)
    drift, force = np.abs(np.concatenate([(trace.drift, trace.force) for trace in traces], axis=1))
    drift, shear = drift[drift > 0], force[drift > 0] / spec.length
    keys["exponential"] = curve = regress(drift, shear)
    strength = float(exponential(np.array(curve.peak_drift), curve.b1, curve.b2)) * spec.length
    keys.setdefault("test", RackingTest(strength=rounded(strength), length=spec.length))
    (a, b), (_, d) = curve.covariance
    row = {"b1_plf": curve.b1, "b2": curve.b2, "b1_error_plf": a**0.5, "b2_error": d**0.5, "points": len(drift)}
    return {
        "wall_points": pd.DataFrame({"drift_in": drift, "shear_plf": shear}),
        "wall_regressions": pd.DataFrame([row | {"correlation": b / max((a * d) ** 0.5, 1e-300)}]),
    }


def derive(spec: WallSpec) -> Derived:
    """The spec's paths must be whole."""
    warnings: list[str] = []
    sources = [Path(name).name for name in (*(spec.tests or ()), *(spec.points or ()))]
    try:
        if twice := repeated(sources):
            raise InputError(f"two files are named '{twice}'. List each test once, under its own name.")
        if nailing := spec.nailing:
            traces = simulated_tests(nailing, spec.length, spec.height)
            sources.append(f"a simulated test of {nailing.nail or 'given'} nails at {nailing.spacing:.3g} in")
        else:
            traces = [read_test(Path(name), spec, warnings) for name in spec.tests or ()]
        keys: dict[str, Any] = {"source": f"Derived from {', '.join(sources)}.", "weight": spec.weight, "r": spec.r}
        frames = _from_tests(spec, traces, keys, warnings) if traces else {}
        frames |= _from_points(spec, keys, warnings) if spec.points else {}
        system = validated(WallSystem, keys, "")
    except InputError as error:
        raise InputError(f"wall '{spec.name}': {error}") from None
    frames = {view: frame.assign(system=spec.name) for view, frame in frames.items()}
    return Derived(system, frames, [f"wall '{spec.name}': {warning}" for warning in warnings])
