"""A house from each side as inline SVG. Users' names stay text."""

from collections.abc import Container, Iterator
from html import escape

from ..common.units import LENGTH, UnitSystem
from ..reliability.plan.plan import Plan, PlanBlock, Story
from ..reliability.plan.walls import PlanWall
from .blocks import INK, MUTED, Drawing
from .drawings import FLOOR, FONT, PLAIN, WIDTH, Sheet, Xy

MARGIN, HEADER = 12, 24
HEAD_FT = 80 / 12  # a study gives no sills, so openings hang from a door's head
FAILING_PANEL, ROOF = "#e8a49e", "#dfe3e9"
# By where one stands: the axis that runs across the picture, and whether it runs to the right.
SIDES = {"low y": (0, 1), "high x": (1, 1), "high y": (0, -1), "low x": (1, -1)}


def _polygon(sheet: Sheet, corners: list[Xy], fill: str, part: str) -> str:
    points = " ".join("{:.1f},{:.1f}".format(*sheet.point(*corner)) for corner in corners)
    return f'<polygon data-part="{part}" points="{points}" fill="{fill}"/>'


def _wall(sheet: Sheet, plan: Plan, story: Story, wall: PlanWall, axis: int, sign: int, fails: bool) -> str:
    def box(span: tuple[float, float], low: float, high: float, fill: str, part: str) -> str:
        a, b = (sign * wall.point_at(at)[axis] for at in span)
        low, high = story.base + low, story.base + high
        return _polygon(sheet, [(a, low), (b, low), (b, high), (a, high)], fill, part)

    shapes = [box((0, wall.length), 0, story.height, FLOOR, "wall")]
    for panel in wall.sheathed() if wall.is_drawn or plan.house.bracing == ("given",) else ():
        shapes.append(box(panel.span, 0, story.height, FAILING_PANEL if fails else PLAIN, "panel"))
    for opening in wall.openings:
        head = min(max(HEAD_FT, opening.height), story.height)
        shapes.append(box(opening.span, max(head - opening.height, 0), head, "#fff", "opening"))
    name = escape(wall.name)
    return f'<g data-wall="{name}" data-story="{story.number}"><title>{name}</title>{"".join(shapes)}</g>'


def _roof(sheet: Sheet, block: PlanBlock, axis: int, sign: int) -> str:
    assert block.roof
    low, high = sorted(sign * edge for edge in block.box.span(axis))
    gable_inset = 0.0 if block.roof.ridge_axis == axis else (high - low) / 2
    inset = min(block.box.size) / 2 if block.roof.shape == "hip" else gable_inset
    ridge = block.eave + block.rise
    corners = [(low, block.eave), (high, block.eave), (high - inset, ridge), (low + inset, ridge)]
    return _polygon(sheet, corners, ROOF, "roof")


def _shapes(sheet: Sheet, plan: Plan, axis: int, sign: int, failing: Container[tuple[int, str]]) -> Iterator[str]:
    """The farthest first, so that what is nearer hides it."""
    away, found = sign if axis == 0 else -sign, []
    for story in plan.stories:
        for wall in (wall for wall in story.walls if wall.axis != 1 - axis and not wall.is_partition):
            shape = _wall(sheet, plan, story, wall, axis, sign, (story.number, wall.name) in failing)
            found.append((away * wall.midpoint[1 - axis], shape))
    for block in (block for block in plan.blocks if block.roof):
        found.append((min(away * edge for edge in block.box.span(1 - axis)), _roof(sheet, block, axis, sign)))
    return (shape for _, shape in sorted(found, key=lambda each: -each[0]))


def elevation_svg(plan: Plan, side: str, units: UnitSystem, failing: Container[tuple[int, str]] = ()) -> str:
    """All sides of a house share one scale. `failing` has the story and name of each wall to mark."""
    (axis, sign), top = SIDES[side], max(block.eave + block.rise for block in plan.blocks)
    scale = min((WIDTH - 2 * MARGIN) / max(*plan.box.size, 1.0), WIDTH / 2 / top)
    ground = HEADER + scale * top
    sheet = Sheet(scale, (WIDTH / 2 - sign * scale * sum(plan.box.span(axis)) / 2, ground), ground + 4)
    sizes = f"{LENGTH.show(plan.box.size[axis], units, '.3g')} wide, {LENGTH.show(top, units, '.3g')} high"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="elevation" viewBox="0 0 {WIDTH} {sheet.height:.0f}" '
        f'role="img" aria-label="Elevation from {side}" font-family="system-ui, sans-serif" font-size="{FONT + 2}" '
        f'fill="{INK}"><text x="2" y="15"><tspan font-weight="600">From {side}:</tspan> {sizes}</text>'
        f'<g stroke="{INK}" stroke-width=".7">{"".join(_shapes(sheet, plan, axis, sign, failing))}</g>'
        f'<path d="M0 {ground + 1:.1f}H{WIDTH}" stroke="{MUTED}" stroke-width="2"/></svg>'
    )


def elevations(plan: Plan, units: UnitSystem, failing: Container[tuple[int, str]] = ()) -> Drawing:
    caption = (
        "Panels and sheathing are shaded, in red on a line that does not pass. A study gives no sills, so the heads "
        f"of openings are drawn at {LENGTH.show(HEAD_FT, units, '.3g')}. Overhangs are left out."
    )
    return Drawing("".join(elevation_svg(plan, side, units, failing) for side in SIDES), caption)
