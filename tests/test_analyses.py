"""How a run is put together: its stages, its views, and what counts as a study's latest."""

import hashlib
import json
import shutil
from pathlib import Path

import pytest
from support import EXAMPLES, ROOT, box_walls, cli, study, wall

import bracewise
from bracewise.flows import analyses as steps
from bracewise.flows.job import load_job
from bracewise.flows.pipeline import run_pipeline, unchanged_since
from bracewise.flows.steps import Settings
from bracewise.outputs import analyses as shown
from bracewise.outputs import schema

# Raise the version and replace the digest with every change to a released schema's views or columns.
SCHEMA_DIGEST = {9: "ad01a321c56c"}
POINTS = "drift_in,force_lb\n" + "".join(f"{d / 10},{8000 * (1 - 0.75**d) + 90 * (-1) ** d}\n" for d in range(1, 25))


def test_a_change_to_the_schema_raises_its_version():
    shape = {name: [[c.name, c.type] for c in view.columns] + [view.latest] for name, view in schema.VIEWS.items()}
    digest = hashlib.sha256(json.dumps(shape, sort_keys=True).encode()).hexdigest()[:12]
    assert {schema.VERSION: digest} == SCHEMA_DIGEST


@pytest.mark.parametrize(("layer", "listed"), [("flows", steps.ANALYSES), ("outputs", shown.ANALYSES)])
def test_each_layer_lists_its_analyses(layer, listed):
    assert {path.stem for path in (ROOT / layer / "analyses").glob("[a-z]*.*")} == set(listed)


def test_no_two_analyses_claim_one_view():
    names = [name for views in schema.VIEWS_OF.values() for name in views]
    assert len(names) == len(set(names)) and set(shown.ANALYSES.values()) <= set(schema.VIEWS)


@pytest.fixture
def no_work(monkeypatch):
    """Fails the test if a floor is assembled, a wall derived or a station looked for."""
    for name in ("reliability.wind.cases.rigid_bodies", "flows.analyses.walls.derive", "flows.analyses.climate.locate"):
        monkeypatch.setattr(f"bracewise.{name}", lambda *_, name=name: pytest.fail(f"{name} ran"))


LARGEST = {
    "stories": 12,
    "walls": [w for i in range(125) for w in [v | {"name": f"{v['name']}{i}"} for v in box_walls(40 + i, 24 + i)]],
    "bracing": [(i + 1) / 100 for i in range(100)],
}
NAILED = {"name": "nailed", "length": 8, "nailing": {"nail": "8d", "spacing": 6}}
MANY = list(range(1, 401))


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"house": LARGEST}, "rows of kept trials is over the limit"),
        ({"house": LARGEST, "keep_trials": 0}, "6,000,000 walls over all stories and cases"),
        ({"house": LARGEST | {"diaphragm": ["plate", "beam"]}}, "2,000 cases"),
        ({"table": [{"kind": "wind", "speeds": MANY, "spacings": MANY}]}, "cells in the wind table"),
        ({"wall": [NAILED | {"height": 1e9}]}, "nails in a panel"),
    ],
)
def test_every_size_is_refused_before_any_work(no_work, more, message):
    slow = {"wall": [NAILED], "climate": {"stations": "USW00014737"}}
    with pytest.raises(bracewise.InputError, match=message):
        bracewise.run(study(**slow | more, loads={"model": "myers-2009", "years": list(range(1, 11))}))


def test_a_slip_in_the_house_is_found_before_its_wall_is_derived(monkeypatch):
    monkeypatch.setattr("bracewise.flows.analyses.walls.derive", lambda _: pytest.fail("derived"))
    walls = box_walls(system="nailed")
    assert load_job(study({"walls": walls}, wall=[NAILED])).cases
    with pytest.raises(bracewise.InputError, match="Did you mean 'nailed'"):
        bracewise.run(study({"walls": [*walls, wall("inner", [9, 0], [9, 9], "nialed")]}, wall=[NAILED]))


def test_a_wall_is_derived_in_a_step_and_its_study_can_be_skipped():
    Path("points.csv").write_text(POINTS)
    mine = study({"walls": box_walls(system="mine")}, wall=[{"name": "mine", "length": 8, "points": "points.csv"}])
    names, db = [], Path("bracewise.duckdb")
    run = run_pipeline(load_job(mine), Settings(db), lambda name, step, here=False: names.append(name) or step)
    assert names[0] == "wall mine" and run.wall_systems.peak_shear_plf.item() == pytest.approx(1000, rel=0.02)
    assert unchanged_since(load_job(mine), db) == run.run_id
    Path("points.csv").write_text(POINTS + "3,8000\n")
    assert unchanged_since(load_job(mine), db) is None
    with pytest.raises(bracewise.InputError, match="'mine' has no allowable shear for a seismic table"):
        bracewise.run(mine | {"table": [{"kind": "seismic", "systems": "mine"}]})


def test_deriving_shows_progress():
    shutil.copy(EXAMPLES / "simulated-wall-test.csv", ".")
    assert "Deriving the walls" in cli("wall", "simulated-wall-test.csv", "--length", 8).stderr


def test_a_repeat_never_becomes_the_latest():
    old, new = bracewise.run(study(seed=1)), bracewise.run(study(seed=2))
    again = bracewise.repeat(old.run_id)
    for view in ("latest_runs", "latest_wall_failure", "latest_wind_fits"):
        assert set(bracewise.sql(f"FROM {view}").run_id) == {new.run_id}
    assert bracewise.export("latest").name == bracewise.export("study", format="xlsx").stem == f"bracewise-{new.run_id}"
    assert new.run_id in bracewise.report().read_text()
    assert unchanged_since(load_job(study(seed=2)), Path("bracewise.duckdb")) == new.run_id
    assert bracewise.compare(old.run_id).equals(bracewise.compare(old.run_id, again.run_id))
    assert bracewise.repeat().runs.repeat_of.item() == new.run_id
