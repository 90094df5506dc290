"""The one catalogue of wall systems that every analysis draws on."""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Annotated

import pandas as pd

from ...common.errors import InputError, suggest
from ...common.spec import Name, Spec, read_toml, validated
from ...common.units import UnitSystem
from ..published import published
from .allowables import seismic_allowable, wind_allowable
from .built_in_curves import apa_curves, strawbale_curves
from .hysteresis import Pinching4, Saws
from .layers import Layer, built_in_layers
from .like import may_be_like
from .system import WallSystem

Catalogue = Mapping[str, WallSystem]

APA_WIND_FACTOR = 1.4  # 2006 IBC section 2306.4.1


@cache
def built_in() -> Catalogue:
    path = Path(__file__).with_name("catalogue.toml")
    entries: dict[str, dict[str, object]] = {}
    for name, entry in read_toml(path)["systems"].items():
        entries[name] = entries.get(entry.pop("like", None), {}) | entry
    entries |= strawbale_curves(entries) | apa_curves(dict(_apa_entries()))
    return validated(SystemsFile, {"systems": entries}, str(path)).systems


OwnSystem = Annotated[WallSystem, may_be_like("wall system", built_in)]
OwnLayer = Annotated[Layer, may_be_like("layer", built_in_layers)]


class SystemsFile(Spec):
    units: UnitSystem = "us"
    systems: dict[Name, OwnSystem] = {}
    layers: dict[Name, OwnLayer] = {}


def read_systems(path: Path) -> SystemsFile:
    """A file that a study includes. It has its own units."""
    data = read_toml(path)
    found = validated(SystemsFile, data, str(path), data.get("units"))
    if not (found.systems or found.layers):
        raise InputError(f"{path}: has no [systems] and no [layers] to include.")
    return found


def _apa_entries() -> Iterator[tuple[str, dict[str, object]]]:
    for p in apa_panels().itertuples():
        yield (
            f"apa-{p.grade}-{p.thickness_in}-{p.nail}-{p.nail_spacing_in}in",
            {
                "description": f"APA {p.grade}, {p.panel} nails at {p.nail_spacing_in} in",
                "source": "APA (2007), on Douglas fir, with the increase for wind. R is that of the IRC's Method WSP.",
                "wind_allowable": APA_WIND_FACTOR * p.allowable_plf,
                "seismic_allowable": p.allowable_plf,
                "r": 5.5,
            },
        )


def apa_panels() -> pd.DataFrame:
    """A row for each panel and nail spacing, thinnest panel and widest spacing first."""
    rows = [
        {"grade": p["grade"], "thickness_in": p["thickness_in"], "nail": p["nail"], "nail_spacing_in": spacing}
        | {"panel": f"{p['thickness_in']} in {p['nail']}", "allowable_plf": p[f"plf_at_{spacing}in"]}
        for p in published("apa_allowable_shear").to_dict("records")
        for spacing in (6, 4, 3, 2)
    ]
    return pd.DataFrame(rows)


def look_up(catalogue: Catalogue, name: str) -> WallSystem:
    if name not in catalogue:
        raise InputError(f"unknown wall system '{name}'. {suggest(name, catalogue)}")
    return catalogue[name]


def pier_of(catalogue: Catalogue, name: str) -> tuple[Saws | Pinching4, float]:
    """A system's hysteresis, and the length of the pier that it describes."""
    system = look_up(catalogue, name)
    if not (system.hysteresis and system.pier_length):
        usable = ", ".join(key for key, other in catalogue.items() if other.hysteresis)
        raise InputError(f"system '{name}' has no hysteresis. Give it `saws` or `pinching4`, or use one of {usable}.")
    return system.hysteresis, system.pier_length


def describe(catalogue: Catalogue) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "system": name,
            "description": system.description,
            "peak_drift_in": system.peak[0] if system.peak else None,
            "peak_shear_plf": system.peak[1] if system.peak else None,
            "wind_allowable_plf": wind_allowable(system),
            "seismic_allowable_plf": seismic_allowable(system),
            "source": system.source,
            "definition": system.model_dump_json(exclude_defaults=True),
        }
        for name, system in catalogue.items()
    )
