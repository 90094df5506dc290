"""The `[fixes]` section of a study."""

from statistics import NormalDist
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from ...common.spec import Flag, Spec

MOST_FIXES = 12
LEAST_CUT = 0.02  # of the chance: less is not worth ordering


class FixesSpec(Spec):
    enabled: Flag = True
    probability: Annotated[float, Field(strict=True, ge=1e-9, le=0.9)] | None = None
    beta: Annotated[float, Field(strict=True, ge=-1, le=6)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _on_or_off(cls, data: Any) -> Any:
        return {"enabled": data} if isinstance(data, bool) else data

    @model_validator(mode="after")
    def _one_goal(self) -> Self:
        if self.probability is not None and self.beta is not None:
            raise ValueError("give `probability` or `beta`, and not both.")
        return self

    @property
    def stated_goal(self) -> float | None:
        return self.probability if self.beta is None else NormalDist().cdf(-self.beta)
