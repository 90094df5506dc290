"""The sheet for the building official, as blocks, from the views of a check."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import pandas as pd

from ..common.frames import Frames
from ..common.units import FORCE, LENGTH, SPEED, UnitSystem, with_si
from ..reliability.irc.basis import FAILS, NEEDS_DESIGN, NO_VALUE, PASSES
from ..reliability.irc.frames import PLACEMENT_NOT_CHECKED
from ..reliability.tables.check import NOT_CHECKED, PROVIDED, REQUIRED, SOURCE, TABULATED
from ..reliability.tables.table import Field
from . import schema
from .blocks import Block, Drawing, Group, Heading, Headline, Point, filled
from .layout import Cell, Grid, heading, shown
from .odds import chance, life
from .sheet_drawings import line_svg, plan_legend, story_svg

VIEWS = ("house_checks", "check_lines", "check_panels", "check_factors", "check_hardware")
VIEWS_OF_PLAN = ("check_blocks", "check_wall_parts")
PROSE = {"note", "remedy", "reason", "entered_with"}  # columns that quote the code, in its own units
FAILING_FILL = "FBD9D5"
MOST_TOLD = 6  # failing lines, in a report's first screen
END_CONDITIONS = {
    "1": "a panel at the end, with a return panel",
    "2": "a panel at the end, held down",
    "3": "a long panel at the end",
    "4": "a panel set in, with a sheathed corner and a return panel",
    "5": "a panel set in, held down",
    "none": "no panel near enough",
}


@dataclass(frozen=True)
class Checked:
    """One house of one check."""

    about: Any  # its row of check_verdicts
    label: str
    frames: Frames  # its own rows
    run: Frames
    units: UnitSystem

    @cached_property
    def _tuples(self) -> Callable[[str, bool], list[Any]]:
        """Of a view of its own or of the run's. Making them is slow, and each line asks again."""
        return cache(lambda view, own: list((self.frames if own else self.run).get(view, pd.DataFrame()).itertuples()))

    def rows(self, view: str, line: Any = None) -> list[Any]:
        rows = self._tuples(view, True)
        return [row for row in rows if line is None or (pd.notna(row.story) and _place(row) == _place(line))]

    @property
    def lines(self) -> list[Any]:
        """Those that were asked for."""
        asked = {_place(row) for row in self.rows("house_checks") if pd.notna(row.line)}
        return [line for line in self.rows("check_lines") if _place(line) in asked]

    def simulated(self, view: str) -> list[Any]:
        return [row for row in self._tuples(view, False) if row.case_id == self.about.case_id]

    def feet(self, length: float) -> str:
        return f"{round(LENGTH.from_us(length, self.units), 2):zg} {LENGTH.unit(self.units)}"


def _place(row: Any) -> tuple[int, str | None]:
    return row.story, row.line if isinstance(row.line, str) else None


def _tagged(lines: pd.DataFrame) -> pd.DataFrame:
    """X1 is a story's first line along x, and A1 its first at an angle."""
    seen, tags = Counter[tuple[int, str]](), []
    for line in lines.itertuples():
        letter = line.along.upper() if isinstance(line.along, str) else "A"
        seen[line.story, letter] += 1
        tags.append(f"{letter}{seen[line.story, letter]}")
    return lines.assign(tag=tags)


def _for_si(rows: pd.DataFrame) -> pd.DataFrame:
    worded = {name: rows[name].map(lambda text: with_si(text, "si"), na_action="ignore") for name in PROSE & set(rows)}
    return rows.assign(**worded)


def checked_houses(frames: Frames, units: UnitSystem) -> list[Checked]:
    """Those that do not pass come first."""
    verdicts, houses = frames["check_verdicts"].sort_values("passes", kind="stable"), []
    for about in verdicts.itertuples():
        own = {}
        for view in (*VIEWS, *VIEWS_OF_PLAN):
            rows = frames.get(view, pd.DataFrame()).reindex(columns=[c.name for c in schema.VIEWS[view].columns])
            rows = rows[(rows.table_id == about.table_id) & (rows.case_id == about.case_id)]
            own[view] = _for_si(rows) if units == "si" else rows
        own["check_lines"] = _tagged(own["check_lines"])
        twins = ((verdicts.house == about.house) & (verdicts.table_id == about.table_id)).sum() > 1
        alike = verdicts[(verdicts.house == about.house) & (verdicts.exposure == about.exposure)]
        label = about.house + f", exposure {about.exposure}" * bool(twins)
        houses.append(Checked(about, about.case_id if alike.case_id.nunique() > 1 else label, own, frames, units))
    return houses


def _sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."


def _story(story: int) -> str:
    return f"Story {story:.0f}" if story else "Cripple walls"


