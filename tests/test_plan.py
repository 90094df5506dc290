"""The plan of a house: how it was drawn changes nothing, and slips are refused or warned of."""

import random
import re

import numpy as np
import pytest
from built_houses import (
    ROOF,
    box,
    case_of,
    moved,
    nominal,
    opening,
    panel,
    random_house,
    retyped,
    study,
    wall,
    warnings_of,
)

import bracewise
from bracewise.common.lengths import feet
from bracewise.reliability.wind.asce7 import asce7_load_cases
from bracewise.reliability.wind.engine import engine_of

BARE = {"system": "wsp", "braced": 12}
MAIN = {"name": "main", "from": [0, 0], "to": [40, 24]}
WING = {"name": "wing", "from": [40, 0], "to": [60, 24], "stories": 1}
WING_WALLS = [wall("s2", [40, 0], [60, 0]), wall("n2", [40, 24], [60, 24]), wall("e2", [60, 0], [60, 24])]


def probabilities(house, **more):
    return bracewise.run(study(house, **more), db=None).house_failure.set_index(["diaphragm", "limit_state"])


@pytest.mark.parametrize("seed", range(18))
def test_how_a_house_is_drawn_changes_no_nominal_speed(seed):
    house, rng = random_house(seed), random.Random(seed)
    expected = nominal(house, level="story")
    assert np.isfinite(list(expected.values())).all()
    for other in (
        moved(house, rng.choice([30, 90, 117.3, 180, 301]), shift=(1234.567, -89.1)),
        moved(house, mirror=True),
        retyped(house, seed),
        moved(retyped(house, seed + 1), rng.uniform(0, 360), mirror=True),
    ):
        assert nominal(other, level="story") == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("seed", [0, 5])
def test_how_a_house_is_drawn_changes_no_probability(seed):
    house = random_house(seed)
    a, b = probabilities(house), probabilities(moved(retyped(house, seed), 70, mirror=True))
    assert len(a) == 5 and (a.probability > 0).all()
    assert (abs(a.probability - b.probability) <= np.hypot(a.ci_high - a.ci_low, b.ci_high - b.ci_low)).all()


@pytest.mark.parametrize("seed", range(18))
def test_more_sheathing_or_a_smaller_opening_never_weakens_a_wall(seed):
    house = random_house(seed)

    def curves(change):
        case = case_of(house | {"walls": [each | change(each) for each in house["walls"]]})
        found = {}
        for spring in engine_of(case, 1).springs:  # by line, since walls that become alike are joined
            wall = spring.makeup.wall
            key = wall.story, wall.axis, None if wall.axis is None else round(wall.midpoint[1 - wall.axis], 2)
            found[key] = found.get(key, 0) + np.interp(np.linspace(0.02, 12, 200), *spring.curve)
        return found

    def smaller(each):
        return {"openings": [o | {"at": o["at"] + 0.5, "width": o["width"] - 1} for o in each.get("openings", [])]}

    def sheathed(each):
        return {"method": "CS-WSP"} if each.get("method") in ("WSP", "BV-WSP", "DWB", "SFB", "CS-SFB") else {}

    before = curves(lambda each: {})
    for after in (curves(smaller), curves(sheathed)):
        assert all((after[key] >= before[key] - 1e-6).all() for key in before)
    assert sum(map(np.sum, curves(smaller).values())) > sum(map(np.sum, before.values()))


def lines_of(house):
    lines = case_of(house).plan.story(1).lines[1]
    return {frozenset(name for each in line.walls for name in each.names): line.offset for line in lines}


@pytest.mark.parametrize("seed", range(40))
def test_a_mirror_image_has_the_same_lines_even_with_ties(seed):
    rng = random.Random(seed)
    offsets = rng.sample([2, 4, 12, 14.125, 16, 18, 18.125], 2)
    offsets = sorted({20, *offsets, *(40 - x for x in offsets if rng.random() < 0.9)})
    inner = [wall(f"i{n}", [x, 0], [x, 8 if x == 20 else 10.125]) for n, x in enumerate(offsets)]
    house = box(extra=inner)
    expected = {names: 7.77 - offset for names, offset in lines_of(house).items()}
    assert lines_of(moved(house, mirror=True, shift=(7.77, 0.31))) == pytest.approx(expected)


