"""Houses as built for the tests: a plain box, seeded random ones, and other ways to draw the same house."""

import math
import random
from itertools import pairwise

import numpy as np

from bracewise.flows.study import read_study
from bracewise.reliability.plan.cautions import cautions
from bracewise.reliability.walls.methods import MAKEUP, PORTALS
from bracewise.reliability.wind.cases import sweep
from bracewise.reliability.wind.engine import engine_of

ROOF = {"pitch": "6:12", "ridge": "x"}
LEVELS = {50: 90, 700: 115, 3000: 125}


def wall(name, start, end, **more):
    return {"name": name, "from": start, "to": end, **({} if "system" in more else {"method": "CS-WSP"}), **more}


def opening(at, width, height=5, **more):
    return {"at": at, "width": width, "height": height, **more}


def panel(at, length, method=None, **more):
    return {"at": at, "length": length, **({"method": method} if method else {}), **more}


def box(width=40, depth=24, *, every=None, extra=(), west=None, east=None, south=None, **house):
    walls = [
        wall("west", [0, 0], [0, depth], **(every or {}) | (west or {})),
        wall("east", [width, 0], [width, depth], **(every or {}) | (east or {})),
        wall("south", [0, 0], [width, 0], **(every or {}) | (south or {})),
        wall("north", [0, depth], [width, depth], **every or {}),
    ]
    return {"name": "h", "story_height": 8, "roof": ROOF, "walls": [*walls, *extra], **house}


def study(house, loads=None, **more):
    loads = {"model": "asce7", "exposure": "B", "years": 50, **(loads or {})}
    return {"trials": 2000, "climate": {"return_levels": LEVELS}, "loads": loads, "house": [house], **more}


def cases_of(house, loads=None, **more):
    read = read_study(study(house, loads, **more))
    return sweep(read.house, read.loads, read.catalogue, read.layers)


def case_of(house, loads=None, **more):
    (case,) = cases_of(house, loads, **more)
    return case


def warnings_of(house, **more):
    return cautions(cases_of(house, **more)[0].plan, more.get("units", "us"))


def nominal(house, loads=None, level="house", **more):
    """Speeds by limit state, or for stories by story and limit state."""
    engine = engine_of(case_of(house, loads, **more), 1)
    rows = engine.places.assign(speed=engine.nominal_speeds()).query("level == @level")
    return rows.set_index("limit_state" if level == "house" else ["story", "limit_state"]).speed.to_dict()


def _random_wall(rng, name, start, end, stories):
    length, kind = math.dist(start, end), rng.choice([*MAKEUP, "CS-WSP", "WSP", "wsp", "gb"])
    made = {"system": kind, "finish": rng.choice([[], ["gypsum"]])} if kind.islower() else {"method": kind}
    made |= rng.choice([{}, {}, {"hold_downs": True}, {"finish": ["stucco", "plaster"]}])
    openings, panels, at = [], [panel(0, 5, "WSP" if kind in PORTALS else None)], 5.0
    while at + 9 < length:
        width, piece = rng.choice([2, 3.25, 6]), rng.choice([1.5, 2.5, 3])
        openings.append(opening(at, width, **({"on_stories": 1} if stories > 1 and rng.random() < 0.3 else {})))
        if piece == 2.5 and rng.random() < 0.6:
            panels.append(panel(at + width, piece, rng.choice(sorted(PORTALS))))
        at += width + piece + rng.choice([0, 4])
    listed = kind in PORTALS or rng.random() < 0.5
    return wall(name, start, end, **made, openings=openings, **({"panels": panels} if listed else {}))


def random_house(seed):
    """A main block and a wing, with inner walls, and for a plate one at an angle."""
    rng = random.Random(seed)
    stories, diaphragm = 1 + seed // 3 % 3, ("plate", "beam", "flexible")[seed % 3]
    low, width, depth = rng.randint(1, stories), rng.randint(30, 44), rng.randint(24, 32)
    far, deep, inner = width + rng.randint(12, 22), depth - rng.choice([0, 0.5, 4, 9]), rng.randint(8, 20)
    ends = {
        "south": ([0, 0], [far, 0]),
        "north": ([0, depth], [width, depth]),
        "west": ([0, 0], [0, depth]),
        "east": ([width, 0], [width, depth]),
        "wing-north": ([width, deep], [far, deep]),
        "wing-east": ([far, 0], [far, deep]),
        "inner": ([inner, 0], [inner, 12]),
        **({"slant": ([2, 15], [7, 15 + 5 * 3**0.5])} if diaphragm == "plate" else {}),
    }
    walls = [_random_wall(rng, name, *points, stories) for name, points in ends.items()]
    walls += [
        wall("hall", [width / 2, 13], [width / 2, depth], method="partition", openings=[opening(2, 3)]),
        wall("rooms", [10, depth / 2], [far, depth / 2], method="partition"),
    ]

    def roof():
        shape, connection = rng.choice(["gable", "hip"]), rng.choice(["toe-nail", "clip", "strap"])
        return {"pitch": rng.choice([8, 22, 35]), "ridge": rng.choice("xy"), "shape": shape, "connection": connection}

    blocks = [
        {"name": "main", "from": [0, 0], "to": [width, depth], "roof": roof()},
        {"name": "wing", "from": [width, 0], "to": [far, deep], "stories": low, "roof": roof()},
    ]
    heights = [rng.choice([8, 9, 10]) for _ in range(stories)]
    about = {"name": "h", "stories": stories, "story_height": heights, "diaphragm": diaphragm}
    return about | {"blocks": blocks, "walls": walls}


def moved(house, degrees=0.0, mirror=False, shift=(0.0, 0.0)):
    """The ridge turns with the house."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    matrix = np.array([[cos, -sin], [sin, cos]]) * (-1 if mirror else 1, 1)

    def anew(thing):
        changed = {key: (matrix @ thing[key] + shift).tolist() for key in ("from", "to") if key in thing}
        if "roof" in thing and abs(sin) > abs(cos):
            changed["roof"] = thing["roof"] | {"ridge": "y" if thing["roof"]["ridge"] == "x" else "x"}
        return thing | changed

    return anew(house) | {key: list(map(anew, house[key])) for key in ("walls", "blocks") if key in house}


def _part_of(whole, name, low, high, reverse):
    start, end = np.array(whole["from"]), np.array(whole["to"])
    points = [(start + (end - start) * at / math.dist(start, end)).tolist() for at in (low, high)]
    part = whole | {"name": name} | dict(zip(("to", "from") if reverse else ("from", "to"), points, strict=True))
    for key, size in (("openings", "width"), ("panels", "length")):
        if key in whole:
            spans = [(each, max(each["at"], low), min(each["at"] + each[size], high)) for each in whole[key]]
            part[key] = [each | {"at": high - b if reverse else a - low, size: b - a} for each, a, b in spans if b > a]
    return part


def retyped(house, seed):
    """Each wall cut anywhere, some pieces typed backwards, and all in another order."""
    rng, walls = random.Random(seed), []
    for whole in house["walls"]:
        length = math.dist(whole["from"], whole["to"])
        cuts = {rng.randrange(int(length)) + 0.625 * rng.choice([0.6, 1]) for _ in range(2)}
        cuts |= {each["at"] + each["length"] / 2 for each in whole.get("panels", [])[-1:]}
        for number, span in enumerate(pairwise([0, *sorted(cuts), length])):
            walls.append(_part_of(whole, f"{whole['name']}-{number}", *span, rng.random() < 0.5))
    rng.shuffle(walls)
    return house | {"walls": walls}
