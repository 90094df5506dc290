"""Every table of R602.10 for some of its methods, read from the figures and look-ups that the check uses."""

import math
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple

import pandas as pd

from ...common.errors import InputError, suggest
from ...common.units import DRIFT, FORCE, IN_PER_FT, LENGTH, PRESSURE, SPEED, UnitSystem, rounded_down, rounded_up
from ..irc import placement, tables
from ..irc.basis import NEEDS_DESIGN
from ..irc.cripple import SEISMIC_METHODS
from ..irc.methods import SEISMIC_TABLE, VENEER_TABLE, WIND_TABLE, is_continuous, seismic_source
from ..irc.panels import FRAMES
from ..published import published
from ..walls.catalogue import Catalogue
from ..walls.methods import PORTALS
from . import methods
from .lengths import Cell
from .specs import IrcTable
from .table import NOT_PERMITTED, Field, Part, Sources, Table, story_words

HEIGHTS = tuple(tables.WIND_WALL_HEIGHT)
STORIES_ABOVE = (0, 1, 2)
# Each value is in one of these columns of the view, and is shown in this quantity.
QUANTITIES = {"length_ft": LENGTH, "length_in": DRIFT, "force_lb": FORCE, "factor": None}


class Asked(NamedTuple):
    method: str
    edition: int
    units: UnitSystem

    def feet(self, length: float) -> str:
        return LENGTH.show(length, self.units, ".4g")

    def inches(self, length: float) -> str:
        return DRIFT.show(length, self.units, ".4g")

    def speed(self, speed: float) -> str:
        return SPEED.show(speed, self.units, ".3g")

    def psf(self, weight: float) -> str:
        return PRESSURE.show(weight, self.units, ".3g")

    @property
    def height(self) -> str:
        """What the factor tables are entered with."""
        return "wall height" if self.edition >= 2024 else "story height"


class Entry(NamedTuple):
    condition: str
    entry: str
    column: str
    value: float | None
    note: str | None = None
    keys: dict[str, Any] = {}  # the same condition and entry, for queries


def _length(condition: str, entry: str, cell: Cell, **keys: Any) -> Entry:
    return Entry(condition, entry, "length_ft", cell.length_ft, cell.note, keys)


def _spacing(ask: Asked) -> Iterator[Entry]:
    yield Entry("wind", "at most", "length_ft", tables.SPACINGS[-1])
    for where, sdc, table in (("C, townhouse", "C", tables.SPACING_IN_C), ("D0 to D2", "D0", tables.SPACING_IN_D)):
        bar = methods.barred(ask.method, 0, sdc)
        for entry, most in (("at most", min(table)), ("with its factor", max(table))):
            yield Entry(where, entry, "length_ft", None if bar else most, bar and f"{NOT_PERMITTED}: {bar}")


def _wind(ask: Asked) -> Iterator[Entry]:
    for speed, above, spacing in product(tables.speeds_of(ask.edition), STORIES_ABOVE, tables.SPACINGS):
        cell = methods.wind_cell(ask.method, speed, above, spacing, ask.edition)
        condition, entry = f"{ask.speed(speed)}, {story_words(above)}", f"spacing {ask.feet(spacing)}"
        yield _length(condition, entry, cell, speed_mph=speed, stories_above=above, spacing_ft=spacing)


def _seismic_lengths(ask: Asked, source: str) -> Iterator[Entry]:
    for sdc, above, line in product(("C", *tables.CATEGORIES_D), STORIES_ABOVE, tables.LINE_LENGTHS):
        if seismic_source(ask.method, sdc) == source:
            cell = methods.seismic_cell(ask.method, sdc, above, line)
            condition, entry = f"{sdc}, {story_words(above)}", f"line {ask.feet(line)}"
            yield _length(condition, entry, cell, sdc=sdc, stories_above=above, line_length_ft=line)


def _seismic(ask: Asked) -> Iterator[Entry]:
    return _seismic_lengths(ask, SEISMIC_TABLE)


def _factor(item: int, condition: str, entry: str, value: float | None) -> Entry:
    return Entry(f"item {item}, {condition}", entry, "factor", value)


def _finishes(ask: Asked, hazard: str, gypsum_item: int, blocking_item: int) -> Iterator[Entry]:
    if ask.method in tables.GYPSUM_METHODS:
        yield _factor(gypsum_item, "gypsum inside", "left out", tables.NO_GYPSUM_FACTOR[hazard])
    if ask.method in tables.BLOCKED_METHODS:
        yield _factor(blocking_item, "horizontal blocking", "left out", tables.UNBLOCKED_FACTOR)


