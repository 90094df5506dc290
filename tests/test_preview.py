import io
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

import httpx
import openpyxl
import pytest
from browser import driven, needs_chromium
from hypothesis import given
from hypothesis import strategies as st

import bracewise
from bracewise.examples import EXAMPLES
from bracewise.flows.preview.draft import draft_of
from bracewise.flows.preview.forms import form_of, options_of
from bracewise.flows.preview.mistakes import placed
from bracewise.flows.preview.sharpening import Dropped, verdicts
from bracewise.flows.study import read_study
from bracewise.outputs.blocks import Figure
from bracewise.outputs.elevations import elevation_svg
from bracewise.outputs.house_view import wall_blocks
from bracewise.outputs.layout import Grid
from bracewise.outputs.verdict import verdict
from bracewise.reliability.tables.specs import KINDS

COLONIAL = (EXAMPLES / "colonial.toml").read_text()
MENDED = COLONIAL.replace("{ at = 0, length = 8 }", "{ at = 0, length = 12 }")
MARKUP = "<img src=x onerror=alert(1)>&"
BOX = """
trials = 3000
[climate]
gev = { location = 70, scale = 9, shape = 0.0 }
[loads]
model = "asce7"
exposure = "B"
[[house]]
name = "box"
story_height = 8
roof = { pitch = "6:12", ridge = "x" }
walls = [
  { name = "south", from = [0, 0], to = [30, 0], method = "CS-WSP", openings = [{ at = 2, width = 3, height = 4 }] },
  { name = "north", from = [0, 20], to = [30, 20], method = "CS-WSP" },
  { name = "west", from = [0, 0], to = [0, 20], method = "CS-WSP" },
  { name = "east", from = [30, 0], to = [30, 20], method = "CS-WSP" },
]
"""


def saved(text):
    shutil.copy(EXAMPLES / "pennsylvania-annual-maxima.csv", ".")
    Path("study.toml").write_text(text)
    return Path("study.toml")


def drafted(text):
    return draft_of(read_study(path := saved(text)), {}, path)


@contextmanager
def previewed(text):
    command = [sys.executable, "-m", "bracewise", "preview", saved(text), "--port", "0", "--no-open"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            with httpx.Client(base_url=server.stdout.readline().strip(), timeout=120, trust_env=False) as client:
                yield client
        finally:
            server.kill()


def state_when(client, holds):
    state, deadline = {"version": -1}, time.monotonic() + 120
    while not holds(state := client.get("/api/state", params={"after": state["version"]}).json()):
        assert time.monotonic() < deadline, state
    return state


@needs_chromium
def test_a_user_edits_a_wall_sees_the_check_change_and_downloads_a_table():
    from playwright.sync_api import expect

    expect.set_options(timeout=30_000)
    with previewed(COLONIAL) as client, driven() as page:
        faults, asked = [], []
        page.set_default_timeout(120_000)
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: asked.append(request.url))
        page.goto(str(client.base_url))
        expect(page.locator("#check")).to_contain_text("FAILS")

        saved(MENDED.replace('"west"', f'"{MARKUP}"'))
        expect(page.locator("#check")).to_contain_text("PASSES")
        page.get_by_role("button", name=f"Wall {MARKUP}, story 1").focus()
        expect(page.locator("#wall")).to_contain_text("Its mean curve peaks at")
        expect(page.locator("#wall")).to_contain_text(f"({MARKUP}): passes")
        assert not page.locator("img[src=x]").count()

        saved(MENDED.replace("{ at = 20, length = 8 }", "{ at = 25, length = 8 }"))
        expect(page.locator("#mistakes")).to_contain_text("runs past the wall's end")
        expect(page.locator("#mistakes .here")).to_contain_text('name = "east"')
        expect(page.locator(".plan .mistaken").first).to_have_attribute("data-wall", "east")
        expect(page.locator("#check")).to_contain_text("PASSES")
        saved(BOX)
        expect(page.locator("#mistakes")).to_be_empty()

        page.get_by_role("tab", name="House").press("ArrowRight")
        page.get_by_label("Speeds (mph)").fill("110, 130")
        page.get_by_label("Spacings (ft)").fill("22'-6\"")
        page.keyboard.press("Enter")
        expect(page.locator("#table")).to_contain_text("22.5")
        with page.expect_download() as download:
            page.get_by_role("link", name="csv").press("Enter")
        expected = bracewise.table("wind", speeds=[110, 130], spacings=22.5, db=None).render("csv")
        assert download.value.suggested_filename == "bracewise-wind.csv"
        assert download.value.path().read_bytes().decode() == f"{expected}\n"
        assert not list(Path().glob("*.duckdb*"))

        page.get_by_role("tab", name="Runs").click()
        page.get_by_role("button", name="Run the whole study").click()
        with page.expect_popup() as report:
            page.locator("#runs a").click()
        expect(report.value.locator("h1")).to_have_text("Bracing report: study")
        assert len(bracewise.runs()) == 1
        assert not faults
        assert all(url.startswith((str(client.base_url), "data:")) for url in asked)


