"""The IRC check: where its lines run, and how far apart they are."""

import pytest
from built_houses import box, wall
from checked_houses import WSP, credits, factors, house_rules, judged, line_of, ring, rules, with_south


def test_drawn_lines_and_the_two_thirds_rule():
    lines = [{"name": name, "from": [0, y], "to": [40, y]} for name, y in (("A", 3), ("B", 24))]
    assert line_of(box(lines=lines), "A").line.spacing == 21
    assert [rules(line_of(box(lines=lines), "A", edition=year)) for year in (2018, 2021)] == [set(), {"two thirds"}]
    assert "line offset" in house_rules(box(lines=[lines[0] | {"from": [0, 5], "to": [40, 5]}, lines[1]]))
    assert not line_of(box(lines=[*lines, {"name": "C", "from": [0, 12], "to": [40, 12]}]), "C").passes


def test_angled_walls():
    short = judged(ring((0, 0), (36, 0), (40, 4), (40, 24), (0, 24), **WSP))
    assert (short.passes, len(short.lines), short.lines[0].line.length, credits(short.lines[0])) == (
        True,
        4,
        40,
        [36, 4],
    )
    long = judged(ring((0, 0), (30, 0), (40, 10), (40, 24), (0, 24), **WSP))
    assert (long.passes, len(long.lines), long.lines[0].line.parallel) == (True, 5, 2)


def test_a_slanting_wall_counts_among_the_lines():
    house = ring((0, 0), (40, 0), (46, 24), (0, 24))
    house["walls"].append(wall("mid", [20, 0], [20, 24]))
    assert [factors(line_of(house, name))["line count"] for name in ("w3", "mid", "w1")] == [1.3] * 3
    assert factors(line_of(box(extra=[wall("mid", [18, 0], [22, 24])]), "west"))["line count"] == 1.3


def test_l_and_u_plans():
    ell = judged(ring((0, 0), (40, 0), (40, 20), (20, 20), (20, 44), (0, 44)))
    sizes = {each.line.name: (each.line.length, each.line.spacing) for each in ell.lines}
    assert sizes == {"w0": (40, 44), "w1": (20, 40), "w2": (20, 20), "w3": (24, 20), "w4": (20, 44), "w5": (44, 40)}
    u = judged(ring((0, 0), (54, 0), (54, 40), (38, 40), (38, 20), (16, 20), (16, 40), (0, 40)))
    assert (ell.passes, u.passes, len(u.lines)) == (True, True, 8)


@pytest.mark.parametrize("made", [{}, {"system": "wsp", "braced": 20}])
def test_an_outer_wall_that_is_missing_or_a_partition(made):
    house = box(every=made, extra=[wall("mid", [0, 12], [40, 12], **made)])
    assert judged(house).passes
    assert not judged(with_south(house)).passes
    assert not judged(with_south(house, wall("south", [0, 0], [40, 0], method="partition"))).passes
