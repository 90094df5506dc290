"""The IRC check: which layers and systems it takes for the code's own materials."""

import pytest
from built_houses import box
from checked_houses import WSP, factors, line_of, panels, rules

import bracewise
from bracewise.reliability.walls.layers import built_in_layers


def peaking_at(plf):
    return {"curve": [[1, plf]]}


@pytest.mark.parametrize(
    ("name", "plf", "counts"),
    [("gypsum-screwed", 150, True), ("gypsum-paint", 2, False), ("gypsum-free", 300, False), ("cork", 300, False),
     ("gypsum", 2, True)],
)  # fmt: skip
@pytest.mark.parametrize("section", ["layers", "systems"])
def test_a_users_finish_is_gypsum_board_only_by_both_its_name_and_its_curve(name, plf, counts, section):
    own = {section: {name: peaking_at(plf)}}
    assert ("no gypsum" not in factors(line_of(box(every={"finish": name}), **own))) == counts
    assert line_of(box(every={"method": "LIB", "finish": name}), **own).passes == counts


@pytest.mark.parametrize(("plf", "passes", "said"), [(150, True, "taken by its name"), (2, False, "not taken")])
def test_the_sheet_says_what_it_made_of_a_users_finish(plf, passes, said):
    house = box(60, west=WSP | panels((0, 4), (20, 24)) | {"finish": "gypsum-own"})
    result = bracewise.table("check", study={"house": [house], "layers": {"gypsum-own": peaking_at(plf)}}, db=None)
    text = " ".join(result.render().split())
    assert result.passes == passes and f"'gypsum-own' is {said}" in text


@pytest.mark.parametrize(
    ("method", "others"),
    [("CS-WSP", set()), ("SFB", set()), ("PCP", {"stucco"}), ("GB", {"gypsum", "gypsum-1/2-7in", "gypsum-5/8-4in"})],
)
def test_a_built_in_sheathing_must_be_the_methods_or_a_wood_panel(method, others):
    wood = {name for name in built_in_layers() if name.startswith(("osb", "wsp"))} - {"osb-7/16-8d-12in"}
    passing = {name for name in built_in_layers() if line_of(box(every={"method": method, "sheathing": name})).passes}
    assert passing == wood | others


@pytest.mark.parametrize(("method", "plf", "passes"), [("WSP", 500, True), ("WSP", 300, False), ("SFB", 300, True)])
def test_a_users_sheathing_is_believed_unless_it_is_far_too_weak(method, plf, passes):
    each = line_of(box(every={"method": method, "sheathing": "own"}), layers={"own": peaking_at(plf)})
    assert (each.passes, rules(each)) == (passes, set() if passes else {"method"})


@pytest.mark.parametrize(
    ("limit", "results"),
    [({}, ["passes"] * 2), ({"permitted": ["wind"]}, ["passes", "not permitted"]),
     ({"max_stories": 1}, ["not permitted"] * 2)],
)  # fmt: skip
def test_a_system_with_a_methods_lengths_keeps_its_own_limits(limit, results):
    house = box(24, stories=2, every={"system": "own", "braced": 24})
    each = line_of(house, sdc="D0", systems={"own": {"irc_method": "wsp", **limit}})
    assert [length.result for length in each.lengths] == results