def test_a_tied_wall_joins_the_better_braced_line_whatever_the_names():
    for strong, weak in ("az", "za"):
        inner = [
            wall(strong, [16, 0], [16, 12]),
            wall("mid", [20, 0], [20, 6]),
            wall(weak, [24, 0], [24, 12], braced=4),
        ]
        assert frozenset({strong, "mid"}) in lines_of(box(extra=inner))


def test_a_wall_is_cut_where_its_stories_above_change():
    house = box(stories=2, story_height=[9, 8], blocks=[MAIN, WING], extra=WING_WALLS[1:])
    house["walls"][2]["to"] = [60, 0]
    plan = case_of(house).plan
    south = [(w.story, w.length, w.above, w.height) for s in plan.stories for w in s.walls if "south" in w.name]
    assert south == [(1, 40, 1, 9), (1, 20, 0, 9), (2, 40, 0, 8)]


def without(house, *names):
    return house | {"walls": [each for each in house["walls"] if each["name"] not in names]}


ALL_OPENING = {"openings": [opening(0, 24)]}
PARTITION = {"method": "partition"}
UPSTAIRS_WINDOW = [*WING_WALLS[:2], WING_WALLS[2] | {"openings": [opening(2, 3, on_stories=2)]}]
SLIPS = [
    (box(west={"openings": [opening(2, 4), opening(5, 3)]}), "'west'.*overlaps.*Move or shorten"),
    (box(west={"openings": [opening(22, 4)]}), "'west'.*past the wall's end.*Move or shorten"),
    (box(west={"openings": [opening(2, 4)], "panels": [panel(5, 4)]}), "'west'.*panel.*lies across.*Move"),
    (box(blocks=[MAIN], extra=[wall("shed", [50, 0], [50, 9])]), "'shed' is outside every block. Move"),
    (box(blocks=[MAIN], extra=[wall("fence", [30, 9], [50, 9])]), "'fence' runs outside every block. Move"),
    (box(west={"openings": [opening(2, 3, 60)]}), "'west'.*as high as story 1.*unit"),
    (box(west={"openings": [opening(2, 3, on_stories=2)]}), "'west'.*story 2, above the house"),
    (box(stories=2, west={"on_stories": 1, "openings": [opening(2, 3, on_stories=2)]}), "'west'.*on no story"),
    (box(stories=2, blocks=[MAIN, WING], extra=UPSTAIRS_WINDOW), "'e2' has an opening.*above its block"),
    (box(west={"openings": [opening(2, "3 feat")]}), "'west'.*width.*6 ft 8 in"),
    (box(west={"openings": opening(2, 3)}), "'west'.*should be a list"),
    (box(west={"openings": [{"at": 2, "length": 3, "height": 4}]}), "'west'.*unknown key 'length'"),
    (box(west={"method": "cswsp"}), "'west'.*Did you mean 'CS-WSP'"),
    (box(west={"method": ["WSP"]}), "'west'.*unknown bracing method"),
    (box(west={"system": "PCP"}), "'west'.*is a method, not a wall system"),
    (box(west={"finish": "wsp"}), "'west'.*is a wall system, not a layer"),
    (box(west={"system": "stucco"}), "'west'.*unknown wall system"),
    (box(west={"sheathing": "osb-7/16"}), "'west'.*unknown layer.*Did you mean"),
    (box(west={"system": "wsp", "method": "WSP"}), "'west'.*either a `method`"),
    (box(west={"method": "PFH"}), "'west'.*List them in `panels`"),
    (box(west={"braced": 8, "openings": [opening(2, 3)]}), "'west'.*Remove it, or them"),
    (box(west=PARTITION | {"panels": [panel(0, 4)]}), "'west'.*a partition has no braced panels"),
    (box(stories=3, story_height=[9, 8]), "2 heights.*one for each story"),
    (box(stories=2, blocks=[MAIN | {"stories": 1}]), "tallest block has 1"),
    (box(blocks=[MAIN | {"to": [40, 0]}]), "'main' has no area"),
    (box(blocks=[MAIN], roof=None), "need its roof"),
    (box(roof=ROOF | {"connection": "clips"}), "Did you mean 'clip'"),
    (box(bracing="minimum"), 'no "minimum" bracing'),
    (box(every=BARE, enclosure="partial"), "`enclosure` belongs to a house as built"),
    (box(every=PARTITION), "'west' is a partition.*Give a wall"),
    (box(west=ALL_OPENING, diaphragm="flexible"), "'west' has no full-height wall.*Brace it"),
]
for diaphragm in ("plate", "beam", "flexible"):
    SLIPS += [
        (without(box(diaphragm=diaphragm), "west", "east"), "story 1.*along y.*'south', 'north'. Add a braced wall"),
        (box(west=PARTITION, east=PARTITION, diaphragm=diaphragm), "along y: 'west' is a partition, 'east'.*Give"),
        (box(west=ALL_OPENING, east=ALL_OPENING, diaphragm=diaphragm), "along y: 'west' has no braced length.*Give"),
        (box(stories=2, west={"on_stories": 1}, east={"on_stories": 1}, diaphragm=diaphragm), "story 2.*along y"),
    ]


