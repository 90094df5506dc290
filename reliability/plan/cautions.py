"""What is possible in a plan but probably not meant."""

import math
from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from ...common.units import IN_PER_FT, LENGTH, UnitSystem
from ..walls.house import House
from ..walls.methods import LEAST_PORTAL_IN, PORTALS, is_whole_portal
from ..walls.roof import Roof
from .outline import WALL_THICKNESS_FT, Outline, distances
from .plan import Plan, PlanBlock, Story
from .spans import overlap, total
from .walls import TOUCHING_FT, PlanWall, joined

FULL_ENOUGH = 0.85
LOWEST_STORY_FT, HIGHEST_STORY_FT = 6.0, 20.0
CLOSET_SHARE = 0.25  # of the house's depth along it
LONGEST_FT = {"spacing": 8.0, "overhang": 5.0}  # past these, a roof's figure was probably typed in inches or mm
HOLDING_DOWN = ("connection", "spacing", "dead", "overhang")
HIGHEST_LOW_RISE_FT = 60.0
SHOWN = 3
NEAR_MISS_FT = 4.0  # ends further apart than this are taken to be meant so
NEARLY_ALL, NEARLY_ALL_WITH_PANELS = 0.8, 0.9  # a garage front between portals is rightly 85% door


def _listed(names: list[str]) -> str:
    return ", ".join(f"'{name}'" for name in names[:SHOWN]) + f" and {len(names) - SHOWN} more" * (len(names) > SHOWN)


def _figures(house: House, units: UnitSystem) -> Iterator[str]:
    for height in dict.fromkeys(house.story_heights):
        if not LOWEST_STORY_FT <= height <= HIGHEST_STORY_FT:
            other = 'put units = "si" at the top' if units == "us" else 'take out units = "si"'
            cure = f"If the study is in {'metres' if units == 'us' else 'feet'}, {other}."
            mistaken = (height < LOWEST_STORY_FT) == (units == "us")
            yield f"a story is {LENGTH.show(height, units, '.3g')} high. {cure if mistaken else 'Check its `units`.'}"
    for roof in filter(None, (house.roof, *(block.roof for block in house.blocks or ()))):
        if 1 <= roof.pitch <= 12 and (2 * roof.pitch).is_integer():
            yield (
                f"pitch = {roof.pitch:g} is taken as {roof.pitch:g} degrees. For a rise of {roof.pitch:g} in 12, write "
                f'pitch = "{roof.pitch:g}:12", which is {math.degrees(math.atan(roof.pitch / 12)):.0f} degrees.'
            )
        for key, longest in LONGEST_FT.items():
            if (length := getattr(roof, key)) > longest:
                example = '"24 in"' if units == "us" else '"600 mm"'
                yield f"a roof's `{key}` is {LENGTH.show(length, units)}. If not, write its unit, as in {example}."
        given = [key for key in HOLDING_DOWN if getattr(roof, key) != Roof.model_fields[key].default]
        if given and not house.as_built:
            yield f"a bare frame has no uplift, so its roof's `{given[0]}` is not used. Give the walls their `method`."


def _doubled(story: Story) -> Iterator[str]:
    ends = np.array([(wall.start, wall.end) for wall in story.walls])
    ways = np.array([wall.direction for wall in story.walls])
    offsets = ends[None] - ends[:, None, :1]  # (wall, other, end, axis)
    along = np.sort(np.einsum("woea,wa->woe", offsets, ways), axis=2)
    off = np.abs(np.einsum("woea,wa->woe", offsets, ways[:, ::-1] * (-1, 1))).max(axis=2)
    shared = np.minimum(along[..., 1], [[wall.length] for wall in story.walls]) - along[..., 0].clip(0)
    pairs = np.argwhere(np.triu((off <= 2 * TOUCHING_FT) & (shared > WALL_THICKNESS_FT), 1))
    for first, second in pairs[:SHOWN]:
        yield (
            f"walls '{story.walls[first].name}' and '{story.walls[second].name}' lie on one another, "
            "and both count. Remove one, unless the wall is doubled."
        )