def test_the_server_follows_a_schedule_and_answers_only_its_own_page():
    schedule = "Name,X1,Y1,X2,Y2,Method\ns,0,0,30,0,WSP\nn,0,20,30,20,WSP\nw,0,0,0,20,WSP\ne,30,0,30,20,WSP\n"
    Path("walls.csv").write_text(schedule)
    with previewed(BOX.partition("walls = ")[0] + 'walls = "walls.csv"') as client:
        first = state_when(client, lambda state: state["drawn"] or state["mistakes"])
        assert not first["mistakes"]
        Path("walls.csv").write_text(schedule.replace("\ne,", "\nrenamed,"))
        state_when(client, lambda state: state["drawn"] > first["drawn"])
        assert 'data-wall="renamed"' in client.get("/api/house").json()["drawings"]

        for headers in ({"Host": "rebound.test"}, {"Origin": "http://other.test"}, {"Sec-Fetch-Site": "cross-site"}):
            assert client.get("/api/house", headers=headers).status_code == 403
            assert client.post("/api/runs", headers=headers).status_code == 403
        for path in ("/study.toml", "/walls.csv", "/..%2fstudy.toml", "/app.js", "/docs", "/openapi.json"):
            assert client.get(path).status_code == 404
        assert client.post("/api/tables", json={"kind": "wind", "options": {"db": "x"}}).status_code == 400

        downloads = client.post("/api/tables", json={"kind": "seismic"}).json()["downloads"]
        files = {extension: client.get(link).content for extension, link in downloads.items()}
        table = bracewise.table("seismic", db=None)
        assert openpyxl.load_workbook(io.BytesIO(files.pop("xlsx"))).sheetnames == ["Table"]
        assert [file.decode() for file in files.values()] == [
            f"{table.render(style)}\n" for style in ("text", "csv", "md", "html")
        ]
        assert client.get("/api/runs").json() == []
        client.post("/api/tables", json={"kind": "seismic", "record": True})
        assert [run["study"] for run in client.get("/api/runs").json()] == ["seismic table"]


@pytest.mark.parametrize("text", [COLONIAL, COLONIAL.partition("[[table]]")[0]], ids=["own check", "none"])
def test_the_check_is_that_of_the_check_table(text):
    (view,) = drafted(text).houses
    ours = view.checked.frames["house_checks"]
    theirs = bracewise.table("check", study="study.toml", db=None, trials=100).frame
    for column in ("required_ft", "provided_ft"):
        assert ours[column].tolist() == pytest.approx(theirs[column].tolist(), nan_ok=True)
    assert ours.result.tolist() == theirs.result.tolist()


def test_a_house_with_no_wind_yet_is_drawn_with_its_warnings():
    draft = drafted(BOX[BOX.index("[[house]]") :].replace("story_height = 8", "story_height = 90"))
    assert draft.houses[0].checked
    assert any("90 ft" in warning for warning in draft.warnings)


def test_the_last_verdict_is_that_of_a_run():
    quick, last = verdicts(Path("study.toml"), drafted(BOX).study, lambda: True)
    assert "2,000 trials" in quick.status and not quick.final and last.final
    assert list(last.blocks) == list(verdict(bracewise.run("study.toml", db=None).frames, "us"))


