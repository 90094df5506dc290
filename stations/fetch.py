"""Downloading GHCN-Daily and GHCNh files from NOAA, with retries and a cache."""

import os
import re
import secrets
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO

from .. import __version__
from ..common import limits
from ..common.errors import InputError
from ..common.files import cache_folder, read_at_most

NOAA_URL = "https://www.ncei.noaa.gov/pub/data/ghcn/daily"
GHCNH_URL = "https://www.ncei.noaa.gov/oa/global-historical-climatology-network"
STATION_LIST = "ghcnd-stations.txt"
STATION_ID = re.compile(r"[A-Z]{2}[A-Z0-9][A-Z0-9-]{8}")
HOURLY_PREFIX = "GHCNh:"
FETCHABLE = re.compile(rf"(?P<hourly>(?i:{HOURLY_PREFIX}))?(?P<id>{STATION_ID.pattern})")
# A long GHCNh record has hundreds of columns and can pass the limit on a file's size. Then only these are kept.
THIN_ABOVE_BYTES = 100_000_000
KEPT_COLUMNS = re.compile(
    rb"station(_id|_name)?|date|year|month|day|hour|minute|latitude|longitude|elevation|rem(arks)?|"
    rb"wind_(speed|gust|direction)(_quality_code)?|pres_wx_\w\w\d",
    re.IGNORECASE,
)
BUSY_STATUSES = (403, 408, 429)  # NOAA's servers send 403 when busy
FRESH_S = 6 * 3600
RETRY_DELAYS_S = (1.0, 4.0, 15.0)
TIMEOUT_S = 60


def _thinned(response: IO[bytes]) -> bytes:
    kept: list[int] = []
    body = bytearray()
    while line := response.readline(1_000_000):
        cells = line.rstrip(b"\r\n").split(b"|")
        kept = kept or [index for index, name in enumerate(cells) if KEPT_COLUMNS.fullmatch(name)]
        if not kept or len(cells) <= kept[-1]:
            raise OSError("the reply is cut short, or is not the file")
        body += b"|".join(cells[index] for index in kept) + b"\n"
        limits.at_most(len(body), limits.DATA_BYTES, "bytes of wind readings", "Download it by year from NOAA.")
    return bytes(body)


def download(remote: str, target: Path, is_whole: Callable[[bytes], bool], delays: tuple[float, ...]) -> None:
    """The cached copy is replaced only by a whole, plausible file."""
    import http.client
    import urllib.error
    import urllib.request

    hourly = remote.startswith("hourly/")
    url = f"{os.environ.get('BRACEWISE_NOAA_URL', GHCNH_URL if hourly else NOAA_URL).rstrip('/')}/{remote}"
    request = urllib.request.Request(url, headers={"User-Agent": f"bracewise/{__version__}"})
    for delay in (*delays, None):
        try:
            with urllib.request.urlopen(request, timeout=TIMEOUT_S) as response:
                thin = hourly and (response.length or 0) > THIN_ABOVE_BYTES
                body = _thinned(response) if thin else read_at_most(response, limits.DATA_BYTES)
                if response.length or not is_whole(body):
                    raise OSError("the reply is cut short, or is not the file")
            break
        except (OSError, http.client.HTTPException) as error:
            status = error.code if isinstance(error, urllib.error.HTTPError) else None
            if status == 404:
                raise InputError(f"NOAA has no {target.stem} ({url}). Check the station's id.") from None
            if delay is None or (status is not None and status < 500 and status not in BUSY_STATUSES):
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
    if not (asked := FETCHABLE.fullmatch(station)):
        raise InputError(
            f"'{station}' is not a GHCN-Daily station id, which has 11 characters, such as USW00014737. "
            f"For the hourly record, write {HOURLY_PREFIX}USW00014737."
        )
    folder, station, hourly = folder or cache_folder() / "stations", asked["id"], bool(asked["hourly"])
    target = folder / (f"GHCNh_{station}_por.psv" if hourly else f"{station}.dly")
    remote = f"hourly/access/by-station/{target.name}" if hourly else f"all/{target.name}"

    def is_whole(body: bytes) -> bool:
        begins = (
            body[:7].upper() == b"STATION" and station.encode() in body if hourly else body.startswith(station.encode())
        )
        return begins and body.endswith(b"\n")

    if target.exists() and not refresh and time.time() - target.stat().st_mtime < FRESH_S:
        return target
    try:
        download(remote, target, is_whole, RETRY_DELAYS_S)
    except OSError as error:
        if not target.exists():
            raise
        warnings.append(f"{error}. Using the copy of {time.strftime('%Y-%m-%d', time.gmtime(target.stat().st_mtime))}.")
        return target
    if not hourly and not (folder / STATION_LIST).exists():
        try:
            download(
                STATION_LIST, folder / STATION_LIST, lambda b: bool(STATION_ID.match(b[:11].decode("latin-1"))), ()
            )
        except (OSError, InputError):
            warnings.append("NOAA's list of stations could not be downloaded, so stations have no name or place.")
    return target
