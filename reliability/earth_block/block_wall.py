"""One earth block wall: its shape, steel and stiffness."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...common.errors import InputError
from ...common.units import M_PER_FT
from ..walls.house import House
from ..walls.wall import Wall
from .section import Section, Steel
from .spec import EarthBlock, WallDetails

MM_PER_FT = 1000 * M_PER_FT
CELL, COVER = 150.0, 75.0  # between grout cells, and from a wall's end to the first
USUAL_BAR_SPACING = 600.0
MODULUS_RATIO, SHEAR_MODULUS_RATIO = 137.0, 0.4  # the manual's sums take 137, and its text 157


def _bars(length: float, count: int) -> list[float]:
    return np.linspace(COVER, length - COVER, count).tolist()


@dataclass(frozen=True)
class BlockWall:
    plan: Wall
    details: WallDetails
    spec: EarthBlock
    height: float
    unbraced: float  # the longest run without a pilaster or a crossing wall

    @property
    def length(self) -> float:
        return round(self.plan.length * MM_PER_FT, 3)

    @property
    def thickness(self) -> float:
        return 1000 * self.spec.thickness

    @cached_property
    def piers(self) -> list[tuple[float, float]]:
        gaps = sorted((1000 * o.start, 1000 * (o.start + o.width)) for o in self.details.openings)
        edges = [0.0, *(edge for gap in gaps for edge in gap), self.length]
        return list(zip(edges[::2], edges[1::2], strict=True))

    @property
    def solid_length(self) -> float:
        return sum(end - start for start, end in self.piers)

    @property
    def opening_height(self) -> float:
        return max((1000 * opening.height for opening in self.details.openings), default=0.0)

    @property
    def cells(self) -> int:
        return int(self.solid_length / CELL + 1e-6)

    @property
    def bars(self) -> int:
        return self.details.bars or sum(math.ceil((b - a - 2 * COVER) / USUAL_BAR_SPACING) + 1 for a, b in self.piers)

    @cached_property
    def pier_bars(self) -> list[int]:
        """One at each end and jamb, and each of the rest where the spacing is widest."""
        counts, spans = np.full(len(self.piers), 2), np.diff(self.piers).ravel() - 2 * COVER
        for _ in range(self.bars - counts.sum()):
            counts[(spans / (counts - 1)).argmax()] += 1
        return counts.tolist()

    @property
    def bar_spacing(self) -> float:
        return max((b - a - 2 * COVER) / (count - 1) for (a, b), count in zip(self.piers, self.pier_bars, strict=True))

    @property
    def area(self) -> float:
        more = self.details.flange + self.details.pilasters * self.details.pilaster_depth
        return (self.solid_length + 1000 * more) * self.thickness

    @property
    def weight(self) -> float:
        over_openings = sum(1000 * o.width * (self.height - 1000 * o.height) for o in self.details.openings)
        return (self.area / self.thickness * self.height + over_openings) * self.spec.wall_weight / 1000

    def _section(self, blocks: list[tuple[float, float, float]], bars: list[float]) -> Section:
        return Section.of(blocks, bars, self.details.bar, self.spec.masonry_strength, Steel(self.spec.steel_strength))

    @cached_property
    def section(self) -> Section:
        """In its plane. A flange is at the wall's start, with a bar at its tip, and counts up to six thicknesses."""
        blocks = [(start, end, self.thickness) for start, end in self.piers]
        bars = [a + at for (a, b), count in zip(self.piers, self.pier_bars, strict=True) for at in _bars(b - a, count)]
        if flange := min(1000 * self.details.flange, 6 * self.thickness):
            blocks, bars = [*blocks, (0.0, self.thickness, flange)], [*bars, self.thickness / 2]
        return self._section(blocks, bars)

    @property
    def section_across(self) -> Section:
        return self._section([(0.0, self.thickness, self.solid_length)], [self.thickness / 2] * self.bars)

    @property
    def pier_sections(self) -> list[Section]:
        pairs = zip(np.diff(self.piers).ravel(), self.pier_bars, strict=True)
        return [self._section([(0.0, length, self.thickness)], _bars(length, count)) for length, count in pairs]

    def stiffness(self, cracked: bool = False) -> float:
        """Of a cantilever: bending, shear, and the racking of piers beside openings, in series."""
        modulus = MODULUS_RATIO * self.spec.masonry_strength
        rigidity = modulus * self.section.inertia
        if cracked:
            rigidity = min(rigidity, *(m / c for c, m in (side.first_yield() for side in self.section.both_ways)))
        shear = 1.2 * self.height / (SHEAR_MODULUS_RATIO * modulus * self.solid_length * self.thickness)
        racking = self.opening_height**3 / (modulus * self.thickness * sum((b - a) ** 3 for a, b in self.piers))
        return 1 / (self.height**3 / (3 * rigidity) + shear + racking)


def _unbraced(wall: Wall, details: WallDetails, house: House) -> float:
    axis, touch = wall.axis or 0, CELL / MM_PER_FT
    low, high = sorted((wall.start[axis], wall.end[axis]))
    crossings = [
        other.start[axis]
        for other in house.walls
        if other.axis != axis
        and low < other.start[axis] < high
        and abs(other.midpoint[1 - axis] - wall.start[1 - axis]) <= other.length / 2 + touch
    ]
    return float(np.diff(np.sort([*np.linspace(low, high, details.pilasters + 2), *crossings])).max() * MM_PER_FT)


def block_wall(plan: Wall, spec: EarthBlock, house: House) -> BlockWall:
    details = spec.walls.get(plan.name, WallDetails())
    height = 1000 * details.height if details.height else house.story_height * MM_PER_FT
    wall = BlockWall(plan, details, spec, height, _unbraced(plan, details, house))
    for broken, problem in (
        (
            not str(plan.system).startswith("iceb"),
            f"is of '{plan.system}'. The manual covers houses of iceb walls alone.",
        ),
        (plan.axis is None, "is at an angle. The manual's walls run along x or y."),
        (
            (plan.braced_on(1) or 0) < plan.length - 0.01 and plan.braced,
            "is partly braced. Give `openings`, or draw each pier.",
        ),
        (height > 4000, "is over 4 m high, where the manual's steel ratios stop."),
        (
            min(b - a for a, b in wall.piers) < 2 * CELL - 1,
            "has a pier under 0.3 m long. Check its ends and `openings`.",
        ),
        (wall.opening_height >= height, "has an opening of its full height. Draw each side as its own wall."),
        (not 2 * len(wall.piers) <= wall.bars <= wall.cells, f"takes {2 * len(wall.piers)} to {wall.cells} `bars`."),
    ):
        if broken:
            raise InputError(f"wall '{plan.name}' {problem}")
    return wall
