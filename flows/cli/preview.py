"""The command that shows a study as it is typed."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ...outputs import DEFAULT_DB
from .common import Db, app


@app.command()
def preview(
    study: Annotated[Path, typer.Argument(help="The study file to follow.")],
    db: Db = DEFAULT_DB,
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="Default: 4300, or else any free one.")] = None,
    opens: Annotated[
        bool | None, typer.Option("--open/--no-open", help="Open a browser. Default: when run from a terminal.")
    ] = None,
) -> None:
    """Open a page that redraws a study at each save, makes tables and lists runs."""
    from ..preview.server import serve

    serve(study, db, port, sys.stdout.isatty() if opens is None else opens)
