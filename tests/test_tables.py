import io
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from support import EXAMPLES, box_walls, cli, study, wall

import bracewise
from bracewise.reliability.published import published


def cells(kind, **options):
    return bracewise.table(kind, db=None, **options).frame


def one_length(kind="wind", **options):
    defaults = {"speeds": 115, "spacings": 30} if kind == "wind" else {"sdc": "D1", "line_lengths": 40}
    return cells(kind, **{"systems": "wsp", "stories_above": 0, **defaults, **options}).length_ft.item()


@pytest.mark.parametrize(
    ("kind", "keys"), [("wind", ["speed_mph", "spacing_ft"]), ("seismic", ["sdc", "line_length_ft"])]
)
def test_every_strawbale_cell_matches_exactly(kind, keys):
    printed = published(f"strawbale_{kind}_lengths").set_index(keys)
    for column in printed:
        for name in column.split("_")[:-1]:
            result = cli("table", kind, "--system", f"strawbale-{name}", "--format", "csv")
            ours = pd.read_csv(io.StringIO(result.stdout))
            assert ours[ours.stories_above == 0].set_index(keys).length_ft.to_dict() == printed[column].to_dict()
            assert ours[ours.stories_above > 0].note.str.startswith("not permitted").all()
    assert printed.size == {"wind": 90, "seismic": 40}[kind]


def test_the_derived_table_is_close_to_the_irc_and_marks_shorter_cells():
    keys = ["speed_mph", "stories_above", "spacing_ft"]
    printed = published("irc_wind_lengths").set_axis([*keys, "gb", "wsp", "cs-wsp"], axis=1)
    both = cells("wind").merge(printed.melt(keys, var_name="system"), on=[*keys, "system"])
    miss = both.length_ft - both.value
    assert (len(both), (miss.abs() <= 1).sum(), (miss.abs() <= 0.5).sum(), (miss == 0).sum()) == (270, 270, 264, 181)
    assert both.note.notna().equals(miss < 0)


def test_other_sites_and_bases_by_hand():
    # q = 0.6 x 0.00256 x 0.98 x 0.85 x 150^2 = 28.79; 4 x 15.39 + 14 x 10.56 = 209.4 ft2; 6028 lb / 420 = 14.35
    assert one_length(speeds=150, exposure="C", wall_height=8, roof_height=14) == 14.5
    assert one_length(speeds=100, speed_basis="nominal") == one_length(speeds=100 / 0.6**0.5) == 7
    assert one_length(basis="equivalence", speeds=135, spacings=35) == 8.7  # (7 + 9 + 8 + 10.5) / 4, rounded up
    assert pd.isna(one_length(basis="equivalence", speeds=150))
    si = cells("wind", systems="wsp", stories_above=0, speeds=115 * 0.44704, spacings=9.144, units="si")
    assert si.length_m.item() == pytest.approx(5.5 * 0.3048)


def test_a_users_own_systems_get_the_same_tables():
    test = {"strength": 16000, "length": 8, "ductility": 6.3, "reduction": 0.75}
    own = {
        "given": {"wind_allowable": 700, "seismic_allowable": 634, "r": 5.5},
        "tested": {"test": test, "weight": 45},
        "feeble": {"seismic_allowable": 20, "r": 2},
    }
    options = {"study": {"systems": own}}
    assert one_length(systems="given", **options) == 3  # 2207 lb / (1.2 x 700) = 2.63
    assert one_length("seismic", systems="given", **options) == 4
    # 2000 plf / 3.393 x 0.75 / 1.5416 = 286.8 plf; 8 x 317 x 5.5 / 3.5 / 286.8 = 13.9
    assert one_length("seismic", systems="tested", **options) == 13.9
    assert one_length(systems="tested", basis="equivalence", **options) == 5.1  # sqrt(10 x 5.5 x 350 / 750)
    assert "longer than its line" in cells("seismic", systems="feeble", **options).note[0]
    with pytest.raises(bracewise.InputError, match="no allowable shear for a wind table"):
        cells("wind", systems="feeble", **options)


