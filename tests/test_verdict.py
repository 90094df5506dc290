"""What a user sees of a house as built: the verdict, the working and the plans."""

import html
import math
import re
import tomllib
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats
from support import EXAMPLES, asce7_study

import bracewise
from bracewise.outputs.blocks import RISK_COLOURS, risk_colour
from bracewise.outputs.drawings import plan_svg, sheet_of
from bracewise.outputs.odds import chance, one_in
from bracewise.outputs.report import report_html
from bracewise.outputs.verdict import standing
from bracewise.reliability.as_built.hazus import nearest_class
from bracewise.reliability.plan.frames import plan_frames
from bracewise.reliability.plan.plan import plan_of
from bracewise.reliability.verification import as_built as verification
from bracewise.reliability.walls.house import House
from bracewise.stations.mapped import MappedWind

MARKUP = "<script>\"&'</svg>{0}"


def example(name, house=None, loads=None, **more):
    study = tomllib.loads((EXAMPLES / f"{name}.toml").read_text(encoding="utf-8"))
    study.pop("table", None)
    study["house"][0] |= house or {}
    study["loads"] |= {"exposure": "B", **(loads or {})}
    return study | {"trials": 500, "climate": {"return_levels": {50: 90, 700: 115}}, **more}


def shown(study):
    """The run, its summary on one line, and its stored report."""
    run = bracewise.run(study)
    return run, " ".join(run.summary().split()), bracewise.report().read_text(encoding="utf-8")


def table(page, title):
    rows = re.findall(r"<tr>(.*?)</tr>", page.split(f"<h4>{title}")[1].split("</table>")[0])
    header, *cells = ([html.unescape(cell) for cell in re.findall(r">([^<>]*)</t[hd]>", row)] for row in rows)
    return pd.DataFrame(cells, columns=header)


def colonial_plan(degrees=0, **house):
    house = example("colonial", house)["house"][0]
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    for thing in (*house["walls"], *house["blocks"]):
        for end in ("from", "to"):
            x, y = thing[end]
            thing[end] = [cos * x - sin * y, sin * x + cos * y]
    return plan_frames(plan_of(House(**house), 2))


@pytest.mark.parametrize(
    ("p", "words"),
    [
        (0.0293, "1 in 34"),
        (8.4e-5, "1 in 12,000"),
        (1.004e-6, "1 in 1 million"),
        (2.9e-7, "1 in 3.4 million"),
        (1e-12, "under 1 in a billion"),
        (0.4, "1 in 2.5"),
        (0.88, "88 in 100"),
        (1.0, "over 99 in 100"),
    ],
)
def test_odds_in_words(p, words):
    assert one_in(p) == words


@pytest.mark.parametrize(
    ("low", "p", "high", "word"),
    [
        (0.001, 0.002, 0.003, "better"),
        (0.008, 0.009, 0.011, "about the same"),
        (0.018, 0.02, 0.022, "worse"),
        (0, 0, 0.004, "better"),
        (0, 0, 0.04, "cannot tell"),
        (0.0003, 0.01, 0.05, "cannot tell"),
        (0.002, 0.02, 0.07, "cannot tell"),
    ],
)
def test_sampling_error_never_decides_the_comparison(low, p, high, word):
    row = SimpleNamespace(ci_low=low, probability=p, ci_high=high, yardstick_probability=0.01, minimum_pressure=False)
    assert standing(row) == word


