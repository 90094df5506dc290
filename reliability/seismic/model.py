"""A design as masses on springs: a stack with one freedom a floor, or rigid plates with three."""

import math
from dataclasses import dataclass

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


def build_model(design: Design) -> Model:
    weights, height = np.array(design.archetype.floor_weights), design.story_height * IN_PER_FT
    inertia = PLATE_INERTIA if design.house else (1.0,)
    mass, each = np.outer(weights / GRAVITY_IN_S2, inertia).ravel(), len(inertia)
    springs = [
        (_drift_row(design, p, len(weights)), *spring_of(p.hysteresis), p.number, height, p.hysteresis.stiffness)
        for p in design.piers
    ]
    if design.archetype.p_delta:
        for freedom, row in enumerate(np.eye(len(mass)) - np.eye(len(mass), k=-each)):
            leaning = -weights[freedom // each :].sum() * inertia[freedom % each] / height
            springs.append((row, LINEAR, _padded([leaning]), 1.0, math.inf, leaning))
    rows, kind, parameters, count, heights, stiffness = (np.array(part) for part in zip(*springs, strict=True))
    scaled = rows / np.sqrt(mass)
    squares, vectors = np.linalg.eigh(scaled.T @ (scaled * (count * stiffness)[:, None]))
    periods = 2 * np.pi / np.sqrt(np.maximum(squares, 1e-12))
    if not PLAUSIBLE_PERIODS_S[0] <= periods[0] <= PLAUSIBLE_PERIODS_S[1]:
        found = "cannot stand under its own weight" if squares[0] <= 0 else f"has a period of {periods[0]:.2g} s"
        raise InputError(f"archetype '{design.archetype.name}' {found}. Check the units of its weights and stiffness.")
    shaken = np.array([np.arange(len(mass)) % each == axis for axis in (0, 1)], float)
    damping = float(2 * design.archetype.damping * 2 * np.pi / periods[0])
    structure = Structure(mass, shaken, rows, kind, parameters, count.astype(float), heights, damping)
    return Model(structure, periods, vectors.T / np.sqrt(mass), 2 if design.house else 1)
