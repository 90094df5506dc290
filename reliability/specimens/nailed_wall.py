"""A racking test of a nailed wall, simulated: a pinned rigid frame, rigid panels, and SAWS nails.

The nails of a panel are symmetric about its centre, so it moves with the frame there and has only its rotation free.
Each nail is two springs, along and across the way that it first slips.
"""

import math
from collections import Counter
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from ...common.frames import Array
from ...common.units import IN_PER_FT
from ...kernels.dynamics import STATE_SIZE, spring_forces
from ..seismic.model import spring_of
from ..walls.hysteresis import Saws
from .envelope import envelopes
from .readings import Trace
from .spec import Nailing, nails_along

# Common nails through 7/16 in OSB and 19/32 in plywood: FEMA (2009), as tabulated in the SIP pilot study, Table 11.
NAILS = {
    "8d": Saws(k0=6643, f0=228, fi=32, du=0.51, r1=0.026, r2=-0.039, r3=1.0, r4=0.008, alpha=0.7, beta=1.2),
    "10d": Saws(k0=7777, f0=235, fi=39, du=0.49, r1=0.031, r2=-0.056, r3=1.1, r4=0.007, alpha=0.6, beta=1.2),
}
# Each primary cycle over the reference drift, and its trailing cycles (SIP pilot study, Table 2), and one more.
CUREE = ((0.075, 6), (0.1, 6), (0.2, 3), (0.3, 3), (0.4, 2), (0.7, 2), (1.0, 2), (1.5, 2), (2.0, 2))
REFERENCE_SHARE, FURTHEST_RATIO = 0.6, 0.15


def curee_drifts(reference: float, steps: int = 12) -> Array:
    """With `steps` to each quarter cycle."""
    amplitudes = [0.05] * 6 + [size for primary, trailing in CUREE for size in (primary, *[0.75 * primary] * trailing)]
    turns = [0.0, *(reference * size * way for size in amplitudes for way in (1, 0, -1, 0))]
    return np.concatenate([[0.0], *(np.linspace(a, b, steps + 1)[1:] for a, b in pairwise(turns))])


def nail_positions(width: float, height: float, nailing: Nailing) -> Array:
    """(nail, axis), in inches from the panel's centre. No spacing is wider than the pattern's."""

    def spaced(size: float, spacing: float) -> Array:
        return np.linspace(-size / 2, size / 2, nails_along(size, spacing))

    plates = [(x, y) for x in spaced(width, nailing.spacing) for y in (-height / 2, height / 2)]
    edges = [(x, y) for x in (-width / 2, width / 2) for y in spaced(height, nailing.spacing)[1:-1]]
    field = [
        (x, y) for x in spaced(width, nailing.stud_spacing)[1:-1] for y in spaced(height, nailing.field_spacing)[1:-1]
    ]
    return np.array(plates + edges + field)


def panel_forces(nail: Saws, positions: Array, height: float, drifts: Array) -> Array:
    x, y = positions.T
    elastic = (y @ y) / (x @ x + y @ y)  # the panel's rotation over the frame's
    angle = np.arctan2(elastic * x, (1 - elastic) * y)
    cos, sin = np.cos(angle), np.sin(angle)
    by_frame, by_panel = np.r_[y * cos, -y * sin], np.r_[x * sin - y * cos, x * cos + y * sin]
    kind, parameters = spring_of(nail)
    kinds, each = np.full(len(by_frame), kind), np.tile(parameters, (len(by_frame), 1))
    last = np.zeros((len(by_frame), STATE_SIZE))

    def resisting(rotation: float, racking: float) -> tuple[Array, Array]:
        return spring_forces(kinds, each, last, racking * by_frame + rotation * by_panel)

    def moment(rotation: float, racking: float) -> float:
        return float(resisting(rotation, racking)[0] @ by_panel)

    forces, rotation = np.zeros(len(drifts)), 0.0
    for i, (before, racking) in enumerate(pairwise(drifts / height), 1):
        rotation += elastic * (racking - before)
        unbalanced, reach = moment(rotation, racking), 0.05 * abs(racking - before) + 1e-9
        # The panel turns the way that it is pushed, as far as the first balance.
        while unbalanced * moment(other := rotation - math.copysign(reach, unbalanced), racking) > 0:
            reach *= 2
        rotation = brentq(moment, rotation, other, (racking,), xtol=1e-9)
        nail_forces, last = resisting(rotation, racking)
        forces[i] = nail_forces @ by_frame / height
    return forces


def racked(nailing: Nailing, length_ft: float, height_ft: float, drifts: Array) -> Array:
    whole, rest = divmod(length_ft + 1e-6, nailing.panel_width)
    widths = Counter({nailing.panel_width: int(whole), rest: int(rest > 0.05 or not whole)})
    nail, height, forces = nailing.saws or NAILS[str(nailing.nail)], height_ft * IN_PER_FT, np.zeros(len(drifts))
    for width, count in (+widths).items():
        forces += count * panel_forces(nail, nail_positions(width * IN_PER_FT, height, nailing), height, drifts)
    return nailing.faces * forces


def simulated_tests(nailing: Nailing, length_ft: float, height_ft: float) -> list[Trace]:
    """A push, and the CUREE protocol that follows from it."""
    drifts = FURTHEST_RATIO * height_ft * IN_PER_FT * np.linspace(0, 1, 400) ** 2
    push = Trace("simulated push", drifts, racked(nailing, length_ft, height_ft, drifts))
    ultimate = envelopes(push)["positive"].ultimate_drift
    cycles, shown = curee_drifts(REFERENCE_SHARE * ultimate), drifts <= 1.3 * ultimate
    return [
        Trace(push.name, drifts[shown], push.force[shown]),
        Trace("simulated CUREE cycles", cycles, racked(nailing, length_ft, height_ft, cycles)),
    ]
