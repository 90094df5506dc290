"""A run's numbers, read from its database as any client would, and where two sets of them differ."""

import math
from collections import Counter

import duckdb

TRIALS = 2000
# Only for another processor's last digits. The absolute part is for what cancels to nearly zero.
RELATIVE, ABSOLUTE = 1e-6, 1e-12
# Wording may improve, and the numbers in it have columns of their own.
PROSE = {"assumptions", "definition", "description", "detail", "layout", "note", "reason", "source", "title", "working"}


def view_names(connection):
    return [name for (name,) in connection.sql("SELECT view_name FROM duckdb_views() WHERE NOT internal").fetchall()]


def read_results(db, run_id):
    """{view: {"labels": names, "numbers": names, "rows": [[*labels, *numbers], ...]}}, for the views with rows."""
    results = {}
    with duckdb.connect(db, read_only=True) as connection:
        for view in view_names(connection):
            if view == "runs" or view.startswith("latest_"):
                continue
            relation = connection.view(view)
            types = dict(zip(relation.columns, map(str, relation.types), strict=True))
            columns = [name for name in types if name not in {"run_id", *PROSE}]
            numbers = [name for name in columns if types[name] in ("DOUBLE", "FLOAT")]
            labels = [name for name in columns if name not in numbers]
            chosen = ", ".join([*(f'"{name}"::VARCHAR' for name in labels), *(f'"{name}"' for name in numbers)])
            if rows := connection.execute(f"SELECT {chosen} FROM {view} WHERE run_id = ?", [run_id]).fetchall():
                results[view] = {"labels": labels, "numbers": numbers, "rows": rows}
    return results


def keyed(result, labels):
    """{(*labels, turn): row}. The turn counts the rows with the same labels, such as the points of one curve."""
    names, seen, rows = result["labels"] + result["numbers"], Counter(), {}
    for place, values in enumerate(result["rows"]):
        row = dict(zip(names, values, strict=True))
        key = tuple(row.get(name) for name in labels)
        rows[*key, result["turns"][place] if "turns" in result else seen[key]] = row
        seen[key] += 1
    return rows


def _same(then, now):
    if then is None or now is None:
        return then is now
    return math.isclose(then, now, rel_tol=RELATIVE, abs_tol=ABSOLUTE) or (math.isnan(then) and math.isnan(now))


def differences(released, current):
    """{"view.column": an example}, and {"view": an example} where rows have gone. New rows and columns are free."""
    found = {}
    for view, result in released.items():
        rows = keyed(current[view], result["labels"]) if view in current else {}
        for key, then in keyed(result, result["labels"]).items():
            if key not in rows:
                found.setdefault(view, f"no row {key}")
                continue
            for name in result["numbers"]:
                if not _same(then[name], now := rows[key].get(name)):
                    found.setdefault(f"{view}.{name}", f"{then[name]} is now {now} at {key}")
    return found
