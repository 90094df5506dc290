"""A form for each kind of table, built from its spec, and the options that a filled form stands for."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from math import isclose
from typing import Any, get_args

from pydantic import TypeAdapter, ValidationError
from pydantic.fields import FieldInfo

from ...common.errors import InputError, suggest
from ...common.units import LENGTH, SPEED, UNIT_SHEAR, Quantity, UnitSystem
from ...reliability.tables.specs import KINDS, AnyTable

Control = dict[str, Any]

LABELS = {
    "sdc": "Seismic design category",
    "from_run": "From a stored run (its id, or latest)",
    "roof_angles": "Roof angles (degrees)",
    "roof_height": "Roof height, eave to ridge",
    "site": "For the site's own climate",
    "against": "Compare with (printed, or a run)",
}
PROBE = 10.0


def _nodes(schema: Mapping[str, Any], named: Mapping[str, Any]) -> Iterator[Mapping[str, Any]]:
    """It, and whatever it may be or hold."""
    schema = named[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema
    yield schema
    for inner in (*schema.get("anyOf", ()), *filter(None, [schema.get("items")])):
        yield from _nodes(inner, named)


def _quantity(field: FieldInfo) -> Quantity | None:
    """Told by how the field converts a figure in SI."""
    with suppress(ValidationError):
        read = TypeAdapter(field.rebuild_annotation()).validate_python(PROBE, context={"units": "si"})
        read = read[0] if isinstance(read, tuple) else read
        return next((q for q in (LENGTH, SPEED, UNIT_SHEAR) if isclose(q.to_us(PROBE, "si"), read)), None)
    return None


def _control(name: str, types: set[str], choices: list[Any], default: Any, quantity: Quantity | None) -> Control:
    def shown(value: Any, units: UnitSystem) -> str:
        if isinstance(value, float):
            return f"{quantity.from_us(value, units) if quantity else value:.4g}"
        return ("yes" if value else "no") if isinstance(value, bool) else str(value)

    label = LABELS.get(name, name.replace("_", " ").capitalize())
    defaults = default if isinstance(default, tuple) else [] if default is None else [default]
    return {
        "name": name,
        "many": "array" in types,
        "numeric": bool(types & {"number", "integer"}),
        "choices": {shown(value, "us"): value for value in ([True, False] if "boolean" in types else choices)},
        "label": {u: label + (f" ({quantity.unit(u)})" if quantity else "") for u in get_args(UnitSystem)},
        "default": {u: ", ".join(shown(value, u) for value in defaults) for u in get_args(UnitSystem)},
    }


@lru_cache
def form_of(kind: str, defaults: AnyTable | None = None) -> list[Control]:
    if kind not in KINDS:
        raise InputError(f"unknown kind of table '{kind}'. {suggest(kind, KINDS)}")
    spec, controls = KINDS[kind], []
    schema = spec.model_json_schema()
    for name, field in spec.model_fields.items():
        if name != "kind":
            nodes = list(_nodes(schema["properties"][name], schema.get("$defs", {})))
            types = {node["type"] for node in nodes if isinstance(node.get("type"), str)}
            choices = [value for node in nodes for value in node.get("enum", ())]
            quantity = _quantity(field) if "number" in types else None
            controls.append(_control(name, types, choices, getattr(defaults, name, field.default), quantity))
    controls += [_control(name, {"integer"}, [], None, None) for name in ("trials", "seed") if spec.simulates]
    return [*controls, _control("against", {"string"}, [], None, None)]


def _value(control: Control, text: str) -> Any:
    """What is no number is left as typed, for the spec to read as feet and inches or to refuse."""
    if text in control["choices"]:
        return control["choices"][text]
    for number in (int, float) if control["numeric"] else ():
        with suppress(ValueError):
            return number(text)
    return text


def options_of(kind: str, filled: Mapping[str, str]) -> dict[str, Any]:
    """Only the form's own keys pass, so that a request cannot name a file."""
    controls, options = {control["name"]: control for control in form_of(kind)}, {}
    for name, text in filled.items():
        if not (control := controls.get(name)):
            raise InputError(f"the {kind} table has no option '{name}'. {suggest(name, controls)}")
        if control["numeric"] and re.search(r"\d,\d", text):
            raise InputError(
                f"{name}: '{text}' could be one number or several. Write decimals with a point, leave out "
                "thousands marks, and put a space after each comma of a list."
            )
        parts = re.split("[,;]", text) if control["many"] else [text]
        if values := [_value(control, part.strip()) for part in parts if part.strip()]:
            options[name] = values if control["many"] else values[0]
    return options
