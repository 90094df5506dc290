"""The IRC check: required lengths, their factors, and its scope."""

import pandas as pd
import pytest
from built_houses import ROOF, box, moved, wall, warnings_of
from checked_houses import (
    WSP,
    credits,
    factors,
    holes,
    house_rules,
    judged,
    line_of,
    panels,
    required,
    ring,
    rules,
    with_south,
)
from pytest import approx
from support import SHARED, needs_shared

from bracewise.reliability.irc import tables
from bracewise.reliability.irc.frames import check_rows
from bracewise.reliability.walls.methods import MAKEUP

BARE = {"system": "wsp", "braced": 16}
DETACHED = {"townhouse": False}


@pytest.mark.parametrize(
    ("stories", "story", "spacing", "roof", "more", "length"),
    [
        (2, 1, 40, 15, {}, 12.56),
        (2, 2, 40, 15, {}, 7.41),
        (2, 2, 40, 15, {"finish": []}, 10.37),
        (1, 1, 30, 10, {}, 4.28),
    ],
)
def test_worked_wind_examples(stories, story, spacing, roof, more, length):
    house = box(spacing, 30, stories=stories, story_height=9, every=more)
    assert required(line_of(house, "west", story, roof_height=roof)) == approx(length, abs=0.006)


@pytest.mark.parametrize(
    ("sdc", "story", "lengths"),
    [("D0", 2, (4.5, 3.9)), ("D0", 1, (9.4, 8.0)), ("D1", 2, (5.0, 4.3)), ("D1", 1, (11.3, 9.6)), ("D2", 2, (6.3, 5.4)),
     ("D2", 1, (13.8, 11.7)), ("D2", 0, (18.8, 16.0))],
)  # fmt: skip
def test_worked_seismic_examples(sdc, story, lengths):
    for method, rounded_up in zip(("WSP", "CS-WSP"), lengths, strict=True):
        cripple = {"height": 2, "method": method, "gypsum": True}
        house = box(25, 25, stories=2, every={"method": method}, cripple_wall=cripple)
        assert rounded_up - 0.099 < required(line_of(house, story=story, sdc=sdc), 1) <= rounded_up + 1e-9


def printed(name):
    return pd.read_csv(SHARED / "reference" / "irc" / f"r602_10_{name}.csv", keep_default_na=False, dtype=str)


def number(text):
    return None if text in ("NP", "NA", "DR", "") else float(text)


@needs_shared
def test_lengths_are_the_transcribed_ones():
    for method in printed("4_methods").itertuples():
        own = tables.COLUMNS[method.method]
        assert MAKEUP[method.method].continuous == (method.kind == "continuous")
        assert (method.method in tables.GYPSUM_METHODS) == (method.interior_gypsum == "omit with factor")
        for row in printed("3_1_wind_lengths").to_dict("records"):
            if length := number(row[f"{method.wind_column}_ft"]):
                at = float(row["speed_mph"]), int(row["stories_above"]), float(row["spacing_ft"])
                assert tables.wind_length(own.wind, *at, 2024) == approx(length)
        for row in printed("3_3_seismic_lengths").to_dict("records") if method.method not in ("LIB", "BV-WSP") else ():
            length, along = number(row[f"{method.seismic_column}_ft"]), float(row["line_length_ft"])
            if row["stories_above"] != "cripple":
                assert tables.seismic_length(own.seismic, row["sdc"], int(row["stories_above"]), along) == approx(
                    length
                )
            elif length:
                assert tables.along_line(tables.CRIPPLE_IN_D2[own.seismic], along) == approx(length)
    for row in printed("6_5_4_bv_wsp").itertuples():
        above = {"one story above": 1, "two stories above": 2, "three-story": 2}.get(row.story_inferred, 0)
        assert tables.veneer_length(row.sdc, above, float(row.line_length_ft)) == number(row.length_ft)
        if force := number(row.cumulative_hold_down_lb) or number(row.single_story_hold_down_lb):
            assert tables.veneer_hold_down(row.sdc, above) == force


