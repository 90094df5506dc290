"""The parts of the service that need no server."""

import random
import time
import tomllib
from importlib.metadata import version
from pathlib import Path

import duckdb
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from packaging.requirements import Requirement
from packaging.version import Version
from support import ROOT, study

import bracewise
from bracewise.flows.housekeeping import housekeeping
from bracewise.flows.prefect_settings import configured_server

PROFILES = 'active = "a"\n[profiles.a]\nPREFECT_API_URL = "{0}"\n[profiles.b]\nPREFECT_API_URL = "{0}/b"\n'


@pytest.mark.parametrize("seed", range(40))
def test_the_configured_server_is_the_one_that_prefect_would_use(seed, monkeypatch, tmp_path):
    from prefect.settings.models.api import APISettings

    draw = random.Random(seed)

    def sometimes(text, chance=0.25):
        return text if draw.random() < chance else ""

    def address(source):
        return sometimes(f"http://127.0.0.1:9/{source}", 0.85)

    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    monkeypatch.setenv("ELSEWHERE", address("expanded"))
    for name, value in [
        (draw.choice(["PREFECT_API_URL", "prefect_api_url"]), address("environment")),
        ("PREFECT_PROFILES_PATH", "environment.profiles"),
        ("PREFECT_PROFILE", draw.choice(["b", "unknown", ""])),
    ]:
        if draw.random() < 0.2:
            monkeypatch.setenv(name, value)
    for name in ("profiles.toml", "environment.profiles", "dotenv.profiles", "prefect.profiles", "pyproject.profiles"):
        Path(name).write_text(PROFILES.format(address(name)))
    lines = ["PREFECT_API_URL={}", "export prefect_api_url='{}' # a note", "PREFECT_API_URL=${{ELSEWHERE}}"]
    Path(".env").write_text(
        sometimes(draw.choice(lines).format(address("dotenv"))) + sometimes("\nPREFECT_PROFILES_PATH=dotenv.profiles")
    )
    for name, table in [("prefect", ""), ("pyproject", "[tool.prefect]\n")]:
        path, url = f'profiles_path = "{name}.profiles"\n', f'api.url = "{address(name)}"\n'
        Path(f"{name}.toml").write_text(table + sometimes(path) + sometimes(url, 0.35))
    assert configured_server() == (APISettings().url or None)


def test_files_that_are_not_prefects_do_not_stop_a_run():
    Path(".env").mkdir()  # a common name for a virtual environment
    Path("pyproject.toml").write_text("tool = 3")
    Path("prefect.toml").write_bytes(b"\xff")
    assert configured_server() is None


@given(st.text(min_size=1), st.text(min_size=1))
@example("North", "north")
@example("a b", "a-b")
@example("東", "西")
@example("x" * 300, "x" * 301)
@example("a", "a-")
def test_each_study_has_its_own_valid_artifact_keys(one, other):
    from prefect.client.schemas.actions import ArtifactCreate

    from bracewise.flows.prefect_flows import artifact_key

    key = artifact_key(one, "table-1-earth_block")
    assert ArtifactCreate(key=key).key == key and len(key) < 100
    assert (key == artifact_key(other, "table-1-earth_block")) == (one == other)


def test_pruning_waits_for_the_file_and_follows_each_run():
    def stored():
        return bracewise.runs().run_id.tolist()

    def soon(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.1)

    db, runs = Path("bracewise.duckdb"), [bracewise.run(study()).run_id for _ in range(2)]
    with housekeeping(db, None, 0.02):
        time.sleep(0.3)
    assert len(stored()) == 2
    notebook = duckdb.connect(db)
    with housekeeping(db, 1, 0.05):
        time.sleep(0.5)
        assert notebook.sql("SELECT count(*) FROM runs").fetchall() == [(2,)]
        notebook.close()
        soon(lambda: stored() == runs[1:])
        latest = bracewise.run(study()).run_id
        soon(lambda: stored() == [latest])


def test_numba_is_held_to_the_minor_release_that_these_tests_run_on():
    dependencies = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    (numba,) = [requirement for requirement in map(Requirement, dependencies) if requirement.name == "numba"]
    tested = Version(version("numba"))
    assert tested in numba.specifier and f"{tested.major}.{tested.minor + 1}" not in numba.specifier