def _open_corners(house: House, story: Story, units: UnitSystem) -> Iterator[str]:
    walls = story.walls
    ends = np.array([(wall.start, wall.end) for wall in walls])
    tips, owners = ends.reshape(-1, 2), np.arange(len(walls)).repeat(2)
    touches = distances(tips, ends) <= WALL_THICKNESS_FT
    told = set()
    for tip in np.flatnonzero(touches.sum(axis=1) < 2):
        wall, gaps = walls[owners[tip]], np.linalg.norm(tips - tips[tip], axis=1)
        if wall.is_partition or not story.is_outer(wall):
            continue
        # Another's end is near this one, or stops on this wall, which then runs on past the corner.
        meant = (gaps <= NEAR_MISS_FT) | (
            house.as_built & touches[:, owners[tip]] & (gaps < wall.length - NEAR_MISS_FT)
        )
        for near in sorted(np.flatnonzero(meant), key=gaps.__getitem__):
            other = walls[owners[near]]
            if other.axis != wall.axis and not other.is_partition and story.is_outer(other):
                if (pair := frozenset((wall.name, other.name))) not in told:
                    told.add(pair)
                    yield (
                        f"walls '{wall.names[-(tip % 2)]}' and '{other.names[-(near % 2)]}' miss their corner: "
                        f"their ends are {LENGTH.show(gaps[near], units, '.3g')} apart. Check the coordinates of both."
                    )
                break


def _nearly_all_opening(story: Story) -> Iterator[str]:
    for line in (line for lines in story.lines for line in lines if line.walls):
        share = sum(total(each.span for each in wall.openings) for wall in line.walls) / sum(
            w.length for w in line.walls
        )
        if share >= (NEARLY_ALL_WITH_PANELS if any(wall.listed for wall in line.walls) else NEARLY_ALL):
            names = list(dict.fromkeys(name for wall in line.walls for name in wall.names))
            yield (
                f"the line of {_listed(names)} is {share:.0%} opening on story {story.number}. "
                "Check the openings' `width` and `on_stories`."
            )


def _in_pieces(story: Story) -> Iterator[str]:
    for wall in joined(story.walls):
        if len(wall.names) > 3 or (len(wall.names) > 1 and wall.length / len(wall.names) < story.height):
            yield (
                f"walls {_listed(wall.names)} are one wall in pieces. A bare frame draws each piece's workmanship "
                "apart, which understates failures. Type it as one wall, or describe the house as built."
            )


def _narrow_portals(story: Story, units: UnitSystem) -> Iterator[str]:
    for wall in story.walls:
        for span, method in wall.listed:
            if method in PORTALS and not is_whole_portal(method, total([span])):
                own, least = (
                    LENGTH.show(ft, units, ".3g") for ft in (total([span]), LEAST_PORTAL_IN[method] / IN_PER_FT)
                )
                yield (
                    f"wall '{wall.name}' has a {method} panel of {own}, under the code's least of {least}. "
                    "It is counted as a portal all the same: check its `length`, or remove it."
                )


def _closets(house: House, story: Story) -> Iterator[str]:
    cure = "give it" if house.as_built else "describe the house as built, and give this wall"
    for axis, lines in enumerate(story.lines if "flexible" in house.diaphragm else ()):
        for line in lines[1:-1]:
            if sum(wall.length for wall in line.walls) < CLOSET_SHARE * story.box.size[axis]:
                yield (
                    f"the short wall '{line.name}' makes a braced wall line of its own, to which a flexible diaphragm "
                    f"gives a full share of the load. If it is a closet or the like, {cure} "
                    'method = "partition", which makes no line.'
                )


def _abut(a: PlanBlock, b: PlanBlock) -> bool:
    """Side by side under parallel ridges."""
    if not (a.roof and b.roof and a.roof.ridge == b.roof.ridge and a.stories == b.stories):
        return False
    along, across = (overlap(a.box.span(axis), b.box.span(axis)) for axis in (a.roof.ridge_axis, 1 - a.roof.ridge_axis))
    return along > WALL_THICKNESS_FT and abs(across) <= WALL_THICKNESS_FT