@needs_shared
def test_panels_factors_and_hardware_are_the_transcribed_ones():
    for row in printed("5_min_panel_lengths").query("height_of == 'wall' or min_length_in != 'NP'").itertuples():
        at = float(row.height_ft), float(row.opening_height_in or 0) / 12, row.condition.endswith("=1")
        for method in row.methods.split():
            least = tables.least_length(method, *at, "D0" in row.condition)
            assert (least and least * 12) == approx(number(row.min_length_in))
    for row in printed("5_2_partial_credit").itertuples():
        credit = 12 * tables.part_credit(float(row.actual_in) / 12, float(row.wall_height_ft))
        assert credit == approx(number(row.contributing_in) or 0)
    for row in printed("6_1_abw_hold_downs").query("force_lb != 'NP'").itertuples():
        assert tables.stepped(tables.ABW_HOLD_DOWN[int(row.stories_above)], float(row.height_ft)) == number(
            row.force_lb
        )
    for row in printed("6_4_portal_straps").query("studs == '2x4 No.2'").itertuples():
        sizes = map(float, (row.pony_wall_ft, row.wall_height_ft, row.opening_ft))
        strap = tables.portal_strap(*sizes, row.exposure, float(row.speed_mph))
        assert (strap[1] if strap and strap[0] == row.studs else None) == number(row.strap_lb)
    for row in printed("3_2_wind_factors").query("item < '5'").itertuples():
        count = int(row.applies_to[-1]) if "=" in row.applies_to else 0
        by_value = {
            "2": tables.ROOF_HEIGHT_BY_STORIES_ABOVE[count % 3],
            "3": tables.WIND_WALL_HEIGHT,
            "4": tables.LINE_COUNT,
        }
        own = (
            by_value[row.item].get(int(row.value))
            if row.item > "1"
            else tables.EXPOSURE_BY_STORIES[row.value][count - 1]
        )
        assert own == number(row.factor)


@pytest.mark.parametrize("bare", [True, False])
def test_houses_that_once_passed(bare):
    made = BARE if bare else WSP

    def braced(length):
        return {"system": "wsp", "braced": length} if bare else WSP | panels(*[(0, length)] * bool(length))

    middle = wall("middle", [24, 0], [24, 24], **made)
    assert judged(box(48, every=made, extra=[middle])).passes
    open_front = line_of(box(48, every=made, east=braced(0), extra=[middle]), "east")
    assert (open_front.lengths[0].result, factors(open_front)["line count"]) == ("FAILS", 1.3)
    skew = wall("south", [0, 0], [48, 0.1], **braced(1))
    assert line_of(with_south(box(48, every=made), skew)).lengths[0].result == "FAILS"
    short = line_of(box(48, every=made, extra=[wall("mid", [24, 10], [24, 14], **braced(4))]), "mid", sdc="D2")
    assert (short.line.length, required(short, 1), short.lengths[1].result) == (24, approx(6), "FAILS")
    slivers = [wall(f"s{i}", [2 * i, 0], [2 * i + 1, 0], **braced(1)) for i in range(12)]
    assert line_of(with_south(box(24, every=made), *slivers), "s0").lengths[0].provided == 0
    jog = ring((0, 0), (28, 0), (28, 15), (24, 15), (24, 30), (0, 30), **braced(4))
    lengths = [[required(line_of(h, n, sdc="D2"), 1) for n in ("w1", "w5")] for h in (jog, moved(jog, mirror=True))]
    assert lengths[0] == approx(lengths[1]) == [9, 9]
    assert "low-rise" in house_rules(box(34, 10, stories=3, story_height=10, every=braced(10)))


def test_braced_lengths_alone_can_pass_and_say_so():
    rows = list(check_rows(judged(box(every=BARE))))
    assert len(rows) == 4
    assert all(row["result"] == "passes" and "placement of panels was not checked" in row["note"] for row in rows)


