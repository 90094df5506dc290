"""The base of every validated input: frozen, strict about keys and types, and converted to US units on the way in."""

import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar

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
from .errors import InputError, suggest
from .files import read_text
from .lengths import feet

T = TypeVar("T")
S = TypeVar("S", bound="Spec")


class Spec(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, serialize_by_alias=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in data:
                if key not in known:
                    raise ValueError(f"unknown key '{key}'. {suggest(str(key), known)}")
        return data


def units_of(info: ValidationInfo) -> units.UnitSystem:
    """The units that the input under validation is written in."""
    return (info.context or {}).get("units", "us")


def measured(quantity: units.Quantity) -> AfterValidator:
    return AfterValidator(lambda value, info: quantity.to_us(value, units_of(info)))


def _typed_length(value: Any, info: ValidationInfo) -> Any:
    return units.LENGTH.from_us(feet(value), units_of(info)) if isinstance(value, str) else value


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
Coordinate = Annotated[Number, BeforeValidator(_typed_length), measured(units.LENGTH)]
Length = Annotated[Positive, BeforeValidator(_typed_length), measured(units.LENGTH)]
Distance = Annotated[NotNegative, BeforeValidator(_typed_length), measured(units.LENGTH)]
Drift = Annotated[Positive, measured(units.DRIFT)]
Speed = Annotated[Positive, measured(units.SPEED)]
Force = Annotated[Positive, measured(units.FORCE)]
Pressure = Annotated[Positive, measured(units.PRESSURE)]
UnitShear = Annotated[Positive, measured(units.UNIT_SHEAR)]
# One value, or a list of distinct values.
OneOrMore = Annotated[tuple[T, ...], BeforeValidator(as_list), Field(min_length=1), AfterValidator(_distinct)]


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path, limits.STUDY_BYTES)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        hint = " It holds no-break spaces: replace them with plain ones." if "\xa0" in text else ""
        hint = " Remove the ``` lines around the text." if text.lstrip().startswith("```") else hint
        raise InputError(f"{path}: not valid TOML: {error}.{hint}") from None


def _place(data: Any, location: tuple[int | str, ...]) -> str:
    """A location in the user's terms, such as `house 'ranch', walls 'west', braced`."""
    words: list[str] = []
    for step in location:
        if isinstance(step, str):
            data = data.get(step) if isinstance(data, Mapping) else None
            words.append(step)
        elif isinstance(data, list | tuple):
            data = data[step] if step < len(data) else None
            name = data.get("name") if isinstance(data, Mapping) else None
            words[-1] += f" '{name}'" if name else f" item {step + 1}"
    return ", ".join(words)


_PLAIN_WORDS = {
    "tuple_type": "should be a list, in square brackets (for a section, use double brackets)",
    "model_type": "should be a table of keys (for a section, use single brackets)",
    "dict_type": "should be a table of keys",
    "string_type": "should be text, in quotes",
    "int_type": "should be a whole number",
    "float_type": "should be a number",
    "bool_type": "should be true or false",
    "union_tag_invalid": "its kind should be one of {expected_tags}",
    "union_tag_not_found": "needs a `kind`",
    "string_pattern_mismatch": "should be one line of text",
    "less_than_equal": "should be at most {le:,}",
    "too_short": "should have at least {min_length} item(s)",
    "too_long": "should have at most {max_length} items",
}


def validated(spec: type[S], data: Mapping[str, Any], source: str, unit_system: Any = "us") -> S:
    """Build a spec from plain data, or raise one message about the first thing wrong."""
    try:
        return spec.model_validate(data, context={"units": unit_system})
    except ValidationError as errors:
        error = errors.errors()[0]
    if error["type"] == "value_error":
        problem = str(error["ctx"]["error"])
    elif error["type"] == "missing":
        problem = "is missing. Add it."
    else:
        rule = error["msg"].removeprefix("Input ").removeprefix("String ")
        if error["type"] in _PLAIN_WORDS:
            rule = _PLAIN_WORDS[error["type"]].format(**error.get("ctx", {}))
        given = repr(error["input"])
        problem = f"{rule}, not {given}." if len(given) < 60 and "union" not in error["type"] else f"{rule}."
    raise InputError(": ".join(filter(None, [source, _place(data, error["loc"]), problem])))