@pytest.mark.parametrize(("house", "message"), SLIPS, ids=[message for _, message in SLIPS])
def test_a_slip_gets_one_message(house, message):
    with pytest.raises(bracewise.InputError, match=message) as error:
        case_of(house)
    assert "\n" not in str(error.value)


def ell(**every):
    corners = [[0, 0], [60, 0], [60, 24], [24, 24], [24, 60], [0, 60]]
    return box() | {"walls": [wall(f"w{n}", corners[n - 1], corners[n], **every) for n in range(6)]}


def in_ten(**every):
    pieces = [wall(f"e{n}", [40, 2.4 * n], [40, 2.4 * n + 2.4], **every) for n in range(10)]
    return without(box(every=every and BARE, extra=pieces), "east")


def closet(**made):
    return [wall("closet", [20, 10], [20, 14], **made)]


def doubtful(every):
    return [
        (ell(**every), "fills 64%.*`blocks`"),
        (box(every=every, roof=ROOF | {"pitch": 6}), 'taken as 6 degrees.*"6:12"'),
        (box(every=every, extra=[wall("again", [40, 24], [40, 0], **every)]), "'east' and 'again' lie on one another"),
        (box(14, 13, every=every, story_height=2.4), 'units = "si"'),
        (box(every=every, extra=closet(system="gb", braced=4), diaphragm="flexible"), "'closet'.*partition"),
        (box(every=every, roof=ROOF | {"shape": "hip", "ridge": "y"}), "ridge the short way"),
    ]


DOUBTFUL = [
    *doubtful(BARE),
    *doubtful({}),
    (in_ten(system="wsp", braced=1), "'e0'.*one wall in pieces"),
    (box(every=BARE, roof=ROOF | {"connection": "strap"}), "no uplift.*`connection`"),
    (box(roof=ROOF | {"spacing": 24}), "`spacing` is 24 ft"),
    (box(roof=ROOF | {"overhang": 18}), "`overhang` is 18 ft"),
    (box(west={"panels": [panel(0, 0.5, "PFH")]}), "'west' has a PFH panel of 0.5 ft"),
    (box(blocks=[MAIN | {"to": [40, 12]}, {"from": [0, 12], "to": [40, 24]}]), "abut under parallel ridges"),
    (box(blocks=[MAIN, WING], extra=WING_WALLS[:2]), "high-x edge of block 'wing' has no braced wall"),
]


@pytest.mark.parametrize(("house", "message"), DOUBTFUL, ids=[message for _, message in DOUBTFUL])
def test_a_doubtful_plan_gets_one_warning(house, message):
    (warning,) = warnings_of(house)
    assert re.search(message, warning), warning


@pytest.mark.parametrize(
    "house",
    [
        box(every=BARE, stories=2, diaphragm=["plate", "flexible"]),
        box(every=BARE, extra=[wall("mid", [20, 0], [20, 24], **BARE)], diaphragm="flexible"),
        moved(box(every=BARE), 30),
        box(extra=closet(method="partition"), diaphragm="flexible", scatter=None),
        in_ten(),
        box(stories=2, blocks=[MAIN, WING], extra=WING_WALLS),
        ell() | {"blocks": [MAIN | {"to": [60, 24]}, {"from": [0, 24], "to": [24, 60], "roof": ROOF | {"ridge": "y"}}]},
    ],
)
def test_an_ordinary_house_gets_no_warning(house):
    assert warnings_of(house) == []