@pytest.mark.parametrize(
    ("house", "basis", "name", "value"),
    [
        ({}, {"exposure": "C"}, "exposure", 1.2),
        ({"stories": 2}, {"exposure": "D"}, "exposure", 1.6),
        ({}, {"roof_height": None}, "roof height", 0.76),  # 6:12 over 24 ft rises 6 ft
        ({"story_height": 11, "wall_height": 9}, {"edition": 2021}, "wall height", 1.05),
        ({"story_height": 11, "wall_height": 9}, {"edition": 2024}, "wall height", 0.95),
        ({"every": WSP | {"hold_downs": True}}, {}, "hold-downs", 0.8),
        ({"every": WSP | {"hold_downs": True}, "stories": 2}, {}, "hold-downs", None),
        ({"every": {"hold_downs": True}}, {}, "hold-downs", None),
        ({"every": {"finish": []}}, {}, "no gypsum", 1.4),
        ({"every": {"method": "GB", "close_fasteners": True}}, {}, "fasteners", 0.7),
        ({"every": {"blocked": False}}, {}, "no blocking", 2),
        ({"every": {"method": "GB", "blocked": False}}, {}, "no blocking", None),
    ],
)
def test_wind_factors(house, basis, name, value):
    assert factors(line_of(box(**house), **basis)).get(name) == value


@pytest.mark.parametrize(
    ("house", "sdc", "name", "value"),
    [
        ({"story_height": 10.5}, "D0", "wall height", 1.2),
        ({"depth": 40}, "C", "line spacing", 1.43),
        ({"depth": 25}, "D0", "line spacing", 1),
        ({"depth": 30}, "D0", "line spacing", 1.2),
        ({"depth": 35}, "D0", "line spacing", 1.4),
        ({"dead_loads": {"outer_wall": 7}}, "D1", "wall dead load", 0.85),
        ({"dead_loads": {"outer_wall": 8}}, "D1", "wall dead load", None),
        ({"dead_loads": {"roof": 20}}, "D1", "roof dead load", 1.2),
        ({"dead_loads": {"roof": 20}, "stories": 2}, "D1", "roof dead load", 1.1),
        ({"dead_loads": {"roof": 10}, "roof": ROOF | {"dead": 20}}, "D1", "roof dead load", 1.2),
        ({"veneer": "full", "stories": 2}, "C", "veneer", 1.5),
        ({"veneer": "limited", "stories": 2}, "D0", "veneer", 1.2),
        ({"every": {"finish": []}}, "D0", "no gypsum", 1.5),
        ({"every": {"blocked": False}}, "D0", "no blocking", 2),
    ],
)
def test_seismic_factors(house, sdc, name, value):
    assert factors(line_of(box(**house), sdc=sdc), 1).get(name) == value


def test_a_block_with_no_roof_takes_10_ft_beside_a_lower_one():
    blocks = [{"from": [0, 0], "to": [20, 24]}, {"from": [20, 0], "to": [40, 24], "roof": ROOF | {"pitch": "1:12"}}]
    assert factors(line_of(box(roof=None, blocks=blocks), roof_height=None))["roof height"] == 1


def test_a_detached_house_in_c_is_checked_for_wind_alone():
    assert [len(line_of(box(**kind), sdc="C").lengths) for kind in (DETACHED, {})] == [1, 2]


def test_the_95_mph_block_came_in_2021():
    house = box(depth=30, story_height=10, every=WSP)
    assert [required(line_of(house, speed=90, edition=year)) for year in (2018, 2021)] == [5, 4]


@pytest.mark.parametrize(
    ("house", "basis", "rule"),
    [
        ({}, {"speed": 140}, "wind speed"),
        ({}, {"sdc": "E"}, "design category"),
        ({"stories": 3, "depth": 40}, {"sdc": "D2"}, "stories"),
        ({"stories": 4, "depth": 40}, {}, "stories"),
        ({"story_height": 12}, {}, "story height"),
        ({"story_height": 13}, {"edition": 2024}, "story height"),
        ({"dead_loads": {"floor": 12}}, {"sdc": "D0"}, "dead load"),
        ({"veneer": "full", "townhouse": True}, {"sdc": "D0"}, "veneer"),
        ({"cripple_wall": {"height": 4.5}}, {}, "cripple wall"),
    ],
)
def test_scope(house, basis, rule):
    assert rule in house_rules(box(**house), **basis)


def test_spacing_and_slender_diaphragms():
    assert judged(box(60, story_height=13, wall_height=12), edition=2024, speed=139).passes
    for width, sdc in ((61, "B"), (51, "C"), (36, "D0")):
        assert line_of(box(width), "west", sdc=sdc).lengths[-1].result == "needs design"
    assert "diaphragm" in rules(line_of(box(34, 11), "west", sdc="D0"))


