"""The IRC's own tables, the rounding of derived lengths, and narrow walls."""

import io
import json
import lzma
import random
from typing import get_args

import openpyxl
import pandas as pd
import pytest
from support import ROOT, SHARED, box_walls, needs_shared

import bracewise
from bracewise.reliability.irc.tables import COLUMNS
from bracewise.reliability.tables.irc import PARTS
from bracewise.reliability.tables.specs import IrcPart

METHODS = list(COLUMNS)


def cells(kind, **options):
    return bracewise.table(kind, db=None, **options).frame


def reference(name):
    return pd.read_csv(SHARED / f"reference/irc/r602_10_{name}.csv", keep_default_na=False)


def assert_printed(ours, printed, where):
    assert pd.isna(ours) if printed == "NP" else ours == pytest.approx(float(printed)), where


@needs_shared
@pytest.mark.parametrize(
    ("kind", "name", "keys"),
    [
        ("wind", "3_1_wind_lengths", ["speed_mph", "spacing_ft"]),
        ("seismic", "3_3_seismic_lengths", ["sdc", "line_length_ft"]),
    ],
)
def test_every_method_has_the_transcribed_lengths(kind, name, keys):
    methods, table = reference("4_methods").set_index("method"), reference(name)
    printed = {(str(row["stories_above"]), *(row[key] for key in keys)): row for row in table.to_dict("records")}
    most_above = {"CS-G": 0, "ABW": 1, "PFH": 1, "PFG": 1}
    for row in cells(kind, systems=METHODS, edition=2021).to_dict("records"):
        method, above, in_d = row["system"], row["stories_above"], row.get("sdc", "C") != "C"
        column = methods.loc[method, f"{kind}_column"]
        if method == "BV-WSP" and kind == "seismic":
            if in_d:
                continue
            column = "wsp_group"
        barred = above > most_above.get(method, 2) or (in_d and methods.allowed_in_d[method] == "no")
        barred |= (row.get("sdc"), above) == ("D2", 2)
        value = "NP" if barred else printed[str(above), *(row[key] for key in keys)][f"{column}_ft"]
        assert_printed(row["length_ft"], value, row)
        assert str(row["note"]).startswith("not permitted") == (value == "NP")


@needs_shared
def test_least_panels_and_factors_are_the_transcribed_ones():
    rows = cells("irc", part=["panels", "wind-factors"])
    for method in METHODS:
        own = rows[rows.method == method]
        for name, column, theirs, ours in (
            ("5_min_panel_lengths", "min_length_in", "length_in", own[own.height_ft.notna()]),
            ("3_2_wind_factors", "factor", "factor", own[own.part == "wind-factors"]),
        ):
            table = reference(name)
            table = table[[method in each.split() or each == "all" for each in table.methods]]
            printed = set(pd.to_numeric(table[column], errors="coerce").dropna())
            assert set(ours[theirs].dropna()) == printed, (method, name)


def test_a_method_is_interpolated_and_never_shown_rounded_down():
    options = {"systems": "WSP", "stories_above": 0, "db": None}
    result = bracewise.table("wind", speeds=135, spacings=35, **options)
    assert result.frame.length_ft.item() == (7 + 9 + 8 + 10.5) / 4 and "8.625" in result.render()
    assert "Table R602.10.3(1)" in result.explain()
    by_edition = [bracewise.table("wind", speeds=95, spacings=60, edition=e, **options) for e in (2018, 2021)]
    assert [each.frame.length_ft.item() for each in by_edition] == [9.5, 7.0]
    assert "needs design" in bracewise.table("wind", speeds=150, **options).render()
    with pytest.raises(bracewise.InputError, match="printed lengths"):
        bracewise.table("wind", exposure="C", **options)


def test_a_users_system_of_the_same_name_wins():
    own = {"systems": {"WSP": {"wind_allowable": 700}}}
    assert cells("wind", systems="WSP", study=own, speeds=115, spacings=30, stories_above=0).length_ft.item() == 3


@pytest.mark.parametrize("kind", ["wind", "seismic"])
def test_no_method_differs_from_print(kind):
    text = bracewise.table(kind, systems=METHODS, edition=2021, against="printed", db=None).render()
    assert f"\n0 of {16 * {'wind': 108, 'seismic': 55}[kind]} cells differ" in text


