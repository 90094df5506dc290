"""What differs between two runs."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from ..common.frames import Frames
from . import schema
from .text import cell, frame_text

COLUMNS = ["view", "where", "column", "first", "second", "note"]
SHOWN = 12  # rows of each view, as text


def _flat(value: Any, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        value = {item.get("name", number): item for number, item in enumerate(value, 1)}
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _flat(item, f"{path} {key}".strip())
    else:
        yield path, json.dumps(value, ensure_ascii=False)


def _settings(frames: Frames) -> dict[str, str]:
    run = frames["runs"].iloc[0]
    inputs = {f"input {name}": digest[:12] for name, digest in json.loads(run.input_hashes).items()}
    return {"version": run.version, **dict(_flat(json.loads(run.resolved_study))), **inputs}


def _view_differences(view: str, first: pd.DataFrame, second: pd.DataFrame) -> Iterator[list[object]]:
    keys, values = schema.VIEWS[view].key, schema.VIEWS[view].compared
    a, b = ({tuple(cell(row[k]) for k in keys): row for row in frame.to_dict("records")} for frame in (first, second))
    for key in a | b:
        where = ", ".join(filter(None, key))
        if key not in a or key not in b:
            yield [view, where, None, None, None, f"only in the {'first' if key in a else 'second'}"]
            continue
        for column in values:
            x, y = a[key][column], b[key][column]
            if pd.isna(x) != pd.isna(y) or (pd.notna(x) and x != y):
                note = None
                if column == "probability":
                    apart = a[key]["ci_low"] > b[key]["ci_high"] or b[key]["ci_low"] > a[key]["ci_high"]
                    note = "intervals apart" if apart else "intervals overlap"
                yield [view, where, column, x, y, note]


def differences(first: Frames, second: Frames) -> pd.DataFrame:
    """A row for each setting, input and result that differs. No rows means the same numbers."""
    a, b = _settings(first), _settings(second)
    rows: list[list[object]] = [
        ["runs", key, "setting", a.get(key), b.get(key), None] for key in a | b if a.get(key) != b.get(key)
    ]
    for view in schema.VIEWS:
        if schema.VIEWS[view].compared:
            rows += _view_differences(view, first.get(view, pd.DataFrame()), second.get(view, pd.DataFrame()))
    return pd.DataFrame(rows, columns=COLUMNS, dtype=object)


def differences_text(rows: pd.DataFrame) -> str:
    blocks = []
    for view, group in rows.groupby("view", sort=False):
        ranked = group.sort_values("note", key=lambda notes: notes != "intervals apart", kind="stable")
        more = f" The first {SHOWN}; --format csv gives all." * (len(group) > SHOWN)
        blocks.append(f"{view}: {len(group)} differences.{more}\n{frame_text(ranked.head(SHOWN).drop(columns='view'))}")
    return "\n\n".join(blocks) or "The runs have the same settings, inputs and results."
