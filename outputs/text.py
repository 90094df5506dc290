"""Frames as plain aligned text, CSV or JSON."""

import datetime
import json
import math
import numbers
import re
from collections.abc import Sequence

import pandas as pd

_FORMULA = re.compile(r"[\t\r\n]|\s*[-=+@\uff0d\uff1d\uff0b\uff20]")  # the last four are their full-width forms
_NEGATIVE_NUMBER = re.compile(r"-(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


def cell(value: object) -> str:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds")
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.5g}"
    return str(value)


def aligned(rows: Sequence[Sequence[str]], right: Sequence[bool], header_rows: int = 1) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    ruled = [*rows[:header_rows], ["-" * width for width in widths], *rows[header_rows:]]
    return "\n".join(
        "  ".join(t.rjust(w) if r else t.ljust(w) for t, w, r in zip(row, widths, right, strict=True)).rstrip()
        for row in ruled
    )


def frame_text(frame: pd.DataFrame) -> str:
    rows = list(frame.itertuples(index=False, name=None))
    right = [
        any(isinstance(row[i], numbers.Number) and not isinstance(row[i], bool) for row in rows)
        for i in range(frame.shape[1])
    ]
    return aligned([list(map(str, frame.columns)), *([cell(value) for value in row] for row in rows)], right)


def _plain(value: object) -> object:
    """What JSON can hold, with floats at their full precision."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if pd.isna(value):
        return None
    return str(value) if isinstance(value, float) and math.isinf(value) else value


def frame_as(frame: pd.DataFrame, style: str) -> str:
    if style == "csv":
        return spreadsheet_csv(frame).removesuffix("\n")
    if style == "json":
        return json.dumps(_plain(frame.to_dict("records")), indent=1, default=str)
    return frame_text(frame)


def starts_formula(text: str) -> bool:
    """Whether a spreadsheet could take it for one."""
    return bool(_FORMULA.match(text)) and not _NEGATIVE_NUMBER.fullmatch(text)


def raw_csv(frame: pd.DataFrame) -> str:
    # The writer quotes only the line breaks that it ends rows with. So it ends them with both, and we drop one.
    parts = frame.to_csv(index=False, lineterminator="\r\n").split('"')
    parts[::2] = [unquoted.replace("\r\n", "\n") for unquoted in parts[::2]]
    return '"'.join(parts)


def spreadsheet_csv(frame: pd.DataFrame) -> str:
    """CSV in which no text starts a formula: such text gains a leading apostrophe."""

    def defused(value: object) -> object:
        return f"'{value}" if isinstance(value, str) and starts_formula(value) else value

    safe = frame.rename(columns=defused)
    for place, (_, values) in enumerate(frame.items()):
        if values.dtype.kind == "O":  # text, categories and mixtures
            safe.isetitem(place, pd.Series([*map(defused, values)], frame.index, object))
    return raw_csv(safe)
