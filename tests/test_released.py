"""What was released keeps working: its databases, its numbers and its names. See released/README.md."""

import html
import json
import lzma
import os
import shutil
import tomllib
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import duckdb
import pandas as pd
import pytest
from released.results import TRIALS, differences, read_results, view_names
from released.surface import surface, view_columns
from support import ROOT, SHARED, cli, needs_shared, study

import bracewise
from bracewise.outputs import schema

# Released results that were wrong. Each entry frees one column of one study, or with "view" alone that view's rows,
# in the fixtures up to the last format that had the fault:
#     (8, "my-house", "wall_failure.probability"): "What was wrong, and the test that holds the right value.",
NARROW = "A 4 ft panel on a 9 or 10 ft wall kept its full shear. See test_narrow_walls_lose_shear."
MOVED = "Only as rows are matched by `lightest`, which narrow walls move. See test_the_rule_for_narrow_walls_is_all."
NEW_CURVE = "The strawbale systems that had no load-drift curve now have one. See test_catalogue.py."
CORRECTED = {
    **{
        (8, study, f"wall_systems.{column}"): NEW_CURVE
        for study in ("wind", "shear table")
        for column in ("peak_drift_in", "peak_shear_plf")
    },
    (8, "my-wall", "bracing_tables.length_ft"): "Seismic lengths rounded down. See test_derived_lengths_round_up.",
    (8, "pennsylvania", "bracing_tables"): (
        "Seismic lengths of gb and cs-wsp were scaled from WSP's, and now have the basis 'printed', as do wsp's. "
        "See test_the_ircs_systems_take_its_seismic_columns."
    ),
    **{
        (8, study, f"nailing_tables{column}"): reason
        for study in ("pennsylvania", "wind")
        for column, reason in {
            ".capacity_plf": NARROW,
            ".nail_spacing_in": NARROW,
            "": MOVED,
            ".braced_ft": MOVED,
            ".demand_plf": MOVED,
        }.items()
    },
}

LAST_WITH_A_FREE_SHAPE = 8
FIXTURES, REAL = ROOT / "tests/released", SHARED / "released"


class Release(NamedTuple):
    format: int
    archive: Path


def format_of(path):
    return int(path.name.split(".")[0].split("-")[1])


OWN = sorted(FIXTURES.glob("format-*"))
FULL_SIZE = [Release(format_of(path), path) for path in sorted(REAL.glob("format-*.duckdb.xz"))]
RELEASES = [
    *(pytest.param(Release(format_of(folder), folder / "database.duckdb.xz"), id=folder.name) for folder in OWN),
    *(pytest.param(release, id=f"real-format-{release.format}") for release in FULL_SIZE),
]
STUDIES = [
    pytest.param(folder, path, id=f"{folder.name}-{path.stem}")
    for folder in OWN
    for path in sorted(folder.glob("studies/*.toml"))
]


class Database(NamedTuple):
    format: int
    released: Path  # never opened for writing
    in_use: Path  # a copy that has since taken a run
    runs: pd.DataFrame  # the completed ones, as released


def unpacked(archive, target):
    target.write_bytes(lzma.decompress(archive.read_bytes()))
    return target


def select(db, query):
    with duckdb.connect(db, read_only=True) as connection:
        return connection.sql(query).df()


def completed_runs(db):
    return select(db, "FROM runs WHERE status = 'completed' ORDER BY started_at")


def quick_runs(old):
    """The runs of at most one wind case, since the others take minutes to draw and to repeat."""
    if os.environ.get("BRACEWISE_TEST_EVERY_RUN"):
        return old.runs
    slow = select(old.released, "SELECT run_id FROM cases GROUP BY 1 HAVING count(*) > 1")
    return old.runs[~old.runs.run_id.isin(slow.run_id)]


def assert_same_numbers(format, name, released, current):
    assert released
    excused = {what for last, whose, what in CORRECTED if format <= last and whose == name}
    changed = [f"{what}: {how}" for what, how in differences(released, current).items() if what not in excused]
    assert not changed, "\n".join([f"{name} has changed. If it was wrong before, list it in CORRECTED.", *changed])


