"""An imported house as a study file, with a comment on all that was guessed or left out."""

import json
import textwrap
from collections.abc import Iterator

from ..common.units import LENGTH, M_PER_FT, SPEED, UnitSystem
from ..reliability.ifc.draft import Draft, DraftBlock, DraftWall
from ..reliability.ifc.model import plain

GUESSED, LEFT_OUT = "GUESSED", "LEFT OUT"
USUAL_SPEED_MPH = 115.0
OUTER_METHOD = "WSP"  # it credits less than continuous sheathing would


def _text(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)  # names hold no control character, so JSON escapes as TOML does


def _comment(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(text, 118, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}#   ")


def _number(value: float) -> str:
    return f"{round(value, 3) + 0.0:.3f}".rstrip("0").removesuffix(".")


def _length(metres: float, units: UnitSystem) -> str:
    return _number(LENGTH.from_us(metres / M_PER_FT, units))


def _list(units: UnitSystem, *lengths: float) -> str:
    return f"[{', '.join(_length(each, units) for each in lengths)}]"


def _block(block: DraftBlock, number: int, units: UnitSystem) -> Iterator[str]:
    roof = block.roof
    yield from ("", "[[house.blocks]]", f'name = "block {number}"')
    yield f"from = {_list(units, *block.bounds[:2])}"
    yield f"to = {_list(units, *block.bounds[2:])}"
    yield f"stories = {block.stories}"
    yield from _comment(f"{GUESSED}: {roof.doubt}") if roof.doubt else ()
    yield f'roof.shape = "{roof.shape}"'
    yield f'roof.pitch = "{round(12 * roof.slope, 2):g}:12"'
    yield f'roof.ridge = "{"xy"[roof.ridge]}"'
    if roof.overhang is None:
        yield f"roof.overhang = {_length(M_PER_FT, units)}  # {GUESSED}"
    else:
        yield f"roof.overhang = {_length(roof.overhang, units)}  # from the wall's centre line"
    yield f'roof.connection = "toe-nail"  # {GUESSED}: the weakest; or clip, or strap'


def _wall(wall: DraftWall, units: UnitSystem) -> Iterator[str]:
    yield from ("", "[[house.walls]]", f"name = {_text(wall.name)}")
    yield from (line for remark in wall.remarks for line in _comment(f"{GUESSED}: {remark}"))
    yield from (f"from = {_list(units, *wall.start)}", f"to = {_list(units, *wall.end)}", f"on_stories = {wall.story}")
    yield from _comment(f"In the model it is of: {', '.join(wall.materials)}") if wall.materials else ()
    method, why = (OUTER_METHOD, "an outer wall") if wall.outer else ("partition", "an inner wall")
    yield f'method = "{method}"  # {GUESSED}, as it is {why}'
    if wall.openings:
        yield "openings = ["
        for opening in wall.openings:
            at, width, height = (_length(each, units) for each in opening)
            yield f"  {{ at = {at}, width = {width}, height = {height} }},"
        yield "]"


def _house(draft: Draft, name: str, units: UnitSystem) -> Iterator[str]:
    yield from ("[[house]]", f"name = {_text(name)}")
    yield f"unreviewed = true  # Every run and code check warns, until you settle each {GUESSED} and remove this line."
    yield from (line for guess in draft.guessed for line in _comment(f"{GUESSED}: {guess}"))
    yield from _comment(f"The model's levels: {', '.join(level or '(no name)' for level in draft.levels)}")
    yield f"stories = {len(draft.heights)}"
    heights = [*draft.heights[:-1], draft.heights[-1] + draft.knee]
    if draft.knee > 0.05:
        yield f"# {GUESSED}: the top story takes in the attic's knee walls, so that the wind on them counts."
        yield f"wall_height = {_list(units, *draft.heights)}"
    yield f"story_height = {_list(units, *heights)}  # floor to floor, and the last to the eaves"
    if len(draft.blocks) > 1:
        yield f"# {GUESSED}: the blocks, as the largest rectangles in the plan. Each should lie under one span of roof."
    for number, block in enumerate(draft.blocks, 1):
        yield from _block(block, number, units)
    for wall in draft.walls:
        yield from _wall(wall, units)


def study_text(draft: Draft, source: str, units: UnitSystem) -> str:
    name, unit = plain(source.rpartition(".")[0] or source) or "house", LENGTH.unit(units)
    speed = f"{SPEED.from_us(USUAL_SPEED_MPH, units):.4g}"
    lines = [
        *_comment(f"Imported from {plain(source)} ({draft.schema}), for you to review against the drawings."),
        "# A model does not say how a house is braced. Every wall is taken for a wood frame, whatever its material.",
        *_comment(
            f"Walls are centre lines, in {unit}. The origin is at {_list(units, *draft.origin)} in the model, and x is "
            f"turned {_number(draft.degrees)} degrees anticlockwise from the model's."
        ),
        *(line for each in draft.left_out for line in _comment(f"{LEFT_OUT}: {each}")),
        f"name = {_text(name)}",
        f'units = "{units}"',
        "",
        "[climate]",
        f"return_levels = {{ 700 = {speed} }}  # {GUESSED}: give the map's speeds, as years = {SPEED.unit(units)}",
        "",
        "[loads]",
        'model = "asce7"',
        f'exposure = "C"  # {GUESSED}: open country; B is suburban, and D the shore',
        "years = 50  # the house's life",
        "",
        *_house(draft, name, units),
        "",
        "[[table]]",
        'kind = "check"',
        f"edition = 2024  # {GUESSED}",
        f"speeds = {speed}  # {GUESSED}: the ultimate wind speed, from the code's map",
        f'sdc = "B"  # {GUESSED}: the seismic design category',
    ]
    return "\n".join([*lines, ""])
