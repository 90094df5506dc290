"""The base of every validated input: frozen, strict about keys and types, and converted to US units on the way in."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from . import limits, units
from .choices import choices_in, chosen
from .errors import InputError, suggest
from .files import WINDOWS_ANSI, decoded, read_bytes
from .lengths import length_in
from .mistakes import Mistake, UnknownKey, mistakes_in, refusal

T = TypeVar("T")
S = TypeVar("S", bound="Spec")


class Spec(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, serialize_by_alias=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        known, read = _choices_by_key(cls), {}
        for key, value in data.items():
            if key in known:
                read[key] = chosen(value, known[key]) if known[key] else value
            else:
                read[str(key)] = UnknownKey(f"unknown key '{key}'. {suggest(str(key), known)}")
        return read


@lru_cache(maxsize=512)
def _choices_by_key(spec: type[Spec]) -> dict[str, tuple[str, ...]]:
    return {field.alias or name: choices_in(field.annotation) for name, field in spec.model_fields.items()}


def unit_system(typed: Any) -> Any:
    return chosen(typed, get_args(units.UnitSystem))


def units_of(info: ValidationInfo) -> units.UnitSystem:
    """The units that the input under validation is written in."""
    return (info.context or {}).get("units", "us")


def measured(quantity: units.Quantity) -> AfterValidator:
    return AfterValidator(lambda value, info: quantity.to_us(value, units_of(info)))


def typed_length(value: Any, info: ValidationInfo) -> Any:
    return length_in(units.LENGTH.unit(units_of(info)), value) if isinstance(value, str) else value


def typed_drift(value: Any, info: ValidationInfo) -> Any:
    return length_in(units.DRIFT.unit(units_of(info)), value) if isinstance(value, str) else value


def typed_metres(value: Any) -> Any:
    return length_in("m", value) if isinstance(value, str) else value


def typed_millimetres(value: Any) -> Any:
    return length_in("mm", value) if isinstance(value, str) else value


def on_or_off(spec: type[BaseModel]) -> BeforeValidator:
    """Lets true stand for a table of variations at its defaults, and false for one of zeros."""
    return BeforeValidator(lambda v: ({} if v else dict.fromkeys(spec.model_fields, 0.0)) if isinstance(v, bool) else v)


def as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def repeated(values: Iterable[T]) -> T | None:
    """The first value that appears twice."""
    seen = set()
    for value in values:
        if value in seen:
            return value
        seen.add(value)
    return None


def _distinct(values: tuple[T, ...]) -> tuple[T, ...]:
    if (twice := repeated(values)) is not None:
        raise ValueError(f"{twice!r} is listed twice. List each value once.")
    return values


Number = Annotated[float, Field(strict=True)]
Positive = Annotated[float, Field(strict=True, gt=0)]
NotNegative = Annotated[float, Field(strict=True, ge=0)]
Whole = Annotated[int, Field(strict=True)]
Count = Annotated[int, Field(strict=True, ge=1)]
Flag = Annotated[bool, Field(strict=True)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200, pattern=r"^\P{Cc}*$")]
Coordinate = Annotated[Number, BeforeValidator(typed_length), measured(units.LENGTH)]
Length = Annotated[Positive, BeforeValidator(typed_length), measured(units.LENGTH)]
Distance = Annotated[NotNegative, BeforeValidator(typed_length), measured(units.LENGTH)]
Drift = Annotated[Positive, BeforeValidator(typed_drift), measured(units.DRIFT)]
Speed = Annotated[Positive, measured(units.SPEED)]
Force = Annotated[Positive, measured(units.FORCE)]
Pressure = Annotated[Positive, measured(units.PRESSURE)]
UnitShear = Annotated[Positive, measured(units.UNIT_SHEAR)]
# One value, or a list of distinct values.
OneOrMore = Annotated[tuple[T, ...], BeforeValidator(as_list), Field(min_length=1), AfterValidator(_distinct)]


def read_toml(path: Path) -> dict[str, Any]:
    text = decoded(path, read_bytes(path, limits.STUDY_BYTES), WINDOWS_ANSI)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        hint = " It holds no-break spaces: replace them with plain ones." if "\xa0" in text else ""
        hint = " Remove the ``` lines around the text." if text.lstrip().startswith("```") else hint
        line = re.search(r"at line (\d+)", str(error))
        if not hint and re.search(r"\d['’′]", text.split("\n")[int(line[1]) - 1 if line else -1]):
            hint = r""" Write feet and inches in quotes, as "6 ft 8 in" or "6'-8\""."""
        raise InputError(f"{path}: not valid TOML: {error}.{hint}") from None


def attempted(spec: type[S], data: Mapping[str, Any], typed_units: Any = "us") -> S | list[Mistake]:
    try:
        return spec.model_validate(data, context={"units": unit_system(typed_units)})
    except ValidationError as failure:
        return list(mistakes_in(failure))


def validated(spec: type[S], data: Mapping[str, Any], source: str, unit_system: Any = "us") -> S:
    """Build a spec from plain data, or raise one message about all that is wrong."""
    if isinstance(built := attempted(spec, data, unit_system), list):
        raise refusal(mistake.told(data, source) for mistake in built)
    return built