def as_released(format, path):
    """The study, with the fit that was then the default. test_fits.py holds today's, which has a prior on the shape."""
    climate = tomllib.loads(path.read_text(encoding="utf-8")).get("climate", {})
    if format > LAST_WITH_A_FREE_SHAPE or "stations" not in climate or "method" in climate:
        return path
    copy = Path(shutil.copytree(path.parent, "as-released", dirs_exist_ok=True, copy_function=shutil.copyfile))
    text = path.read_text(encoding="utf-8").replace("\n[climate]\n", '\n[climate]\nmethod = "mle"\n')
    (copy / path.name).write_text(text, encoding="utf-8")
    return copy / path.name


@pytest.fixture(scope="module", params=RELEASES)
def old(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    released = unpacked(request.param.archive, folder / "released.duckdb")
    in_use = Path(shutil.copy(released, folder / "in-use.duckdb"))
    bracewise.run(study(name="new", trials=200), db=in_use)
    return Database(request.param.format, released, in_use, completed_runs(released))


@pytest.fixture(scope="module")
def names(tmp_path_factory):
    db = tmp_path_factory.mktemp("new") / "new.duckdb"
    bracewise.table("pressure", db=db)
    return surface(db)


def test_an_old_database_takes_a_new_run_and_keeps_every_value(old, names):
    with duckdb.connect(old.released, read_only=True) as then, duckdb.connect(old.in_use, read_only=True) as now:
        ((new_run, status),) = now.sql("SELECT run_id, status FROM runs WHERE study = 'new'").fetchall()
        assert status == "completed"
        assert now.execute("FROM latest_wall_failure WHERE run_id = ?", [new_run]).fetchall()
        for view in view_names(then):
            columns = ", ".join(f'"{name}"' for name in then.view(view).columns)
            query = f"SELECT ({columns})::VARCHAR FROM {view} WHERE run_id IS DISTINCT FROM ?"
            before, after = (Counter(each.execute(query, [new_run]).fetchall()) for each in (then, now))
            lost, gained = list(before - after)[:3], list(after - before)[:3]
            assert (lost, gained) == ([], []), view
    assert surface(old.in_use) == names


def test_an_old_database_is_read_before_it_takes_a_run(old):
    db = Path(shutil.copy(old.released, "old.duckdb"))
    assert set(bracewise.runs(db=db).run_id) == set(select(old.released, "FROM runs").run_id)
    query = "SELECT run_id, case_id, story, wall, limit_state, probability FROM latest_wall_failure ORDER BY ALL"
    pd.testing.assert_frame_equal(bracewise.sql(query, db=db), select(old.released, query))


def test_old_runs_are_reported(old):
    for run in quick_runs(old).itertuples():
        result = cli("report", run.run_id, "--db", old.in_use, "--output", "report.html")
        assert result.returncode == 0, result.stderr
        page = html.unescape(Path("report.html").read_text(encoding="utf-8"))
        subjects = " UNION ".join(
            f"SELECT {column} AS name FROM {view} WHERE run_id = '{run.run_id}'"
            for view, column in (("walls", "wall"), ("collapse_margins", "archetype"), ("earth_block_houses", "house"))
        )
        assert [
            name for name in (run.run_id, run.study, *select(old.released, subjects).name) if name not in page
        ] == []


def test_old_runs_are_exported_whole(old):
    for run_id in quick_runs(old).run_id:
        folder = bracewise.export(run_id, db=old.in_use)
        for view, result in read_results(old.released, run_id).items():
            exported = pd.read_csv(folder / f"{view}.csv", usecols=["run_id", *result["numbers"]])
            stored = pd.DataFrame(result["rows"], columns=result["labels"] + result["numbers"])
            pd.testing.assert_frame_equal(
                exported[result["numbers"]].astype(float), stored[result["numbers"]].astype(float), obj=view, rtol=1e-9
            )


def test_old_runs_repeat_with_the_same_numbers(old):
    db = Path(shutil.copy(old.in_use, "repeats.duckdb"))
    shutil.copytree(FIXTURES / f"format-{old.format}/recorded", "recorded")  # a hazard curve is read again
    with duckdb.connect(db) as connection:
        whole_paths = "UPDATE _bracewise.runs SET input_hashes = replace(input_hashes, '\"recorded/', ?)"
        connection.execute(whole_paths, [f'"{Path("recorded").resolve()}/'])
    for run in quick_runs(old).itertuples():
        again = bracewise.repeat(run.run_id, db=db)
        assert again.runs.repeat_of.item() == run.run_id
        released = read_results(old.released, run.run_id)
        assert_same_numbers(old.format, run.study, released, read_results(db, again.run_id))


def test_an_old_run_is_compared_with_a_new_one(old):
    walls = select(old.released, "SELECT run_id, count(*) AS rows FROM wall_failure GROUP BY 1 ORDER BY 1")
    run_id, rows = walls.iloc[0]
    found = bracewise.compare(run_id, "new", db=old.in_use)
    assert len(found.query("view == 'wall_failure' and note == 'only in the first'")) == rows
    assert found.query("view == 'runs' and where == 'name'").second.item() == '"new"'
    assert bracewise.compare(run_id, run_id, db=old.in_use).empty


def test_risk_finds_the_old_probabilities_in_the_old_curves(old):
    keys = ["case_id", "story", "wall", "limit_state"]
    stored = select(old.released, f"FROM wall_failure SEMI JOIN fragility USING (run_id, {', '.join(keys)})")
    assert len(stored)
    for (run_id, years), rows in stored.groupby(["run_id", "years"]):
        found = rows[keys].merge(bracewise.risk(run_id, years=int(years), db=old.in_use), how="left")
        # The stored curves leave out their far tails.
        assert list(found.probability) == pytest.approx(list(rows.probability), rel=1e-6, abs=1e-12)


@pytest.mark.parametrize(("folder", "path"), STUDIES)
def test_a_released_study_gives_the_released_numbers(folder, path):
    released = json.loads(lzma.decompress((folder / "numbers.json.xz").read_bytes()))[path.stem]
    run = bracewise.run(as_released(format_of(folder), path), db="now.duckdb", trials=TRIALS)
    assert_same_numbers(format_of(folder), path.stem, released, read_results("now.duckdb", run.run_id))


@pytest.mark.parametrize("folder", OWN, ids=lambda folder: folder.name)
def test_no_public_name_has_gone(folder, names):
    assert sorted(set((folder / "surface.txt").read_text().splitlines()) - names) == []


@pytest.mark.parametrize("folder", OWN, ids=lambda folder: folder.name)
def test_a_fixture_fills_every_view_and_has_all_its_studies(folder):
    with duckdb.connect(unpacked(folder / "database.duckdb.xz", Path("old.duckdb")), read_only=True) as connection:
        filled = {view for view in view_names(connection) if connection.view(view).limit(1).fetchall()}
        assert connection.sql("FROM runs WHERE status = 'failed'").fetchall()
    lines = (folder / "surface.txt").read_text().splitlines()
    assert filled == {line.split()[1].split(".")[0] for line in lines if line.startswith("view ")}
    numbers = json.loads(lzma.decompress((folder / "numbers.json.xz").read_bytes()))
    assert set(numbers) == {path.stem for path in folder.glob("studies/*.toml")}


def test_every_correction_has_a_reason_and_the_format_in_use_is_held():
    assert all(reason.strip() for reason in CORRECTED.values())
    assert [format_of(folder) for folder in OWN] == list(range(8, schema.VERSION + 1))


@needs_shared
@pytest.mark.parametrize("release", FULL_SIZE, ids=lambda release: f"format-{release.format}")
def test_the_real_studies_give_the_numbers_in_the_real_database(release):
    db = unpacked(release.archive, Path("old.duckdb"))
    folder = REAL / f"format-{release.format}-studies"
    runs = [run for run in completed_runs(db).itertuples() if (folder / f"{run.study}.toml").exists()]
    assert runs
    for run in runs:
        given = json.loads(run.resolved_study)
        path = as_released(release.format, folder / f"{run.study}.toml")
        again = bracewise.run(path, db="now.duckdb", trials=given["trials"], seed=given["seed"])
        released = read_results(db, run.run_id)
        assert_same_numbers(release.format, run.study, released, read_results("now.duckdb", again.run_id))


@needs_shared
@pytest.mark.parametrize("release", FULL_SIZE, ids=lambda release: f"format-{release.format}")
def test_no_name_or_row_in_the_real_lists_has_gone(release, names):
    listed = json.loads((REAL / f"format-{release.format}-surface.json").read_text())
    assert sorted(set(listed) - names) == []
    views = json.loads((REAL / f"format-{release.format}-views.json").read_text())
    db = unpacked(release.archive, Path("old.duckdb"))
    assert sorted(view_columns(db) - names) == []
    run = bracewise.run(study(name="new", trials=200), db=db)
    for view, then in views.items():
        rows = select(db, f"FROM {view} WHERE run_id != '{run.run_id}'")
        assert set(then["columns"]) <= set(rows.columns), view
        assert len(rows) == then["rows"], view
