"""The `[[wall]]` sections of a study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...common.spec import Drift, Length, Name, OneOrMore, Positive, Pressure, Spec, Whole
from ..walls.hysteresis import Saws
from ..walls.system import LIGHT_FRAME_PSF, Variation

MOST_NAILS = 5000
WALL_VIEWS = tuple(
    f"wall_{name}" for name in ("tests", "envelopes", "traces", "fits", "factors", "points", "regressions")
)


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
        return self
