"""`least` for a house as built. Its answer is typed in again, and run and checked as any house is."""

import tomllib
from dataclasses import replace

import pytest
from built_houses import case_of, random_house

import bracewise
from bracewise.common.errors import InputError
from bracewise.reliability.irc import layouts
from bracewise.reliability.irc.additions import with_panels
from bracewise.reliability.irc.basis import Basis
from bracewise.reliability.plan.plan import plan_of
from bracewise.reliability.walls.catalogue import built_in
from bracewise.reliability.walls.wall import Wall

CLIMATE = {"gev": {"location": 70.0, "scale": 9.0, "shape": 0.0}}


def house(stories=1, **south):
    def wall(name, start, end, *holes):
        openings = [{"at": at, "width": width, "height": 5} for at, width in holes]
        return {"name": name, "from": start, "to": end, "method": "WSP", "openings": openings}

    walls = [
        wall("south", [0, 0], [56, 0], (6, 4), (22, 8), (44, 3)) | south,
        wall("east", [56, 0], [56, 28], (11, 4)),
        wall("north", [56, 28], [0, 28], (2, 6), (30, 6)),
        wall("west", [0, 28], [0, 0], (5, 3), (17, 3)),
    ]
    return {"name": "h", "stories": stories, "story_height": 9, "roof": {"pitch": "6:12", "ridge": "x"}, "walls": walls}


def study(own, **more):
    loads = {"model": "asce7", "exposure": "B", "years": 50}
    return {"house": [own], "climate": CLIMATE, "loads": loads, "trials": 4000, **more}


def least(own, **goal):
    return bracewise.table("least", study=study(own), db=None, **goal).frame


def typed_in(own, rows):
    def panels(wall):
        lists = rows[rows.wall == wall["name"]].panels.dropna()
        return {"panels": [p for text in lists for p in tomllib.loads(f"p = {text}")["p"]]} if len(lists) else {}

    return own | {"walls": [wall | panels(wall) for wall in own["walls"]]}


def risk(own, state):
    rows = bracewise.run(study(own), db=None, seed=7).house_failure
    return rows[rows.limit_state == state].probability.item()


def placement_failures(own):
    rows = bracewise.table("check", study=study(own), db=None).frame
    assert len(rows) >= 4
    return set(rows.rule) - {"length"}


@pytest.mark.parametrize(("stories", "state"), [(2, "collapse"), (1, "drift")])
def test_the_result_typed_in_meets_the_goal_with_little_to_spare_and_is_well_placed(stories, state):
    own = house(stories)
    goal = 1.6 * risk(own, state)
    rows = least(own, probability=goal, limit_state=state)
    assert rows.note.isna().all() and rows.length_ft.sum() < 0.8 * rows.given_ft.sum()
    again = typed_in(own, rows)  # a panel across an opening would be refused
    assert 0.8 * goal < risk(again, state) <= goal
    assert not placement_failures(again)


def test_an_easy_goal_leaves_what_the_placement_rules_ask():
    rows = least(house(), probability=0.9, limit_state="collapse")
    # Two panels of 4 ft reach over 10 + 4 + 20 + 4 + 10 = 48 ft, so 56 ft takes three.
    assert dict(zip(rows.wall, rows.length_ft, strict=True)) == {"south": 12, "east": 8, "north": 12, "west": 8}
    assert not placement_failures(typed_in(house(), rows))


def test_it_says_when_the_walls_cannot_meet_the_goal_and_leaves_continuous_sheathing():
    rows = least(house(method="CS-WSP"), probability=1e-9, limit_state="collapse").set_index("wall")
    assert rows.note.str.contains("GOAL IS NOT MET").all() and (rows.probability > 1e-9).all()
    assert rows.length_ft.to_dict() == pytest.approx({"south": 41, "east": 24, "north": 42, "west": 22})
    assert "continuously sheathed" in rows.note["south"] and rows.panels.isna()["south"]


def test_a_rule_that_no_panel_can_meet_is_named():
    rows = least(house(openings=[{"at": 1, "width": 16, "height": 7}]), probability=0.9, limit_state="collapse")
    assert list(rows[rows.note.str.contains("FAILS R602.10.2.2", na=False)].wall) == ["south"]


def test_a_bare_frame_has_no_collapse():
    walls = [
        {key: wall[key] for key in ("name", "from", "to")} | {"system": "wsp", "braced": 8} for wall in house()["walls"]
    ]
    with pytest.raises(InputError, match="bare frame, which has no limit state of collapse"):
        least(house() | {"walls": walls}, limit_state="collapse")


@pytest.mark.parametrize("seed", range(12))
def test_the_layouts_of_any_house_fit_its_walls_and_are_placed_as_well_as_all_its_wall(seed):
    case = case_of(random_house(seed))
    given = Basis(case.plan, built_in(), bracing=case.bracing)
    basis = replace(given, plan=plan_of(layouts.stripped(given), case.stories))
    ladders = list(layouts.ladders(basis, 4.0, 0.5))

    def faults(share):
        own = with_panels(basis, [panel for _, rungs in ladders for panel in rungs[round(share * (len(rungs) - 1))]])
        for wall in own.walls:
            Wall.model_validate(wall.model_dump(by_alias=True, exclude_none=True))
        built = replace(basis, plan=plan_of(own, case.stories))
        return [len(layouts.placement_faults(built, line)) for line in layouts.lines_of(built)]

    for share in (0, 0.4):
        assert all(some <= whole for some, whole in zip(faults(share), faults(1), strict=True))
