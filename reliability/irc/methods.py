"""Where each of the IRC's methods may brace, and its printed length there. The check and the tables share these."""

from collections.abc import Iterator

from ..walls.methods import MAKEUP
from . import tables

WIND_TABLE, SEISMIC_TABLE, VENEER_TABLE = "Table R602.10.3(1)", "Table R602.10.3(3)", "Table R602.10.6.5.4"
ALTERNATES = ("ABW", "PFH", "PFG")


def is_continuous(method: str | None) -> bool:
    return method in MAKEUP and MAKEUP[method].continuous


def bars(method: str, above: int, in_d: bool, is_first_story: bool = True) -> Iterator[tuple[str, str]]:
    """Clauses, and what each says of the method."""
    if in_d and method in ("LIB", "PFG", "CS-SFB"):
        yield SEISMIC_TABLE, "is barred in categories D0 to D2"
    if method in ALTERNATES and (above > 1 or not is_first_story):
        yield "R602.10.6", "is for one story, or the first of two"
    if method == "CS-G" and above:
        yield "Table R602.10.4 note b", "carries only a roof or a gable"


def is_tabulated(method: str, above: int, sdc: str | None = None) -> bool:
    """For wind, or in a design category. LIB has only part of the column that it shares with GB."""
    return method != "LIB" or (above < 2 if sdc is None else (sdc, above) == ("C", 0))


def no_length(method: str) -> str:
    return f"the table has no length for {method} on this story"


def wind_length(method: str, speed: float, above: int, spacing: float, edition: int) -> float | None:
    if not is_tabulated(method, above):
        return None
    return tables.wind_length(tables.COLUMNS[method].wind, speed, above, spacing, edition)


def seismic_source(method: str, sdc: str) -> str:
    return VENEER_TABLE if method == "BV-WSP" and sdc in tables.CATEGORIES_D else SEISMIC_TABLE


def seismic_length(method: str, sdc: str, above: int, line_length: float) -> float | None:
    if not is_tabulated(method, above, sdc):
        return None
    if seismic_source(method, sdc) == VENEER_TABLE:
        return tables.veneer_length(sdc, above, line_length)
    return tables.seismic_length(tables.COLUMNS[method].seismic, sdc, above, line_length)
