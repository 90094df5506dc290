"""A wall system: what one foot of a kind of wall can do."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, model_validator

from ...common import units
from ...common.spec import (
    Count,
    Drift,
    Flag,
    Force,
    Length,
    Name,
    NotNegative,
    Number,
    Positive,
    Pressure,
    Spec,
    UnitShear,
    measured,
    typed_drift,
    units_of,
)
from .hysteresis import Pinching4, Saws

Hazard = Literal["wind", "seismic"]
WindBasis = Literal["asce7", "equivalence"]
Fraction = Annotated[float, Field(strict=True, gt=0, le=1)]
Variation = Annotated[float, Field(strict=True, ge=0, le=1)]
CurvePoint = tuple[
    Annotated[NotNegative, BeforeValidator(typed_drift), measured(units.DRIFT)],
    Annotated[NotNegative, measured(units.UNIT_SHEAR)],
]
Matrix = tuple[tuple[Number, Number], tuple[Number, Number]]

# 2006 IRC Table R602.10.1, for wood structural panels and for the other methods, by stories above.
OTHER_METHODS_MINIMUM = (0.16, 0.25, 0.35)
PANEL_MINIMUM = (0.16, 0.16, 0.25)
LIGHT_FRAME_PSF = 15.0


def _rising_to_a_peak(curve: Any) -> Any:
    points = curve[1:] if curve[0] == (0, 0) else curve
    if not points or points[0][1] == 0 or any(b[0] <= a[0] for a, b in pairwise([(0, 0), *points])):
        raise ValueError("must be [drift, force] points after the origin, in order of rising drift.")
    if any(b[1] < a[1] for a, b in pairwise(_up_to_peak(points))):
        raise ValueError("the force falls before its peak. Give an envelope that rises to the peak.")
    return points


Curve = Annotated[tuple[CurvePoint, ...], Field(min_length=1), AfterValidator(_rising_to_a_peak)]


def _per_foot(b2: float, info: ValidationInfo) -> float:
    return b2 / units.LENGTH.to_us(1.0, units_of(info))


def _covariance_in_us_units(matrix: Matrix, info: ValidationInfo) -> Matrix:
    (a, b), (c, d) = matrix
    if b != c or a < 0 or d < 0 or b * b > a * d:
        raise ValueError("is not a covariance matrix. It must be symmetric, with a correlation within ±1.")
    force, rate = units.UNIT_SHEAR.to_us(1.0, units_of(info)), 1 / units.LENGTH.to_us(1.0, units_of(info))
    return (a * force**2, b * force * rate), (b * force * rate, d * rate**2)


class Exponential(Spec):
    """Force per length = b1 (1 - exp(-b2 d)), with d in ft and (b1, b2) jointly normal (Myers 2009, eq. 7.10)."""

    b1: UnitShear
    b2: Annotated[Positive, AfterValidator(_per_foot)]
    covariance: Annotated[Matrix, AfterValidator(_covariance_in_us_units)] = ((0.0, 0.0), (0.0, 0.0))
    peak_drift: Drift


class RackingTest(Spec):
    """A cyclic test of one wall, and the factors that carry it over to the wall as built."""

    strength: Force
    length: Length
    material_factor: Positive = 1.0
    mesh_factor: Positive = 1.0
    reduction: Fraction = 0.75  # for few tests
    safety_factor: Annotated[Positive, Field(ge=1)] = 2.9  # the mean for plywood walls (Jalali and others 2013)
    ductility: Annotated[Positive, Field(ge=1)] | None = None
    system_factor: Positive = 1.0


class Plaster(Spec):
    """Both faces together."""

    thickness: Drift
    cube_strength: Annotated[Positive, measured(units.STRESS)]
    mesh_strength: Annotated[NotNegative, measured(units.UNIT_SHEAR)] = 0.0


class WallSystem(Spec):
    description: str = ""
    source: str = ""
    curve: Curve | None = None
    curve_assumed: Flag | None = None
    scatter: Variation = 0.0
    drift_scatter: Variation = 0.0
    exponential: Exponential | None = None
    height: Length | None = None  # of the wall that was tested
    pier_length: Length | None = None
    saws: Saws | None = None
    pinching4: Pinching4 | None = None
    minimum_bracing: tuple[Fraction, Fraction, Fraction] = OTHER_METHODS_MINIMUM
    wind_allowable: UnitShear | None = None
    seismic_allowable: UnitShear | None = None
    test: RackingTest | None = None
    plaster: Plaster | None = None
    r: Positive | None = None
    weight: Pressure = LIGHT_FRAME_PSF
    slender: Flag | None = None
    max_stories: Count | None = None
    permitted: tuple[Hazard, ...] = ("wind", "seismic")
    wind_basis: WindBasis = "asce7"
    wind_group: Name | None = None
    seismic_group: Name | None = None
    irc_method: Literal["gb", "wsp", "cs-wsp"] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.exponential and (self.curve or self.scatter or self.drift_scatter):
            raise ValueError("`exponential` carries its own scatter. Remove `curve`, `scatter` and `drift_scatter`.")
        if self.saws and self.pinching4:
            raise ValueError("give `saws` or `pinching4`, and not both.")
        if self.hysteresis and self.pier_length is None:
            raise ValueError("hysteresis parameters are those of one pier. Add its `pier_length`.")
        if self.test and (self.wind_allowable or self.seismic_allowable):
            raise ValueError(
                "`test` gives the allowable shears. Remove it, or `wind_allowable` and `seismic_allowable`."
            )
        if self.seismic_allowable and self.r is None:
            raise ValueError("`seismic_allowable` needs the response modification factor that goes with it. Add `r`.")
        return self

    @property
    def hysteresis(self) -> Saws | Pinching4 | None:
        return self.saws or self.pinching4

    @property
    def weakens_when_slender(self) -> bool:
        return self.test is not None if self.slender is None else self.slender

    @property
    def whole_curve(self) -> list[tuple[float, float]]:
        """The (in, plf) points after the origin, or none. Without a curve, the hysteresis gives its backbone."""
        if not (self.curve or self.exponential) and self.hysteresis and self.pier_length:
            return [(drift, force / self.pier_length) for drift, force in self.hysteresis.backbone]
        return list(self.curve or ())

    @property
    def rising_curve(self) -> list[tuple[float, float]]:
        """From the origin to the peak."""
        return [(0.0, 0.0), *_up_to_peak(points)] if (points := self.whole_curve) else []

    @property
    def peak(self) -> tuple[float, float] | None:
        """The mean curve's peak (in, plf); None without a curve."""
        if self.exponential:
            return self.exponential.peak_drift, self.exponential.b1
        return points[-1] if (points := self.rising_curve) else None


def _up_to_peak(points: Any) -> list[tuple[float, float]]:
    """A flat top belongs to the rise: the peak is its far end."""
    return list(points[: max(range(len(points)), key=lambda i: (points[i][1], i)) + 1])