def _lengths(row: Any, units: UnitSystem) -> tuple[Cell, Cell]:
    """Required rounds up and provided down, to as many places as show a pass as one."""
    for decimals in range(2, 7):
        required, provided = (
            shown(field._replace(decimals=decimals), getattr(row, field.column), units)
            for field in (REQUIRED, PROVIDED)
        )
        if row.result != PASSES or (required.number or 0) <= (provided.number or 0):
            break
    return required, provided


def _load(row: Any) -> str:
    return f"{row.hazard}, {row.level}"


def _problem(row: Any, units: UnitSystem) -> str:
    if row.rule != "length" or row.result != FAILS:
        return _sentence(f"{row.note.removeprefix(f'{row.result}: ')} ({row.clause})")
    required, provided = (f"{cell.text} {LENGTH.unit(units)}" for cell in _lengths(row, units))
    return f"It has {provided} of bracing, and needs {required} for {row.hazard} at {row.level} ({row.clause})."


def _headline(house: Checked) -> str:
    about, lines = house.about, house.rows("check_lines")
    code, failing = f"the {about.edition} IRC's wall bracing rules", sum(line.result != PASSES for line in lines)
    if about.passes:
        return f"{house.label}: PASSES {code}{'' if about.placement_checked else ', for length alone'}."
    results = {row.result for view in ("house_checks", "check_lines") for row in house.rows(view)} - {PASSES}
    said = "NEEDS DESIGN, and does not pass" if results <= {NEEDS_DESIGN, NO_VALUE} else "FAILS"
    return f"{house.label}: {said} {code}{f', on {failing} of {len(lines)} lines' * bool(failing)}."


def _faults(house: Checked) -> Iterator[Point]:
    for row in house.rows("house_checks"):
        if pd.isna(row.line):
            remedy = f" {row.remedy}" if pd.notna(row.remedy) else ""
            text = f"{row.result.upper()}. {_problem(row, house.units)}{remedy}"
            yield Point("Whole house" if pd.isna(row.story) else _story(row.story), text)
    for line in house.rows("check_lines"):
        if line.result != PASSES:
            problems = [_problem(r, house.units) for r in house.rows("house_checks", line) if r.result != PASSES]
            said = [f"{line.line}: {line.result.upper()}.", *dict.fromkeys(problems)]
            said += [f"Remedy: {line.remedy}"] * pd.notna(line.remedy)
            yield Point(f"{_story(line.story) if line.story else 'Cripple'}, {line.tag}", " ".join(said))


def verdict_of(house: Checked, most: int | None = None) -> Iterator[Headline | Point]:
    about, faults = house.about, list(_faults(house))
    yield Headline(_headline(house))
    sdc = "A or B" if about.sdc in ("A", "B") else about.sdc
    speed = SPEED.show(about.speed_mph, house.units, ".4g")
    yield Point("Checked for", f"Ultimate wind {speed}, exposure {about.exposure}, seismic design category {sdc}.")
    tables = house.run["tables"]
    told = (line for text in tables.assumptions[tables.table_id == about.table_id] for line in text.splitlines())
    yield from (Point(*line.split(": ", 1)) for line in told if line.startswith(f"Warning: house '{about.house}'"))
    yield from faults[:most]
    if most is not None and faults[most:]:
        yield Point("And", f"{len(faults) - most} more, in the section on the IRC.")


def _risks(house: Checked, line: Any) -> dict[str, str]:
    """By heading, the chances of the line's worst wall."""
    walls = {panel.wall for panel in house.rows("check_panels", line)}
    links = [r for r in house.simulated("weak_links") if r.kind == "wall" and r.story == line.story and r.wall in walls]
    if links:
        worst = max(links, key=lambda link: link.probability)
        return {"Risk of giving way": chance(worst.probability, worst.ci_high)}
    rows = [] if house.simulated("weak_links") else house.rows("house_checks", line)
    return {
        f"Risk, {state}": chance(p, 0.0) if p else "none seen"
        for row in rows
        for state in ("drift", "strength")
        if pd.notna(p := getattr(row, f"{state}_probability"))
    }


def _result(result: str) -> Cell:
    return Cell(result) if result == PASSES else Cell(result.upper(), colour=FAILING_FILL)


def _keys(line: Any) -> list[Cell]:
    return [Cell(str(line.story or "cripple")), Cell(f"{line.tag} {line.line}")]