def test_as_built_a_closet_only_helps_and_ten_pieces_are_one_wall():
    plain = nominal(box(diaphragm="flexible"))
    with_closet = nominal(box(extra=closet(method="partition"), diaphragm="flexible"))
    assert plain["collapse"] < with_closet["collapse"] < 1.05 * plain["collapse"]
    assert nominal(in_ten() | {"diaphragm": "flexible"}) == pytest.approx(plain)


def test_a_bare_frames_jog_makes_no_line_and_turning_it_changes_nothing():
    def jogged(by):
        pieces = [
            wall("e1", [40, 0], [40, 12], **BARE | {"braced": 8}),
            wall("e2", [40 - by, 12], [40 - by, 24], **BARE | {"braced": 2}),
        ]
        return without(box(every=BARE, extra=pieces, diaphragm=["plate", "flexible"]), "east")

    straight = probabilities(jogged(0)).probability
    assert probabilities(jogged(0.5)).probability.to_dict() == pytest.approx(straight.to_dict(), rel=0.1)
    assert probabilities(moved(jogged(0), 30)).probability.to_dict() == pytest.approx(straight.to_dict(), rel=1e-6)


def shear(house, axis, story=1):
    cases = [c.forces for c in asce7_load_cases(case_of(house, {"bias": 1})) if c.forces[0].axis == axis]
    return max(sum(force.size for force in forces if force.floor >= story) for forces in cases) / (0.00256 * 0.7 * 0.85)


@pytest.mark.parametrize("every", [BARE, {}])
def test_story_shears_by_hand(every):
    roof = {"pitch": "12:12", "ridge": "x"}  # a = 3 ft, and the rise is 12 ft
    gable = box(every=every, stories=2, story_height=[10, 8], roof=roof)
    for story, height in ((1, 13), (2, 4)):
        assert shear(gable, 1, story) == pytest.approx((1.17 * 6 + 0.93 * 34) * height + (0.8 * 6 + 0.64 * 34) * 12)
        assert shear(gable, 0, story) == pytest.approx(0.69 * (24 * height + 144) + 0.35 * (3 * height + 4.5))
    hip = box(every=every, roof=roof | {"shape": "hip"})
    assert shear(hip, 1) == pytest.approx((1.17 * 6 + 0.93 * 34) * 4 + 0.64 * (40 * 12 - 144) + 0.16 * 18)
    assert shear(hip, 0) == pytest.approx((1.17 * 6 + 0.93 * 18) * 4 + 0.64 * 144 + 0.16 * 18)
    behind = box(every=every, roof=roof, blocks=[MAIN, WING])
    assert shear(behind, 0) == pytest.approx(shear(box(every=every, roof=roof), 0))


def test_a_bare_frame_under_a_hip_is_loaded_over_its_wider_lower_story():
    lower = [wall(w["name"], w["from"], w["to"], **BARE, on_stories=1) for w in WING_WALLS]
    hip = {"stories": 2, "roof": ROOF | {"shape": "hip"}, "every": BARE}
    assert shear(box(extra=lower, **hip), 1) > 1.2 * shear(box(**hip), 1)


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        ("42'-6\"", 510), ("6 ft 8 in", 80), ("3'-4 1/2\"", 40.5), ("6’8”", 80), ("6'8", 80), ("4½ in", 4.5),
        ("3¹⁄₂ in", 3.5),
        ("1-1/2 ft", 18), ("80in", 80), ("-2' 6''", -30), ("2540 mm", 100), ("2.54 m", 100), ("10'-1/2\"", 120.5),
    ],
)  # fmt: skip
def test_feet_and_inches(text, inches):
    assert feet(text) == pytest.approx(inches / 12)


@pytest.mark.parametrize("text", ["", "12", "6 8", "5' 13\"", "6 ft 8 ft", "1,200 mm", "1/0 in", "3-4'", "nan ft"])
def test_what_is_not_a_length_is_refused(text):
    with pytest.raises(ValueError, match="6 ft 8 in"):
        feet(text)
