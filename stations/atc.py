"""A saved response of ATC's Hazards by Location, read as a map's return levels."""

import json
import math
import re
from pathlib import Path

from ..common.errors import InputError
from ..common.files import read_text

SLUG = re.compile(r"asce-7-16-wind-rp-([1-9]\d{0,6})")  # it also lists older editions, which the loads do not follow


def is_response(path: Path) -> bool:
    return path.suffix.lower() == ".json" and path.is_file() and '"datasets"' in read_text(path)


def return_levels(path: Path) -> dict[int, float]:
    """Those of ASCE 7-16, as years: mph."""
    try:
        entries = [
            (int(found[1]), entry["unit"], entry["data"].get("value"))
            for entry in json.loads(read_text(path))["datasets"]
            if (found := SLUG.fullmatch(entry["slug"]))
        ]
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(
            f"{path}: is not a whole response of ATC's Hazards by Location. Save the JSON again, "
            "or write return_levels = { years = speed }."
        ) from None
    if not entries:
        raise InputError(f"{path}: has no ASCE 7-16 wind speeds. Save ATC's response for wind.")
    for years, unit, speed in entries:
        if unit != "mph" or type(speed) not in (int, float) or not 0 < speed < math.inf:
            raise InputError(
                f"{path}: the {years}-year speed is {speed!r} {unit}, and not a speed in mph. In a special wind "
                "region, ask the building official, and write return_levels = { years = speed }."
            )
    return {years: float(speed) for years, _, speed in entries}
