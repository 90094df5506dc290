"""The `[fixes]` section of a study."""

from typing import Any

from pydantic import model_validator

from ...common.spec import Flag
from ..goal import StatedGoal

MOST_FIXES = 12
LEAST_CUT = 0.02  # of the chance: less is not worth ordering


class FixesSpec(StatedGoal):
    enabled: Flag = True

    @model_validator(mode="before")
    @classmethod
    def _on_or_off(cls, data: Any) -> Any:
        return {"enabled": data} if isinstance(data, bool) else data
