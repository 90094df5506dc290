"""A roof: its shape, and what holds it down."""

import math
import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, ValidatorFunctionWrapHandler, field_validator

from ...common.choices import chosen
from ...common.errors import suggest
from ...common.spec import Distance, Force, Length, Name, Pressure, Spec
from .system import Variation


class Connection(Spec):
    """One roof-to-wall connection, with its mean strength in uplift."""

    name: Name = "your own connection"
    strength: Force
    variation: Variation
    source: str = ""


# As tabulated by the NHERI SimCenter.
CONNECTIONS = {
    name: Connection.model_construct(name=name, strength=strength, variation=variation, source=source)
    for name, strength, variation, source in (
        ("toe-nail", 415.0, 0.25, "Vickery and others (2006)"),
        ("clip", 1212.0, 0.15, "Canfield and others (1991)"),
        ("strap", 1643.0, 0.10, "Reed and others (1997)"),
    )
}


def _degrees(pitch: Any) -> Any:
    if isinstance(pitch, str):
        if not (ratio := re.fullmatch(r" *(\d+\.?\d*) *[:/] *(\d*[1-9]\d*) *", pitch)):
            raise ValueError(f'should be rise:run, such as "6:12", or a number of degrees, not {pitch!r}.')
        return math.degrees(math.atan2(float(ratio[1]), float(ratio[2])))
    return pitch


class Roof(Spec):
    pitch: Annotated[float, Field(strict=True, ge=0, le=70), BeforeValidator(_degrees)]
    ridge: Literal["x", "y"]
    shape: Literal["gable", "hip"] = "gable"
    mean_height: Length | None = None
    connection: Connection = CONNECTIONS["toe-nail"]
    spacing: Length = 2.0
    dead: Pressure = 12.0
    overhang: Distance = 1.0

    @field_validator("connection", mode="wrap")
    @classmethod
    def _named(cls, value: Any, handler: ValidatorFunctionWrapHandler, _: ValidationInfo) -> Connection:
        if not isinstance(value, str):
            return handler(value)
        if (value := chosen(value, CONNECTIONS)) not in CONNECTIONS:
            raise ValueError(
                f"unknown connection '{value}'. {suggest(value, CONNECTIONS)} Or give {{ strength, variation }}."
            )
        return CONNECTIONS[value]

    @property
    def ridge_axis(self) -> int:
        return "xy".index(self.ridge)

    @property
    def slope(self) -> float:
        return math.tan(math.radians(self.pitch))

    def rise(self, size: tuple[float, float]) -> float:
        """From eave to ridge, over a plan of this size."""
        return self.slope * (min(size) if self.shape == "hip" else size[1 - self.ridge_axis]) / 2
