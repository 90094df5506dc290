"""The database under locks, crashes and other releases, with real processes."""

import errno
import os
import resource
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest
from support import BRACEWISE, cli, study

import bracewise
from bracewise.outputs import pending, schema, store

DB = Path("bracewise.duckdb")


@contextmanager
def analyst(read_only):
    script = f"""
import duckdb, sys
connection = duckdb.connect("{DB}", read_only={read_only})
{"" if read_only else "connection.execute('CREATE TABLE IF NOT EXISTS notes AS SELECT 42 AS answer')"}
print("open", flush=True)
sys.stdin.read()"""
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"open\n"
        yield


def in_the_file(query):
    with duckdb.connect(DB, read_only=True) as connection:
        return connection.sql(query).fetchall()


def assert_whole(completed):
    rows = bracewise.sql(
        "SELECT run_id, status, (SELECT count(*) FROM trials t WHERE t.run_id = r.run_id) AS trials, "
        "(SELECT count(*) FROM wall_failure f WHERE f.run_id = r.run_id) AS failures FROM runs r"
    )
    done = rows[rows.status == "completed"]
    assert rows.run_id.is_unique and set(completed) <= set(done.run_id)
    assert set(done.trials) == {4000} and set(done.failures) == {8}
    assert set(bracewise.sql("SELECT DISTINCT run_id FROM trials").run_id) == set(done.run_id)


def start_run(**more):
    script = f"import bracewise; print(bracewise.run({study()!r}).run_id)"
    return subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **more
    )


def test_eight_runs_at_once_land_while_an_analyst_holds_the_file():
    ids = [bracewise.run(study()).run_id]
    with analyst(read_only=False):
        ids += [process.communicate()[0].strip() for process in [start_run() for _ in range(8)]]
        assert_whole(ids)
        assert cli("sql", "FROM notes", "--format", "csv").stdout == "answer\n42\n"
    assert cli("runs").returncode == 0
    assert in_the_file("SELECT count(*), any_value(answer) FROM runs, notes") == [(9, 42)]
    assert sorted(path.name for path in Path().iterdir()) == [DB.name]


def test_runs_race_to_make_a_new_file_while_sql_keeps_answering():
    processes, answers = [start_run() for _ in range(3)], 0
    while any(process.poll() is None for process in processes):
        if store.exists(DB):
            assert set(bracewise.sql("SELECT count(*) AS n FROM trials GROUP BY run_id").n) <= {4000}
            answers += 1
    assert_whole([process.communicate()[0].strip() for process in processes])
    assert answers and in_the_file("SELECT count(*) FROM runs") == [(3,)]


@pytest.mark.parametrize("read_only", [True, False])
def test_a_notebook_with_its_own_connection_open(read_only, monkeypatch):
    monkeypatch.setattr(store, "WRITE_PATIENCE_S", 0.1)
    first = bracewise.run(study())
    with duckdb.connect(DB, read_only=read_only):
        second = bracewise.run(study())
        assert "is safe in" in second.warnings[0]
        assert_whole([first.run_id, second.run_id])
        other = subprocess.run([sys.executable, "-c", f"import duckdb; duckdb.connect('{DB}')"], capture_output=True)
        assert b"lock" in other.stderr  # we have not dropped the notebook's lock


def test_twenty_kills_lose_nothing_that_had_completed():
    script = f"""
import os, random, signal, time, bracewise
bracewise.run({study()!r}, db=None)
start = time.monotonic()
bracewise.run({study()!r}, db="timing.duckdb")
run_s = time.monotonic() - start  # so that the kills span a run on a busy machine too
random.seed(1)
for attempt in range(20):
    if not (child := os.fork()):
        while True:
            os.write(1, bracewise.run({study()!r}).run_id.encode() + b"\\n")
    time.sleep(run_s * random.uniform(0.1, 0.6 + attempt / 10))
    os.kill(child, signal.SIGKILL)
    assert os.waitpid(child, 0)[1] == signal.SIGKILL
"""
    completed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert completed
    assert_whole(completed)
    assert set(completed) <= {run_id for (run_id,) in in_the_file("SELECT run_id FROM runs")}