def _wind_factors(ask: Asked) -> Iterator[Entry]:
    for exposure, factors in tables.EXPOSURE_BY_STORIES.items():
        for stories, factor in enumerate(factors, 1):
            yield _factor(1, f"exposure {exposure}", f"{stories}-story house", factor)
    by_story = tables.ROOF_HEIGHT_BY_STORIES_ABOVE
    for above, rise in product(STORIES_ABOVE, by_story[0]):
        yield _factor(2, story_words(above), f"eave to ridge {ask.feet(rise)}", by_story[above].get(rise))
    for height, factor in tables.WIND_WALL_HEIGHT.items():
        yield _factor(3, ask.height, ask.feet(height), factor)
    for count, factor in tables.LINE_COUNT.items():
        yield _factor(4, "parallel lines", f"{count}{' or more' * (count == max(tables.LINE_COUNT))}", factor)
    if ask.method in tables.BOARD_METHODS:
        force = FORCE.show(placement.END_HOLD_DOWN_LB, ask.units, ".3g")
        yield _factor(5, "hold-downs, top story", f"{force} at panel ends", tables.HOLD_DOWN_FACTOR)
    if ask.method == "GB":
        yield _factor(7, "fasteners, edges blocked", f"{ask.inches(4)} apart", tables.GB_FASTENER_FACTOR)
    yield from _finishes(ask, "wind", 6, 8)


def _seismic_factors(ask: Asked) -> Iterator[Entry]:
    for item, condition, table, show in (
        (1, ask.height, tables.SEISMIC_WALL_HEIGHT, ask.feet),
        (2, "line spacing in C", tables.SPACING_IN_C, ask.feet),
        (3, "line spacing in D0 to D2", tables.SPACING_IN_D, ask.feet),
        (5, "roof dead load, top story", tables.ROOF_DEAD_AT_TOP, ask.psf),
        (5, "roof dead load, lower story", tables.ROOF_DEAD_BELOW, ask.psf),
    ):
        yield from (_factor(item, condition, f"up to {show(limit)}", factor) for limit, factor in table.items())
    yield _factor(4, "wall dead load", f"under {ask.psf(tables.LIGHT_WALL_PSF)}", tables.LIGHT_WALL_FACTOR)
    yield _factor(6, "upper veneer in C", "lower story", tables.TOWNHOUSE_VENEER_FACTOR)
    if ask.method in ("WSP", "CS-WSP"):
        yield _factor(8, "limited veneer in D0 to D2", "second story", tables.LIMITED_VENEER_FACTOR)
    yield from _finishes(ask, "seismic", 9, 10)


def _panel_cases(ask: Asked) -> Iterator[tuple[str, float, int, bool]]:
    """Each one's words, opening height in inches, stories above, and whether it is in category D."""
    if ask.method in ("CS-WSP", "CS-SFB"):
        for opening in sorted(set(published("irc_continuous_panels").opening_height_in)):
            yield f"beside an opening {ask.inches(opening)} high", opening, 0, False
    elif ask.method == "ABW":
        yield from (("least panel in A to C", 0, 0, False), ("least panel in D0 to D2", 0, 0, True))
    elif ask.method == "PFH":
        yield from ((f"least leg, {story_words(above)}", 0, above, False) for above in (0, 1))
    else:
        yield "least leg" if ask.method in FRAMES else "least panel", 0, 0, False


def _panels(ask: Asked) -> Iterator[Entry]:
    frame = ask.method in FRAMES
    for (condition, opening, above, in_d), height in product(_panel_cases(ask), HEIGHTS):
        if opening <= height * IN_PER_FT:
            least = tables.least_length(ask.method, height, opening / IN_PER_FT, above, in_d)
            inches = None if least is None or (frame and height > tables.HIGHEST_HEADER_FT) else least * IN_PER_FT
            entry = f"{'header' if frame else 'wall'} {ask.feet(height)}"
            yield Entry(condition, entry, "length_in", inches and round(inches, 6), keys={"height_ft": height})
    multiple, fixed = PORTALS.get(ask.method, (1.0, 0.0))
    if fixed:
        yield Entry("a panel counts for", "a fixed length", "length_in", fixed * IN_PER_FT)
    else:
        yield Entry("a panel counts for", "its length times", "factor", multiple)
    if ask.method == "CS-PF":
        yield Entry("a panel counts for", "the same, in D0 to D2", "factor", 1.0)
    if ask.method == "GB":
        yield Entry("a panel counts for", "the same, on one face", "factor", 0.5)


