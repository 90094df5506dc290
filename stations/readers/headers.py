"""What each column of a user's own table holds, by the words in its header."""

import re

from ...common.errors import InputError, suggest
from ...common.sheets import Sheet, words
from ..spec import ClimateSpec
from .names import GUST_WORDS, SPEED_WORDS, spaced, speed_unit_in

ROLES = {
    "date": {"date", "datetime", "timestamp", "datum", "fecha", "data"},
    "year": {"year", "yr", "jahr", "jaar", "annee", "ano"},
    "month": {"month", "monat", "maand", "mois", "mes"},
    "day": {"day", "tag", "dag", "jour", "dia"},
    "time": {"time", "hour"},
    "number": {"index"},
    "latitude": {"latitude", "lat"},
    "longitude": {"longitude", "lon"},
    "station": {"station", "site", "location"},  # last, since station_lat is a latitude
}
MEAN_WORDS = {"sustained", "mean", "avg", "average", "hourly"}
OTHER_WORDS = {
    "direction",
    "dir",
    "deg",
    "degrees",
    "temp",
    "temperature",
    "rain",
    "pressure",
    "chill",
}
LABEL_WORDS = {"note", "notes", "comment", "comments", "remarks", "id", "name", "source", "flag", "quality", "height"}
# Other things that weather files hold, and parts of the wind that are not its speed.
OTHER_QUANTITY = re.compile(
    r"\b(t(avg|min|max|mean|mp[cf]?|emp[cf]?|2m|sun|[nxgm])|air ?temp\w*|dew\w*|dwp[tcf]|d2m|humid\w*|rh(um)?|relh|"
    r"prcp|precip\w*|rainfall|snow\w*|snwd|pres|m?slp?|baro\w*|sunshine|solar|radiation|cloud\w*|vis(ibility)?|wave|"
    r"wdir|wd|drct|bearing|[uv]\d+|[uv]wnd|component|eastward|northward|zonal|meridional|factor|std|stdev|count|"
    r"elevation|altitude|qc|hpa|mbar|mm|celsius|fahrenheit|deg[cf])\b|^[uvt]( m s)?$|^(t|rr) (max|min)|\bwind [uv]\b"
)
WEAK_WORDS = {"peak", "max", "maximum"}  # as true of a temperature
QUANTITY_COLUMNS = {"element", "variable", "parameter", "datatype"}


def roles_in(header: list[str]) -> dict[str, int]:
    found: dict[str, int] = {}
    for index, name in enumerate(header):
        own = set(words(name))
        speedy = speed_unit_in(name) or own & (GUST_WORDS | {"speed"})
        about_station = own & (LABEL_WORDS - {"id", "name"}) or _is_other(name)  # such as its height, or pressure
        for role, names in ROLES.items():
            if role == "station" and about_station:
                continue
            if own & names and (not speedy or words(name)[0] in ROLES["date"] | ROLES["year"] and "of" in own):
                found.setdefault(role, index)
                break
    return found


def time_column(header: list[str]) -> int | None:
    roles = roles_in(header)
    return next((roles[role] for role in ("date", "year", "day", "time", "month", "number") if role in roles), None)


def _is_other(name: str) -> bool:
    return bool(set(words(name)) & OTHER_WORDS or OTHER_QUANTITY.search(" ".join(words(name))) or set(name) & set("°%"))


def _says_wind(name: str) -> bool:
    own = set(words(name))
    return bool(
        own & (GUST_WORDS | SPEED_WORDS - WEAK_WORDS | {"sustained"}) or speed_unit_in(name) or not own_name(name)
    )


def _could_be_station(column: str) -> bool:
    """A height or an averaging time, as in gust_10m, is not a station's name."""
    return not re.fullmatch(r"|\d{1,3}|\d+ ?(m|ft|s|sec|min)|min(imum)?", own_name(column), re.IGNORECASE)


def _refuse_mixed_quantities(sheet: Sheet) -> None:
    named = [index for index, name in enumerate(sheet.header) if name.casefold() in QUANTITY_COLUMNS]
    for column in sheet.columns(named) if named else ():
        if len(kinds := column.cells.unique()) > 1:
            raise InputError(
                f"{sheet.path}: its rows hold different things, by '{column.name}': {', '.join(kinds[:12])}. "
                "Keep only the rows of the gust."
            )


def speed_columns(sheet: Sheet, spec: ClimateSpec) -> tuple[list[int], list[int]]:
    """The columns to fit, each a station if there are several, and the sustained wind to check a lone gust by."""
    header, roles = [spaced(name) for name in sheet.header], roles_in(sheet.header)
    _refuse_mixed_quantities(sheet)
    if spec.column:
        if unknown := [name for name in spec.column if spaced(name) not in header]:
            raise InputError(f"{sheet.path}: has no column '{unknown[0]}'. {suggest(unknown[0], header)}")
        return [header.index(spaced(name)) for name in spec.column], []
    labels = LABEL_WORDS | ROLES["time"] - {"hour"} | ROLES["station"] | QUANTITY_COLUMNS
    values = [i for i, name in enumerate(header) if name and i not in roles.values() and not set(words(name)) & labels]
    free = [i for i in values if not _is_other(header[i])]
    winds = {i: set(words(header[i])) for i in free if _says_wind(header[i])}
    gusts = [i for i, own in winds.items() if own & GUST_WORDS]
    means = [i for i, own in winds.items() if own & MEAN_WORDS and i not in gusts]
    peaks = [i for i, own in winds.items() if gusts and "peak" in own and i not in gusts]  # may be the faster gust
    chosen = gusts + peaks or [i for i in winds if i not in means] or means
    # Columns that do not say what they hold pass for stations only where nothing hints at other weather.
    if not chosen and free == values and (len(free) == 1 or _is_annual(sheet)):
        chosen = free
    if not chosen:
        raise InputError(
            f"{sheet.path}: has no column that is plainly of wind speeds, only {', '.join(filter(None, header))}. "
            "Name it, or one for each station, with --column."
        )
    if len(chosen) > 1 and ("station" in roles or peaks or not all(_could_be_station(header[i]) for i in chosen)):
        raise InputError(
            f"{sheet.path}: the speed could be in any of {', '.join(header[i] for i in chosen)}. Choose with --column."
        )
    return chosen, means[:1] if len(gusts) == 1 else []


def unread_stations(header: list[str], chosen: list[int]) -> list[str]:
    """Where columns are stations, those that may be too, and were passed over for a word as in Boise ID or St Cloud."""
    roles, read = roles_in(header), {own_name(header[i]) for i in chosen}
    if "station" in roles or not all(_could_be_station(header[i]) for i in chosen):
        return []
    known = LABEL_WORDS | QUANTITY_COLUMNS | {word for names in ROLES.values() for word in names}
    return [
        name
        for index, name in enumerate(header)
        if index not in roles.values()
        and own_name(name) not in read
        and any(word not in known and not _is_other(word) for word in words(own_name(name)))
    ]


def _is_annual(sheet: Sheet) -> bool:
    (time,) = sheet.columns([time_column(sheet.header) or 0])
    return bool(time.cells.str.extract(r"(\d{4})")[0].fillna(time.cells).is_unique)


def own_name(column: str) -> str:
    """What is left of a column's name without the words for speeds and units: a station's name, if anything."""
    generic = GUST_WORDS | MEAN_WORDS | SPEED_WORDS | {"annual", "daily", "s", "m", "h", "km", "per", "in"}
    parts = re.split(r"[\s_/]+", re.sub(r"[(\[].*", "", column))
    return " ".join(part for part in parts if part and part.casefold() not in generic and not speed_unit_in(part))
