"""What holds of the IRC check on any house."""

import random

import pytest
from built_houses import box, moved, random_house, retyped, wall
from checked_houses import judged, line_of, panels, required, rules, with_south

from bracewise.reliability.irc.frames import check_rows, detail_frames


def basis_of(seed):
    rng = random.Random(seed)
    return {"sdc": rng.choice(["B", "C", "D0", "D2"]), "edition": rng.choice([2018, 2021, 2024]), "roof_height": None}


def findings(house, **basis):
    whole = judged(house, **basis)
    lines = [
        (
            each.story,
            sorted(rules(each)),
            [
                (x.result, round(x.provided + 1e-5, 2), round((x.requirement.length or 0) + 1e-5, 2))
                for x in each.lengths
            ],
        )
        for each in whole.lines
    ]
    return sorted(lines), sorted(fault.rule for _, fault in whole.faults)


@pytest.mark.parametrize("seed", [*range(9), 12, 16, 20, 21, 35])
def test_how_a_house_is_drawn_changes_nothing(seed):
    house, basis = random_house(seed), basis_of(seed)
    expected = findings(house, **basis)
    for other in (moved(house, mirror=True), moved(house, 90, shift=(7, -3)), moved(house, 210), retyped(house, seed)):
        assert findings(other, **basis) == expected


@pytest.mark.parametrize("seed", range(30))
def test_a_faster_wind_or_a_lost_panel_never_mends_a_length(seed):
    rng = random.Random(seed)
    made = rng.choice([{"method": "WSP"}, {"method": "GB"}, {"system": "strawbale-d2"}, {"system": "strawbale-a2"}])
    extras = [{}, {"hold_downs": True}, {"finish": []}, {"blocked": False}] if "method" in made else [{}]
    pieces = [(rng.choice([3, 4, 4, 5, 8, 10]), rng.choice(extras)) for _ in range(3)]
    house, speed = box(36, rng.randint(20, 60), every=made), rng.uniform(100, 130)

    def line(kept, speed):
        walls = [
            wall(f"s{i}", [12 * i, 0], [12 * i + 12, 0], **made | more | panels(*[(0, length)] * (i in kept)))
            for i, (length, more) in enumerate(pieces)
        ]
        return line_of(with_south(house, *walls), "s0", speed=speed)

    order = rng.sample(range(3), 3)
    passes = [line(order[lost:], speed).lengths[0].result == "passes" for lost in range(4)]
    assert passes == sorted(passes, reverse=True) and not passes[-1]
    slow, fast = line(order, speed), line(order, speed + 9)
    assert fast.lengths[0].result != "passes" or (passes[0] and required(slow))


@pytest.mark.parametrize("seed", range(100, 120))
def test_any_house_is_judged_and_its_rows_give_its_verdict(seed):
    rng, house = random.Random(seed), random_house(seed)
    house["walls"] = rng.sample(house["walls"], len(house["walls"]) - rng.randint(0, 2))
    house |= rng.choice([{}, {"cripple_wall": {"height": 3}}, {"veneer": "limited"}])
    if rng.random() < 0.5:
        del house["blocks"]
    whole = judged(house, speed=rng.uniform(85, 150), **basis_of(seed))
    assert all(row["result"] == "passes" for row in check_rows(whole)) == whole.passes
    assert len(detail_frames(whole)["check_lines"]) == len(whole.lines)
