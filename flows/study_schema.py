"""The JSON Schema of a study as it is typed, with which editors complete and check it."""

import re
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from ..common import spec
from ..reliability.walls.catalogue import built_in
from ..reliability.walls.house import BRACING_RULES
from ..reliability.walls.layers import built_in_layers
from ..reliability.walls.roof import CONNECTIONS
from ..reliability.walls.schedule import PARTS, ScheduleFile
from .study import Study

SCHEMA_FILE = "bracewise.schema.json"
TEXT = {"type": "string"}
TYPED_LENGTH = TEXT | {
    "pattern": "[0-9¼-¾⅐-⅞].*['\"‘’′´`“”″fFiImM]",
    "description": 'A length with its unit, such as "6 ft 8 in" or "2400 mm".',
}
TAKE_LENGTHS = (spec.typed_length, spec.typed_drift, spec.typed_metres, spec.typed_millimetres)


def _either(*forms: JsonSchemaValue) -> JsonSchemaValue:
    return {"anyOf": list(forms)}


def _any_case(words: Any) -> JsonSchemaValue:
    """The list is for completion, and the pattern lets other letter cases pass."""

    def letter(found: re.Match[str]) -> str:
        return f"[{found[0].lower()}{found[0].upper()}]" if found[0].isalpha() else f"[{found[0]}]"

    pattern = "|".join(re.sub(r"[a-zA-Z.+()]", letter, word) for word in words)
    return _either({"enum": list(words)}, TEXT | {"pattern": f"^({pattern})$"})


class _AsTyped(GenerateJsonSchema):
    """Pydantic describes a value after our validators have tidied it. This adds the forms that they take."""

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        function, tidy = schema["function"]["function"], self.generate_inner(schema["schema"])
        if function in TAKE_LENGTHS:
            return _either(tidy, TYPED_LENGTH)
        if function is spec.as_list:
            return _either(tidy["items"], tidy)
        maker = function.__qualname__.partition(".")[0]
        if maker == "on_or_off":
            return _either(tidy, {"type": "boolean"})
        if maker == "may_be_like":
            return _either(tidy, {"type": "object", "required": ["like"], "properties": {"like": TEXT}})
        return tidy

    def literal_schema(self, schema: Any) -> JsonSchemaValue:
        words = schema["expected"]
        return _any_case(words) if all(isinstance(word, str) for word in words) else {"enum": list(words)}

    def nullable_schema(self, schema: Any) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])  # TOML has no null

    def default_schema(self, schema: Any) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])  # a default is in US units, which the study may not be

    def tagged_union_schema(self, schema: Any) -> JsonSchemaValue:
        return _either(*map(self.generate_inner, schema["choices"].values())) | {"required": ["kind"]}

    def tuple_schema(self, schema: Any) -> JsonSchemaValue:
        found = super().tuple_schema(schema)
        if "prefixItems" in found:  # as draft 7 has it, which editors know
            found["items"] = found.pop("prefixItems")
        return found

    def str_schema(self, schema: Any) -> JsonSchemaValue:
        return dict(TEXT)  # without patterns that only Rust reads

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def study_schema() -> dict[str, Any]:
    schema = Study.model_json_schema(schema_generator=_AsTyped)
    keys = {name: entry.get("properties", {}) for name, entry in schema["$defs"].items()}

    def also(table: dict[str, Any], key: str, *forms: JsonSchemaValue) -> None:
        table[key] = _either(table[key], *forms)

    file = _either(TEXT, ScheduleFile.model_json_schema(schema_generator=_AsTyped))
    also(keys["House"], "walls", file)
    keys["House"] |= dict.fromkeys(PARTS, _either(file, {"type": "array", "items": file}))
    rule = _either(_any_case(BRACING_RULES), {"type": "number", "exclusiveMinimum": 0, "maximum": 1})
    keys["House"]["bracing"] = _either(rule, {"type": "array", "items": rule})
    also(keys["Roof"], "pitch", TEXT | {"pattern": "^[0-9. ]+[:/][0-9 ]+$"})
    also(keys["Roof"], "connection", _any_case(CONNECTIONS))
    also(keys["Wall"], "system", {"enum": list(built_in())})
    for key in ("sheathing", "finish"):
        also(keys["Wall"], key, {"enum": list(built_in_layers())})
    also(keys["ClimateSpec"], "return_levels", TEXT)
    also(schema["properties"], "sites", TEXT, {"type": "array", "items": TEXT})
    del schema["required"]  # the name, which the file's own supplies
    return {"$schema": "http://json-schema.org/draft-07/schema#", **schema, "title": "Bracewise study"}