def _is_braced(wall: PlanWall) -> bool:
    return not wall.is_partition and (bool(wall.sheathed()) or any(stretch.braced for stretch in wall.stretches))


def _open_edges(plan: Plan, story: Story) -> Iterator[str]:
    braced = [wall for wall in story.walls if _is_braced(wall)]
    for block in story.blocks or plan.blocks:
        for axis, side in ((0, 0), (0, 1), (1, 0), (1, 1)):
            offset, (low, high) = block.box.span(1 - axis)[side], block.box.span(axis)
            step = (2 * side - 1) * 2 * WALL_THICKNESS_FT
            points = np.array([(at, offset) for at in np.linspace(low, high, 11)[1:-1]])[:, :: 1 - 2 * axis]
            outside = points + np.eye(2)[1 - axis] * step
            outer = [not any(other.box.holds(point) for other in story.blocks) for point in outside]
            ends = np.array([(wall.start, wall.end) for wall in braced if wall.axis != 1 - axis]).reshape(-1, 2, 2)
            if any(outer) and not (distances(points, ends) <= 4).any():
                edge = f"{('low', 'high')[side]}-{'yx'[axis]} edge"
                where = f"block '{block.name}'" if story.blocks else "the plan"
                yield f"the {edge} of {where} has no braced wall on story {story.number}. Check that it is open."


def _shape(plan: Plan) -> Iterator[str]:
    walls = [wall for wall in plan.story(1).walls if not wall.is_partition]
    if not plan.house.blocks and walls and (share := Outline(walls).share_of_box) < FULL_ENOUGH:
        yield (
            f"its outline fills {share:.0%} of its bounding box, all of which is taken to be under one roof. "
            "Give it `blocks`, one for each wing."
        )
    for name, box, _, _, roof in plan.blocks:
        if (
            roof
            and roof.shape == "hip"
            and box.size[roof.ridge_axis] < box.size[1 - roof.ridge_axis] - WALL_THICKNESS_FT
        ):
            yield f"the hip roof of '{name}' has its ridge the short way, which a hip cannot. Check its `ridge`."
    for a, b in combinations(plan.blocks, 2):
        if _abut(a, b):
            yield (
                f"blocks '{a.name}' and '{b.name}' abut under parallel ridges, so they are taken as two low roofs with "
                "a valley between. If one roof spans both, make them one block."
            )


def outside_low_rise(plan: Plan, units: UnitSystem) -> str | None:
    """Why ASCE 7's envelope procedure does not cover the house (section 26.2), if it does not."""
    height, width = plan.mean_roof_height, min(plan.box.size)
    if height <= min(width, HIGHEST_LOW_RISE_FT) + TOUCHING_FT:
        return None
    shown = [LENGTH.show(ft, units, ".3g") for ft in (height, min(width, HIGHEST_LOW_RISE_FT))]
    limit = f"its least width, {shown[1]}" if width < HIGHEST_LOW_RISE_FT else shown[1]
    return f"its mean roof height, {shown[0]}, is over {limit}, so it is outside ASCE 7's low-rise method"


def cautions(plan: Plan, units: UnitSystem, simulated: bool = True) -> list[str]:
    """Those on the simulation's own limits are left out for a house that is only checked."""
    house = plan.house
    found = [*_figures(house, units), *_shape(plan)]
    if simulated and (problem := outside_low_rise(plan, units)):
        found.append(f"{problem}, whose loads may be too low for it.")
    if simulated and house.cripple_wall:
        found.append(
            "the simulation leaves out its `cripple_wall`, and so may understate the risk. The code check has it."
        )
    for story in plan.stories:
        found += _doubled(story)
        found += _open_edges(plan, story) if house.as_built or house.blocks else ()
        found += [*islice(_open_corners(house, story, units), 2 * SHOWN), *_nearly_all_opening(story)]
        if simulated:
            found += _narrow_portals(story, units) if house.as_built else _in_pieces(story)
            found += _closets(house, story)
    return [f"house '{house.name}': {caution}" for caution in dict.fromkeys(found)]
