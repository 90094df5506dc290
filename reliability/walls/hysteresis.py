"""The hysteresis parameters of one pier, in lb and inches."""

import math
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from ...common import units
from ...common.spec import Drift, Force, NotNegative, Number, Positive, Spec, measured

Points = Annotated[tuple[tuple[Drift, Force], ...], Field(min_length=4, max_length=4)]
Gamma = tuple[NotNegative, NotNegative, NotNegative, NotNegative, NotNegative]
Ratio = Annotated[float, Field(strict=True, ge=-1, le=1)]
# One value for both directions, or the positive direction's and then the negative's.
Ratios = Annotated[tuple[Ratio, Ratio], BeforeValidator(lambda v: v if isinstance(v, list | tuple) else (v, v))]
NO_DAMAGE = (0.0, 0.0, 0.0, 0.0, 0.0)


class Saws(Spec):
    """Folz and Filiatrault (2001)."""

    k0: Annotated[Positive, measured(units.STIFFNESS)]
    f0: Force
    fi: Force
    du: Drift
    r1: Annotated[Number, Field(ge=0, lt=1)]
    r2: Annotated[Number, Field(lt=0, ge=-2)]
    r3: Annotated[Positive, Field(le=5)]
    r4: NotNegative
    alpha: Annotated[NotNegative, Field(le=2)]
    beta: Annotated[Number, Field(ge=1, le=3)]

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.fi >= self.f0:
            raise ValueError("the pinching force `fi` must be under `f0`.")
        if self.r4 >= self.r3:
            raise ValueError("the pinching stiffness `r4` must be under the unloading stiffness `r3`.")
        if self.fi + self.r4 * self.k0 * self.du >= self.force(self.du):
            raise ValueError(
                "the pinching line passes over the peak. Lower `fi` or `r4`, or check the units of `k0` and `du`."
            )
        return self

    def force(self, drift: float) -> float:
        """On the envelope, up to its peak."""
        return (self.f0 + self.r1 * self.k0 * drift) * -math.expm1(-self.k0 * drift / self.f0)

    @property
    def stiffness(self) -> float:
        return self.k0

    @property
    def backbone(self) -> list[tuple[float, float]]:
        """Closer where it bends, and then down to nothing."""
        rise = [(drift, self.force(drift)) for drift in (self.du * (i / 12) ** 2 for i in range(1, 13))]
        return [*rise, (self.du - rise[-1][1] / (self.r2 * self.k0), 0.0)]

    def stretched(self, scale: float) -> Self:
        """With every drift so many times as large."""
        return self.model_copy(update={"k0": self.k0 / scale, "du": self.du * scale})

    def vector(self) -> list[float]:
        return [*(value for _, value in self), self.force(self.du)]


class Cycling(Spec):
    """The Pinching4 parameters of a layer, whose curve is the envelope. Negative damage is as its source has it."""

    r_disp: Ratio
    r_force: Ratio
    u_force: Ratio
    gamma_k: tuple[Number, Number, Number, Number, Number] = NO_DAMAGE
    gamma_d: Gamma = NO_DAMAGE


class Pinching4(Spec):
    """Lowes, Mitra and Altoontash (2003)."""

    envelope: Points
    negative_envelope: Points | None = None  # as sizes
    r_disp: Ratios
    r_force: Ratios
    u_force: Ratios
    gamma_k: Gamma = NO_DAMAGE
    gamma_d: Gamma = NO_DAMAGE
    gamma_f: Gamma = NO_DAMAGE
    gamma_e: Positive = 10.0
    damage: Literal["energy", "cycle"] = "energy"

    @model_validator(mode="after")
    def _possible(self) -> Self:
        for points in self.envelopes:
            if any(b[0] <= a[0] for a, b in pairwise(points)):
                raise ValueError("an envelope must be [drift, force] points in order of rising drift.")
            if points[1][1] < min(points[0][1], points[2][1]):
                raise ValueError("the envelope falls before its peak. Check its forces.")
        if max(self.gamma_k[4], self.gamma_f[4]) >= 1:
            raise ValueError("the limits of damage, last in `gamma_k` and `gamma_f`, must be under 1.")
        return self

    @property
    def envelopes(self) -> tuple[Points, Points]:
        return self.envelope, self.negative_envelope or self.envelope

    @property
    def stiffness(self) -> float:
        return self.envelope[0][1] / self.envelope[0][0]

    @property
    def backbone(self) -> list[tuple[float, float]]:
        """That of the weaker direction."""
        return list(min(self.envelopes, key=lambda points: max(force for _, force in points)))

    def stretched(self, scale: float) -> Self:
        """With every drift so many times as large."""
        ahead, back = (tuple((scale * drift, force) for drift, force in points) for points in self.envelopes)
        return self.model_copy(update={"envelope": ahead, "negative_envelope": back})

    def vector(self) -> list[float]:
        values, areas = [], []
        for side, points in enumerate(self.envelopes):
            drifts, forces = zip(*points, strict=True)
            values += [*drifts, *forces, self.r_disp[side], self.r_force[side], self.u_force[side]]
            areas.append(float(np.trapezoid([0, *forces], [0, *drifts])))
        return [*values, *self.gamma_k, *self.gamma_d, *self.gamma_f, self.gamma_e * max(areas), self.damage == "cycle"]
