"""All that is wrong with an input, in the user's terms and in one message."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from pydantic import ValidationError

from .errors import InputError

Location = tuple[int | str, ...]

SHOWN = 30
MISSING = "is missing. Add it."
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


class Mistake(NamedTuple):
    location: Location
    problem: str

    def told(self, data: Any, source: str) -> str:
        return ": ".join(filter(None, [source, _place(data, self.location), self.problem]))


class UnknownKey(str):
    """The complaint about a key. It stands as that key's value, so that validation goes on to the other keys."""


def _place(data: Any, location: Location) -> str:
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


def _problem(error: Mapping[str, Any]) -> str:
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if error["type"] == "missing":
        return MISSING
    rule = error["msg"].removeprefix("Input ").removeprefix("String ")
    if error["type"] in _PLAIN_WORDS:
        rule = _PLAIN_WORDS[error["type"]].format(**error.get("ctx", {}))
    given = repr(error["input"])
    return f"{rule}, not {given}." if len(given) < 60 and "union" not in error["type"] else f"{rule}."


def mistakes_in(failure: ValidationError) -> Iterator[Mistake]:
    """Without those that only follow from another: a list left short by a bad item, a key missing as it is misspelt."""
    errors = failure.errors(include_url=False)
    parents = {error["loc"][:depth] for error in errors for depth in range(len(error["loc"]))}
    meant = {(e["loc"][:-1], e["input"].rpartition(". ")[2]) for e in errors if isinstance(e["input"], UnknownKey)}
    lacking = Counter(error["loc"][:-1] for error in errors if error["type"] == "missing")
    stand_in = {table for table, cure in meant if cure.startswith("Choose") and lacking[table] == 1}
    for error in errors:
        location = error["loc"]
        if isinstance(error["input"], UnknownKey):
            yield Mistake(location[:-1], str(error["input"]))
        elif error["type"] == "missing" and (
            location[:-1] in stand_in or (location[:-1], f"Did you mean '{location[-1]}'?") in meant
        ):
            continue
        elif not (error["type"] == "too_short" and location in parents):
            yield Mistake(location, _problem(error))


def refusal(messages: Iterable[str]) -> InputError:
    """One mistake as it is, or several with a line each."""
    lines = list(dict.fromkeys(messages))
    if len(lines) == 1:
        return InputError(lines[0])
    rest = [f"and {len(lines) - SHOWN} more."] * (len(lines) > SHOWN)
    return InputError("\n  ".join([f"{len(lines)} mistakes:", *lines[:SHOWN], *rest]))