def lines_grid(house: Checked) -> Iterator[Grid]:
    """A row for each length, and for each other rule that a line does not meet."""
    units, rows = house.units, []
    risks = [(line, _risks(house, line)) for line in house.lines]
    chances = list(dict.fromkeys(name for _, risk in risks for name in risk))
    for line, risk in risks:
        for place, row in enumerate(house.rows("house_checks", line)):
            cells = _keys(line)
            if row.rule == "length":
                table = shown(TABULATED, row.tabulated_ft, units)
                product = row.required_ft / row.tabulated_ft if table.number else None
                cells += [Cell(_load(row)), Cell(row.method), table]
                cells += [shown(Field("", "", 3), product, units), *_lengths(row, units)]
            else:
                cells += [Cell(row.rule), *[Cell("")] * 5]
            rows.append([*cells, _result(row.result), *(Cell(risk.get(name, "") * (not place)) for name in chances)])
    header = ["Story", "Line", "Check", "Method", heading(TABULATED, units), "Factors"]
    header += [heading(REQUIRED, units), heading(PROVIDED, units), "Result", *chances]
    if rows:
        yield Grid("", header, 3, rows)


def hardware_grid(house: Checked) -> Iterator[Grid]:
    force = Field("capacity_lb", "Capacity", 0, rounds="up")
    at = Field("at_ft", "From the line's start", 2)
    rows = []
    for line in house.lines:
        for item in house.rows("check_hardware", line):
            sizes = shown(force, item.capacity_lb, house.units), shown(at, item.at_ft, house.units)
            rows.append([*_keys(line), Cell(item.item), *sizes, Cell(item.clause)])
    header = ["Story", "Line", "Item", heading(force, house.units), heading(at, house.units), "Clause"]
    if rows:
        yield Grid("Hold-downs and straps that the result relies on", header, 3, rows)


def _working(house: Checked, line: Any, row: Any) -> Grid:
    unit, (required, provided) = LENGTH.unit(house.units), _lengths(row, house.units)
    entered = f"spacing {house.feet(line.spacing_ft)}" if row.hazard == "wind" else house.feet(line.line_length_ft)
    rows = [[Cell(f"Table value ({unit})"), shown(TABULATED, row.tabulated_ft, house.units)]]
    rows[0] += [Cell(f"{row.method}, {entered}"), Cell(row.clause)]
    rows += [
        [Cell(f"\N{MULTIPLICATION SIGN} {f.factor}"), shown(Field("", "", 3), f.value, house.units)]
        + [Cell(f.entered_with), Cell(f.clause)]
        for f in house.rows("check_factors", line)
        if _load(f) == _load(row)
    ]  # fmt: skip
    rows.append([Cell(f"Required ({unit})"), required, Cell(""), Cell("")])
    rows.append([Cell(f"Provided ({unit})"), provided, _result(row.result), Cell("")])
    return Grid("", [_sentence(_load(row))[:-1], "Value", "For", "Clause"], 1, rows)


def _panels(house: Checked, panels: Sequence[Any]) -> Grid:
    fields = [Field("method", "Method"), Field("at_ft", "At", 2), Field("length_ft", "Length", 2, rounds="down")]
    fields += [Field("least_ft", "Least", 2, rounds="up"), Field("credit_ft", "Counts", 2, rounds="down")]
    fields += [Field("note", "Note")]
    rows = [
        [Cell(str(number)), *(shown(field, getattr(panel, field.column), house.units) for field in fields)]
        for number, panel in enumerate(panels, 1)
    ]
    return filled(Grid("", ["Panel", *(heading(field, house.units) for field in fields)], 1, rows))


def line_blocks(house: Checked, line: Any) -> Iterator[Block]:
    """One line's working."""
    rows, panels, hardware = (house.rows(view, line) for view in ("house_checks", "check_panels", "check_hardware"))
    yield Heading(f"{_story(line.story)}, line {line.tag} ({line.line}): {_result(line.result).text}")
    start = ", ".join(house.feet(at) for at in (line.x1_ft, line.y1_ft))
    facts = [f"{house.feet(line.line_length_ft)} long, from ({start})", f"stories above it: {line.stories_above}"]
    facts += [] if line.placement_checked else ["placement not checked"]
    yield _sentence("; ".join([*facts, *(f"{name.lower()}: {odds}" for name, odds in _risks(house, line).items())]))
    if pd.notna(line.end_conditions):
        start, end = (f"{number} ({END_CONDITIONS[number]})" for number in line.end_conditions.split(", "))
        ends = f"{start} at both ends" if start == end else f"{start} at the start, and {end} at the far end"
        yield f"End condition of R602.10.7: {ends}."
    if any(pd.notna(panel.at_ft) for panel in panels):
        yield Drawing(line_svg(line, panels, hardware, house.units), "")
    grids: list[Block] = [_working(house, line, row) for row in rows if pd.notna(row.required_ft)]
    yield Group([*grids, *([_panels(house, panels)] if panels else [])], "beside")
    for item in hardware:
        force = f" of {FORCE.show(item.capacity_lb, house.units, ',.4g')}" if pd.notna(item.capacity_lb) else ""
        at = f", {house.feet(item.at_ft)} from the start" if pd.notna(item.at_ft) else ""
        yield Point("Relies on", _sentence(f"{item.item}{force}{at} ({item.clause}), for {item.reason}"))
    yield from (Point(row.result.upper(), _problem(row, house.units)) for row in rows if row.result != PASSES)
    if pd.notna(line.remedy):
        yield Point("Remedy", line.remedy)