def test_nailing_picks_the_lightest_or_says_that_nothing_suffices():
    rows = cells("nailing", demands=[250, 700, 1200])
    lightest = rows[rows.lightest].set_index("demand_plf")
    assert lightest.panel.to_dict() == {250: "5/16 in 6d", 700: "3/8 in 8d"}
    assert lightest.capacity_plf.tolist() == pytest.approx([200 * 1.4 * 0.92, 610 * 1.4 * 0.92])
    assert rows[rows.demand_plf == 1200].note.str.contains("no panel").all()
    assert cells("nailing", demands=1200, specific_gravity=0.55).query("lightest").capacity_plf.item() == 870 * 1.4


def test_tables_draw_on_stored_runs():
    run = bracewise.run(study())
    nailing = bracewise.table("nailing", from_run="latest")
    assert set(nailing.frame.demand_plf) == {run.wall_demand.p95_shear_plf.max()}
    assert "20-year load" in nailing.render().replace("\n ", "") and run.run_id in nailing.render("md")
    # 70 + 80 (1 - 700^-0.1) = 108.4
    assert set(bracewise.table("wind", from_run="latest").frame.speed_mph) == {109}


def test_against_marks_only_the_cells_that_changed():
    before = bracewise.table("wind", systems="wsp", stories_above=0, speeds=115).frame.length_ft
    result = bracewise.table("wind", systems="wsp", stories_above=0, speeds=115, roof_height=10.5, against="latest")
    changed = result.frame.length_ft != before
    assert result.frame.length_ft_differs.equals(changed)
    assert result.frame.against_length_ft[changed].tolist() == before[changed].tolist()
    assert "2.5 [2.0]" in result.render() and "3 of 6 cells differ" in result.render()
    assert "89 of 270 cells differ" in cli("table", "wind", "--against", "printed").stdout


def test_explain_ends_in_the_cell():
    text = cli("table", "seismic", "--system", "strawbale-d1", "--sdc", "C", "--line-length", 10, "--explain").stdout
    assert "strawbale-c1, the weakest" in text and "Slender" in text and text.rstrip().endswith("5.7 ft")


def test_house_check_by_hand():
    walls = [*box_walls(44, 24, braced=[12, 4]), wall("inner", [20, 0], [20, 24], "gb", braced=[10, 10])]
    house = {"walls": walls, "stories": 2, "roof": {"pitch": "12:12", "ridge": "x"}}
    run = bracewise.run(study(house, table=[{"kind": "check", "speeds": 120, "exposure": "C", "sdc": "D1"}]))
    rows = run.house_checks.set_index(["story", "line", "hazard"])
    east = rows.loc[1, "east", "wind"]  # 24 ft between the IRC's 8.0 and 11.5 ft; a 12 ft roof; three lines
    assert east.required_ft == pytest.approx(9.4 * 1.3 * 1.06 * 0.95 * 1.3) and east.result == "FAILS"
    assert east.drift_probability == run.wall_failure.query("story == 1 and wall == 'east'").probability.max()
    assert rows.loc[1, "south", "seismic"].required_ft == pytest.approx(19.8)
    assert rows.loc[1, "west", "seismic"].result == "passes"
    assert "Not checked" in run.summary()


@pytest.mark.parametrize("name", ["<script>alert(1)</script>", "=1+1"])
def test_names_stay_plain_text(name):
    result = bracewise.table("shear", systems=name, study={"systems": {name: {"wind_allowable": 400}}}, db=None)
    assert "<script>" not in result.render("html") + result.render("md")
    assert "\n=" not in result.render("csv")
    sheet = openpyxl.load_workbook(io.BytesIO(result.to_xlsx())).active
    assert {cell.data_type for row in sheet for cell in row if cell.value == name} == {"s"}
    assert 400 in [cell.value for row in sheet for cell in row]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("wnd", "Did you mean 'wind'"),
        ("wind --sdc D1", "--sdc does not apply"),
        ("wind --system strawbale-b --exposure C", "choose the basis asce7"),
        ("wind --speed -3", "greater than 0"),
        ("wind --from-run latest", "no such database"),
        ("nailing --demand 300 --speed 90", "tributary method"),
        ("check", "--study"),
    ],
)
def test_bad_table_options(arguments, message):
    result = cli("table", *arguments.split())
    assert result.returncode == 2 and message in result.stderr


