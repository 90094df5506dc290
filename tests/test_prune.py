"""Pruning, beside crashes and other processes."""

import contextlib
import io
import json
import subprocess
import sys
import time
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest
from support import cli, study
from test_store import DB, analyst, assert_whole, in_the_file

import bracewise
from bracewise.outputs import compact, pending, schema, store
from bracewise.outputs.prune import prune


def add(*names, study="a", status="completed", repeat_of=None, from_run=None, trials=10):
    """Runs that start in the order in which they are added."""
    for name in names:
        run = {
            "study": study,
            "status": status,
            "started_at": pd.Timestamp.now(),
            "repeat_of": repeat_of,
            "resolved_study": json.dumps({"table": [{"from_run": from_run}]}) if status == "completed" else None,
        }
        gusts = pd.DataFrame({"gust_mph": np.random.default_rng(1).random(trials)})
        pending.write(DB, name, schema.conformed({"runs": pd.DataFrame([run]), "trials": gusts}, name))
    assert store.fold_in(DB) is None


def left():
    runs = in_the_file("SELECT run_id FROM runs ORDER BY 1")
    assert runs == in_the_file("SELECT DISTINCT run_id FROM trials ORDER BY 1")
    return [run_id for (run_id,) in runs]


def test_what_is_kept():
    add("a1", "a2", "a3")
    add("a4-failed", status="failed")
    add("a5", from_run="a1")
    add("b1", study="b", from_run="a2")
    add("b2", "b3", study="b")
    add("a6", "a7")
    add("a8-repeat", repeat_of="a5")
    add("a9-failed", status="failed")
    add("c1-failed", "c2-failed", "c3-failed", study="c", status="failed")
    assert prune(DB, 2, among={"a2"}) == []  # b1 was not agreed to, and draws on it
    assert prune(DB, 2) == ["a2", "a3", "a4-failed", "b1"]
    assert " ".join(left()) == "a1 a5 a6 a7 a8-repeat a9-failed b2 b3 c1-failed c2-failed c3-failed"
    assert prune(DB, 2) == []


def test_a_real_table_keeps_its_source_and_can_be_repeated():
    first = bracewise.run(study()).run_id
    bracewise.table("nailing", from_run="latest")
    second, _ = (bracewise.run(study()).run_id for _ in range(2))
    assert bracewise.prune(1, yes=True).run_id.tolist() == [second]
    assert first in set(bracewise.runs().run_id) and len(bracewise.repeat("nailing table").nailing_tables)


def test_it_lists_and_asks_first(monkeypatch):
    add("old", "new")
    for answer, status in (("", 2), ("\n", 0), ("no\n", 0), ("y\n", 0)):
        assert left() == ["new", "old"]
        monkeypatch.setattr(sys, "stdin", io.StringIO(answer))
        result = cli("prune", "--keep", 1)
        assert result.returncode == status and "\nold " in result.stdout and "[y/N]" in result.stderr
    assert left() == ["new"] and "Removed 1 run." in result.stdout
    assert cli("prune", "--keep", 1).stdout == "No run was removed.\n"
    assert cli("prune", "--keep", 0, "--yes").returncode == 2
    assert cli("prune", "--keep", 1, "--db", "none.duckdb").returncode == 2 and not Path("none.duckdb").exists()


@pytest.mark.parametrize("as_on_windows", [False, True])
def test_the_disk_comes_back_and_a_users_own_things_stay(as_on_windows, monkeypatch):
    monkeypatch.setattr(compact, "LOCKS_BAR_RENAMING", as_on_windows)
    add("a1", "a2", "a3", "a4", trials=200_000)
    Path("gone.csv").write_text("a\n1\n")
    with duckdb.connect(DB) as connection:
        connection.execute("""
            CREATE SCHEMA mine; CREATE SEQUENCE ids; CREATE TYPE mood AS ENUM ('calm');
            CREATE TABLE notes (id INT PRIMARY KEY DEFAULT nextval('ids'), run_id TEXT, m mood, next AS (id + 1));
            CREATE TABLE a_child (id INT REFERENCES notes (id)); CREATE INDEX by_run ON notes (run_id);
            INSERT INTO notes (run_id) VALUES ('a1'); INSERT INTO a_child VALUES (1);
            CREATE TABLE mine."odd ""name" AS SELECT 7 AS n; CREATE MACRO twice(x) AS 2 * x;
            CREATE MACRO noted() AS TABLE FROM notes; CREATE VIEW a_view AS SELECT twice(id) AS n FROM noted();
            CREATE VIEW broken AS FROM 'gone.csv'; COMMENT ON COLUMN notes.id IS 'mine'; COMMENT ON VIEW a_view IS 'v'
        """)
    Path("gone.csv").unlink()
    DB.chmod(0o640)
    Path("link.duckdb").symlink_to(DB)
    comments = "SELECT schema_name, table_name, column_name, comment FROM duckdb_columns() ORDER BY ALL"
    size, before = DB.stat().st_size, in_the_file(comments)
    assert prune(Path("link.duckdb"), 1) == ["a1", "a2", "a3"]
    assert DB.stat().st_size < size / 2 and DB.stat().st_mode & 0o777 == 0o640 and in_the_file(comments) == before
    assert sorted(path.name for path in Path().iterdir()) == [DB.name, "link.duckdb"] and left() == ["a4"]
    with duckdb.connect(DB) as connection:
        query = """SELECT run_id, a.n, o.n, nextval('ids') FROM notes, a_view a, mine."odd ""name" o"""
        assert connection.sql(query).fetchall() == [("a1", 2, 7, 2)]