def test_the_verdict_follows_a_change_in_the_station_file():
    text = BOX.replace("gev = { location = 70, scale = 9, shape = 0.0 }", 'stations = "gusts.csv"')
    found = []
    for lowest in (50, 70):
        rows = "".join(f"a,{1980 + year},{lowest + year * 7 % 23 + year % 3}\n" for year in range(30))
        Path("gusts.csv").write_text(f"station,year,gust_mph\n{rows}")
        found.append(next(verdicts(Path("study.toml"), drafted(text).study, lambda: True)).blocks[0])
    assert found[0] != found[1]


def test_a_simulation_that_is_no_longer_wanted_stops():
    wanted = [True]
    rounds = verdicts(Path("study.toml"), drafted(BOX).study, lambda: wanted[0])
    next(rounds)
    wanted[0] = False
    with pytest.raises(Dropped):
        next(rounds)


def test_a_bare_walls_curve_is_its_systems_times_its_braced_length():
    view = drafted((EXAMPLES / "my-house.toml").read_text()).houses[0]
    blocks = list(wall_blocks(view, 2, "south"))
    assert next(b for b in blocks if isinstance(b, Grid)).rows[0][1].number == 16
    assert f"{16 * 980:,} lb, at 2 in" in next(b for b in blocks if isinstance(b, Figure)).caption


def test_an_elevation_is_seen_from_outside():
    plan = drafted(BOX).houses[0].basis.plan

    def nearest(side, part):
        shape = ElementTree.fromstring(elevation_svg(plan, side, "us")).findall(f".//*[@data-part='{part}']")[-1]
        return [float(point.split(",")[0]) for point in shape.get("points").split()]

    wall, window = nearest("low y", "wall"), nearest("low y", "opening")
    assert (min(window) - min(wall)) / (max(wall) - min(wall)) == pytest.approx(2 / 30, abs=0.001)
    assert [len(set(nearest(side, "roof"))) for side in ("low y", "low x")] == [2, 3]  # the gable is at the end
    for side, name in {"low y": "south", "high y": "north", "low x": "west", "high x": "east"}.items():
        walls = ElementTree.fromstring(elevation_svg(plan, side, "us")).findall(".//*[@data-wall]")
        assert walls[-1].get("data-wall") == name


@pytest.mark.parametrize(
    ("old", "new"),
    [("to = [0, 28]", "to = [0 28]"), ('method = "WSP"', 'metod = "WSP"'), ("years = 50", "years = -5")],
)
def test_a_mistake_is_placed_on_its_line(old, new):
    with pytest.raises(bracewise.InputError) as error:
        read_study(path := saved(COLONIAL.replace(old, new)))
    marked = [line["text"] for mistake in placed(str(error.value), path) for line in mistake["lines"] if line["here"]]
    assert new in marked[0]


@pytest.mark.parametrize("kind", KINDS)
def test_a_form_filled_with_its_defaults_gives_the_default_table(kind):
    assert {control["name"] for control in form_of(kind)} >= set(KINDS[kind].model_fields) - {"kind"}
    options = options_of(kind, {control["name"]: control["default"]["us"] for control in form_of(kind)})
    assert KINDS[kind].model_validate(options).model_dump() == KINDS[kind]().model_dump()


def test_a_form_names_its_units():
    height = next(control for control in form_of("wind") if control["name"] == "wall_height")
    assert (height["label"]["si"], height["default"]["si"]) == ("Wall height (m)", "3.048")


@given(st.lists(st.floats(0.01, 1e4), min_size=1, max_size=5), st.sampled_from([", ", ";", " , "]))
def test_typed_numbers_are_read_back(speeds, between):
    assert options_of("wind", {"speeds": between.join(map(repr, speeds))}) == {"speeds": speeds}


def test_a_comma_between_digits_is_not_guessed_at():
    with pytest.raises(bracewise.InputError, match="one number or several"):
        options_of("wind", {"spacings": "7,5"})