@pytest.mark.parametrize("room", [2_000, 200_000])
def test_a_full_disk_leaves_the_database_whole(room):
    """No file may grow past `room`: too little for the run itself, or enough for it but not for the database."""
    ids = [bracewise.run(study()).run_id]
    process = start_run(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    out, err = process.communicate()
    assert "earlier runs are intact" in err if room == 2_000 else process.returncode == 0
    assert_whole(ids + out.split())


def test_a_failed_run_is_recorded_with_its_cause():
    Path("short.csv").write_text("year,gust_mph\n2001,60\n2002,65\n")
    with pytest.raises(bracewise.InputError):
        bracewise.run(study(climate={"stations": "short.csv"}))
    (run,) = bracewise.runs().itertuples()
    assert run.status == "failed" and "too few years" in run.error
    assert bracewise.sql("FROM latest_runs").empty and "failed" in cli("repeat", run.run_id).stderr


def test_a_newer_database_is_refused_untouched():
    bracewise.run(study())
    with duckdb.connect(DB) as connection:
        connection.execute("UPDATE _bracewise.format SET version = version + 1")
    before = DB.read_bytes()
    for command in (["run"], ["sql", "FROM runs"], ["table", "wind"]):
        result = cli(*command)
        assert result.returncode == 2 and "newer Bracewise" in result.stderr
    assert DB.read_bytes() == before and list(Path().iterdir()) == [DB]


def test_a_users_own_table_is_never_replaced():
    with duckdb.connect(DB) as connection:
        connection.execute("CREATE VIEW walls AS SELECT 1 AS mine")
    assert "has its own 'walls'" in cli("run").stderr
    assert in_the_file("FROM walls") == [(1,)]


def test_an_older_database_is_migrated_after_a_backup():
    with duckdb.connect(DB) as connection:
        connection.execute((Path(__file__).parent / "format-1.sql").read_text())
        views = [name for (name,) in connection.sql("SHOW TABLES").fetchall()]
        old = {view: connection.sql(f"FROM {view}").df() for view in views}
    before = DB.read_bytes()
    assert bracewise.sql("SELECT drives FROM latest_wind_fits").drives.tolist() == [True]
    assert DB.read_bytes() == before  # reading alone changes nothing
    again = bracewise.repeat()
    assert again.wall_demand.mean_shear_plf.tolist() == pytest.approx(
        old["wall_demand"].mean_shear_plf, rel=0.1
    )  # other draws
    assert in_the_file("FROM _bracewise.format") == [(schema.VERSION,)]
    with duckdb.connect(f"{DB}.format-1.backup", read_only=True) as backup:
        for view, rows in old.items():
            assert backup.sql(f"FROM {view}").df().equals(rows)
            now = bracewise.sql(f"FROM {view} WHERE run_id = ?", [old["runs"].run_id[0]])
            assert len(now) == len(rows) and (rows.empty or now[rows.columns].equals(rows))
    assert subprocess.run([*BRACEWISE, "report", old["runs"].run_id[0]], capture_output=True).returncode == 0


def as_a_reader(*arguments):
    """A command that the permissions of files bind, as they do not bind root."""
    drop = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.geteuid() == 0 else []
    if drop and (not shutil.which("setpriv") or subprocess.run([*drop, "true"]).returncode):
        pytest.skip("root cannot give up its rights here")
    return subprocess.run([*drop, *map(str, arguments)], capture_output=True, text=True)


@pytest.mark.parametrize("state", ["current", "older", "waiting", "waiting beside a writable file"])
def test_an_archive_in_a_read_only_folder(state, monkeypatch):
    (archive := Path("archive")).mkdir()
    db = archive / DB
    if state == "older":
        with duckdb.connect(db) as connection:
            connection.execute((Path(__file__).parent / "format-1.sql").read_text())
    else:
        bracewise.run(study(), db=db)
    if waiting := state.startswith("waiting"):
        monkeypatch.setattr(store, "WRITE_PATIENCE_S", 0)
        with duckdb.connect(db):
            bracewise.run(study(), db=db)
    for path in [archive, *archive.rglob("*")]:
        path.chmod(0o555 if path.is_dir() else 0o644 if "writable" in state else 0o444)
    before = {path: path.is_file() and path.read_bytes() for path in archive.rglob("*")}
    assert as_a_reader("touch", archive / "probe").returncode
    script = f"""
import bracewise
db = "{db}"
print(len(bracewise.runs(db=db)), len(bracewise.sql("PIVOT wall_demand ON wall USING count(*) GROUP BY run_id", db=db)))
print(len(bracewise.compare("latest", db=db)), bracewise.export(db=db, output="out"))
{"bracewise.report(db=db)" * (state == "waiting")}
bracewise.prune(1, db=db, yes=True)"""
    result = as_a_reader(sys.executable, "-c", script)
    assert result.stdout == f"{1 + waiting} {1 + waiting}\n0 out\n", result.stderr
    assert "cannot be pruned" in result.stderr
    assert {path: path.is_file() and path.read_bytes() for path in archive.rglob("*")} == before


def failing_to_open(monkeypatch, message, times=10**9):
    connect, tries = duckdb.connect, iter(range(times))

    def failing(database=":memory:", **options):
        if database == DB.absolute() and next(tries, None) is not None:
            raise duckdb.IOException(message)
        return connect(database, **options)

    monkeypatch.setattr(duckdb, "connect", failing)


ON_WINDOWS = 'IO Error: Cannot open file "bracewise.duckdb": \nFile is already open in \nC:\\duckdb.exe (PID 4)'


def test_a_file_that_windows_has_locked_is_never_copied(monkeypatch):
    first = bracewise.run(study())
    with monkeypatch.context() as windows:
        windows.setattr(store, "WRITE_PATIENCE_S", 0.1)
        windows.setattr(store, "_copy", lambda *_: pytest.fail("copied"))
        failing_to_open(windows, ON_WINDOWS)
        second = bracewise.run(study())
        assert "is safe in" in second.warnings[0]
        result = cli("runs")
        assert result.returncode == 1 and "Close it there" in result.stderr
    failing_to_open(monkeypatch, ON_WINDOWS, times=3)  # a writer that soon leaves is waited for
    assert_whole([first.run_id, second.run_id])


def test_the_backup_is_not_copied_from_under_a_writer(monkeypatch):
    with duckdb.connect(DB) as connection:
        connection.execute((Path(__file__).parent / "format-1.sql").read_text())
    copy, readable = store._copy, []

    def as_on_windows(source, target):
        script = f"import duckdb; duckdb.connect('{source}', read_only=True)"
        readable.append(subprocess.run([sys.executable, "-c", script]).returncode == 0)
        copy(source, target)

    monkeypatch.setattr(store, "_copy", as_on_windows)
    bracewise.run(study())
    assert readable == [True]


def test_duckdbs_disk_faults_are_os_errors(monkeypatch):
    run = bracewise.run(study())
    with pytest.raises(OSError, match="No space left"), store.reading(DB) as connection:
        connection.execute("COPY (FROM trials) TO '/dev/full' (FORMAT csv, USE_TMP_FILE false)")
    with pytest.raises(OSError, match="missing"):
        pending.write_parquet({"runs": run["runs"]}, Path("missing"))
    failing_to_open(monkeypatch, f"IO Error: Could not read from file: {os.strerror(errno.EIO)}")
    for action in (bracewise.runs, lambda: bracewise.sql("SELECT 1"), lambda: store.check_writable(DB)):
        with pytest.raises(OSError, match="Could not read"):
            action()


def test_a_refused_study_leaves_the_database_free():
    bracewise.table("pressure")
    with pytest.raises(bracewise.InputError):
        bracewise.run({"trials": "many"})
    duckdb.connect("bracewise.duckdb").close()  # refused while this process still reads it
