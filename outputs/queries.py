"""Users' SQL, which may read anything and write nothing.

A read-only connection guards only the database, and DuckDB cannot let a file be read without letting it be written.
So the engine plans each statement first, with its views and macros expanded, and only a plan that reads is run.
"""

import json
import re
import tempfile
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from ..common.errors import InputError
from . import faults, schema, store
from .store import Connection

# The table functions known to only read. The rest log, profile, checkpoint or run statements of their own.
_READS = re.compile(
    r"(read|duckdb|pragma|parquet|test)_\w+|\w+_scan|glob|sniff_csv|range|generate_series|repeat|repeat_row|unnest"
    r"|json_each|json_tree|summary|query|query_table|icu_calendar_names|pg_timezone_names|which_secret"
)
_WRITING_OPERATOR = re.compile(r"(batch_)?(copy|insert|update|delete|merge_into|create)(_\w+)?")
_RUN_TEXT = {"query", "query_table"}
_QUERY_STARTS = {"(", "select", "from", "with", "values", "table", "describe", "desc", "show", "summarize"}
_PIVOTS = {"pivot", "pivot_wider", "unpivot", "pivot_longer"}


def _refusal(why: str) -> InputError:
    return InputError(f"SQL here is read-only: {why}")


def _tokens(sql: str) -> list[str]:
    """As the engine splits them, in lower case and without comments."""
    raw, found = sql.encode(), duckdb.tokenize(sql)
    ends = [start for start, _ in found[1:]] + [len(raw)]
    return [
        raw[start:end].decode().strip().lower()
        for (start, kind), end in zip(found, ends, strict=False)
        if kind != duckdb.token_type.comment
    ]


def _unquoted(token: str) -> str:
    return token[1:-1].replace(token[0] * 2, token[0]) if token.startswith(("'", '"')) else token


def _names(connection: Connection, condition: str) -> set[str]:
    query = f"SELECT lower(function_name) FROM system.main.duckdb_functions() WHERE {condition}"
    return {name for (name,) in connection.execute(query).fetchall()}


def _calls(connection: Connection, tokens: list[str]) -> set[str]:
    """The functions that a statement names, itself or through the file's views and macros."""
    definitions = connection.execute(
        "SELECT lower(view_name), sql FROM system.main.duckdb_views() WHERE NOT internal UNION ALL "
        "SELECT lower(function_name), macro_definition FROM system.main.duckdb_functions() WHERE NOT internal"
    ).fetchall()
    words = [*map(_unquoted, tokens)]
    while used := [each for each in definitions if each[0] in words]:
        definitions = [each for each in definitions if each not in used]
        words += [_unquoted(token) for _, sql in used for token in _tokens(sql or "")]
    return {word for word, following in pairwise(words) if following.startswith("(")}


def _steps(plan: list[dict[str, Any]]) -> Iterator[str]:
    """Each operator and table function."""
    for node in plan:
        details = node.get("extra_info", {})
        yield from (str(name).strip().lower() for name in (node["name"], details.get("Function"), details.get("Name")))
        yield from _steps(node["children"])


def _checked(connection: Connection, sql: str, parameters: Sequence[object]) -> str:
    """The one statement in `sql`, once it is known to only read."""
    statements = connection.extract_statements(sql)
    tokens = _tokens(statements[0].query) if len(statements) == 1 else []
    kind = statements[0].type if tokens else None
    pivots = kind == duckdb.StatementType.MULTI and tokens[0] in _QUERY_STARTS | _PIVOTS
    if kind != duckdb.StatementType.SELECT and not pivots:
        raise _refusal("give one SELECT, PIVOT, DESCRIBE, SHOW or SUMMARIZE statement.")
    acting = {name for name in _names(connection, "function_type = 'table'") if not _READS.fullmatch(name)}
    calls = _calls(connection, tokens)
    # Even to plan a PIVOT, the engine runs its source to find the columns. That must be cleared beforehand, by name.
    # The engine allows COPY only in the statement itself, never in a view or a macro.
    if pivots and (doubtful := calls & (acting | _RUN_TEXT) | {"copy"} & set(tokens)):
        raise _refusal(f"a PIVOT can use '{min(doubtful)}' only to read, and with its values listed: ON x IN (...).")
    if calls & _RUN_TEXT and (changing := calls & _names(connection, "stability <> 'CONSISTENT'")):
        raise _refusal(f"with {min(changing)}(), what query() runs could change once it is checked. Write it out.")
    for _, plan in connection.execute(f"EXPLAIN (FORMAT JSON) {statements[0].query}", parameters).fetchall():
        for step in _steps(json.loads(plan)):
            if step in acting or _WRITING_OPERATOR.fullmatch(step):
                raise _refusal(f"this statement could write ({step}). To save rows, use --format csv or `export`.")
    return statements[0].query


def answer(db: Path, sql: str, parameters: Sequence[object] = ()) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as spill, store.reading(db) as connection:
        try:
            connection.execute(f"SET temp_directory = {schema.literal(spill)}")  # the default is beside the database
            return connection.execute(_checked(connection, sql, parameters), parameters).df()
        except duckdb.Error as error:
            if faults.may_pass(error):
                raise
            raise InputError(f"the query failed: {_as_typed(error)}") from None


def _as_typed(error: duckdb.Error) -> str:
    """The message without our EXPLAIN in the line that it quotes, and with the caret moved to suit."""
    return re.sub(r"(LINE 1: )EXPLAIN \(FORMAT JSON\) (.*\n) {22}", r"\1\2", str(error))
