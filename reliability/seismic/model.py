"""A design as masses on springs: a stack with one freedom a floor, or rigid plates with three."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError
from ...common.frames import Array
from ...common.units import GRAVITY_IN_S2, IN_PER_FT
from ...kernels.dynamics import LINEAR, PARAMETERS, PINCHING4, SAWS, Structure
from ..walls.diaphragms import Body
from ..walls.hysteresis import Pinching4, Saws
from .design import Design, Piers

PLATE_INERTIA = (1.0, 1.0, 1 / 3)  # a uniform rectangle, with rotation scaled by half its diagonal
PLAUSIBLE_PERIODS_S = (0.02, 5.0)


@dataclass(frozen=True)
class Model:
    structure: Structure
    periods: Array  # longest first
    shapes: Array  # (mode, freedom), of unit modal mass
    directions: int

    @property
    def mass_shares(self) -> Array:
        """(mode, direction)"""
        shaken = self.structure.shaken[: self.directions] * self.structure.mass
        return (self.shapes @ shaken.T) ** 2 / shaken.sum(axis=1)


def spring_of(hysteresis: Saws | Pinching4) -> tuple[int, Array]:
    """The kind and the parameters, as the kernels take them."""
    return SAWS if isinstance(hysteresis, Saws) else PINCHING4, _padded(hysteresis.vector())


def _padded(values: list[float]) -> Array:
    return np.pad(np.array(values, float), (0, PARAMETERS - len(values)))


def _drift_row(design: Design, piers: Piers, floors: int) -> Array:
    row = np.zeros((floors, 3 if design.house else 1))
    for floor, sign in ((piers.story, 1.0), (piers.story - 1, -1.0))[: min(2, piers.story)]:
        in_plan = design.house and piers.wall and Body((piers.wall,), design.house.box(floor), (1, 1, 1))
        row[floor - 1] = sign * in_plan.rows[0] if in_plan else sign
    return row.ravel()


class Spring(NamedTuple):
    row: Array  # its drift for a unit move of each freedom
    kind: int
    parameters: Array
    number: float  # of like ones, side by side
    height: float  # in
    stiffness: float

    @classmethod
    def of(cls, row: Array, hysteresis: Saws | Pinching4, number: float, height: float) -> "Spring":
        return cls(row, *spring_of(hysteresis), number, height, hysteresis.stiffness)


def leaning(row: Array, weight_over_height: float) -> Spring:
    """P-delta."""
    return Spring(row, LINEAR, _padded([-weight_over_height]), 1.0, math.inf, -weight_over_height)


class Unstable(InputError):
    """Its weight outdoes its stiffness."""


def assembled(mass: Array, each: int, springs: Sequence[Spring], damping: float, name: str) -> Model:
    """`each` floor has one freedom or three."""
    rows, kind, parameters, count, heights, stiffness = (np.array(part) for part in zip(*springs, strict=True))
    scaled = rows / np.sqrt(mass)
    squares, vectors = np.linalg.eigh(scaled.T @ (scaled * (count * stiffness)[:, None]))
    periods = 2 * np.pi / np.sqrt(np.maximum(squares, 1e-12))
    if not PLAUSIBLE_PERIODS_S[0] <= periods[0] <= PLAUSIBLE_PERIODS_S[1]:
        found = "cannot stand under its own weight" if squares[0] <= 0 else f"has a period of {periods[0]:.2g} s"
        error = Unstable if periods[0] > PLAUSIBLE_PERIODS_S[1] else InputError
        raise error(f"{name} {found}. Check the units of its weights and stiffness.")
    shaken = np.array([np.arange(len(mass)) % each == axis for axis in (0, 1)], float)
    viscous = float(2 * damping * 2 * np.pi / periods[0])
    structure = Structure(mass, shaken, rows, kind, parameters, count.astype(float), heights, viscous)
    return Model(structure, periods, vectors.T / np.sqrt(mass), min(each, 2))


def build_model(design: Design) -> Model:
    weights, height = np.array(design.archetype.floor_weights), design.story_height * IN_PER_FT
    inertia = PLATE_INERTIA if design.house else (1.0,)
    mass, each = np.outer(weights / GRAVITY_IN_S2, inertia).ravel(), len(inertia)
    springs = [Spring.of(_drift_row(design, p, len(weights)), p.hysteresis, p.number, height) for p in design.piers]
    if design.archetype.p_delta:
        for freedom, row in enumerate(np.eye(len(mass)) - np.eye(len(mass), k=-each)):
            springs.append(leaning(row, weights[freedom // each :].sum() * inertia[freedom % each] / height))
    return assembled(mass, each, springs, design.archetype.damping, f"archetype '{design.archetype.name}'")
