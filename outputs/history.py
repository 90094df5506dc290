"""Reading recorded runs back."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ..common.errors import InputError
from . import schema, store

LATEST = "latest"


def find_run(db: Path, name: str = LATEST, view: str = "runs", kind: str | None = None) -> str:
    """The id of a run with rows in `view`, from its id, either end of its id, its study's name or "latest"."""
    rows = f"SELECT run_id FROM {view}" + " WHERE kind = ?" * bool(kind)
    runs = store.query(
        db,
        f"SELECT run_id, study, status, repeat_of FROM runs WHERE run_id IN ({rows}) ORDER BY started_at DESC",
        [kind] * bool(kind),
    )
    completed = runs[(runs.status == "completed") & runs.repeat_of.isna()]  # a repeat is a check, and no news
    newest = completed if name == LATEST else completed[completed.study == name]
    if len(newest):
        return str(newest.run_id.iloc[0])
    by_id = runs.run_id[runs.run_id.str.startswith(name) | runs.run_id.str.endswith(name)]
    if len(by_id) > 1:
        raise InputError(f"{db}: '{name}' fits {len(by_id)} runs. Give more of the id.")
    if by_id.empty:
        holding = "" if view == "runs" else f" with {kind + ' ' if kind else ''}rows in {view}"
        raise InputError(f"{db}: no run '{name}'{holding}. `bracewise runs` lists the runs.")
    return str(by_id.iloc[0])


def read_run(db: Path, run_id: str, views: Iterable[str] = schema.VIEWS) -> dict[str, pd.DataFrame]:
    """The run's part of each view in which it has rows."""
    with store.reading(db) as connection:
        frames = {view: connection.execute(f"FROM {view} WHERE run_id = ?", [run_id]).df() for view in views}
    return {view: frame for view, frame in frames.items() if len(frame)}


def read_results(db: Path, name: str) -> dict[str, pd.DataFrame]:
    """All of a completed run but its single trials."""
    frames = read_run(db, find_run(db, name), [view for view in schema.VIEWS if view != "trials"])
    if (run := frames["runs"].iloc[0]).status != "completed":
        raise InputError(f"run {run.run_id} failed, so it has no results. Its cause: {run.error}")
    return frames


def latest_beside(db: Path, run_id: str) -> str:
    """What "latest" means in a comparison with this run: a repeat of it counts."""
    query = "SELECT run_id FROM runs WHERE status = 'completed' AND coalesce(repeat_of = ?, true) ORDER BY started_at"
    return str(store.query(db, query, [run_id]).run_id.iloc[-1])
