"""The Typer app, and what its commands share."""

import io
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from typer.core import TyperGroup

from ...common.files import check_target
from ...common.lengths import number_or_text
from ...common.version import code_version

if TYPE_CHECKING:
    import pandas as pd

    from ...outputs.table_result import TableResult
    from ..run import Run

TASKS = {
    "Check a house": ("init", "import", "preview", "run"),
    "Wind at a site": ("fit", "fetch", "risk"),
    "Walls and tables": ("table", "wall", "systems", "layers", "verify"),
    "Recorded runs": ("report", "sql", "runs", "compare", "repeat", "export", "prune"),
    "On a schedule": ("serve",),
}


class _ByTask(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for task, names in TASKS.items():
            with formatter.section(task):
                formatter.write_dl([(f"{name:8}", self.commands[name].get_short_help_str(200)) for name in names])


app = typer.Typer(
    cls=_ByTask,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"token_normalize_func": str.lower},
)

Db = Annotated[Path, typer.Option(metavar="FILE", help="The DuckDB database.")]
Dask = Annotated[
    str | None, typer.Option(metavar="WHERE", help="Run on Dask: local, a number of workers, or a scheduler's address.")
]
FrameFormat = Annotated[Literal["text", "csv", "json"], typer.Option("--format", help="How to print the rows.")]


def print_frame(frame: "pd.DataFrame", style: str) -> None:
    from ...outputs.text import frame_as

    print(frame_as(frame, style))


def print_exactly(text: str) -> None:
    """As UTF-8 with its own line ends, whatever the terminal's are."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    sys.stdout.write(text)


def print_warnings(run: "Run | TableResult") -> None:
    for warning in run.warnings:
        print(f"warning: {warning}", file=sys.stderr)


def write_report(run: "Run", db: Path, output: Path | None) -> None:
    from .. import api

    if output:
        print(f"Report: {api.report(run.run_id, db=db, output=output)}")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"bracewise {code_version()}")
        raise typer.Exit


@app.callback()
def _bracewise(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Monte Carlo reliability of the wind and seismic bracing of houses. Start with `bracewise init`."""


def _target(path: Path | None) -> Path | None:
    check_target(path)
    return path


def option(name: str, help: str) -> typer.models.OptionInfo:
    return typer.Option(f"--{name}", help=help, show_default=False)


def length_option(name: str, help: str) -> typer.models.OptionInfo:
    """A number, or text with its unit such as 9'-6", which the spec then reads."""
    return typer.Option(f"--{name}", help=help, show_default=False, parser=number_or_text, metavar="LENGTH")


Decimal = Annotated[str | None, option("decimal", "The decimal mark, where it could be either.")]
Encoding = Annotated[str | None, option("encoding", "Of files that are not Unicode.")]
Sheet = Annotated[str | None, option("sheet", "The sheet of a workbook.")]
Strict = Annotated[bool, option("strict", "Exit 1 if a house does not pass the IRC check.")]
Report = Annotated[
    Path | None,
    typer.Option("--report", help="Also write the report, with its plots, as this HTML file.", callback=_target),
]
