"""NOAA's lists of GHCN-Daily stations: where each is, and in which years it has gusts."""

import csv
import time
from collections.abc import Container, Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..common.errors import InputError
from . import fetch
from .fetch import STATION_ID, STATION_LIST

LIST_NAMES = (STATION_LIST, "ghcnd_stations.csv")
INVENTORY = "ghcnd-inventory.txt"
FRESH_S = 30 * 86400  # a record grows long slowly, and the inventory is large
GUST_ELEMENTS = ("WSFG", "WSFI", "WSF5")


class Place(NamedTuple):
    name: str | None
    latitude: float
    longitude: float


def _entries(path: Path) -> Iterator[tuple[str, str, str, str]]:
    with path.open(encoding="utf-8-sig", errors="replace") as lines:
        if path.suffix == ".csv":
            yield from ((row["station"], row["name"], row["lat"], row["lon"]) for row in csv.DictReader(lines))
        else:
            yield from ((line[:11], line[41:71].strip(), line[12:20], line[21:30]) for line in lines)


def listed(folder: Path, stations: Container[str]) -> dict[str, Place]:
    """The places of these stations from NOAA's list, or a CSV of it, in the folder or one up."""
    places: dict[str, Place] = {}
    for path in (above / name for above in (folder.resolve(), folder.resolve().parent) for name in LIST_NAMES):
        try:
            for station, name, latitude, longitude in _entries(path):
                if station in stations:
                    places.setdefault(station, Place(name, float(latitude), float(longitude)))
        except (OSError, KeyError, ValueError, TypeError, csv.Error):
            continue  # its stations then have no place, which is said where it matters
    return places


def fetch_inventory(warnings: list[str]) -> Path:
    """Downloaded unless the copy is fresh. A stale copy serves, with a warning, if NOAA fails."""

    def is_whole(body: bytes) -> bool:
        return bool(STATION_ID.match(body[:11].decode("latin-1"))) and body.endswith(b"\n")

    target = fetch.cache_folder() / "stations" / INVENTORY
    if not target.exists() or time.time() - target.stat().st_mtime > FRESH_S:
        try:
            fetch.download(INVENTORY, target, is_whole, fetch.RETRY_DELAYS_S)
        except (OSError, InputError) as error:
            problem = "NOAA's server has no inventory of stations" if isinstance(error, InputError) else str(error)
            if not target.exists():
                raise OSError(f"{problem}. Try later, or give a folder of station files as well.") from None
            warnings.append(f"{problem}. Using an older copy.")
    return target


def gust_stations(path: Path) -> pd.DataFrame:
    """By station: latitude, longitude, and the years that its gusts span, gaps and all."""
    places, years = {}, dict[str, set[int]]()
    with path.open(encoding="latin-1") as lines:
        for number, line in enumerate(lines, 1):
            if line[31:35] in GUST_ELEMENTS:
                try:
                    places[line[:11]] = float(line[12:20]), float(line[21:30])
                    years.setdefault(line[:11], set()).update(range(int(line[36:40]), int(line[41:45]) + 1))
                except ValueError:
                    raise InputError(f"{path}, line {number}: is damaged. Delete the file, and try again.") from None
    rows = [(*place, len(years[station])) for station, place in places.items()]
    return pd.DataFrame(rows, list(places), ["latitude", "longitude", "years"]).astype(float)
