"""The version follows the code, and the "nothing changed" skip follows the version."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import EXAMPLES, ROOT

import bracewise
from bracewise.common.version import code_version, shipped_files, version_of


def installed_copy(folder):
    for name in shipped_files(ROOT):
        (folder / "bracewise" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / name, folder / "bracewise" / name)
    return folder / "bracewise"


def with_other_code(folder):
    """The environment of a process that runs the same release with one line more."""
    with (installed_copy(folder) / "common/units.py").open("a") as source:
        source.write("CORRECTED = True\n")
    return {"PYTHONPATH": str(folder)}


def python(script, environment):
    command = [sys.executable, "-c", script]
    return subprocess.run(command, env=os.environ | environment, stdout=subprocess.PIPE, text=True, check=True).stdout


def test_the_version_is_the_same_wherever_and_however_the_code_is_kept(tmp_path):
    assert re.fullmatch(re.escape(bracewise.__version__) + r"\+[0-9a-f]{12}", code_version())
    copy = installed_copy(tmp_path)
    for path in copy.rglob("*.*"):
        path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    for stray in ("study.toml", "notes.py", "tests/test_x.py", "flows/__pycache__/api.pyc", "flows/.#api.py"):
        (copy / stray).parent.mkdir(exist_ok=True)
        (copy / stray).write_text("x")
    assert version_of(copy) == code_version()


@pytest.mark.parametrize(
    "name",
    [
        "__init__.py",
        "kernels/simd.py",
        "outputs/templates/report.html",
        "reliability/published/irc_wind_lengths.csv",
        "reliability/walls/catalogue.toml",
    ],
)
def test_any_source_or_data_file_changes_it(tmp_path, name):
    copy = installed_copy(tmp_path)
    (copy / name).write_bytes((copy / name).read_bytes() + b" ")
    assert version_of(copy) != code_version()


def test_an_upgrade_under_a_running_process_leaves_its_version_alone(tmp_path):
    environment = with_other_code(tmp_path / "site")
    loaded = version_of(tmp_path / "site/bracewise")
    script = (
        "from bracewise.common import version as v; open('site/bracewise/flows/new.py', 'w'); print(v.code_version())"
    )
    assert python(script, environment).strip() == loaded != version_of(tmp_path / "site/bracewise")


def test_a_change_of_code_ends_a_skip(tmp_path):
    shutil.copy(EXAMPLES / "pennsylvania-annual-maxima.csv", "maxima.csv")
    Path("study.toml").write_text('climate = { stations = ["maxima.csv"] }')
    run = bracewise.run("study.toml")
    assert bracewise.sql("SELECT version FROM runs").version.tolist() == [code_version()]
    script = """
from pathlib import Path
from bracewise.flows.job import load_job
from bracewise.flows.pipeline import unchanged_since
print(unchanged_since(load_job("study.toml"), Path("bracewise.duckdb")))"""
    assert python(script, {"PYTHONPATH": str(installed_copy(tmp_path / "same").parent)}).strip() == run.run_id
    assert python(script, with_other_code(tmp_path / "other")).strip() == "None"
