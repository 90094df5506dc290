"""Removing old runs: one transaction deletes them, and then the file is compacted."""

import json
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from ..common.errors import InputError
from . import compact, pending, schema, store
from .store import Connection

LISTED = ["run_id", "study", "status", "started_at"]


def _sources(value: Any) -> Iterator[str]:
    """Each `from_run` in a resolved study."""
    if isinstance(value, dict):
        if isinstance(value.get("from_run"), str):
            yield value["from_run"]
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from _sources(item)


def _surplus(connection: Connection, keep: int, among: Collection[str] | None = None) -> pd.DataFrame:
    """The runs from before their study's latest `keep` completed ones, less those that a kept run draws on."""
    if not schema.stored_version(connection):
        return pd.DataFrame(columns=LISTED)
    runs = connection.execute(f"FROM {schema.TABLES}.runs ORDER BY started_at DESC, run_id DESC").df()
    runs["repeat_of"] = runs.get("repeat_of")  # the first formats lack it
    counts = ((runs.status == "completed") & runs.repeat_of.isna()).astype(int)
    going = set(runs.run_id[counts.groupby(runs.study).cumsum() - counts >= keep])
    if among is not None:
        going &= set(among)
    draws_on = {
        run.run_id: {run.repeat_of, *_sources(json.loads(run.resolved_study) if pd.notna(run.resolved_study) else {})}
        for run in runs.itertuples()
    }
    kept = set(draws_on) - going
    while kept := going & {source for run_id in kept for source in draws_on[run_id]}:
        going -= kept
    return runs.loc[runs.run_id.isin(going), LISTED].iloc[::-1].reset_index(drop=True)


def _check(db: Path, keep: int) -> None:
    if isinstance(keep, bool) or not isinstance(keep, int) or keep < 1:
        raise InputError(f"keep should be a whole number, 1 or more, not {keep!r}.")
    store.require(db)
    if not store.may_write(db):
        raise InputError(f"{db}: it or its folder is read-only, so it cannot be pruned. Prune a copy.")


def surplus(db: Path, keep: int) -> pd.DataFrame:
    """The runs that `prune` would remove, oldest first."""
    _check(db, keep)
    with store.reading(db) as connection:
        return _surplus(connection, keep)


def _delete(connection: Connection, run_ids: list[str]) -> None:
    query = "SELECT table_name FROM duckdb_tables() WHERE schema_name = ? AND database_name = current_database()"
    present = {name for (name,) in connection.execute(query, [schema.TABLES]).fetchall()}  # an older format has fewer
    connection.begin()
    for table in present & set(schema.VIEWS):
        connection.execute(f"DELETE FROM {schema.TABLES}.{table} WHERE run_id IN (SELECT unnest(?))", [run_ids])
    compact.mark_due(connection)
    connection.commit()


def prune(db: Path, keep: int, among: Collection[str] | None = None) -> list[str]:
    """Remove the surplus runs, or only those `among` the ones that a user agreed to, and return their ids.

    Raises `store.Busy` if someone holds the file.
    """
    _check(db, keep)
    with store.writing(db, store.WRITE_PATIENCE_S, migrate=bool(pending.waiting(db))) as connection:
        if problem := store.add_waiting(db, connection):  # a run that waits may draw on any other
            raise OSError(f"{problem}. Nothing was removed.")
        if run_ids := _surplus(connection, keep, among).run_id.tolist():
            _delete(connection, run_ids)
        compact.compact_if_due(db, connection)  # also where an earlier prune was killed
    return run_ids