def test_an_older_format_is_pruned_as_it_is():
    with duckdb.connect(DB) as connection:
        connection.execute((Path(__file__).parent / "format-1.sql").read_text())
        connection.execute("INSERT INTO _bracewise.runs SELECT * REPLACE ('0' AS run_id) FROM _bracewise.runs")
    assert bracewise.prune(1, yes=True).run_id.tolist() == ["0"]
    assert in_the_file("FROM _bracewise.format") == [(1,)] and list(Path().iterdir()) == [DB]


@pytest.mark.parametrize("read_only", [True, False])
def test_a_held_file_is_left_alone(read_only, monkeypatch):
    monkeypatch.setattr(store, "WRITE_PATIENCE_S", 0.1)
    add("a1", "a2")
    with analyst(read_only):
        result = cli("prune", "--keep", 1, "--yes")
        assert result.returncode == 1 and "open in another program" in result.stderr
    with duckdb.connect(DB, read_only=read_only), pytest.raises(store.Busy):
        prune(DB, 1)
    assert left() == ["a1", "a2"]


def test_a_waiting_run_keeps_its_source(monkeypatch):
    add("a1", "a2")
    monkeypatch.setattr(store, "fold_in", lambda *_: None)
    add("b1", study="b", from_run="a1")
    assert prune(DB, 1) == [] and left() == ["a1", "a2", "b1"]


def test_a_program_that_opened_the_old_file_cannot_use_it():
    add("a1", "a2")
    with DB.open("rb") as opened:
        prune(DB, 1)
        Path("stale.duckdb").write_bytes(opened.read())
    with pytest.raises(duckdb.IOException):
        duckdb.connect("stale.duckdb")


def test_a_second_name_for_the_file_stays_a_database():
    add("a1", "a2")
    Path("other.duckdb").hardlink_to(DB)
    prune(DB, 1)
    assert "a2" in set(bracewise.runs(db="other.duckdb").run_id)


def test_twenty_kills_lose_nothing():
    add("a1", "a2", "a3", "a4", trials=100_000)
    with duckdb.connect(DB) as connection:
        connection.execute("CREATE TABLE notes AS SELECT 42 AS answer")
    sums = "SELECT run_id, count(*), bit_xor(hash(gust_mph)), any_value(answer) FROM trials, notes GROUP BY 1"
    whole, rows = DB.read_bytes(), sorted(in_the_file(sums))
    script = f"""
import os, signal, sys, time
from pathlib import Path
from bracewise.outputs.prune import prune
for delay in sys.stdin:
    start = time.monotonic()
    if not (child := os.fork()):
        prune(Path("{DB}"), 2)
        os._exit(0)
    if float(delay):
        time.sleep(float(delay))
        os.kill(child, signal.SIGKILL)
    print(os.waitpid(child, 0)[1], time.monotonic() - start, flush=True)"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as killer:

        def prune_for(seconds):
            DB.write_bytes(whole)
            print(seconds, file=killer.stdin, flush=True)
            return map(float, killer.stdout.readline().split())

        status, duration = prune_for(0)
        assert status == 0
        kills = 0
        while kills < 20:
            status, _ = prune_for(duration * (kills + 1) / 21)
            kills, duration = (kills + 1, duration) if status else (kills, 0.9 * duration)
            assert sorted(in_the_file(sums)) in (rows, rows[2:])
            prune(DB, 2)
            assert sorted(in_the_file(sums)) == rows[2:] and left() == ["a3", "a4"]
            assert DB.stat().st_size < 0.8 * len(whole) and list(Path().iterdir()) == [DB]


def test_pruning_beside_runs_and_another_writer():
    bracewise.run(study())
    with duckdb.connect(DB) as connection:
        connection.execute("CREATE TABLE notes (n INT)")
    runner = f"import bracewise\nfor _ in range(5): print(bracewise.run({study()!r}).run_id)"
    writer = f"""
import duckdb, time
done = 0
while done < 15:
    try:
        connection = duckdb.connect("{DB}")
    except duckdb.IOException:
        continue
    connection.execute("INSERT INTO notes VALUES (1)").close()
    done += 1
    time.sleep(0.3)"""
    processes = [subprocess.Popen([sys.executable, "-c", each], stdout=subprocess.PIPE) for each in (runner, writer)]
    removed = []
    while any(process.poll() is None for process in processes):
        with contextlib.suppress(store.Busy):
            removed += prune(DB, 1)
        time.sleep(0.1)
    made, _ = (process.communicate()[0].decode().split() for process in processes)
    assert len(made) == 5 and removed and made[-1] not in removed
    assert_whole(set(made) - set(removed))
    assert in_the_file("SELECT count(*) FROM notes") == [(15,)]