def test_every_kind_is_recorded_without_prefect_or_numba():
    script = """
import sys, bracewise
for kind in ("wind", "seismic", "shear", "nailing", "pressure"):
    for style in ("text", "csv", "md", "html"):
        bracewise.table(kind).render(style)
print(sorted({"prefect", "numba", "scipy"} & set(sys.modules)))"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "[]\n"
    assert len(bracewise.sql("SELECT DISTINCT kind FROM tables")) == 5
    assert cli("table", "pressure", "-o", "p.html").returncode == 0 and "<table" in Path("p.html").read_text()


def test_the_built_in_study_records_three_tables():
    assert bracewise.run(EXAMPLES / "pennsylvania.toml", trials=10).tables.kind.tolist() == [
        "wind",
        "seismic",
        "nailing",
    ]


def test_verify_explains_every_difference():
    rows = bracewise.verify()
    assert set(rows.status) == {"agrees", "differs"}
    example = rows[rows.source.str.contains("appendix B")].computed
    assert [round(example.iloc[0] + 1e-6), round(example.iloc[1]), round(example.iloc[3], 2)] == [1838, 3516, 1.26]


def test_a_system_named_like_a_group_keeps_its_own_column():
    own = {"systems": {"a": {"wind_allowable": 900}, "b": {"wind_allowable": 200, "wind_group": "a"}}}
    result = bracewise.table("wind", systems=["a", "b"], study=own, speeds=115, spacings=30, stories_above=0, db=None)
    (row,) = (line for line in result.render().splitlines() if "one story" in line)
    assert list(map(float, row.split()[-2:])) == result.frame.length_ft.tolist() == [2.5, 9.5]


@pytest.mark.parametrize("kind", ["wind", "pressure", "nailing"])
def test_a_roof_too_high_for_the_low_rise_method_is_flagged(kind):
    texts = [bracewise.table(kind, mean_roof_height=height, db=None).render() for height in (60, 61)]
    assert ["Warning: a mean roof height" in text for text in texts] == [False, True]


def test_explain_still_writes_the_file_that_was_asked_for():
    result = cli("table", "pressure", "--explain", "-o", "zones.csv")
    assert "GCpf by zone" in result.stdout and "a_psf" in pd.read_csv("zones.csv")


def shown_numbers(result):
    """Of the last column, as a spreadsheet's reader sees them."""
    rows = openpyxl.load_workbook(io.BytesIO(result.to_xlsx())).active.iter_rows(values_only=True)
    return [row[-1] for row in rows if isinstance(row[-1], int | float)]


@pytest.mark.parametrize("kind", ["wind", "seismic"])
@pytest.mark.parametrize("system", ["wsp", "strawbale-e2"])
def test_a_required_length_in_metres_is_never_shown_short(kind, system):
    result = bracewise.table(kind, systems=system, units="si", db=None)
    pairs = list(zip(shown_numbers(result), result.frame.length_m.dropna(), strict=True))
    assert pairs and all(exact <= shown < exact + 0.01 for shown, exact in pairs)


def test_an_si_table_gives_its_step_in_metres():
    text = " ".join(bracewise.table("wind", systems="wsp", units="si", db=None).render().split())
    assert "rounded up to a multiple of 0.1524 m (0.5 ft)" in text


def test_the_codes_lengths_in_si_round_up_and_its_limits_down():
    rows = bracewise.table("irc", systems="WSP", units="si", db=None).frame.dropna(subset="length_m")
    over = rows.printed.astype(float) - rows.length_m
    assert (over[rows.part == "wind"] >= 0).all() and (over[rows.part == "wind"] > 0).any()
    assert (over[rows.part == "spacing"] <= 0).all() and (over[rows.part == "spacing"] < 0).any()
