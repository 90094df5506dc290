"""Drift and force from a test rig's file, in inches and lb."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...common.choices import chosen
from ...common.errors import InputError, suggest
from ...common.frames import Array
from ...common.sheets import Source, TableOptions, unit_in, words
from ...common.units import IN_PER_FT, KN_PER_LB, M_PER_FT, MM_PER_IN, UNIT_SHEAR
from .spec import WallSpec

NAMES = {
    "drift": (
        "disp",
        "drift",
        "defl",
        "deform",
        "delta",
        "stroke",
        "lvdt",
        "position",
        "δ",
        "deplace",
        "desplaz",
        "weg",
    ),
    "force": ("force", "load", "shear", "kraft", "fuerza", "carga"),
}
SYMBOLS = {"drift": {"d", "u"}, "force": {"f", "p", "v"}}
FEWEST_ROWS, LARGEST_DRIFT_RATIO = 5, 0.25


class Trace(NamedTuple):
    name: str
    drift: Array
    force: Array


def _factors(spec: WallSpec) -> dict[str, dict[str, float]]:
    height, kn = spec.height * IN_PER_FT, 1 / KN_PER_LB
    drift = {"in": 1.0, "inch": 1.0, "inches": 1.0, "ft": IN_PER_FT, "%": height / 100, "rad": height}
    drift |= {"mm": 1 / MM_PER_IN, "cm": 10 / MM_PER_IN, "m": 1000 / MM_PER_IN}
    force = {
        "lb": 1.0,
        "lbs": 1.0,
        "lbf": 1.0,
        "kip": 1e3,
        "kips": 1e3,
        "kN": kn,
        "N": kn / 1e3,
        "kgf": kn * 9.80665e-3,
    }
    along = {"plf": 1.0, "lb/ft": 1.0, "lbs/ft": 1.0, "kip/ft": 1e3, "klf": 1e3, "kN/m": kn * M_PER_FT}
    return {"drift": drift, "force": force | {unit: factor * spec.length for unit, factor in along.items()}}


def _candidates(header: list[str], role: str, wanted: str | None) -> list[int]:
    if wanted:
        exact = [i for i, name in enumerate(header) if words(name) == words(wanted)]
        return exact or [i for i, name in enumerate(header) if words(name)[: len(words(wanted))] == words(wanted)]
    named = [i for i, name in enumerate(header) if any(word.startswith(NAMES[role]) for word in words(name))]
    if role == "force":  # "shear deformation" is no force
        named = [i for i in named if i not in _candidates(header, "drift", None)]
    return named or [i for i, name in enumerate(header) if SYMBOLS[role] & set(words(name)[:1])]


def _factor(path: Path, name: str, role: str, given: str | None, factors: Mapping[str, Mapping[str, float]]) -> float:
    if given and (given := chosen(given, factors[role])) not in factors[role]:
        raise InputError(f"unknown {role} unit '{given}'. {suggest(given, factors[role])}")
    own, other = (unit_in(name, factors[key]) for key in (role, "force" if role == "drift" else "drift"))
    if other and not own:
        raise InputError(f"{path}: '{name}' has the wrong kind of unit for a {role}. The columns look swapped.")
    if own and given and own != factors[role][given]:
        raise InputError(f"{path}: '{name}' is not in {given}. Correct the header, or leave out --{role}-unit.")
    if not (factor := own or factors[role].get(given or "")):
        raise InputError(f"{path}: '{name}' has no unit that we know. Put one in the header, or give --{role}-unit.")
    return factor


def read_columns(path: Path, spec: WallSpec, warnings: list[str]) -> Trace:
    wanted = {"drift": spec.drift_column, "force": spec.force_column}
    given = {"drift": spec.drift_unit, "force": spec.force_unit}

    def key(header: list[str]) -> int | None:
        drift, force = (_candidates(header, role, wanted[role]) for role in wanted)
        return drift[0] if drift and force and len({*drift, *force}) > 1 else None

    source = Source(path, TableOptions(decimal=spec.decimal, encoding=spec.encoding, sheet=spec.sheet))
    if not (sheet := source.find_sheet(key)):
        raise InputError(
            f"{path}: has no columns of displacement and force. Head them such as 'displacement (mm)' and "
            "'force (kN)', or name them with --drift-column and --force-column."
        )
    indices, factors = [], []
    for role in wanted:
        if len(found := _candidates(sheet.header, role, wanted[role])) > 1:
            names = ", ".join(f"'{sheet.header[i]}'" for i in found)
            raise InputError(f"{path}: any of {names} could be the {role}. Choose with --{role}-column.")
        indices += found
        factors.append(_factor(path, sheet.header[found[0]], role, given[role], _factors(spec)))
    columns = sheet.columns(indices)
    drift, force = (column.numbers(spec.decimal) * factor for column, factor in zip(columns, factors, strict=True))
    whole = drift.notna() & force.notna()
    if whole.sum() < FEWEST_ROWS:
        raise InputError(f"{path}: has {whole.sum()} rows with both values. A curve needs {FEWEST_ROWS} or more.")
    if not whole.all():
        warnings.append(f"{path}: {(~whole).sum()} rows lack a value and were left out, from line {whole.idxmin()}.")
    jump, gap = (force - (force.shift() + force.shift(-1)) / 2).abs(), (force.shift() - force.shift(-1)).abs()
    onward = drift.diff() * drift.diff(-1) <= 0
    spikes = onward & (jump > 10 * gap) & (jump > 0.5 * force.abs().quantile(0.99)) & (len(force) > 200)
    columns[1].refuse(spikes, "is a spike among its neighbours. Correct it, or empty the cell.")
    warnings += source.warnings
    return Trace(path.name, drift[whole].to_numpy(copy=True), force[whole].to_numpy(copy=True))


def check_sizes(path: Path, trace: Trace, spec: WallSpec) -> None:
    ratio, shear = np.abs(trace.drift).max() / (spec.height * IN_PER_FT), np.abs(trace.force).max() / spec.length
    if not (1e-3 <= ratio <= LARGEST_DRIFT_RATIO and 10 <= shear <= 50_000):
        raise InputError(
            f"{path}: reaches a drift of {ratio:.2%} of the height and {shear:,.1f} plf "
            f"({UNIT_SHEAR.show(shear, 'si', '.3g')}), which no wall does. "
            "The columns may be swapped, or a unit wrong."
        )


def read_test(path: Path, spec: WallSpec, warnings: list[str]) -> Trace:
    """A monotonic or cyclic history, from zero, with the force positive where it pushes the drift on."""
    name, drift, force = read_columns(path, spec, warnings)
    if abs(force[0]) < 0.05 * np.abs(force).max() and abs(drift[0]) > 0.02 * np.ptp(drift):
        warnings.append(f"{path}: the displacement starts at {drift[0]:.3g} in under no load, which was taken as zero.")
        drift = drift - drift[0]
    if drift @ force < 0:
        warnings.append(f"{path}: the force has the opposite sign to the displacement, and was turned over.")
        force = -force
    check_sizes(path, trace := Trace(name, drift, force), spec)
    if np.trapezoid(force, drift) - (force[-1] * drift[-1] - force[0] * drift[0]) / 2 < 0:
        raise InputError(f"{path}: the wall would give out energy, so the columns look swapped, or the rows reversed.")
    return trace
