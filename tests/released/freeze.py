"""Write a format's fixture from its studies, with the Bracewise that Python imports. See README.md."""

import contextlib
import json
import lzma
import shutil
import sys
import tempfile
from pathlib import Path

import duckdb
from results import TRIALS, keyed, read_results, view_names
from surface import surface

import bracewise

WHOLE_UP_TO, SAMPLE = 1000, 200  # rows of one view in one run


def sampled(result):
    rows = list(keyed(result, result["labels"]).items())
    if len(rows) > WHOLE_UP_TO:
        rows = [rows[step * (len(rows) - 1) // (SAMPLE - 1)] for step in range(SAMPLE)]
    rounded = [[float(f"{x:.9g}") if isinstance(x, float) else x for x in row.values()] for _, row in rows]
    return result | {"rows": rounded, "turns": [key[-1] for key, _ in rows]}


def numbers():
    results = {}
    for study in sorted(Path("studies").glob("*.toml")):
        run = bracewise.run(study, db="numbers.duckdb", trials=TRIALS, prefect=False)
        results[study.stem] = {view: sampled(r) for view, r in read_results("numbers.duckdb", run.run_id).items()}
    return json.dumps(results, separators=(",", ":")).encode()


def database():
    # A history too: a run, its repeat, a later run of the same study, and a failure.
    bracewise.table("pressure", db="runs.duckdb", speeds=90)
    bracewise.repeat(db="runs.duckdb")
    bracewise.table("pressure", db="runs.duckdb", speeds=100)
    Path("short.csv").write_text("year,gust_mph\n2000,60\n2001,65\n")
    with contextlib.suppress(bracewise.InputError):
        bracewise.fit("short.csv", db="runs.duckdb")
    for study in sorted(Path("recorded").glob("*.toml")):
        bracewise.run(study, db="runs.duckdb", prefect=False)
    here = f"{Path.cwd()}/"
    with duckdb.connect("runs.duckdb") as connection:
        if empty := [view for view in view_names(connection) if not connection.view(view).fetchall()]:
            sys.exit(f"No rows in {', '.join(empty)}. Add to the studies in recorded/.")
        for column in ("input_hashes", "resolved_study"):
            connection.execute(f"UPDATE _bracewise.runs SET {column} = replace({column}, ?, '')", [here])
        # Into a new file, since the old text stays in the freed blocks of this one.
        connection.execute("ATTACH 'clean.duckdb' (BLOCK_SIZE 16384); COPY FROM DATABASE runs TO clean")
    with duckdb.connect("clean.duckdb", read_only=True) as connection:
        if any(Path.cwd().name in str(connection.view(view).fetchall()) for view in view_names(connection)):
            sys.exit("The database holds a path of this machine. Make it relative, as for input_hashes.")
    return Path("clean.duckdb").read_bytes()


def freeze(folder):
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        shutil.copytree(folder, ".", dirs_exist_ok=True)
        for name, content in (("database.duckdb.xz", database()), ("numbers.json.xz", numbers())):
            (folder / name).write_bytes(lzma.compress(content, preset=9 | lzma.PRESET_EXTREME))
        (folder / "surface.txt").write_text("".join(f"{line}\n" for line in sorted(surface("runs.duckdb"))))


if __name__ == "__main__":
    print(f"Freezing {Path(bracewise.__file__).parent}")
    freeze(Path(sys.argv[1]).resolve())
