"""The command line. Commands import what they need themselves, so that `--help` and quick commands stay quick."""

import gc
import io
import sys

from ...common.errors import InputError
from . import importing, preview, results, stations, studies, tables, walls  # noqa: F401  (each adds its commands)
from .common import app


def main() -> None:
    gc.set_threshold(1_000_000)  # collecting during imports frees nothing, and costs a tenth of a quick command
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name that the terminal lacks must not lose a result
    try:
        app(prog_name="bracewise")
    except (InputError, OSError, MemoryError) as error:
        print(f"error: {str(error) or 'out of memory.'}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    finally:
        gc.freeze()  # or Python's exit spends a fifth of a second on collecting
