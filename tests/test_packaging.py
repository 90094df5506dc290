import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from support import ROOT

SHIPPED = ("flows", "outputs", "reliability", "stations", "kernels", "common", "examples")


def test_the_wheel_holds_every_file_and_runs_outside_the_checkout():
    source = Path(
        shutil.copytree(ROOT, "source", ignore=shutil.ignore_patterns(".*", "build", "__pycache__", "*.egg-info"))
    )
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", source], check=True, capture_output=True
    )
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as wheel:
        held = {name.removeprefix("bracewise/") for name in wheel.namelist() if name.startswith("bracewise/")}
        wheel.extractall("site")
    files = [*source.glob("*.py"), source / "py.typed", *(p for top in SHIPPED for p in (source / top).rglob("*.*"))]
    assert held == {path.relative_to(source).as_posix() for path in files}
    script = """
import bracewise, bracewise.examples
bracewise.run(bracewise.examples.EXAMPLES / "colonial.toml", trials=500)
assert "the chance that wind destroys it" in bracewise.report().read_text(encoding="utf-8")
print(bracewise.__file__, len(bracewise.run(trials=100).cases))"""
    environment = os.environ | {"PYTHONPATH": str(Path("site").resolve())}
    output = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True, check=True)
    assert output.stdout.endswith("site/bracewise/__init__.py 12\n")


def test_the_import_check_catches_each_kind_of_violation():
    wrong = {
        "stations/a.py": "from ..flows import api",
        "reliability/wind/b.py": "from ... import outputs",
        "outputs/c.py": "def f():\n    import prefect",
        "flows/d.py": "import duckdb",
        "kernels/e.py": "import pandas",
        "kernels/g.py": "from ..common import units",
        "common/h.py": "from ..kernels import jit",
        "flows/f.py": "import kernels",
    }
    for name, text in (wrong | {"flows/fine.py": "from ..kernels import jit\nimport prefect"}).items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    result = subprocess.run([sys.executable, ROOT / ".ci/import_direction.py", "."], capture_output=True, text=True)
    assert result.returncode == 1
    assert {line.split(":")[0] for line in result.stdout.splitlines()} == set(wrong)
