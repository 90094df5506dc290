"""From a table's spec to the table."""

from collections.abc import Callable
from types import ModuleType
from typing import Any

from ...common.errors import InputError
from ..walls.catalogue import look_up
from .check import check_inputs, check_table
from .collapse import collapse_table
from .earth_block import earth_block_table
from .irc import irc_table
from .nailing import nailing_table
from .pressure import pressure_table
from .seismic import seismic_table
from .shear import shear_table
from .specs import AnyTable, LeastTable, LineModel, Population
from .table import Sources, Table
from .wind import wind_table

Builder = Callable[[Any, Sources], Table]
BUILDERS: dict[str, Builder] = {
    "wind": wind_table,
    "seismic": seismic_table,
    "irc": irc_table,
    "shear": shear_table,
    "nailing": nailing_table,
    "pressure": pressure_table,
    "check": check_table,
    "collapse": collapse_table,
    "earth-block": earth_block_table,
}


def _calibration(spec: AnyTable) -> ModuleType:
    from ..calibration import seismic, wind  # loads numba

    return wind if spec.kind == "calibrated" else seismic


def _simulating(kind: str) -> Builder:
    from ..calibration.least import least_table  # loads numba
    from ..calibration.target import reliability_table, target_table

    builders: dict[str, Builder] = {"target": target_table, "reliability": reliability_table, "least": least_table}
    return builders[kind]


def build_table(spec: AnyTable, sources: Sources) -> Table:
    if isinstance(spec, Population):
        return _calibration(spec).calibrated_table(spec, sources)
    if spec.simulates:
        return _simulating(spec.kind)(spec, sources)
    return BUILDERS[spec.kind](spec, sources)


def _check_bare_frames(spec: LeastTable, sources: Sources) -> None:
    for house in (case.house for case in sources.cases if not case.house.as_built):
        cure = "Give its walls a `method`, to make it a house as built"
        if house.blocks:
            raise InputError(f"the least table takes no bare frame with blocks, as house '{house.name}' is. {cure}.")
        if spec.limit_state == "collapse":
            raise InputError(
                f"house '{house.name}' is a bare frame, which has no limit state of collapse. "
                f'{cure}, or choose "drift" or "strength".'
            )


def check_table_spec(spec: AnyTable, sources: Sources) -> None:
    """Refuse a bad table before any work, by building as much of it as needs no results."""
    if spec.kind == "least":
        _check_bare_frames(spec, sources)
    if spec.kind == "check":
        check_inputs(spec, sources)
    elif isinstance(spec, Population):
        _calibration(spec).check_inputs(spec, sources)
    elif spec.source_run is None:
        build_table(spec, sources)
    elif isinstance(spec, LineModel):
        for name in spec.systems:
            if look_up(sources.catalogue, name).peak is None:
                raise InputError(f"system '{name}' has no load-drift curve to simulate. Give it a `curve`.")
            if spec.kind == "reliability" and not sources.catalogue[name].irc_method:
                raise InputError(f"the IRC prints no lengths for '{name}'. Choose gb, wsp or cs-wsp.")
    elif spec.kind == "wind":
        build_table(spec.model_copy(update={"from_run": None}), sources)