def test_the_verdict_comes_first_and_the_working_is_ranked():
    run, summary, page = shown(example("colonial", climate={"return_levels": {700: 110}}))
    row = run.house_verdicts.iloc[0]
    first = html.unescape(page[page.index("<h1>") : page.index('<p class="warning">')])
    for words in (
        f"in 50 years is {one_in(row.probability)}. That is better than an engineered wall",
        f"beta {row.beta:.2f}",
        f"has {one_in(row.yardstick_probability)} (beta {row.yardstick_beta:.2f})",
        "beta 3.0 in 50 years (1 in 740), which this house meets",
        "Story 1, in wind along y, led by wall 'west'",
        f"a gust of {row.median_mph:.0f} mph",
        f"the chance is {one_in(row.breached_probability)}",
        "below the top plate",
        "destroyed by 152 mph",
        "racking if the roof holds",
        "0.62 times",
        "past the last return level given, 110 mph, and the maps leave out tornadoes",
    ):
        assert words in first and words in summary.split("50-year gust")[0]
    assert "bare frame" not in (summary + page).lower()
    assert "So other things fail first" in page
    walls, links = table(page, "Walls, likeliest"), run.weak_links.query("kind == 'wall'")
    risks = links.set_index([links.story.astype(str), "wall"]).probability
    listed = risks[list(zip(walls.Story, walls.Wall, strict=True))[: len(risks)]]
    assert listed.is_monotonic_decreasing and len(walls) == len(run.walls)
    assert set(walls.Method[len(risks) :]) == {"partition"}
    assert set(table(page, "Assumed").Basis) == {"assumed"}
    west = re.search(r'<g data-wall="west">.*?fill="(#\w+)"', page)[1]
    assert west == risk_colour(risks["1", "west"]) != RISK_COLOURS[0]
    assert re.search(r'<g data-line="west">.*?fill="(#\w+)"', page)[1] == west


def test_many_cases_are_told_once_and_a_bound_does_not_lead():
    sweeps = {"exposure": ["B", "C"], "years": [1, 50]}
    _, summary, page = shown(example("ranch", {"diaphragm": ["flexible", "plate"]}, sweeps))
    assert "ranch, exposure C, plate, 50 years: the chance" in summary and "which this house misses" in summary
    assert summary.count("Not modelled") == 1 and "lower bound on strength" in summary
    cases = table(page, "Every case").Case
    assert len(set(cases)) == 8 and cases.str.contains("flexible (lower bound)", regex=False).sum() == 4
    assert page.count('class="plan"') == 4 == page.count(">roof lifts:<")


def test_counting_no_failures_gives_a_bound_and_no_median():
    run, summary, page = shown(example("colonial", loads={"method": "counting", "years": 1}, trials=100))
    assert run.house_verdicts.probability.item() == 0
    assert "in any one year is under 1 in 28." in summary  # 1 - 0.025 ** (1 / 100)
    assert "too few trials" in summary and "needs the fragility method" in summary and "set years = 50" in summary
    assert not re.search(r"\b(nan|None|inf)\b(?! of)", summary + page)
    assert chance(0, 1e-12) == "under 1 in a billion"


def test_a_minimum_pressure_is_not_called_a_chance():
    _, summary, _ = shown(example("ranch", {"enclosure": "partial"}, {"minimum_pressure": True}))
    assert "not a chance in the house's life" in summary and "than an engineered wall" not in summary
    assert "already take a door or window as breached" in summary


def test_an_si_study_shows_no_us_units():
    corners = [[0, 0], [12, 0], [12, 8], [0, 8], [0, 0]]
    walls = [{"name": f"w{n}", "from": corners[n], "to": corners[n + 1], "method": "CS-WSP"} for n in range(4)]
    house = {"walls": walls, "story_height": 2.5}
    run, summary, page = shown(asce7_study(house, units="si", trials=500, climate={"return_levels": {700: 50}}))
    assert f"a gust of {run.house_verdicts.median_mph.item() * 0.44704:.0f} m/s" in summary
    assert not re.search(r"\b(mph|ft|lb|plf|psf)\b", summary + re.sub(r'src="[^"]*"', "", page))
    assert table(page, "Blocks")["Size, x by y"].item() == "12 by 8 m"


def test_bare_frames_say_so_and_stay_out_of_the_verdict():
    study = example("ranch")
    study["house"] += asce7_study()["house"]
    run, summary, page = shown(study)
    verdict, bare = summary.split("50-year gust")
    assert "box" not in verdict and "ranch" not in bare and "These are bare frames" in bare
    assert "docs/house.md" in page and "ranch" not in page.split("Bare frames: failure")[-1]
    drift = run.wall_failure.query("house == 'box' and limit_state == 'drift'").set_index("wall").probability
    assert drift[table(page, "Walls of the bare frames").Wall].is_monotonic_decreasing


