"""Limits on input, far above real use, so that a slip is refused at once and does not fill the machine."""

from .errors import InputError

STUDY_BYTES = 5_000_000
DATA_BYTES = 500_000_000  # of one file, unzipped
WALLS = 500
OPENINGS = 200  # of one wall, and as many panels
BLOCKS = 50
STORIES = 12
YEARS = 10_000
CASES = 1000
TRIALS = 1_000_000_000
KEPT_ROWS = 20_000_000
WALL_RESULTS = 1_000_000  # walls, counted on each story of each case
TABLE_CELLS = 100_000
THREADS = 1024


def at_most(count: int, limit: int, what: str, cure: str) -> None:
    if count > limit:
        raise InputError(f"{count:,} {what} is over the limit of {limit:,}. {cure}")
