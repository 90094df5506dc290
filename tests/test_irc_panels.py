"""The IRC check: panels, their placement, and the methods' limits."""

import pytest
from built_houses import box, wall
from checked_houses import (
    WSP,
    credits,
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

from bracewise.reliability.irc.placement import end_condition, sheathed_ends

DOOR = holes((3, 19), height=7)


def south(length, *parts, west=None, house=None, **basis):
    made = {key: value for part in parts for key, value in part.items()}
    return line_of(box(length, south=made, west=west, **{"story_height": 9} | (house or {})), **basis)


def test_worked_panel_examples():
    assert credits(south(10, holes((2, 5), (7.4, 9.4)))) == [2.4]
    assert "end distance" in rules(south(40, holes((0, 11), (14, 30))))
    assert rules(south(40, holes((3, 24)))) == {"gap"}
    assert not rules(south(12, WSP, panels((0, 4))))
    openings = {"openings": holes((17, 20))["openings"] + holes((21, 24), height=80 / 12)["openings"]}
    assert not rules(south(26, openings, {"hold_downs": True}))
    assert credits(south(26, openings, panels((24, 26, "CS-PF")))) == [17, 3]


@pytest.mark.parametrize(
    ("openings", "turn", "condition", "at"),
    [([(3, 6), (15, 18)], 2, 1, None), ([(3, 6), (15, 18)], 1, 2, 0), ([(5, 8)], 1, 3, None),
     ([(2, 5), (8, 11)], 2, 4, None), ([(0.5, 3.5), (8, 11)], 2, 5, 3.5)],
)  # fmt: skip
def test_worked_end_conditions(openings, turn, condition, at):
    house = box(20, story_height=9, south=holes(*openings), west=holes((turn, 6)))
    whole, each = judged(house), line_of(house)
    start, _ = sheathed_ends(each.line, [panel for panel in each.panels if panel.credit])
    assert end_condition(whole.basis, each.line, start) == condition
    assert rules(each) == (set() if at is None else {"end condition"})
    held = south(20, holes(*openings), {"hold_downs": True}, west=holes((turn, 6)))
    assert [(item.capacity_lb, item.at) for item in held.hardware] == [(800, at)] * (at is not None)


@pytest.mark.parametrize(
    ("spans", "length", "broken"),
    [([(10, 14), (34, 38)], 48, set()), ([(10.1, 14.1), (34, 38)], 48, {"end distance"}),
     ([(10, 14), (34.1, 38.1)], 48, {"gap"}), ([(6, 10)], 16, set()), ([(6, 10)], 17, {"number of panels"}),
     ([(6, 14)], 20, set()), ([(6, 9.5)], 16, {"number of panels"})],
)  # fmt: skip
def test_placement_at_its_limits(spans, length, broken):
    assert rules(south(length, WSP, panels(*spans))) == broken


@pytest.mark.parametrize(
    ("method", "least", "credit", "wind", "in_d"),
    [("LIB", 62, 62, 6.5, False), ("GB", 48, 48, 6.5, True), ("BV-WSP", 48, 48, 3.5, True),
     *((method, 42, 36, 3.5, True) for method in ("DWB", "WSP", "SFB", "PBS", "PCP", "HPS")),
     ("ABW", 32, 48, 3.5, True), ("PFH", 16, 48, 3.5, True), ("PFG", 27, 40.5, 3.5, False),
     ("CS-WSP", 32, 32, 3.5, True), ("CS-G", 27, 27, 3.5, True), ("CS-PF", 18, 27, 3.5, True),
     ("CS-SFB", 32, 32, 3.5, False)],
)  # fmt: skip
def test_each_method(method, least, credit, wind, in_d):
    def line(inches, **basis):
        ft, house = inches / 12, {"depth": 20, "dead_loads": {"covering": 3}}
        parts = holes((ft, ft + 16), height=7), panels((0, ft), (ft + 16, 2 * ft + 16))
        return south(2 * ft + 16, {"method": method}, *parts, {"hold_downs": method == "CS-SFB"}, house=house, **basis)

    assert credits(line(least)) == approx([credit / 12] * 2, abs=1e-3)
    assert (credits(line(least - 0.5)), rules(line(least))) == ([], set())
    assert line(least).lengths[0].requirement.tabulated.length == wind
    assert ("method" not in rules(line(least, sdc="D0"))) == in_d


def test_part_credit_and_gypsum_on_one_face():
    assert credits(south(20, WSP, panels((0, 3), (16.25, 20)), house={"story_height": 8})) == [2.25, 3.5]
    assert credits(south(20, WSP, panels((0, 3.75)), house={"story_height": 10})) == []
    assert credits(south(20, WSP, panels((0, 3.75)), sdc="D0")) == []
    assert credits(south(20, {"method": "GB", "faces": 1})) == [10]
    assert credits(south(22, DOOR, panels((0, 3, "CS-PF")), sdc="D0")) == [3, 3]


@pytest.mark.parametrize(
    ("method", "more", "house", "basis"),
    [("LIB", {"finish": []}, {}, {}), ("LIB", {}, {"story_height": 11}, {}), ("CS-G", {}, {"stories": 2}, {}),
     ("CS-G", {}, {}, {"sdc": "D0"}), ("CS-G", holes((3, 19), height=9), {}, {}), ("PFG", holes((3, 6)), {}, {}),
     ("PFH", {}, {"stories": 2}, {"story": 2}), ("ABW", {}, {"stories": 3}, {}),
     ("ABW", {}, {"story_height": 11}, {"sdc": "D0"}),
     ("CS-PF", holes((3, 19), height=10.5), {"story_height": 11}, {})],
)  # fmt: skip
def test_limits_of_methods(method, more, house, basis):
    parts = {"method": method}, DOOR, panels((0, 3), (19, 22)), more
    assert "method" in rules(south(22, *parts, house=house, **basis))


def test_let_in_bracing_under_stories():
    assert south(20, {"method": "LIB"}, house={"stories": 3}).lengths[0].result == "not permitted"
    assert south(20, {"method": "LIB"}, house={"stories": 2}, sdc="C").lengths[1].result == "not permitted"


def test_portals_and_their_straps():
    legs = panels((0, 3, "CS-PF"), (19, 22, "CS-PF"))
    assert [item.capacity_lb for item in south(22, DOOR, legs).hardware] == [1025, 1025]
    assert [item.capacity_lb for item in south(22, DOOR, legs, {"pony_wall": 0}).hardware] == [1000, 1000]
    assert rules(south(22, DOOR, legs, exposure="D")) == {"portal strap"}
    assert credits(south(25, holes((3, 22)), legs | panels((0, 3, "PFH")))) == [3]
    five = holes(*((5 * i + 2, 5 * i + 5) for i in range(4))), panels(*((5 * i, 5 * i + 2, "CS-PF") for i in range(5)))
    assert [rules(south(22, *five, edition=year)) for year in (2018, 2021)] == [{"method"}, set()]


def test_since_2024_a_portal_reaches_to_its_headers_end_and_still_needs_an_end_condition():
    parts = holes((1, 17), height=7), panels((17, 19, "CS-PF"))
    assert rules(south(30, *parts, edition=2021)) == {"end distance"}
    assert rules(south(30, *parts, edition=2024)) == {"end condition"}
    assert south(30, *parts, {"hold_downs": True}, edition=2024).passes


def test_ends_in_d():
    inset, end = panels((5, 20)), {"panel at each end"}
    assert rules(south(20, WSP, inset, sdc="D0")) == end
    assert south(20, WSP, inset, {"hold_downs": True}, sdc="D0").hardware[0].capacity_lb == 1800
    assert not rules(south(20, WSP, holes((2, 5)), sdc="D0"))
    assert rules(south(20, WSP, holes((2, 5)), west=holes((1, 5)), sdc="D0")) == end
    assert rules(south(20, {"method": "GB", "hold_downs": True}, inset, sdc="D0")) == end
    alternates = {"method": "ABW"}, panels((5, 8), (17, 20))
    assert [rules(south(20, *alternates, sdc="D0", edition=year)) for year in (2018, 2021)] == [end, set()]
    assert [rules(south(20, {"method": "BV-WSP"}, inset, sdc=sdc, edition=2021)) for sdc in ("D0", "D1")] == [
        end,
        set(),
    ]


def test_mixing_on_a_line():
    mixed = WSP, panels((0, 8), (12, 20, "GB"))
    assert (south(20, *mixed).passes, south(20, *mixed).lengths[0].requirement.method) == (True, "GB")
    assert [rules(south(20, *mixed, sdc="C", house={"townhouse": is_one})) for is_one in (False, True)] == [
        set(),
        {"mixing"},
    ]
    joined = south(22, DOOR, panels((0, 3, "PFH")))
    assert (rules(joined), joined.lengths[0].requirement.method) == (set(), "PFH")
    assert all("mixing" in rules(south(20, panels((0, 8, other)))) for other in ("WSP", "CS-SFB"))
    house = ring((0, 0), (40, 0), (40, 20), (20, 20), (20, 40), (0, 40))
    house["walls"].append(wall("indoors", [0, 20], [20, 20], method="GB"))
    assert (line_of(house, "indoors").passes, line_of(house, "indoors").lengths[0].requirement.method) == (True, "GB")
    assert "mixing" in rules(line_of(house, "indoors", sdc="C"))


def test_mixing_between_lines_and_stories():
    house = box(24, west=WSP)
    assert [house_rules(house, **basis) for basis in ({"speed": 130}, {"speed": 131}, {"sdc": "D0"})] == [
        set(),
        {"mixing"},
        {"mixing"},
    ]
    upper = [each | {"name": f"upper {each['name']}"} for each in box(24, every=WSP | {"on_stories": 2})["walls"]]
    assert judged(box(24, stories=2, every={"on_stories": 1}, extra=upper), sdc="D0").passes


def test_continuous_sheathing_has_no_partition_in_it():
    parts = [wall("a", [0, 0], [15, 0]), wall("b", [15, 0], [25, 0], method="partition"), wall("c", [25, 0], [40, 0])]
    assert [fault.clause for fault in line_of(with_south(box(), *parts), "a").faults] == ["R602.10.4.2"]


def test_a_gap_between_walls_is_a_full_height_opening():
    house = with_south(box(), wall("a", [0, 0], [3, 0]), wall("b", [10, 0], [40, 0]))
    assert credits(line_of(house, "a")) == [30]


@pytest.mark.parametrize("made", [WSP | {"braced": 4}, WSP | panels((0, 4))])
def test_a_wall_typed_twice_counts_once(made):
    twin = (
        wall("twin", [40, 0], [0, 0], **made)
        if "braced" in made
        else wall("twin", [0, 0], [40, 0], **made | {"method": "SFB"})
    )
    assert credits(line_of(box(south=made, extra=[twin]))) == [4]


def test_a_braced_length_stays_whole_under_two_blocks():
    blocks = [{"from": [0, 0], "to": [20, 24]}, {"from": [20, 0], "to": [40, 24], "stories": 1}]
    assert credits(line_of(box(stories=2, blocks=blocks, south=WSP | {"braced": 5}))) == [5]


def test_a_panel_that_costs_more_than_it_adds_is_left_out():
    weak = wall("weak", [16, 0], [24, 0], **WSP | panels((0, 4)), blocked=False)
    ends = wall("a", [0, 0], [16, 0], **WSP | panels((8, 12))), wall("b", [24, 0], [40, 0], **WSP | panels((4, 8)))
    each = line_of(with_south(box(depth=42, every=WSP), weak, *ends), "a")
    assert (credits(each), each.passes, required(each)) == ([4, 4], True, approx(7.4 * 0.9))