@pytest.mark.parametrize("method", ["GB", "SFB", "WSP", "CS-WSP"])
def test_the_tables_give_what_the_check_uses(method):
    walls = [{key: wall[key] for key in ("name", "from", "to")} | {"method": method} for wall in box_walls(43, 23)]
    study = {"name": "box", "house": [{"name": "box", "stories": 2, "story_height": 9, "walls": walls}]}
    rows = cells("check", study=study, speeds=123, sdc="C").query("rule == 'length'")
    assert set(rows.hazard) == {"wind", "seismic"}
    for row in rows.itertuples():
        at = {"speeds": 123, "spacings": row.spacing_ft}
        at = at if row.hazard == "wind" else {"sdc": "C", "line_lengths": row.line_length_ft}
        length = cells(row.hazard, systems=method, stories_above=2 - int(row.story), **at).length_ft.item()
        assert length == pytest.approx(row.tabulated_ft, abs=1e-3)


def test_the_ircs_systems_take_its_seismic_columns():
    rows = cells(
        "seismic", systems=["gb", "gypsum", "wsp", "cs-wsp"], sdc="C", stories_above=1, line_lengths=[6, 20, 60]
    )
    assert rows.length_ft.tolist() == [4.5, 9, 27, 4.5, 9, 27, 3, 6, 18, 2.6, 5.1, 15.4]


def test_derived_lengths_round_up():
    draw = random.Random(1)
    for plf in (draw.uniform(300, 900) for _ in range(5)):
        own = {"systems": {"own": {"seismic_allowable": plf, "wind_allowable": plf, "r": 5.5}}}
        options = {"systems": "own", "study": own, "stories_above": 1}
        short, ten = cells("seismic", sdc="C", line_lengths=[5, 10], **options).length_ft
        assert short == ten and 0 <= ten - 3 * 317 / plf < 0.1
        short, ten = cells("wind", basis="equivalence", speeds=110, spacings=[5, 10], **options).length_ft
        assert short == ten and 0 <= ten - 3.5 * 350 / plf < 0.1


def test_strawbale_between_its_cells_is_no_less_than_the_appendix():
    rows = cells("seismic", systems="strawbale-b", sdc="C", stories_above=0, line_lengths=list(range(10, 51)))
    printed = rows.length_ft.where(rows.line_length_ft % 10 == 0).interpolate()
    assert (rows.length_ft >= printed - 1e-9).all()


def test_the_irc_kind_is_recorded_and_has_every_format():
    result = bracewise.table("irc", edition=2024)
    rows = bracewise.sql("FROM irc_tables")
    assert list(PARTS) == list(get_args(IrcPart)) == list(result.frame.part.unique())
    assert not rows.duplicated(["part", "method", "condition", "entry"]).any()
    assert set(rows[rows.part == "straps"].method) == {"PFH", "PFG", "CS-PF"}
    assert (
        rows.query("part == 'hold-downs' and stories_above == 1 and height_ft == 12", engine="python").force_lb.max()
        == 3600
    )
    assert rows.query("part == 'cripple' and method == 'CS-WSP'").length_ft.max() == 31.9
    small = bracewise.table("irc", systems="ABW", units="si", db=None)
    assert all("R602.10.6.1" in small.render(style) for style in ("text", "csv", "md", "html"))
    sheet = openpyxl.load_workbook(io.BytesIO(small.to_xlsx())).active
    assert 8.007 in [cell.value for row in sheet for cell in row]  # 1800 lb


@pytest.mark.parametrize(
    ("options", "message"),
    [({"systems": "WPS"}, "no method 'WPS'"), ({"systems": "GB", "part": "straps"}, "does not apply to GB")],
)
def test_bad_irc_options(options, message):
    with pytest.raises(bracewise.InputError, match=message):
        cells("irc", **options)


def test_narrow_walls_lose_shear():
    rows = cells("nailing", speeds=20, stories_above=0, wall_height=10, braced=[2.5, 4, 5]).query(
        "panel == '5/16 in 6d'"
    )
    full = 200 * 1.4 * 0.92  # at 6 in
    wide = cells("nailing", speeds=20, spacings=5, stories_above=0, wall_height=10, braced=[4, 5]).query("lightest")
    assert wide.capacity_plf.tolist() == pytest.approx([full * 0.9375, full])
    assert pd.isna(rows.nail_spacing_in.iloc[0]) and rows.note.iloc[0].startswith("not permitted")
    assert "sizes are not known" in bracewise.table("nailing", demands=300, db=None).render()


def test_the_rule_for_narrow_walls_is_all():
    """That has changed in the nailing table since format 8."""
    numbers = json.loads(lzma.decompress((ROOT / "tests/released/format-8/numbers.json.xz").read_bytes()))
    released = numbers["pennsylvania"]["nailing_tables"]
    then = pd.DataFrame(released["rows"], columns=released["labels"] + released["numbers"])
    columns = ["braced_ft", "demand_plf", "nail_spacing_in", "capacity_plf"]
    pd.testing.assert_frame_equal(
        cells("nailing", narrow_walls=False)[columns].astype(float), then[columns].astype(float)
    )
