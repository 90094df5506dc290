"""Where in a study file, and on which walls, its mistakes are."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...common import limits
from ...common.errors import InputError
from ...common.files import read_text

AROUND, LONGEST_LINE = 2, 300
NAMED = re.compile(r"\b(house|walls?|blocks?|lines?|archetype) '(.+?)'(?=[,: ]|$)")


def _first(lines: list[str], pattern: str, start: int) -> int | None:
    return next((n for n in range(start, len(lines)) if re.search(pattern, lines[n].partition("#")[0])), None)


def line_of(message: str, lines: list[str]) -> int | None:
    """From 0. It follows the names in the message down the file, and then the key."""
    if "not valid TOML" in message:
        told = re.search(r"at line (\d+)", message)
        return int(told[1]) - 1 if told else len(lines) - 1
    section = re.match(r"(\w+)[:,] ", message)
    found = _first(lines, rf"^\s*(\[{section[1]}\]|{section[1]}\s*=)", 0) if section else None
    for _, name in NAMED.findall(message):
        if (found := _first(lines, rf"""\bname\s*=\s*["']{re.escape(name)}["']""", found or 0)) is None:
            return None  # it is in a spreadsheet, whose row the message gives
    if key := re.search(r"unknown key '(.+?)'", message) or re.search(r"[:,] (\w+)(?: item \d+)?(?:, \w+)?: ", message):
        at = _first(lines, rf"\b{re.escape(key[1])}\s*=", found or 0)
        if at is not None and (found is None or _first(lines[: at + 1], r"^\s*\[\[|\bname\s*=", found + 1) is None):
            return at
    return found


def placed(message: str, path: Path) -> list[dict[str, Any]]:
    """Each line of the message, with the walls that it names and the lines of the study around it."""
    lines, mistakes = [], []
    with suppress(InputError, OSError):
        lines = read_text(path, limits.STUDY_BYTES).removesuffix("\n").split("\n")
    for text in filter(None, (line.strip().removeprefix(f"{path}: ") for line in message.splitlines())):
        if re.fullmatch(r"\d+ mistakes:", text):
            continue
        at = line_of(text, lines)
        shown = () if at is None else range(max(at - AROUND, 0), min(at + AROUND + 1, len(lines)))
        mistakes.append(
            {
                "text": text,
                "walls": [name for kind, name in NAMED.findall(text) if kind.startswith("wall")],
                "lines": [{"number": n + 1, "text": lines[n][:LONGEST_LINE], "here": n == at} for n in shown],
            }
        )
    return mistakes