def _part_credit(ask: Asked) -> Iterator[Entry]:
    for height, column in tables.PART_CREDIT.items() if ask.method in tables.BOARD_METHODS else ():
        for actual, credit in column.items():
            condition, entry = f"A to C, wall {ask.feet(height)}", f"panel {ask.inches(actual)}"
            yield Entry(condition, entry, "length_in", credit, keys={"height_ft": height})


def _hold_downs(ask: Asked) -> Iterator[Entry]:
    for in_d, above, height in product((False, True), (0, 1), HEIGHTS) if ask.method == "ABW" else ():
        allowed = tables.least_length("ABW", height, 0, above, in_d)
        force = tables.stepped(tables.ABW_HOLD_DOWN[above], height) if allowed else None
        condition = f"{'D0 to D2' if in_d else 'A to C'}, {('one story', 'first of two')[above]}"
        keys = {"stories_above": above, "height_ft": height}
        yield Entry(condition, f"wall {ask.feet(height)}", "force_lb", force, keys=keys)


def _straps(ask: Asked) -> Iterator[Entry]:
    for row in published("irc_portal_straps").itertuples() if ask.method in FRAMES else ():
        sizes = "/".join(f"{LENGTH.from_us(size, ask.units):.3g}" for size in (row.pony_wall_ft, row.wall_height_ft))
        condition = f"{row.studs}, {sizes}, opening {ask.feet(row.opening_ft)}"
        force = None if pd.isna(row.strap_lb) else row.strap_lb
        note = None if force else f"{NEEDS_DESIGN}: the table has no strap for this frame"
        keys = {"speed_mph": row.speed_mph, "height_ft": row.wall_height_ft}
        yield Entry(condition, f"exposure {row.exposure}, {ask.speed(row.speed_mph)}", "force_lb", force, note, keys)


def _veneer(ask: Asked) -> Iterator[Entry]:
    for entry in _seismic_lengths(ask, VENEER_TABLE):
        yield entry
        if entry.value and entry.keys["line_length_ft"] == tables.LINE_LENGTHS[-1]:
            keys = {key: entry.keys[key] for key in ("sdc", "stories_above")}
            yield Entry(entry.condition, "hold-down", "force_lb", tables.veneer_hold_down(**keys), keys=keys)


def _ends(ask: Asked) -> Iterator[Entry]:
    corner = placement.FIBREBOARD_RETURN_FT if ask.method == "CS-SFB" else placement.RETURN_FT
    returns = ("return panel", "length_in", round(corner * IN_PER_FT, 6))
    held = ("hold-down", "force_lb", placement.END_HOLD_DOWN_LB)
    within = ("from the end, at most", "length_ft", placement.END_DISTANCE_FT)
    conditions = {
        "1, a panel at the end": [returns],
        "2, a panel at the end": [held],
        "3, a panel at the end": [("least panel", "length_in", placement.LONG_PANEL_FT * IN_PER_FT)],
        "4, a panel set in": [within, returns, ("corner to opening", *returns[1:])],
        "5, a panel set in": [within, held],
    }
    for condition, needs in conditions.items() if is_continuous(ask.method) else ():
        yield from (Entry(f"condition {condition}", *need) for need in needs)


def _cripple(ask: Asked) -> Iterator[Entry]:
    allowed = ask.method in SEISMIC_METHODS
    note = None if allowed else f"{NOT_PERMITTED}: a cripple wall in D2 takes {' or '.join(SEISMIC_METHODS)}"
    for line in tables.LINE_LENGTHS:
        length = tables.along_line(tables.CRIPPLE_IN_D2[tables.COLUMNS[ask.method].seismic], line) if allowed else None
        keys = {"sdc": "D2", "line_length_ft": line}
        yield Entry("D2, cripple wall", f"line {ask.feet(line)}", "length_ft", length, note, keys)


