"""What NOAA's formats share, whichever way they are laid out."""

import re

from ..record import FASTEST_MILE, GUST, SUSTAINED
from .layout import Speed

# GHCN-Daily's elements: kind and averaging time. The peak and instantaneous gusts are taken as 3-second ones.
ELEMENTS = {
    "WSFG": (GUST, 3.0),
    "WSFI": (GUST, 3.0),
    "WSF5": (GUST, 5.0),
    "WSF1": (SUSTAINED, 60.0),
    "WSF2": (SUSTAINED, 120.0),
    "WSFM": (SUSTAINED, FASTEST_MILE),
}
REPORTED_WIND_S = 120.0  # at US airports; elsewhere it is 600 s, which `averaging` can say
ISD_BAD_QUALITY = {"2": "suspect", "3": "erroneous", "6": "suspect", "7": "erroneous"}
GHCN_THUNDER = "WT03"

# ISD's groups. The patterns serve the raw files, and the CSV ones, which put commas between the fields.
_SPEED_AND_CODE = r"(?P<speed>\d{4}),?(?P<code>\w)"
_EXTRA = rf"(?P<type>\d),?\d\d,?{_SPEED_AND_CODE}"
_SUMMARY = r"(?P<type>\d),?\d\d,?(?P<speed>\d{5}),?\d{3},?\d{4},?(?P<code>\w)"
ISD_WIND = Speed("WND", SUSTAINED, REPORTED_WIND_S, pattern=rf"\d{{3}},\w,\w,{_SPEED_AND_CODE}")
ISD_GROUPS = (
    Speed("OC1", GUST, 3.0, pattern=_SPEED_AND_CODE),
    *(Speed(f"O{letter}{n}", GUST, 3.0, pattern=_EXTRA, types="34") for letter in "AD" for n in "123"),
    *(
        Speed(f"OE{n}", kind, seconds, scale=0.1, pattern=_SUMMARY, types=code, sums_up_day=True)
        for n in "123"
        for code, kind, seconds in (("1", GUST, 3.0), ("2", SUSTAINED, 120.0))
    ),
)
ISD_MISSING = (9999, 99999)
# Thunder in WMO's codes for observers (table 4677) and for automatic stations (4680), and in a METAR's descriptor.
MANUAL_THUNDER, AUTOMATIC_THUNDER = "(?:17|29|9[1-9])", "(?:26|9[0-6])"
ISD_WEATHER = {r"MW\d": MANUAL_THUNDER, r"AW\d": AUTOMATIC_THUNDER, r"AU\d": r"\d,?7"}


def wban_of(station: str) -> str | None:
    match = re.fullmatch(r"(?:USW000|WBAN:|[\dA-Z]\d{5}-?)(\d{5})", station)
    return match[1] if match and match[1] != "99999" else None


def ghcn_flag(letter: str) -> str:
    return f"NOAA quality flag {letter}" if letter.strip() else ""


def isd_flag(code: str) -> str:
    return f"NOAA quality flag {code}: {ISD_BAD_QUALITY[code]}" if code in ISD_BAD_QUALITY else ""


def attributes_flag(attributes: str) -> str:
    """The quality flag is the second of a value's attributes."""
    return ghcn_flag([*attributes.split(","), ""][1])


def ghcnh_flag(code: str) -> str:
    """ISD's digits, or a letter for each failed test. A, I, M, P and R are ISD's marks of a value checked by hand."""
    return isd_flag(code) or (ghcn_flag(code) if re.search("(?![AIMPR])[A-Za-z]", code) else "")
