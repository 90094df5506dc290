"""Downloading GHCN-Daily files from NOAA, with retries and a cache."""

import os
import re
import secrets
import time
from collections.abc import Callable
from pathlib import Path

from .. import __version__
from ..common import limits
from ..common.errors import InputError
from ..common.files import cache_folder, read_at_most

NOAA_URL = "https://www.ncei.noaa.gov/pub/data/ghcn/daily"
STATION_LIST = "ghcnd-stations.txt"
STATION_ID = re.compile(r"[A-Z]{2}[A-Z0-9][A-Z0-9-]{8}")
FRESH_S = 6 * 3600
RETRY_DELAYS_S = (1.0, 4.0, 15.0)
TIMEOUT_S = 60


def _download(remote: str, target: Path, is_whole: Callable[[bytes], bool], delays: tuple[float, ...]) -> None:
    """The cached copy is replaced only by a whole, plausible file."""
    import http.client
    import urllib.error
    import urllib.request

    url = f"{os.environ.get('BRACEWISE_NOAA_URL', NOAA_URL).rstrip('/')}/{remote}"
    request = urllib.request.Request(url, headers={"User-Agent": f"bracewise/{__version__}"})
    for delay in (*delays, None):
        try:
            with urllib.request.urlopen(request, timeout=TIMEOUT_S) as response:
                body = read_at_most(response, limits.DATA_BYTES)
                if response.length or not is_whole(body):
                    raise OSError("the reply is cut short, or is not the file")
            break
        except (OSError, http.client.HTTPException) as error:
            status = error.code if isinstance(error, urllib.error.HTTPError) else None
            if status == 404:
                raise InputError(f"NOAA has no {target.stem} ({url}). Check the station's id.") from None
            if delay is None or (status is not None and status < 500 and status not in (408, 429)):
                raise OSError(f"{url} could not be downloaded: {error}") from None
            time.sleep(delay)
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{secrets.token_hex(6)}")
    try:
        partial.write_bytes(body)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def fetch_station(station: str, warnings: list[str], folder: Path | None = None, refresh: bool = False) -> Path:
    """The station's file, downloaded unless the copy is fresh. A stale copy serves, with a warning, if NOAA fails."""
    if not STATION_ID.fullmatch(station):
        raise InputError(f"'{station}' is not a GHCN-Daily station id, which has 11 characters, such as USW00014737.")
    folder = folder or cache_folder() / "stations"
    target = folder / f"{station}.dly"
    if target.exists() and not refresh and time.time() - target.stat().st_mtime < FRESH_S:
        return target
    try:
        _download(
            f"all/{station}.dly", target, lambda b: b.startswith(station.encode()) and b.endswith(b"\n"), RETRY_DELAYS_S
        )
    except OSError as error:
        if not target.exists():
            raise
        warnings.append(f"{error}. Using the copy of {time.strftime('%Y-%m-%d', time.gmtime(target.stat().st_mtime))}.")
        return target
    if not (folder / STATION_LIST).exists():
        try:
            _download(
                STATION_LIST, folder / STATION_LIST, lambda b: bool(STATION_ID.match(b[:11].decode("latin-1"))), ()
            )
        except (OSError, InputError):
            warnings.append("NOAA's list of stations could not be downloaded, so stations have no name or place.")
    return target
