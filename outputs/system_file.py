"""A wall system as a TOML file that a study can include."""

import json
from pathlib import Path
from typing import Any

from ..common.errors import InputError
from ..common.files import check_target

MARK = "# A wall system derived by Bracewise."


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(each)}" for key, each in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)


def check_free(path: Path) -> None:
    check_target(path)
    if path.exists() and not path.read_bytes().startswith(MARK.encode()):
        raise InputError(f"{path} exists, and is no file that `bracewise wall` wrote. Choose another with --output.")


def write_system(path: Path, name: str, definition: str) -> None:
    head = [f"{MARK} To use it, put include = [{_toml(path.name)}] at the top of a study.", 'units = "us"', ""]
    keys = (f"{key} = {_toml(value)}" for key, value in json.loads(definition).items())
    path.write_text("\n".join([*head, f"[systems.{_toml(name)}]", *keys, ""]), encoding="utf-8")
