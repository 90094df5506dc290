"""Bad studies get one message that names the cause, before any work."""

from pathlib import Path

import pytest
from support import EXAMPLES, box_walls, cli, study, wall

import bracewise

BOX = box_walls()
SPOKES = [wall(str(i), [0, 0], end) for i, end in enumerate([[20, 0], [0, 20], [15, 15]])]


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (study(trails=5), "unknown key 'trails'. Did you mean 'trials'?"),
        (study({"story_hieght": 9}), "house 'box': unknown key 'story_hieght'. Did you mean 'story_height'?"),
        (study({"walls": [*BOX, wall("stub", [3, 3], [3, 3])]}), "walls 'stub': has no length"),
        (study({"walls": box_walls(braced=30)}), "walls 'west': its braced length, 30 ft, is longer than the wall, 24"),
        (study({"walls": box_walls(braced=30)}, units="si"), "30 m, is longer than the wall, 24 m"),
        (study({"walls": BOX[:2]}), "cannot resist load along x"),
        (study({"walls": BOX[2:], "diaphragm": "flexible"}), "cannot resist load along y"),
        (study({"walls": SPOKES}), "cannot resist torsion"),
        (study({"walls": BOX[1:], "diaphragm": "beam"}), "cannot resist torsion"),
        (study({"walls": [*BOX, SPOKES[2]], "diaphragm": "beam"}), "wall '2' is at an angle"),
        (study({"walls": box_walls(braced=[4, 0]), "stories": 2}), "story 2: no wall is braced"),
        (study({"walls": box_walls(braced=[4, 4]), "stories": 3}), "2 braced lengths for 3 stories"),
        (study({"walls": box_walls(system="wps")}), "unknown wall system 'wps'. Did you mean 'wsp'?"),
        (study({"walls": [*BOX, BOX[0]]}), "two walls are named 'west'"),
        (study({"stories": 4}), "minimum bracing stops at 3 stories"),
        (study({"stories": [1, 1]}), "1 is listed twice"),
        (study({"story_height": [8, 9]}), "`story_height` has 2 heights, and `stories` is 1"),
        (study({"story_height": float("nan")}), "story_height: should be"),
        (study({"bracing": 16}), "a fraction above 0 and up to 1"),
        (study(trials=True), "trials: should be a whole number"),
        (study(loads=None), "must name its load model"),
        (study(loads={}), "loads, model: is missing"),
        (study(climate={"stations": ["nowhere.dly"]}), "nowhere.dly: no such station file"),
        (study(systems={"x": {"curve": [[1, 100], [0.5, 200]]}}), "systems, x, curve: must be"),
        (study(systems={"x": {"curve": [[1, 100], [2, 50], [3, 200]]}}), "falls before its peak"),
        (study({"walls": box_walls(system="x")}, systems={"x": {"wind_allowable": 300}}), "no load-drift curve"),
        ({}, "nothing to run"),
    ],
)
def test_bad_study(bad, message):
    with pytest.raises(bracewise.InputError) as refusal:
        bracewise.run(bad)
    assert message in str(refusal.value)
    assert not list(Path().iterdir())


def test_the_command_exits_2_with_the_file_and_the_place():
    Path("bad.toml").write_text((EXAMPLES / "myers-2009.toml").read_text().replace("to = [0, 25]", "too = [0, 25]"))
    result = cli("run", "bad.toml")
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr == "error: bad.toml: house 'irc', walls '1': unknown key 'too'. Did you mean 'to'?\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_study_saved_on_windows(encoding):
    text = (EXAMPLES / "myers-2009.toml").read_text().replace('"irc"', '"Zoë"')
    Path("study.toml").write_text(text, encoding=encoding, newline="\r\n")
    assert set(bracewise.run("study.toml", db=None, trials=10).cases.house) == {"Zoë"}


def test_braced_lengths_by_rule_and_by_story():
    walls = [*BOX, wall("inner", [9, 0], [9, 20], "gypsum"), wall("given", [20, 0], [20, 20], braced=[7, 0, 5])]
    run = bracewise.run(study({"walls": walls, "stories": 3, "bracing": ["minimum", "random", 0.5]}), db=None)

    def lengths(bracing, name):
        rows = run.trials[(run.trials.case_id == f"box/3-story/{bracing}/plate") & (run.trials.wall == name)]
        return {story: sorted(set(group.braced_ft.round(6))) for story, group in rows.groupby("story")}

    assert lengths("minimum", "inner") == {1: [7], 2: [5], 3: [3.2]}
    assert lengths("random", "inner") == {1: [7, 12, 16, 20], 2: [5, 12, 16, 20], 3: [3.2, 6, 12, 16, 20]}
    assert lengths(0.5, "inner") == {1: [10], 2: [10], 3: [10]}
    assert lengths("random", "given") == {1: [7], 3: [5]}


def test_a_drawn_line_above_the_house_is_warned_of():
    lines = [{"from": [0, 0], "to": [40, 0], "on_stories": 5}]
    warnings = bracewise.run(study({"lines": lines}), db=None).warnings
    assert any("line 1 is on story 5, above the house" in warning for warning in warnings)
