"""Repeating, comparing, exporting and reporting stored runs."""

import base64
import re
import shutil
from html.parser import HTMLParser
from pathlib import Path

import duckdb
import openpyxl
import pandas as pd
import pytest
from support import EXAMPLES, ROOT, box_walls, cli, study, wall

import bracewise


def test_a_run_repeats_exactly_after_its_files_are_gone():
    shutil.copy(EXAMPLES / "pennsylvania-annual-maxima.csv", "maxima.csv")
    house = {"walls": box_walls(12, 7.3, braced=2.1), "story_height": 2.7, "roof": {"pitch": "5:12", "ridge": "x"}}
    tables = [{"kind": "check"}, {"kind": "wind", "speeds": 50}, {"kind": "nailing", "from_run": "this"}]
    first = bracewise.run(study(house, climate={"stations": "maxima.csv"}, units="si", table=tables, seed=7))
    Path("maxima.csv").unlink()
    result = cli("repeat", first.run_id[-6:])
    assert "the same settings, inputs and results" in result.stdout
    assert set(bracewise.sql("SELECT count(*) AS n, * EXCLUDE (run_id) FROM trials GROUP BY ALL").n) == {2}
    assert bracewise.runs().repeat_of[0] == first.run_id


def test_compare_names_the_setting_and_the_results_that_moved():
    first, second = (bracewise.run(study({"story_height": height}, trials=20_000)) for height in (9, 12))
    rows = bracewise.compare(first.run_id, second.run_id)
    assert rows.query("view == 'runs'")[["where", "first", "second"]].to_numpy().tolist() == [
        ["house box story_height", "9.0", "12.0"]
    ]
    assert "wind_fits" not in set(rows.view)
    west = rows[(rows.view == "wall_demand") & rows["where"].str.endswith("west")].iloc[0]
    assert (west["first"], west["second"]) == (
        first.wall_demand.mean_shear_plf[0],
        second.wall_demand.mean_shear_plf[0],
    )
    assert "intervals" in cli("compare", first.run_id).stdout
    assert set(bracewise.sql("FROM latest_wall_failure").run_id) == {second.run_id}


def test_exports_hold_the_runs_numbers():
    expected = bracewise.run(study(table=[{"kind": "pressure"}])).wall_demand.p95_shear_plf.tolist()
    csv, parquet, xlsx = (bracewise.export(format=style) for style in ("csv", "parquet", "xlsx"))
    assert pd.read_csv(csv / "wall_demand.csv").p95_shear_plf.tolist() == pytest.approx(expected, rel=1e-14)
    assert duckdb.read_parquet(str(parquet / "wall_demand.parquet")).df().p95_shear_plf.tolist() == expected
    assert pd.read_excel(xlsx, "wall_demand").p95_shear_plf.tolist() == pytest.approx(expected, rel=1e-14)
    assert "already holds" in cli("export").stderr


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("name", ["<script>", "=1+1", "$\\frac$ 渡"])
def test_names_stay_plain_text_in_the_report_and_the_workbook(name):
    house = {"name": name, "walls": [*box_walls(), wall(name, [9, 0], [9, 24])]}
    bracewise.run(study(house, name=name, table=[{"kind": "check"}]))
    page = Page(bracewise.report())
    assert "script" not in page.tags and f"{name}/1-story" in page.text
    assert not any(
        b"<script" in base64.b64decode(link.split(",")[1]) for link in page.links if link.startswith("data:")
    )
    book = openpyxl.load_workbook(bracewise.export(format="xlsx"))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert name in [cell.value for cell in cells] and "f" not in {cell.data_type for cell in cells}


def test_the_report_is_self_contained_and_has_every_part():
    run = bracewise.run(EXAMPLES / "my-house.toml", trials=5000)
    bracewise.table("pressure")
    page = Page(Path(cli("report").stdout.split()[-1]))
    assert all(link.startswith(("data:image/svg+xml", "#")) for link in page.links)
    for part in (
        run.run_id,
        "The stations.",
        "Return levels",
        "95th percentile",
        "wall bracing rules",
        "SHA-256",
        "no code approval",
    ):
        assert part in page.text


def test_every_sql_recipe_returns_rows():
    for seed in (1, 2):
        bracewise.run(trials=3000, seed=seed)
    recipes = re.findall(r"```sql\n(.*?)```", "".join(p.read_text() for p in ROOT.glob("docs/sql*.md")), re.S)
    assert len(recipes) >= 8
    for recipe in recipes:
        assert len(bracewise.sql(recipe)), recipe


@pytest.mark.parametrize(
    "too_much",
    [
        study(trials=10**10),
        study({"stories": 40, "bracing": 0.5}),
        study({"walls": [wall(str(i), [i, 0], [i, 9]) for i in range(501)]}),
        study({"bracing": [i / 2000 for i in range(1, 2000)]}),
        study(trials=10**8, keep_trials=10**8),
        {"table": [{"kind": "wind", "speeds": list(range(1, 999)), "spacings": list(range(1, 999))}]},
    ],
)
def test_input_past_a_limit_is_refused(too_much):
    with pytest.raises(bracewise.InputError, match="at most|over the limit"):
        bracewise.run(too_much)


def test_an_oversized_file_is_refused_unread():
    for command, name, size in (("run", "big.toml", 10**7), ("fit", "big.csv", 10**10)):
        with Path(name).open("wb") as file:
            file.truncate(size)
        assert "over the limit" in cli(command, name).stderr