# By the key `part`: the table's number, what it gives, and its entries for one method.
PARTS: dict[str, tuple[str, str, Callable[[Asked], Iterator[Entry]]]] = {
    "spacing": ("Table R602.10.1.3", "line spacing", _spacing),
    "wind": (WIND_TABLE, "wind lengths", _wind),
    "wind-factors": ("Table R602.10.3(2)", "wind factors", _wind_factors),
    "seismic": (SEISMIC_TABLE, "seismic lengths", _seismic),
    "cripple": (SEISMIC_TABLE, "cripple walls", _cripple),
    "seismic-factors": ("Table R602.10.3(4)", "seismic factors", _seismic_factors),
    "panels": ("Table R602.10.5", "least panels", _panels),
    "part-credit": ("Table R602.10.5.2", "part credit", _part_credit),
    "hold-downs": ("Table R602.10.6.1", "ABW hold-downs", _hold_downs),
    "straps": ("Table R602.10.6.4", "portal straps", _straps),
    "veneer": (VENEER_TABLE, "BV-WSP", _veneer),
    "ends": ("Figure R602.10.7", "end conditions", _ends),
}
FOOTNOTES = {
    "wind": "Wind lengths are for exposure B, a 30 ft mean roof height, 10 ft walls and two lines. Speeds are "
    "ultimate, and the last block is for speeds under its own.",
    "seismic": "Category C is for townhouses. In D0 to D2, BV-WSP has a table of its own.",
    "panels": "A portal's wall may reach 12 ft, with a pony wall over its header.",
    "straps": "A strap's row gives the studs, the greatest pony wall / wall height, and the widest opening.",
    "veneer": "BV-WSP's stories are pictures in the code, and are inferred. Hold-downs include the stories above.",
    "ends": "The end conditions are second-hand, from two calculators: the code's figure was not seen.",
}


def _method(catalogue: Catalogue, name: str) -> str:
    method = ((catalogue[name].irc_method if name in catalogue else None) or name).upper()
    if method not in tables.COLUMNS:
        raise InputError(f"the IRC has no method '{name}'. {suggest(name.upper(), tables.COLUMNS)}")
    return method


def _is_most(part: str, entry: Entry) -> bool:
    """A limit or a credit, which rounds down. Other lengths are required, and round up."""
    return PARTS[part][2] in (_spacing, _part_credit) or "at most" in entry.entry or "counts for" in entry.condition


def _row(ask: Asked, part: str, entry: Entry) -> dict[str, Any]:
    (number, subject, _), quantity, note = PARTS[part], QUANTITIES[entry.column], entry.note
    unit = quantity.unit(ask.units) if quantity else ""
    if entry.value is None:
        note = note or f"{NOT_PERMITTED}: the table has no value here"
        printed, said = "DR" if note.startswith(NEEDS_DESIGN) else "NP", note
    else:
        value = quantity.from_us(entry.value, ask.units) if quantity else entry.value
        if quantity in (LENGTH, DRIFT) and ask.units == "si":
            decimals = 3 - math.floor(math.log10(value or 1.0))
            value = (rounded_down if _is_most(part, entry) else rounded_up)(value, decimals)
        printed = f"{value:.1f}" if entry.column == "length_ft" and ask.units == "us" else f"{value:.4g}"
        said = f"{printed} {unit}".strip()
    return {
        "edition": ask.edition,
        "part": part,
        "title": f"{number}, {subject}",
        "method": ask.method,
        "condition": entry.condition,
        "entry": entry.entry,
        **entry.keys,
        entry.column: entry.value,
        "printed": printed,
        "unit": unit,
        "note": note,
        "working": f"{ask.edition} IRC {number}, Method {ask.method}, {entry.condition}, {entry.entry}: {said}",
    }


def _rows(asked: list[Asked], part: str) -> list[dict[str, Any]]:
    entries = [(ask, entry) for ask in asked for entry in PARTS[part][2](ask)]
    if part.endswith("factors"):
        entries.sort(key=lambda pair: int(pair[1].condition.split(",")[0].removeprefix("item ")))
    return [_row(ask, part, entry) for ask, entry in entries]


def irc_table(spec: IrcTable, sources: Sources) -> Table:
    names = dict.fromkeys(_method(sources.catalogue, name) for name in spec.systems or ()) or tables.COLUMNS
    asked = [Asked(name, spec.edition, sources.units) for name in names]
    by_part = {part: _rows(asked, part) for part in PARTS if not spec.part or part in spec.part}
    if not any(by_part.values()):
        raise InputError(
            f"the part '{next(iter(by_part))}' does not apply to {', '.join(names)}. Choose another part or method."
        )
    rows = pd.DataFrame([row for rows in by_part.values() for row in rows])
    return Table(
        spec.kind,
        spec.view,
        f"The tables of the {spec.edition} IRC, section R602.10",
        rows.astype({"stories_above": "Int64"}) if "stories_above" in rows else rows,
        [Field("title", "Table"), Field("condition", "For"), Field("entry", "At"), Field("unit", "Unit")],
        [Part([Field("printed", "Value", words=str)])],
        [
            "From public transcriptions of the code, and the same figures as the check uses.",
            "NP is not permitted, and DR needs design. A blank does not apply to the method.",
        ],
        [note for part, note in FOOTNOTES.items() if by_part.get(part)],
        across="method",
    )