def test_a_long_line_is_braced_in_parts():
    lopsided = line_of(box(80, south=WSP | panels((0, 30), (50, 54), (74, 80))), sdc="D2")
    assert required(lopsided, 1) == approx(20)
    house = box(100, south=WSP | panels((0, 30), (50, 54), (74, 78), (96, 100)))
    assert "long line" in rules(line_of(house, sdc="D2")) - rules(lopsided)


@pytest.mark.parametrize("stories", [1, 2])
def test_full_veneer_needs_its_own_method_in_d(stories):
    assert "veneer" in rules(line_of(box(veneer="full", stories=stories), sdc="D1"))
    own = line_of(box(veneer="full", stories=stories, every={"method": "BV-WSP"}), sdc="D1")
    assert (own.passes, required(own, 1), own.hardware[0].capacity_lb) == (True, 18, (2100, 5800)[stories - 1])


def test_cripple_walls():
    def under(sdc="B", house=None, **cripple):
        return line_of(box(every=WSP, cripple_wall={"height": 2, **cripple}, **house or {}), story=0, sdc=sdc)

    assert required(under()) == approx(required(line_of(box(every=WSP))) * 1.15 * 1.4)
    assert "method" in rules(under("D0", method="SFB")) & rules(under(method="LIB"))
    spread = {"south": panels((0, 12), (28, 40))}
    assert (rules(under("B", spread)), rules(under("D0", spread))) == (set(), {"gap"})
    inner = {"extra": [wall("inner", [0, 12], [40, 12], **WSP)]}
    assert factors(under("D0", inner, close_nails=True), 1).items() >= {"no footing": 1.5, "close nails": 0.7}.items()
    assert "no footing" not in factors(under("D0", inner, inner_footings=True), 1)
    assert any("leaves out its `cripple_wall`" in each for each in warnings_of(box(cripple_wall={"height": 2})))


STRAW = {"system": "strawbale-d2"}


@pytest.mark.parametrize("more", [{"braced": 20}, {"openings": []}])
def test_strawbale_by_its_appendix(more):
    each = line_of(box(20, 20, story_height=10, every=STRAW | more), speed=110, sdc="C")
    assert (each.passes, required(each), required(each, 1)) == (True, 4.0, 6.5)
    assert [length.requirement.tabulated.source for length in each.lengths] == [
        "Table AS106.13(2)",
        "Table AS106.13(3)",
    ]


def test_a_slender_strawbale_panel_is_left_out_where_it_costs_more_than_it_adds():
    assert factors(line_of(box(20, every=STRAW, south=holes((5, 15)))))["slender panels"] == 1.6
    each = line_of(box(16, 50, every=STRAW, south=holes((4, 8))), speed=130)
    assert (credits(each), each.passes) == ([8], True)


def test_light_bracing_among_heavy_walls_needs_more_than_the_table():
    def inner(braced):
        middle = wall("mid", [24, 0], [24, 24], system="wsp", braced=braced)
        return line_of(box(48, every=STRAW | {"braced": 20}, extra=[middle]), "mid", sdc="D2")

    assert (rules(inner(6)), inner(24).passes) == ({"dead load"}, True)


def test_a_users_system_is_labelled_as_derived():
    house = box(every={"system": "mine", "braced": 20})
    rows = list(check_rows(judged(house, systems={"mine": {"wind_allowable": 400}})))
    stronger = line_of(house, systems={"mine": {"wind_allowable": 800}})
    assert required(stronger) < required(line_of(house, systems={"mine": {"wind_allowable": 400}}))
    assert [row["clause"] for row in rows] == ["derived for mine, and not the IRC's"] * 4


def test_si_units():
    feet = box(every=WSP, south=holes((4, 24)), story_height=10)
    metres = box(12.192, 7.3152, every=WSP, south=holes((1.2192, 7.3152), height=1.8288), story_height=3.048)
    us, si = line_of(feet, sdc="D0"), line_of(metres, sdc="D0", units="si")
    assert (credits(si), si.passes, required(si), required(si, 1)) == ([4, 16], True, approx(required(us)), approx(7.2))
