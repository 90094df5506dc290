"""What is reported of a house as built. Each row is the first of some of the kernel's events."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..plan.outline import WALL_THICKNESS_FT
from ..plan.plan import PlanBlock
from ..plan.spans import overlap
from ..plan.walls import PlanWall
from .arrays import Push

RACKING, ROOF, WALL = "racking", "roof", "wall"  # the kinds of link


class Row(NamedTuple):
    level: str  # wall, story or house; a kind of link, with "link " before it; or breached
    limit_state: str
    events: list[int]
    story: int | None = None
    wall: str | None = None
    block: str | None = None
    wind_along: str | None = None


def bears(wall: PlanWall, block: PlanBlock) -> bool:
    """Whether it stands under an eave of the block's roof."""
    if wall.story != block.stories or wall.axis is None or wall.is_partition or block.roof is None:
        return False
    on_edge = any(abs(wall.midpoint[1 - wall.axis] - e) <= WALL_THICKNESS_FT for e in block.box.span(1 - wall.axis))
    beside = overlap((wall.start[wall.axis], wall.end[wall.axis]), block.box.span(wall.axis)) > WALL_THICKNESS_FT
    return on_edge and beside and (block.roof.shape == "hip" or wall.axis == block.roof.ridge_axis)


def _states(drift: list[int], peaks: list[int], collapse: list[int], uplift: list[int]) -> dict[str, list[int]]:
    """A story that collapses has passed every drift."""
    states = {"drift": drift + collapse, "strength": peaks + collapse, "collapse": collapse, "uplift": uplift}
    return {state: events for state, events in (states | {"destruction": collapse + uplift}).items() if events}


def result_rows(walls: Sequence[PlanWall], pushes: Sequence[Push], blocks: Sequence[PlanBlock]) -> Iterator[Row]:
    """The events are two for each wall, then the pushes, the roofs as they are, and the roofs breached."""
    floors = dict(enumerate(pushes, 2 * len(walls)))
    roofs = dict(enumerate(blocks, 2 * len(walls) + len(pushes)))
    stories = {wall.story: [event for event, push in floors.items() if push.story == wall.story] for wall in walls}
    for index, wall in enumerate(walls):
        carried = [event for event, block in roofs.items() if bears(wall, block)]
        for state, events in _states([2 * index], [2 * index + 1], stories[wall.story], carried).items():
            yield Row("wall", state, events, wall.story, wall.name)
    for story in [*stories, None]:
        drift = [2 * index for index, wall in enumerate(walls) if story in (wall.story, None)]
        covering = [event for event, block in roofs.items() if story in (block.stories, None)]
        collapse = stories[story] if story else list(floors)
        for state, events in _states(drift, [event + 1 for event in drift], collapse, covering).items():
            yield Row("story" if story else "house", state, events, story)
    yield Row("breached", "destruction", [*floors, *(event + len(roofs) for event in roofs)])
    for event, block in roofs.items():
        yield Row(f"link {ROOF}", "uplift", [event], block.stories, block=block.name)
    for story, own in stories.items():
        for axis in (0, 1):
            events = [event for event in own if floors[event].axis == axis]
            yield Row(f"link {RACKING}", "collapse", events, story, wind_along="xy"[axis])
    members = {event: {wall.name for wall in push.body.walls} for event, push in floors.items()}
    for index, wall in enumerate(walls):
        if not wall.is_partition:
            own = [e for e in stories[wall.story] if wall.name in members[e] and wall.axis in (floors[e].axis, None)]
            along = None if wall.axis is None else "xy"[wall.axis]
            yield Row(f"link {WALL}", "strength", [2 * index + 1, *own], wall.story, wall.name, wind_along=along)
