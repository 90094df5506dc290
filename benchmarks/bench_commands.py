"""Whole commands, each in a new process, in floors: the time that Python takes to import pandas, numba and DuckDB."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import best_times

from bracewise.examples import EXAMPLES

MAPPED = "[climate]\nreturn_levels = { 10 = 76, 50 = 89, 300 = 103, 700 = 110, 1700 = 115, 3000 = 120 }\n\n"


def python(folder, *arguments, **environment):
    # An installed package has its bytecode.
    own = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"} | environment
    subprocess.run([sys.executable, *map(str, arguments)], cwd=folder, env=own, check=True, capture_output=True)


def main(folder):
    colonial, mapped = EXAMPLES / "colonial.toml", folder / "mapped.toml"
    mapped.write_text(re.sub(r"\[climate\]\n.*?\n\n", MAPPED, colonial.read_text(), count=1, flags=re.DOTALL))

    def command(*arguments):
        return lambda: python(folder, "-m", "bracewise", *arguments)

    def uncompiled(study):
        python(folder, "-m", "bracewise", "run", study, "--db", "cold.duckdb", BRACEWISE_CACHE=str(folder / "cache"))
        shutil.rmtree(folder / "cache")

    floor = {"floor": lambda: python(folder, "-c", "import pandas, numba, duckdb")}
    quick = {
        "run, mapped wind": command("run", mapped),
        "run, fitted wind": command("run", colonial),
        "report": command("report", "colonial"),
        "table wind": command("table", "wind"),
        "table check": command("table", "check", "--study", colonial, "--no-risk"),
        "table check, with its risk": command("table", "check", "--study", mapped),
        "sql": command("sql", "FROM house_verdicts"),
        "runs": command("runs"),
    }
    cold = {
        "empty cache, mapped wind": lambda: uncompiled(mapped),
        "empty cache, fitted wind": lambda: uncompiled(colonial),
    }
    seconds = best_times(7, **floor, **quick)
    if "--quick" not in sys.argv:
        slow = best_times(3, **floor, **cold)
        # The best floor of all, since the best of three is high, and would flatter them.
        seconds |= slow | {"floor": min(seconds["floor"], slow["floor"])}
    for name, taken in seconds.items():
        print(f"{name:28}{taken:6.2f} s {taken / seconds['floor']:6.1f} floors")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
