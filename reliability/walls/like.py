"""`like = "wsp"`: an entry that extends a built-in one. It is whole once read, so a run's record stands alone."""

from collections.abc import Callable, Mapping
from typing import Any

from pydantic import BeforeValidator, ValidationInfo, create_model

from ...common.choices import chosen
from ...common.errors import suggest
from ...common.spec import Spec
from .allowables import seismic_allowable, weight_ratio, wind_allowable
from .system import WallSystem

Keys = dict[str, Any]

# What a key that is given takes the place of.
REPLACES = {
    "curve": ("exponential", "curve_assumed"),
    "exponential": ("curve", "scatter", "drift_scatter", "curve_assumed"),
    "saws": ("pinching4",),
    "pinching4": ("saws",),
    "test": ("wind_allowable", "seismic_allowable"),
    "wind_allowable": ("test",),
    "seismic_allowable": ("test",),
}
# Lengths follow from these, so that a wall which changes one can no longer take another's lengths.
SETS_LENGTHS = ("wind_allowable", "seismic_allowable", "test", "r", "weight")
SHARES_LENGTHS = ("irc_method", "wind_group", "seismic_group")


def _changes_to(base: Spec, entry: Mapping[str, Any]) -> type[Spec]:
    """The base's keys with their checks and units, none of them required."""
    fields: Keys = {}
    for key, field in type(base).model_fields.items():
        inner, given = getattr(base, key), entry.get(key)
        in_part = isinstance(inner, Spec) and isinstance(given, Mapping)
        fields[key] = (_changes_to(inner, entry[key]) if in_part else field.rebuild_annotation(), None)
    return create_model(type(base).__name__, __base__=Spec, **fields)


def _merged(kept: Keys, changes: Keys) -> Keys:
    tables = (key for key, value in changes.items() if isinstance(value, dict) and kept.get(key))
    return kept | changes | {key: kept[key] | changes[key] for key in tables}


def _kept_of_system(base: WallSystem, changes: Keys) -> Keys:
    kept = base.model_dump()
    dropped = {other for key in changes for other in REPLACES.get(key, ())}
    if any(_merged(kept, changes)[key] != kept[key] for key in SETS_LENGTHS):
        dropped |= set(SHARES_LENGTHS)
    if base.test and "test" in dropped and "test" not in changes:  # all else that the test gave still holds
        seismic = seismic_allowable(base)
        kept |= {"wind_allowable": wind_allowable(base), "seismic_allowable": seismic and seismic * weight_ratio(base)}
        kept["slender"] = base.weakens_when_slender
    if "test" in changes:
        kept["slender"] = base.weakens_when_slender
    return {key: value for key, value in kept.items() if key not in dropped}


def may_be_like(what: str, built_in: Callable[[], Mapping[str, Spec]]) -> BeforeValidator:
    def extended(entry: Any, info: ValidationInfo) -> Any:
        if not (isinstance(entry, Mapping) and "like" in entry):
            return entry
        name, own = chosen(entry["like"], built_in()), {key: value for key, value in entry.items() if key != "like"}
        if not isinstance(name, str) or name not in built_in():
            raise ValueError(f"`like` names a built-in {what}, and {name!r} is none. {suggest(str(name), built_in())}")
        base = built_in()[name]
        # Only the user's values are in the file's units, so they are converted before the two meet.
        changes = _changes_to(base, own).model_validate(own, context=info.context).model_dump(exclude_unset=True)
        kept = _kept_of_system(base, changes) if isinstance(base, WallSystem) else base.model_dump()
        if changed := [key for key in changes if key != "description"]:
            kept["source"] = f"Like {name}, with its own {', '.join(changed)}. For the rest: {kept['source']}"
        return type(base).model_validate(_merged(kept, changes))

    return BeforeValidator(extended)
