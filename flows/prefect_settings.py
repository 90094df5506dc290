"""What must be known or set about Prefect before paying to import it."""

import os
import tomllib
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..common.errors import InputError

DEFAULTS = {
    # Prefect otherwise reports to outside hosts.
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "DO_NOT_TRACK": "1",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
}


def apply_defaults() -> None:
    for name, value in DEFAULTS.items():
        os.environ.setdefault(name, value)


def _toml(path: str | Path, *keys: str) -> Any:
    """The value under these keys, or None. A file that is unreadable is for Prefect to report, if it is used."""
    try:
        value: Any = tomllib.loads(Path(path).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _dotenv() -> Mapping[str, str | None]:
    if not Path(".env").exists():
        return {}
    from dotenv import dotenv_values

    try:
        return dotenv_values(".env")
    except (OSError, ValueError):
        return {}


def _in_project(*keys: str) -> list[Any]:
    return [_toml("prefect.toml", *keys), _toml("pyproject.toml", "tool", "prefect", *keys)]


def _profiles_file(dotenv: Mapping[str, str | None]) -> Path:
    name = "PREFECT_PROFILES_PATH"
    for path in (os.environ.get(name), dotenv.get(name), *_in_project("profiles_path")):
        if path:
            return Path(str(path))
    if home := os.environ.get("PREFECT_HOME"):
        return Path(home, "profiles.toml")
    users = Path("~/.prefect/profiles.toml").expanduser()
    prefect = find_spec("prefect")
    if not users.exists() and prefect and prefect.origin:
        return Path(prefect.origin).parent / "settings/profiles.toml"
    return users


def configured_server() -> str | None:
    """The API address, from where Prefect looks and in its order. An empty one hides those after it."""
    name, dotenv = "PREFECT_API_URL", _dotenv()
    profiles = _profiles_file(dotenv)
    profile = os.environ.get("PREFECT_PROFILE") or str(_toml(profiles, "active"))
    addresses = [
        *({key.upper(): value for key, value in variables.items()}.get(name) for variables in (os.environ, dotenv)),
        *_in_project("api", "url"),
        _toml(profiles, "profiles", profile, name),
    ]
    return next((address for address in addresses if isinstance(address, str)), None) or None


def require_prefect() -> None:
    if not find_spec("prefect"):
        raise InputError("this needs Prefect, which `make run` leaves out. Add it with `make install`.")
