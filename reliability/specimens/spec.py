"""The `[[wall]]` sections of a study."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...common import limits
from ...common.spec import Drift, Length, Name, OneOrMore, Positive, Pressure, Spec, Whole
from ...common.units import IN_PER_FT
from ..walls.hysteresis import Saws
from ..walls.system import LIGHT_FRAME_PSF, RackingTest, Variation, WallSystem

MOST_NAILS = 5000
MODELS = {"saws": "SAWS", "pinching4": "Pinching4"}
# Has all that a derived wall can have, and takes its place in the checks that come before the derivation.
STAND_IN = WallSystem(
    curve=((1.0, 500.0),),
    test=RackingTest(strength=4000, length=8, ductility=10),
    pier_length=8,
    saws=Saws(k0=10000, f0=4000, fi=500, du=1.5, r1=0.02, r2=-0.06, r3=1, r4=0.04, alpha=0.75, beta=1.2),
)


def nails_along(size: float, spacing: float) -> int:
    """With one at each end. No gap is more than a twentieth wider than the spacing."""
    return math.ceil(size / spacing - 0.05 * min(1, size / spacing)) + 1


class Nailing(Spec):
    nail: Literal["8d", "10d"] | None = None
    saws: Saws | None = None
    spacing: Annotated[Drift, Field(ge=1)]
    field_spacing: Annotated[Drift, Field(ge=1)] = 12.0
    stud_spacing: Annotated[Drift, Field(ge=4)] = 16.0
    panel_width: Length = 4.0
    faces: Annotated[Whole, Field(ge=1, le=2)] = 1

    @model_validator(mode="after")
    def _one_nail(self) -> Self:
        if (self.nail is None) == (self.saws is None):
            raise ValueError("give either a `nail`, 8d or 10d, or the `saws` parameters of your own.")
        return self

    def nails(self, width: float, height: float) -> int:
        """In one panel, of this size in inches."""
        edges = 2 * (nails_along(width, self.spacing) + nails_along(height, self.spacing)) - 4
        return edges + (nails_along(width, self.stud_spacing) - 2) * (nails_along(height, self.field_spacing) - 2)


class WallSpec(Spec):
    name: Name
    length: Length
    height: Length = 8.0
    tests: OneOrMore[str] | None = None
    nailing: Nailing | None = None
    points: OneOrMore[str] | None = None
    weight: Pressure = LIGHT_FRAME_PSF
    r: Positive | None = None
    scatter: Variation | None = None
    hysteresis: Literal["saws", "pinching4"] | None = None
    drift_column: str | None = None
    force_column: str | None = None
    drift_unit: str | None = None
    force_unit: str | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    sheet: str | None = None

    @model_validator(mode="after")
    def _has_a_source(self) -> Self:
        if not (self.tests or self.nailing or self.points):
            raise ValueError("give test files, a file of points, or a nailing pattern.")
        if self.tests and self.nailing:
            raise ValueError("give test files or a nailing pattern, and not both.")
        if self.points and self.scatter is not None:
            raise ValueError("the points give the scatter. Remove `scatter`.")
        if self.hysteresis and not (self.tests or self.nailing):
            raise ValueError("points give no hysteresis. Remove `hysteresis`, or add a cyclic test.")
        if self.nailing:
            nails = self.nailing.nails(min(self.nailing.panel_width, self.length) * IN_PER_FT, self.height * IN_PER_FT)
            limits.at_most(nails, MOST_NAILS, "nails in a panel", "Check the units of its size.")
        return self