def notes_of(house: Checked) -> Iterator[Point]:
    """What is particular to this house."""
    if len(house.lines) < len(house.frames["check_lines"]):
        yield Point("Shown", "Only the lines that were asked for. The verdict is that of the whole house.")
    if house.frames["check_hardware"].empty:
        yield Point("Hardware", "The result relies on no hold-down or strap.")
    cautions: dict[str, dict[str, None]] = {}
    for row in house.rows("house_checks"):
        for note in row.note.split("; ") if pd.notna(row.required_ft) and pd.notna(row.note) else ():
            cautions.setdefault(note, {})[row.line] = None
    cautions.pop(PLACEMENT_NOT_CHECKED, None)
    yield from (Point("Note", f"On {'; '.join(lines)}: {note}.") for note, lines in cautions.items())
    for case in house.simulated("cases"):
        span = "under the minimum pressure" if case.minimum_pressure else f"in {life(case.years)}"
        said = f"Each risk is simulated for the line's worst wall, {span}, and is no part of the code's check."
        for row in house.simulated("house_verdicts"):
            said += f" The chance that wind destroys the house is {chance(row.probability, row.ci_high)}."
            said += f" Its weakest link: {row.weakest_link}."
        yield Point("Risk", f"{said} The case is {case.case_id}.")


def limits_of(houses: Sequence[Checked]) -> Iterator[Point]:
    """What they share."""
    tables = houses[0].run["tables"]
    asked = tables[tables.table_id.isin([house.about.table_id for house in houses])]
    yield Point("Basis", " ".join(dict.fromkeys(line for text in asked.assumptions for line in text.splitlines())))
    label, _, text = NOT_CHECKED.partition(": ")
    loose = dict.fromkeys(house.about.house for house in houses if not house.about.placement_checked)
    placement = f" On some lines of {' and '.join(loose)}, {PLACEMENT_NOT_CHECKED}." * bool(loose)
    yield Point(label, _sentence(text.removesuffix(".")) + placement)
    yield Point("Source", SOURCE)


def plans(house: Checked) -> Drawing:
    stories = sorted(set(house.frames["check_wall_parts"].story))
    caption = (
        f"Dimensions are in {LENGTH.unit(house.units)}: between the lines, and on each panel that counts. "
        "A line's tag is at its start."
    )
    placed = house.frames["check_panels"].at_ft.notna()
    if placed.any():
        caption += " Each line's panels are drawn again below, with a triangle at each hold-down or strap."
    if not placed.all():
        caption += " Bracing that is given only as a length counts, but is not drawn."
    return Drawing("".join(story_svg(house.frames, story, house.units) for story in stories) + plan_legend(), caption)


def _warned(houses: Sequence[Checked], warnings: Sequence[str]) -> list[Point]:
    """Those that no verdict has already."""
    told = {block for house in houses for block in verdict_of(house)} if warnings else set()
    return [point for warning in warnings if (point := Point("Warning", warning)) not in told]


def brief_blocks(houses: Sequence[Checked], warnings: Sequence[str] = ()) -> Iterator[Block]:
    """For a terminal, or a workbook's first sheet."""
    for number, house in enumerate(houses):
        yield from verdict_of(house)
        yield from () if number else _warned(houses, warnings)
        for blocks in (lines_grid, hardware_grid, notes_of):
            yield from blocks(house)
    yield from limits_of(houses)


def working_blocks(houses: Sequence[Checked]) -> Iterator[Block]:
    for house in houses:
        yield Headline(_headline(house))
        yield from (block for line in house.lines for block in line_blocks(house, line))


def section_blocks(houses: Sequence[Checked], first: Sequence[Block] = ()) -> Iterator[Block]:
    """Each house's verdict and working. `first` follows the first verdict."""
    for number, house in enumerate(houses):
        opening = Group(list(verdict_of(house)), "verdict")
        yield from [Group([opening], "new-page")] if number else [opening, *first]
        yield Group([*lines_grid(house), *hardware_grid(house), *notes_of(house), *limits_of([house])], "lines")
        yield Group([plans(house)], "plans")
        yield from (Group(list(line_blocks(house, line)), "line") for line in house.lines)


def sheet_blocks(houses: Sequence[Checked], warnings: Sequence[str] = ()) -> Iterator[Block]:
    if houses[1:]:
        yield Group([Headline(_headline(house)) for house in houses], "verdict")
    yield from section_blocks(houses, _warned(houses, warnings))
