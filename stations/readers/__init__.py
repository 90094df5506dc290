"""Recognising and reading station files."""

from pathlib import Path

from ...common.sheets import Source
from ..record import NoWind, Record, Unrecognised
from ..spec import ClimateSpec
from .fixed_width import read_dly, read_ghcn_csv, read_gsod_op, read_isd, read_isd_lite, read_nist
from .published import read_published_table
from .users import read_users_table

# Each returns None for a file that is not of its format.
READERS = (
    read_dly,
    read_ghcn_csv,
    read_gsod_op,
    read_isd,
    read_isd_lite,
    read_nist,
    read_published_table,
    read_users_table,
)


def read_station_file(path: Path, spec: ClimateSpec) -> tuple[list[Record], list[str]]:
    """A record for each station in the file, and warnings."""
    source = Source(path, spec)
    for reader in READERS:
        if (records := reader(source, spec)) is not None:
            if not (windy := [record for record in records if len(record.readings)]):
                raise NoWind(f"{path}: holds no wind speeds: each is missing. Choose another station or download.")
            empty = [f"{path}: station {r.station} has no wind speeds." for r in records if r.readings.empty]
            return windy, source.warnings + empty
    raise Unrecognised(
        f"{path}: is not a station format that Bracewise knows, nor a table of speeds whose header names a year or "
        "date column, such as year,gust_mph."
    )
