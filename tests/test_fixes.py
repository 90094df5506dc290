"""The ranked fixes, against runs of the house with the listed changes typed in."""

import copy
import re
import tomllib

import pytest
from scipy import stats
from support import EXAMPLES, cli

import bracewise
from bracewise.outputs.report import report_html
from bracewise.reliability.as_built import ranking
from bracewise.reliability.as_built.fixes import study_change, wall_fixes, with_fix
from bracewise.reliability.walls.house import House
from bracewise.reliability.walls.methods import MAKEUP, PARTITION


def example(name="ranch", loads=None, **more):
    study = tomllib.loads((EXAMPLES / f"{name}.toml").read_text(encoding="utf-8"))
    del study["table"]
    study["loads"] |= {"exposure": "C", **(loads or {})}
    return study | {"trials": 2000, "climate": {"return_levels": {700: 115}}, **more}


def weak_ranch(**more):
    """Bare let-in braces at its ends, so that it racks as well as lifts."""
    study = example(**more)
    for wall in study["house"][0]["walls"][2:4]:
        wall |= {"method": "LIB", "panels": [{"at": 0, "length": 3}]}
    return study


def type_in(house, change):
    """As a user would, from the words alone."""
    for edit in change.split("; "):
        place, keys = edit.split(": ", 1)
        name = re.search("'(.*)'", place)
        parts = house["walls"] if place.startswith("wall") else house.get("blocks")
        part = next(part for part in parts if part["name"] == name[1]) if name else house
        part = part["roof"] if place.startswith("roof") else part
        for key in re.findall(r"remove (\w+)", keys):
            del part[key]
        part |= tomllib.loads(f"x = {{ {re.sub(r', remove [a-z_]+', '', keys)} }}")["x"]


def run(study):
    return bracewise.run(study, db=None)


def words(result):
    return " ".join(result.summary().split())


@pytest.mark.parametrize(
    "study",
    [
        weak_ranch(fixes={"beta": 4}, loads={"years": [1, 50]}),
        weak_ranch(fixes={"probability": 0.001}, loads={"method": "counting"}),
        example("colonial", fixes={"probability": 6e-5}),
    ],
)
def test_typing_the_changes_in_gives_the_listed_risk(study, monkeypatch):
    monkeypatch.setattr(ranking, "STEP_TRIALS", 1000)
    rows, typed = run(study).fixes.query("years == 50"), copy.deepcopy(study)
    assert len(rows) > 2 and rows.probability.is_monotonic_decreasing
    assert list(rows.meets_goal) == [False] * (len(rows) - 1) + [True] and rows.trials.iloc[-1] == study["trials"]
    for row in rows.iloc[1:].itertuples():
        type_in(typed["house"][0], row.study_change)
        again = run(typed | {"fixes": False, "trials": row.trials}).house_verdicts.query("years == 50")
        assert again.probability.item() == pytest.approx(row.probability, rel=1e-9)


def test_the_ranch_needs_only_clips_and_nothing_else_moves():
    on, off = bracewise.run(example()), run(example(fixes={"enabled": False}))
    stored = bracewise.sql("FROM latest_fixes ORDER BY step")
    assert list(stored.study_change[1:]) == ['roof: connection = "clip"']
    assert set(stored.goal_probability) == {on.house_verdicts.yardstick_probability.item()}
    assert stored.probability[0] == on.house_verdicts.probability.item()
    assert "one fix reaches the goal" in words(on) and "What to" not in words(off)
    assert "Fit a clip" in bracewise.report().read_text(encoding="utf-8").split("</section>")[0]
    assert set(on.frames) - set(off.frames) == {"fixes"}
    for view in set(off.frames) - {"runs"}:
        assert on.frames[view].drop(columns="run_id").equals(off.frames[view].drop(columns="run_id")), view


def test_a_house_that_meets_its_goal_is_not_solved_again(monkeypatch):
    monkeypatch.setattr(ranking.Search, "steps", lambda *_: pytest.fail("searched"))
    result = run(example(fixes={"beta": 1}))
    assert result.fixes.goal_probability.item() == pytest.approx(stats.norm.sf(1))
    assert "already meets the goal" in words(result) and "already meets the goal" in report_html(result.frames)


def test_too_few_trials_are_no_pass():
    study = example(trials=20, fixes={"beta": 5}, loads={"method": "counting", "years": 1})
    assert "too few trials to say that it meets" in words(run(study))


def test_a_goal_out_of_reach_is_said_to_be():
    result = run(example(fixes={"beta": 6}))
    assert result.fixes.kind[1] == "straps" and not result.fixes.meets_goal.any()
    assert "no list of fixes was found that reaches the goal" in words(result)


def test_equal_roofs_are_fixed_together():
    study = example()
    house = study["house"][0]
    roof = house.pop("roof")
    house["blocks"] = [{"from": [x, 0], "to": [x + 26, 28], "roof": roof} for x in (0, 26)]
    (change,) = run(study).fixes.study_change[1:]
    assert change == 'roof of block 1: connection = "clip"; roof of block 2: connection = "clip"'


@pytest.mark.parametrize("method", [*MAKEUP, PARTITION])
def test_every_wall_fix_is_what_its_keys_would_make(method):
    typed = example()["house"][0]
    wall = typed["walls"][2]
    wall |= {"method": method} | {"GB": {"faces": 1, "sheathing": "gypsum-5/8-4in"}}.get(method, {})
    if method == PARTITION:
        del wall["panels"]
    house = House.model_validate(typed)
    assert (fixes := list(wall_fixes(house, "west")))
    for fix in fixes:
        type_in(changed := copy.deepcopy(typed), study_change(house, fix))
        assert with_fix(house, fix).model_dump() == House.model_validate(changed).model_dump() != house.model_dump()


@pytest.mark.parametrize(
    ("study", "message"),
    [
        (example(fixes={"beta": 3, "probability": 0.1}), "not both"),
        (example(fixes={"probability": 0}), "probability"),
        (example(fixes={"bta": 3}), "Did you mean 'beta'"),
        (example(fixes={"beta": 3}, loads={"minimum_pressure": True}), "is for a house as built"),
    ],
)
def test_bad_input(study, message):
    with pytest.raises(bracewise.InputError, match=message):
        run(study)


def test_a_lone_table_tries_no_fixes(monkeypatch):
    monkeypatch.setattr(ranking.Search, "steps", lambda *_: pytest.fail("searched"))
    assert "PASSES" in cli("table", "check", "--study", EXAMPLES / "ranch.toml", "--trials", 500).stdout
