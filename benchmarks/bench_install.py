"""`make run` in a fresh clone, beside the same after `make install`. It needs git, and pip's packages."""

import os
import subprocess
import tempfile
from pathlib import Path

from measure import best_times

ROOT = Path(__file__).resolve().parent.parent


def in_fresh_clone(*targets):
    """(seconds, GB in its environment), with no kernel compiled."""
    with tempfile.TemporaryDirectory() as folder:
        clone, own = Path(folder, "bracewise"), os.environ | {"BRACEWISE_CACHE": str(Path(folder, "cache"))}
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        command = ["make", "VENV=.venv", *targets]
        taken = best_times(1, make=lambda: subprocess.run(command, cwd=clone, env=own, check=True, capture_output=True))
        return taken["make"], sum(path.lstat().st_size for path in (clone / ".venv").rglob("*")) / 1e9


if __name__ == "__main__":
    (seconds, size), (all_seconds, all_size) = in_fresh_clone("run"), in_fresh_clone("install", "run")
    print(f"make run: {seconds:.0f} s and {size:.2f} GB; with every tool: {all_seconds:.0f} s and {all_size:.2f} GB")
    print(f"so it takes {seconds / all_seconds:.2f} of the time, and {size / all_size:.2f} of the room")
