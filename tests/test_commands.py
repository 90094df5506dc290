import csv
import io
import json
import re
import shlex
import time
from pathlib import Path

import duckdb
import pytest
from support import EXAMPLES, asce7_study, cli, study

import bracewise
from bracewise.outputs import history, schema, store


def test_the_built_in_study_and_the_query_that_it_suggests():
    result = cli("run")
    assert result.returncode == 0 and "50-year gust: 79.2 mph" in result.stdout and "serviceability" in result.stdout
    assert len(re.findall(r"^irc/\d-story", result.stdout, re.M)) == 12
    suggested = shlex.split(re.search(r"Try: bracewise (.*)", result.stdout)[1])
    assert len(cli(*suggested).stdout.splitlines()) == 2 + 5
    counts = bracewise.sql("SELECT count(DISTINCT case_id) AS cases, max(trial) AS kept FROM trials")
    assert counts.iloc[0].tolist() == [12, 50]
    assert "pennsylvania" in cli("runs").stdout
    db = Path("bracewise.duckdb")
    frames, size = history.read_run(db, history.find_run(db)), db.stat().st_size
    for count in range(1, 11):
        store.record(db, f"again-{count}", schema.conformed(frames, f"again-{count}"))
        assert db.stat().st_size - size < 1.5e6 * count


def test_init_writes_examples_that_run_and_keeps_edited_ones():
    assert cli("init", "studies").returncode == 0
    for path in Path("studies").glob("*.toml"):
        assert cli("run", path, "--trials", 2000).returncode == 0, path
    Path("studies/my-house.toml").write_text("mine")
    assert "kept" in cli("init", "studies").stdout
    assert Path("studies/my-house.toml").read_text() == "mine"


def test_fit_and_systems():
    assert re.search(r"pooled +mle-prior +125 .* 79\.2", cli("fit", EXAMPLES / "pennsylvania-annual-maxima.csv").stdout)
    listed = json.loads(cli("systems", EXAMPLES / "my-house.toml", "--format", "json").stdout)
    assert {row["system"]: row["peak_shear_plf"] for row in listed}.items() >= {"gypsum": 350, "my-panel": 980}.items()


def test_sql_gives_back_the_frames_in_full_precision():
    expected = bracewise.run(study()).wall_demand.mean_shear_plf.tolist()
    query = "SELECT * FROM wall_demand"
    rows = csv.DictReader(io.StringIO(cli("sql", query, "--format", "csv").stdout))
    assert [float(row["mean_shear_plf"]) for row in rows] == expected
    assert [row["mean_shear_plf"] for row in json.loads(cli("sql", query, "--format", "json").stdout)] == expected


def test_every_column_has_a_comment_for_any_client():
    bracewise.run(study())
    with duckdb.connect("bracewise.duckdb", read_only=True) as connection:
        columns = connection.sql("FROM duckdb_columns() WHERE schema_name = 'main' AND NOT internal").df()
    assert columns.comment.notna().all()
    assert set(columns[columns.column_name == "run_id"].table_name) >= set(schema.VIEWS)


@pytest.mark.parametrize("db", ["nowhere/x.duckdb", "notes.txt", "data.csv"])
def test_an_unusable_database_is_refused_untouched(db):
    for name in ("notes.txt", "data.csv"):
        Path(name).write_text("a,b\n1,2\n")
    with pytest.raises(bracewise.InputError, match=db):
        bracewise.run(study(), db=db)
    assert Path("notes.txt").read_text() == Path("data.csv").read_text() == "a,b\n1,2\n"


def test_a_run_is_recorded_whole_or_not_at_all():
    first = bracewise.run(study()).run_id
    with duckdb.connect("bracewise.duckdb") as connection:
        connection.execute("CREATE UNIQUE INDEX trap ON _bracewise.wall_demand (wall)")
    assert "could not be added" in bracewise.run(study()).warnings[0]
    with duckdb.connect("bracewise.duckdb") as connection:
        assert connection.sql("SELECT run_id FROM runs UNION SELECT run_id FROM wall_failure").fetchall() == [(first,)]


def test_the_help_puts_every_command_under_one_task():
    from bracewise.flows.cli.common import TASKS, app

    commands = [command.name or command.callback.__name__ for command in app.registered_commands]
    assert sorted(name for names in TASKS.values() for name in names) == sorted(commands)
    assert "Check a house:" in cli("--help").stdout


def test_a_log_of_progress_never_repeats_a_line(capsys, monkeypatch):
    from bracewise.flows import progress

    monkeypatch.setattr(progress, "LOG_EVERY_S", 0.001)
    with progress.Progress("Working", 2, shown=True) as bar:
        for _ in bar.track(range(2)):
            time.sleep(0.05)
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) == len(set(lines)) > 1


def test_risk_takes_a_gev_in_si():
    bracewise.run(asce7_study(trials=500))
    us, si = (
        bracewise.risk(climate={"location": 60 * factor, "scale": 8 * factor, "shape": 0}, units=units).probability
        for factor, units in ((1, "us"), (0.44704, "si"))
    )
    assert list(si) == pytest.approx(list(us)) and us.max() > 0


@pytest.mark.parametrize(
    "command", ["run --report", "table wind -o", "report -o", "export --format xlsx -o", "fit x.csv --report"]
)
@pytest.mark.parametrize("target", ["missing/out.html", "."])
def test_a_file_that_cannot_be_written_is_refused_before_the_work(command, target):
    result = cli(*command.split(), target)
    assert result.returncode == 2 and "is no file in a folder that exists" in result.stderr
    assert list(Path().iterdir()) == []


def test_a_check_without_its_risk_has_the_same_lengths_and_simulates_nothing():
    ranch = EXAMPLES / "ranch.toml"
    full = bracewise.table("check", study=ranch, trials=256, db=None).frame
    assert cli("table", "check", "--study", ranch, "--no-risk").returncode == 0
    quick, judged = bracewise.sql("FROM house_checks"), ["line", "level", "required_ft", "provided_ft", "result"]
    assert quick[judged].equals(full[judged]) and full.drift_probability.notna().any()
    assert quick.drift_probability.isna().all() and bracewise.sql("FROM cases").empty
    assert "does not apply" in cli("table", "wind", "--no-risk").stderr