def test_names_with_markup_stay_text():
    study = example("colonial", {"name": MARKUP}, trials=64)
    study["house"][0]["walls"][4]["name"] = study["house"][0]["blocks"][0]["name"] = MARKUP
    page = report_html(bracewise.run(study, db=None).frames)
    assert "<script" not in page
    plan = ElementTree.fromstring(re.search(r'<svg xmlns[^>]*class="plan".*?</svg>', page)[0])
    for kind in ("wall", "line", "block"):
        (drawn,) = [each for each in plan.iter() if each.get(f"data-{kind}") == MARKUP]
        assert MARKUP in drawn.find("{*}title").text


@pytest.mark.parametrize("degrees", [0, 30, -44, 90, 200])
def test_a_turned_plan_is_drawn_whole_and_to_scale(degrees):
    frames = colonial_plan(degrees)
    sheet, plan = sheet_of(frames), ElementTree.fromstring(plan_svg(frames, 1, wall_colours={"west": "red"}))
    walls = {each.get("data-wall"): each for each in plan.iter() if each.get("data-wall")}
    assert len(walls) == 9 and [name for name, g in walls.items() if g.find(".//*[@fill='red']") is not None] == [
        "west"
    ]
    _, opening, *portals = (g for g in walls["garage-door"] if g.get("data-part") not in (None, "sheathing"))
    assert [g.get("data-part") for g in (opening, *portals)] == ["opening", "portal", "portal"]
    assert float(opening[0].get("width")) == pytest.approx(16 * sheet.scale, abs=0.1)
    x, y, angle = map(float, re.findall(r"-?[\d.]+", opening.get("transform")))
    turn = math.radians(degrees)
    middle = np.array([x, y]) + 8 * sheet.scale * np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle))])
    assert middle == pytest.approx(sheet.point(51 * math.cos(turn), 51 * math.sin(turn)), abs=0.1)
    assert (angle + degrees + 1) % 180 == pytest.approx(1, abs=0.01)
    corners = np.array(re.split("[ ,]", plan.find(".//*[@data-block='main']").get("points")), float).reshape(4, 2)
    assert sorted(np.hypot(*(corners - np.roll(corners, 1, 0)).T) / sheet.scale) == pytest.approx(
        [28, 28, 40, 40], 0.01
    )
    assert (corners > 0).all() and (corners < np.array(plan.get("viewBox").split()[2:], float)).all()
    assert set(walls) <= {span.text for span in plan.findall(".//{*}tspan")}


def test_the_hazus_class_follows_the_main_block_and_the_exposure():
    blocks = colonial_plan(30)["blocks"]
    assert nearest_class(blocks, "B").name == "W.SF.2.gab.0.8d.strap.no.0.35"
    garage = nearest_class(blocks[1:].assign(connection_lb=500), "D")
    assert garage.name == "W.SF.1.hip.0.8d.tnail.no.0.3"
    ranch, wind = nearest_class(blocks.assign(stories=1, connection_lb=415), "C"), MappedWind({700: 115})
    density = stats.norm(134.6, 0.12 * 134.6).pdf
    exact = integrate.quad(lambda speed: density(speed) * wind.exceedance(speed, 50), 20, 300)[0]
    assert ranch.probability(wind, 50) == pytest.approx(exact, rel=0.01)


def test_verify_holds_the_houses_to_the_independent_run(monkeypatch):
    rows = pd.DataFrame(verification.comparisons())
    assert rows[rows.source == verification.INDEPENDENT].status.tolist() == ["agrees"] * 31
    monkeypatch.setattr(verification, "CLIMATES", {"ranch": MappedWind({700: 125})})
    assert "UNEXPLAINED" in {row.status for row in verification.comparisons()}
