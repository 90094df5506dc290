"""A user's goal for a chance of failure."""

from statistics import NormalDist
from typing import Annotated, Self

from pydantic import Field, model_validator

from ..common.spec import Spec


class StatedGoal(Spec):
    probability: Annotated[float, Field(strict=True, ge=1e-9, le=0.9)] | None = None
    beta: Annotated[float, Field(strict=True, ge=-1, le=6)] | None = None

    @model_validator(mode="after")
    def _one_goal(self) -> Self:
        if self.probability is not None and self.beta is not None:
            raise ValueError("give `probability` or `beta`, and not both.")
        return self

    @property
    def stated_goal(self) -> float | None:
        return self.probability if self.beta is None else NormalDist().cdf(-self.beta)
