"""The command that drafts a study from an architect's model."""

import shlex
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Literal

import typer

from ...common.errors import InputError
from ...common.files import check_target
from .common import app, option


def _cautions(path: Path) -> list[str]:
    """Loads the study as `run` would."""
    from ...reliability.plan.cautions import cautions
    from ...reliability.plan.plan import plan_of
    from ..job import load_job

    try:
        study = load_job(path).study
    except InputError as error:
        raise InputError(f"the study is written, but does not run until you mend this in it:\n{error}") from None
    return [line for house in study.house for line in cautions(plan_of(house, max(house.stories)), study.units)]


@app.command("import")
def import_model(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="An IFC 2x3 or IFC 4 file of one house.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Default: MODEL's name, as .toml, here.")
    ] = None,
    units: Annotated[Literal["us", "si"] | None, option("units", "Of the study. Default: as the model's.")] = None,
    force: Annotated[bool, option("force", "Replace the study, if it exists.")] = False,
) -> None:
    """Draft a study from an IFC model, for you to review. Comments mark all that was guessed or left out."""
    if find_spec("ifcopenshell") is None:
        raise InputError('reading IFC needs IfcOpenShell. In the checkout, run: pip install ".[ifc]"')
    from ...outputs.study_file import GUESSED, study_text
    from ...reliability.ifc.draft import draft_of

    output = output or Path(f"{model.stem}.toml")
    check_target(output)
    if output.exists() and model.exists() and output.samefile(model):
        raise InputError(f"{output} is the model itself. Choose another with --output.")
    if output.exists() and not force:
        raise InputError(f"{output} exists. Choose another with --output, or replace it with --force.")
    draft = draft_of(model)
    text = study_text(draft, model.name, units or ("us" if draft.imperial else "si"))
    with output.open("w" if force else "x", encoding="utf-8") as file:
        file.write(text)
    outer = sum(wall.outer for wall in draft.walls)
    counts = {
        "stories": len(draft.heights),
        "blocks": len(draft.blocks),
        "outer walls": outer,
        "partitions": len(draft.walls) - outer,
        "openings": sum(len(wall.openings) for wall in draft.walls),
    }
    print(f"Wrote {output}, with {', '.join(f'{what}: {count}' for what, count in counts.items())}.")
    for line in draft.left_out:
        print(f"Left out: {line}")
    for line in (*(f"guessed {guess}" for guess in draft.guessed), *_cautions(output)):
        print(f"warning: {line}", file=sys.stderr)
    print(f"The bracing, the roof's connections and the site are guesses. Settle each line marked {GUESSED}, then:")
    print(f"  bracewise run {shlex.quote(str(output))} --report report.html")
