"""The check of a whole house, as the frames that a run records."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ...common.errors import InputError, suggest
from ..walls.diaphragms import rigid_bodies
from ..walls.house import House, bare_house_named
from .block_wall import BlockWall, block_wall
from .checks import PER_UNIT, PHI_FLEXURE, Check, checks, governing, least_steel
from .demands import Demand, demands, seismic
from .section import Response, lumped_plasticity
from .spec import EarthBlock


def block_walls(spec: EarthBlock, houses: Sequence[House]) -> tuple[House, list[BlockWall]]:
    """Refuses what the manual excludes."""
    try:
        house, category = bare_house_named(houses, spec.house), spec.site.hazard.category
        if max(house.stories) > 1:
            rule = f"allows no second story in design category {category}" if category >= "C" else "designs one story"
            raise InputError(f"Kennedy's manual {rule}. Give the house one story.")
        names = [wall.name for wall in house.walls]
        if unknown := [name for name in spec.walls if name not in names]:
            raise InputError(f"the house has no wall '{unknown[0]}'. {suggest(unknown[0], names)}")
        walls = [block_wall(wall, spec, house) for wall in house.walls]
        for diaphragm in spec.diaphragms:
            rigid_bodies(house.walls, house.box(1), diaphragm)
    except InputError as error:
        raise InputError(f"earth_block '{spec.house}': {error}") from None
    return house, walls


def _check_row(check: Check) -> dict[str, Any]:
    sizes = {"demand": check.demand / PER_UNIT[check.unit], "capacity": check.capacity / PER_UNIT[check.unit]}
    return {
        "check_name": check.name,
        "clause": check.clause,
        "unit": check.unit,
        "ratio": check.ratio,
        "passes": check.passes,
    } | sizes


def _steel(wall: BlockWall | None, prefix: str = "") -> dict[str, float]:
    if wall is None:
        return {}
    steel = {"bars": wall.bars, "bar_mm": wall.details.bar, "horizontal_spacing_mm": wall.details.horizontal_spacing}
    return {prefix + key: value for key, value in steel.items()}


def _curves(wall: BlockWall, demand: Demand, responses: list[Response]) -> list[pd.DataFrame]:
    _, axial, shaken = zip(*demand.combinations(wall.spec.site.hazard.sds), strict=True)
    curves: list[tuple[str, Any, Any, Any]] = [
        ("loads", pd.Series(axial), pd.Series(shaken) * demand.shear * wall.height, None)
    ]
    for way, side, response in zip((1, -1), wall.section.both_ways, responses, strict=True):
        forces, moments = side.interaction()
        curves.append(("interaction", PHI_FLEXURE * forces[::way], way * PHI_FLEXURE * moments[::way], None))
        curves.append(("response", 0.0, way * response.moment, way * 1000 * response.curvature))
    return [
        pd.DataFrame({"curve": name, "axial_kn": force / 1e3, "moment_knm": moment / 1e6, "curvature": curvature})
        for name, force, moment, curvature in curves
    ]


def check_house(spec: EarthBlock, houses: Sequence[House]) -> dict[str, pd.DataFrame]:
    house, walls = block_walls(spec, houses)
    loads, rows, every, curves = seismic(spec, house, walls), [], [], []
    for wall, demand in zip(walls, demands(spec, house, walls, loads), strict=True):
        found, name = checks(wall, demand), {"wall": wall.plan.name}
        responses = [side.response() for side in wall.section.both_ways]
        factors = [
            lumped_plasticity(r.yield_curvature, r.curvature[-1], r.overstrength, wall.height, wall.length)
            for r in responses
        ]
        forces = {"plate": demand.plate, "flexible": demand.flexible, "shear": demand.shear, "dead": demand.dead}
        rows.append(
            name
            | {f"{key}_kn": force / 1e3 for key, force in (forces | {"overturning": demand.overturning}).items()}
            | {"stiffness_kn_mm": wall.stiffness() / 1e3, "r": min(factors, key=lambda f: f.r).r}
            | {"cd": min(factors, key=lambda f: f.r).cd}
            | _check_row(governing(found))
            | _steel(wall)
            | _steel(least_steel(wall, demand), "least_")
        )
        every += [name | _check_row(check) for check in found]
        curves.append(pd.concat(_curves(wall, demand, responses)).assign(**name, step=lambda frame: range(len(frame))))
    hazard = spec.site.hazard
    about = {"sdc": hazard.category, "sds_g": hazard.sds, "r": spec.r, "cd": spec.cd, "cs": loads.coefficient}
    about |= {"weight_kn": loads.weight / 1e3, "base_shear_kn": loads.base_shear / 1e3}
    about |= {"overturning_knm": loads.overturning / 1e6, "passes": all(row["passes"] for row in rows)}
    frames = {
        "houses": pd.DataFrame([about]),
        "walls": pd.DataFrame(rows),
        "checks": pd.DataFrame(every),
        "curves": pd.concat(curves),
    }
    return {f"earth_block_{view}": frame.assign(house=house.name) for view, frame in frames.items()}
