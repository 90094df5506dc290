"""Both hysteresis models fitted to a wall's tests: their errors, the better one, and the one that the system takes."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ...common.errors import InputError
from ..walls.hysteresis import Saws
from .envelope import is_cyclic
from .misfit import JUDGED, TOLERANCE, Hysteresis, Target, misses, modelled, thinned
from .pinching4_fit import fit_pinching4
from .readings import Trace
from .saws_fit import fit_saws
from .spec import MODELS, WallSpec

POOR_FORCE_FIT = 0.1
VIEWS = {"saws": "wall_fits", "pinching4": "wall_pinching4_fits"}
FORCE_COLUMNS = {"saws": "fitted_lb", "pinching4": "pinching4_lb"}


def _parameters(fit: Hysteresis) -> dict[str, float]:
    if isinstance(fit, Saws):
        with_units = {"k0": "k0_pli", "f0": "f0_lb", "fi": "fi_lb", "du": "du_in"}
        return {with_units.get(key, key): value for key, value in fit}
    row: dict[str, float] = {}
    for number, (drift, force) in enumerate(fit.envelope, 1):
        row |= {f"d{number}_in": drift, f"f{number}_lb": force}
    row |= {"r_disp": fit.r_disp[0], "r_force": fit.r_force[0], "u_force": fit.u_force[0]}
    return row | {"gamma_k1": fit.gamma_k[0], "gamma_d1": fit.gamma_d[0], "gamma_d2": fit.gamma_d[1]}


def _warning(model: str, test: str, errors: Mapping[str, float], used: bool) -> str | None:
    found = [f"{JUDGED[name]} by {errors[name]:+.0%}" for name in misses(errors)]
    if errors["force_error"] > POOR_FORCE_FIT:
        found.append(f"the readings by {errors['force_error']:.0%}")
    cure = "Look at the report before a collapse analysis." if used else "The system does not use that fit."
    opening = f"{MODELS[model]} misses {test} by more than {TOLERANCE:.0%}"
    return f"{opening}: {', '.join(found)}. {cure}" if found else None


def fitted(
    spec: WallSpec, traces: list[Trace], scale: Mapping[str, float], keys: dict[str, Any], warnings: list[str]
) -> dict[str, pd.DataFrame]:
    """`scale` holds the envelope's properties. The hysteresis that the system takes goes into `keys`."""
    readings = [
        pd.DataFrame({"test": t.name, "step": range(len(t.drift)), "drift_in": t.drift, "force_lb": t.force})
        for t in map(thinned, traces)
    ]
    targets = [Target.of(trace) for trace in traces]
    if not (cyclic := [target for target in targets if is_cyclic(target.trace)]):
        if spec.hysteresis:
            raise InputError("a hysteresis needs a cyclic test. Add one, or remove `hysteresis`.")
        warnings.append("with no cyclic test it has no hysteresis, and so no collapse analysis.")
        return {"wall_traces": pd.concat(readings)}
    saws, is_settled = fit_saws(cyclic, scale)
    fits: dict[str, Hysteresis] = {"saws": saws, "pinching4": fit_pinching4(cyclic)}
    errors = {model: {t.trace.name: t.errors(fit) for t in targets} for model, fit in fits.items()}

    def rank(model: str) -> tuple[int, float]:
        counted = [errors[model][target.trace.name] for target in cyclic]
        return sum(len(misses(each)) for each in counted), sum(each["misfit"] ** 2 for each in counted)

    better = min(fits, key=rank)
    used = spec.hysteresis or ("saws" if is_settled else better)
    keys[used], frames = fits[used], {}
    for model, fit in fits.items():
        standing = {"better": model == better, "used": model == used} | _parameters(fit)
        frames[VIEWS[model]] = pd.DataFrame({"test": test} | each | standing for test, each in errors[model].items())
        for target, frame in zip(targets, readings, strict=True):
            frame[FORCE_COLUMNS[model]] = modelled(fit, target.trace.drift)
        names = [target.trace.name for target in cyclic]
        warnings += filter(None, (_warning(model, name, errors[model][name], model == used) for name in names))
    return frames | {"wall_traces": pd.concat(readings)}
