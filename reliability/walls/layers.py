"""A layer: one face of an 8 ft wall, as tested. A wall as built is a sum of layers."""

from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

import pandas as pd

from ...common.errors import InputError, suggest
from ...common.spec import Name, Spec, read_toml, validated
from .hysteresis import Cycling
from .system import Curve

TESTED_HEIGHT_FT = 8.0


class Layer(Spec):
    description: str = ""
    source: str = ""
    curve: Curve
    pinching4: Cycling | None = None

    @property
    def peak(self) -> tuple[float, float]:
        return max(self.curve, key=lambda point: point[::-1])


Layers = Mapping[str, Layer]


class _LayersFile(Spec):
    layers: dict[Name, Layer]


@cache
def built_in_layers() -> Layers:
    path = Path(__file__).with_name("layers.toml")
    return validated(_LayersFile, read_toml(path), str(path)).layers


def look_up_layer(layers: Layers, name: str, others: Iterable[str] = ()) -> Layer:
    if name not in layers:
        raise InputError(f"unknown layer '{name}'. {suggest(name, [*layers, *others])} `bracewise layers` lists them.")
    return layers[name]


def describe_layers(layers: Layers) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "layer": name,
            "description": layer.description,
            "peak_drift_in": layer.peak[0],
            "peak_shear_plf": layer.peak[1],
            "source": layer.source,
            "definition": layer.model_dump_json(exclude_defaults=True),
        }
        for name, layer in layers.items()
    )
