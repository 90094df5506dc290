"""The check as its users see it: the sheet, the remedies and --strict."""

import io
import json
import random
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from support import box_walls, cli

import bracewise
from bracewise.outputs.report import report_html
from bracewise.reliability.irc.additions import with_length
from bracewise.reliability.irc.basis import Basis
from bracewise.reliability.irc.check import judge
from bracewise.reliability.irc.remedy import remedy_for
from bracewise.reliability.plan.plan import plan_of
from bracewise.reliability.walls.catalogue import built_in
from bracewise.reliability.walls.house import House


def panels(*spans):
    return [{"at": at, "length": length} for at, length in spans]


def box(width=40, depth=24, **west):
    walls = [{**w, "system": None, "method": "CS-WSP"} for w in box_walls(width, depth)]
    return {"name": "box", "story_height": 10, "walls": [walls[0] | west, *walls[1:]]}


def bare(braced):
    return {"name": "box", "story_height": 10, "walls": box_walls(braced=braced)}


def judged(house, **more):
    house = House.model_validate(house)
    return judge(
        Basis(plan_of(house, house.stories[0]), built_in(), **{"edition": 2024, "bracing": house.bracing[0], **more})
    )


def west(result):
    return next(each for each in result.lines if "west" in each.line.wall_names)


def mended(house, **more):
    """The remedy for the west line, and the house typed again with it, which must pass."""
    before = judged(house, **more)
    assert not west(before).passes
    remedy = remedy_for(before, west(before))
    typed = remedy.house.model_dump(exclude_none=True, exclude_defaults=True)
    assert west(judged(typed, **more)).passes
    return remedy.text, typed


SHORT = box(60, method="WSP", panels=panels((0, 4), (20, 4)))
WINDOWS = [{"at": 4, "width": 6, "height": 5}, {"at": 13, "width": 7, "height": 5}]
DOOR = [{"at": 4, "width": 16, "height": 7}]


@pytest.mark.parametrize(
    "house, words",
    [
        (SHORT, "Lengthen a panel by 2.5 ft on wall 'west'"),  # Table R602.10.3(1): 10.5 ft at 60 ft and 115 mph
        (box(20, 50, method="WSP", panels=panels((0, 4), (46, 4))), "Add a panel of 4 ft"),
        (box(20, 29, method="WSP", panels=panels((0, 4), (25, 4))), "Lengthen a panel by 1 ft"),
        (box(method="WSP", panels=panels((0, 4), (20, 4)), openings=DOOR, blocked=False), "Block the"),
        (box(method="WSP", panels=panels((0, 4), (20, 4)), openings=DOOR, finish=[]), "hold-downs|gypsum"),
        (box(20, openings=[{"at": 0.5, "width": 3, "height": 5}]), "hold-downs"),
        (box(20, 20, openings=[{"at": 2, "width": 16, "height": 8.5}]), "CS-PF portal"),
        (
            box(60, method="WSP", panels=panels((0, 4), (20, 4)), openings=WINDOWS, hold_downs=True),
            "continuously",
        ),
        (bare(5), "`braced` on wall 'west' from 5 ft to 7 ft"),
    ],
)
def test_a_remedy_passes_when_it_is_typed_in(house, words):
    text, _ = mended(house)
    assert any(word in text for word in words.split("|")), text


@pytest.mark.parametrize("seed", range(12))
def test_no_added_panel_could_be_shorter(seed):
    pick = random.Random(seed)
    depth = pick.randint(30, 58)
    house = box(pick.randint(45, 60), depth, method="WSP", panels=panels((pick.randint(0, 8), 4)))
    house["walls"][0]["openings"] = [{"at": pick.randint(13, 22), "width": 3, "height": 4}]
    if seed % 2:
        house["walls"][0] |= {"from": [0, depth], "to": [0, 0]}
    _, typed = mended(house)
    added = typed["walls"][0]["panels"][1:]
    assert added
    for panel in added:
        whole = dict(panel)
        for shift in (0, 0.11):
            panel.update(at=whole["at"] + shift, length=max(whole["length"] - 0.11, 0.001))
            assert not west(judged(typed)).passes
        panel.update(whole)


def test_where_nothing_passes_it_says_what_is_missing():
    for house, words in (
        (box(60, openings=[{"at": 0, "width": 24, "height": 7}]), "It lacks 9.00 ft"),
        (box(70), "Add a braced wall line"),
    ):
        result = judged(house)
        remedy = remedy_for(result, west(result))
        assert remedy.house is None and words in remedy.text


@pytest.mark.parametrize("house, room", [(SHORT, 16), (bare(5), 19)])
def test_a_length_is_added_only_where_there_is_wall(house, room):
    before = judged(house)
    for asked in (3, 100):
        longer, added = with_length(before.basis, west(before).line, asked)
        after = judge(replace(before.basis, plan=plan_of(longer, 1)))
        assert added == pytest.approx(min(asked, room))
        assert west(after).lengths[0].provided - west(before).lengths[0].provided == pytest.approx(added)


