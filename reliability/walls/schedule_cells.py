"""The columns of a wall schedule, and what their cells mean."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from ...common.lengths import UNITS, is_length
from ...common.sheets import GROUPED, words

ENDS = {"x1": ("from", 0), "y1": ("from", 1), "x2": ("to", 0), "y2": ("to", 1)}
LENGTHS = {*ENDS, "braced", "pony_wall", "at", "width", "height", "length"}
FLAGS = {"hold_downs", "blocked", "close_fasteners"}
YES = {"yes", "y", "true", "x", "1", "ja", "wahr", "oui", "vrai", "sí", "si", "verdadero"}
NO = {"no", "n", "false", "0", "nein", "falsch", "non", "faux", "falso"}
EMPTY = {"", "-", "--", "–", "—", "n/a"}
OTHER_NAMES = {"story": "on_stories", "storey": "on_stories", "onstoreys": "on_stories", "holddown": "hold_downs"}
OTHER_NAMES |= {"wallname": "wall", "bracingmethod": "method", "finishes": "finish"}
OTHER_NAMES |= {"startx": "x1", "starty": "y1", "endx": "x2", "endy": "y2"}
_UNIT_NAMES = {**UNITS, "ftin": "ft", "feetinches": "ft", "feetandinches": "ft", "'": "ft", '"': "in"}
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?"


class Heading(NamedTuple):
    key: str
    unit: str | None  # as written, if it is none that we know


def unit_named(text: str) -> str | None:
    return _UNIT_NAMES.get("".join(words(text)) or text.strip("()[] "))


def heading(text: str, keys: Iterable[str]) -> Heading:
    """'Pony wall (mm)' is pony_wall, in mm."""
    known = {key.replace("_", ""): key for key in keys} | OTHER_NAMES
    name, *bracketed = re.split(r"[(\[]", text, maxsplit=1)
    parts, unit = words(name), "".join(bracketed).strip(")] *")
    if not unit and len(parts) > 1 and parts[-1] in UNITS:
        unit = parts.pop()
    return Heading(known.get("".join(parts), "_".join(parts)), unit_named(unit) or unit or None)


def _numbers_in(cell: str) -> list[str]:
    return re.findall(r"[\d.,]*\d", cell)


def _is_grouped(number: str, mark: str) -> bool:
    return bool(re.fullmatch(GROUPED % ((",", r"\.") if mark == "," else (r"\.", ",")), number))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The one that the lengths show, where it cannot be a separator of thousands."""
    numbers = [number for cell in cells for number in _numbers_in(cell)]
    marks = {mark for mark in ".," for number in numbers if mark in number and not _is_grouped(number, mark)}
    return marks.pop() if len(marks) == 1 else None


def _with_point(number: str, decimal: str | None, in_mm: bool) -> str:
    for mark, other in (",.", ".,"):
        if mark in number and _is_grouped(number, mark):
            if decimal == other or other in number:
                return number.replace(mark, "").replace(",", ".")
            if decimal is None and (mark == "," or in_mm):
                raise ValueError(
                    f"'{number}' may have a decimal mark or a thousands separator. "
                    'Say which in the study, as in { file = "…", decimal = "," }.'
                )
    return number.replace(",", ".")


def _length(cell: str, unit: str | None, decimal: str | None) -> float | str:
    """A number in the study's unit, or text with its own."""
    text = re.sub(r"(?<=\d)[ \u00a0\u202f](?=\d{3}(?![\d/]))", "", cell.replace("−", "-"))
    in_mm = unit == "mm" or text.casefold().endswith("mm")
    text = re.sub(r"[\d.,]*\d", lambda found: _with_point(found[0], decimal, in_mm), text)
    if re.fullmatch(_NUMBER, text):
        return f"{float(text):.12f} {unit}" if unit else float(text)
    for typed in (text, f"{text} {unit}"):  # under inches, 4 1/2 needs no mark
        if is_length(typed):
            return typed
    raise ValueError(f"'{cell}' is no length. Write a number, or one with its unit such as 42'-6\" or 2400 mm.")


def _whole(cell: str) -> int:
    if not (found := re.fullmatch(r"(\d{1,6})(?:[.,]0+)?", cell)):
        raise ValueError(f"'{cell}' is no whole number. Correct it.")
    return int(found[1])


def _stories(cell: str) -> list[int] | None:
    if cell.casefold() == "all":
        return None
    if span := re.fullmatch(r"(\d\d?) *(?:-|–|to) *(\d\d?)", cell):
        return list(range(int(span[1]), int(span[2]) + 1))
    if not re.fullmatch(r"\d\d?(?:(?:[,;+& ]|and)+\d\d?)*", listed := re.sub(r"[.,]0+$", "", cell)):
        raise ValueError(f"'{cell}' is no list of stories. Write 1, or 1+2, or leave it empty for all.")
    return [int(story) for story in re.findall(r"\d+", listed)]


def value_of(column: Heading, cell: str, decimal: str | None) -> Any:
    """As a study would have it, and None for an empty cell. Raises ValueError."""
    key, folded = column.key, cell.casefold()
    if key in ("name", "wall"):
        return cell or None
    if folded in EMPTY:
        return None
    if key == "braced":
        if decimal != "," and re.search(r"\d,\d", cell):
            raise ValueError(f"'{cell}' may be one length or two. Write a decimal point, or ; between stories.")
        return [_length(part.strip(), column.unit, decimal) for part in re.split(r";|\||, ", cell)]
    if key in LENGTHS:
        return _length(cell, column.unit, decimal)
    if key in FLAGS:
        if folded not in YES | NO:
            raise ValueError(f"'{cell}' is neither yes nor no. Write one of them.")
        return folded in YES
    if key == "finish":
        return [] if folded == "none" else [part.strip() for part in re.split("[,;+]", cell)]
    return _stories(cell) if key == "on_stories" else _whole(cell) if key == "faces" else cell