def check(house, **options):
    return bracewise.table("check", study={"house": [house]}, db=None, **options)


def test_required_is_shown_rounded_up_and_provided_down():
    result = check(bare(7.019), speeds=115.02, walls="west")
    row = result.frame.iloc[0]
    assert 7 < row.required_ft < 7.005
    assert next(t for t in result.render().splitlines() if "Y1 west" in t).split()[-3:] == ["7.01", "7.01", "passes"]
    assert "for length alone" in result.render().splitlines()[0]


def test_every_format_has_the_verdict_the_remedy_and_the_limits():
    result = check(SHORT)
    book = openpyxl.load_workbook(io.BytesIO(result.to_xlsx()))
    cells = " ".join(str(cell.value) for sheet in book for row in sheet for cell in row)
    for text in (cells, *(" ".join(result.render(style).split()) for style in ("text", "md", "html"))):
        assert text.index("FAILS") < text.index("Lengthen a panel") < text.index("Not checked")
        assert "no printed copy" in text and "taken to be A or B" in text
    assert "Table R602.10.3(2) item 1" in cells and "Table R602.10.3(2) item 1" in result.render("html")
    assert list(result.frame.remedy.notna()) == list(result.frame.result != "passes")


def test_names_stay_text():
    name = '=1+1<script>"&|'
    house = box(60, name=name, method="WSP", panels=panels((0, 4), (20, 4))) | {"name": name}
    result, run = check(house), bracewise.run({"house": [house], "table": [{"kind": "check"}]}, db=None)
    for page in (result.render("html"), result.render("md"), report_html(run.frames)):
        assert "<script" not in page and "=1+1&lt;script" in page
    cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(result.to_xlsx())) for row in sheet for cell in row]
    assert any(name in str(cell.value) for cell in cells) and all(cell.data_type != "f" for cell in cells)


def write_study(braced, table=True):
    walls = ", ".join(
        "{" + ", ".join(f"{k} = {json.dumps(v)}" for k, v in w.items()) + "}" for w in bare(braced)["walls"]
    )
    Path("s.toml").write_text(
        f'[[house]]\nname = "box"\nstory_height = 10\nwalls = [{walls}]\n' + '[[table]]\nkind = "check"' * table
    )


@pytest.mark.parametrize("braced, status", [(5, 1), (12, 0)])
def test_strict_exits_1_after_printing_and_recording(braced, status):
    write_study(braced)
    table = ("table", "check", "--study", "s.toml", "--edition", 2021)
    for command in (("run", "s.toml"), table, (*table, "--wall", "south")):
        done = cli(*command, "--strict")
        assert done.returncode == status and ("FAILS" in done.stdout) == bool(status)
    assert len(bracewise.runs()) == 3 and cli(*table).returncode == 0


def test_strict_needs_a_check():
    write_study(5, table=False)
    for command in (("run", "s.toml"), ("run",), ("table", "wind")):
        done = cli(*command, "--strict")
        assert done.returncode == 2 and "--strict" in done.stderr


def test_a_check_prints_its_warnings():
    write_study(12)
    text = Path("s.toml").read_text().replace('"wsp"', '"mine"')
    text += "\n[systems.mine]\nwind_allowable = 400\n[climate]\ngev = { location = 70, scale = 8, shape = 0.0 }\n"
    Path("s.toml").write_text(text + '[loads]\nmodel = "myers-2009"\n')
    assert "warning: no risk is simulated" in cli("table", "check", "--study", "s.toml").stderr


def test_the_sheet_has_its_warnings_under_the_verdict_and_its_end_conditions_in_words():
    result = bracewise.table("check", study={"house": [box()]}, speeds=85, db=None)
    page = result.render("html")
    assert page.index('class="verdict"') < page.index("looks like a nominal speed") < page.index("<table")
    assert "1 (a panel at the end, with a return panel) at both ends" in page


def test_a_report_has_each_verdict_at_its_top_and_over_its_working():
    houses = [box(), box() | {"name": "twin"}]
    page = report_html(bracewise.run({"house": houses, "table": [{"kind": "check"}]}, db=None).frames)
    assert page.count("twin: PASSES") == 2


def test_a_plan_says_that_bracing_with_no_place_counts():
    for house, told in ((bare(12), True), (box(), False)):
        page = bracewise.table("check", study={"house": [house]}, db=None).render("html")
        assert ("counts, but is not drawn" in page) == told != ("drawn again below" in page)


def test_an_si_sheet_keeps_the_typed_metres_and_gives_the_codes_limits_in_both_units():
    house = box(width=20, depth=8) | {"story_height": 2.5}
    page = bracewise.table("check", study={"units": "si", "house": [house]}, db=None).render("html")
    assert ">2.5 m<" in page and "2.499" not in page
    assert "lines are over 60 ft [18.3 m] apart" in page.lower() and "Needs design:" not in page
