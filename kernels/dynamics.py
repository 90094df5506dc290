"""Masses on hysteretic springs, shaken at their base. Inches, pounds and seconds."""

import math
from typing import NamedTuple

import numpy as np

from . import pinching4, saws
from .jit import Floats, Ints, inlined, kernel, unmanaged

LINEAR, SAWS, PINCHING4 = range(3)
PARAMETERS, STATE_SIZE = pinching4.PARAMETERS, max(saws.STATE_SIZE, pinching4.STATE_SIZE)
TOLERANCE_IN = 1e-5  # the change in displacement at which a step has converged
MAX_ITERATIONS, MAX_HALVINGS = 8, 10
SURVIVED, COLLAPSED, UNCONVERGED = range(3)


class Structure(NamedTuple):
    mass: Floats  # by freedom
    shaken: Floats  # (component of the ground motion, freedom)
    rows: Floats  # (spring, freedom): its drift for each unit displacement
    kind: Ints
    parameters: Floats  # (spring, parameter); a linear spring has only its stiffness
    piers: Floats  # in each spring
    height: Floats  # of its story; infinite for a spring that is no wall
    damping: float  # times the mass


@inlined
def spring_force(kind: int, p: Floats, last: Floats, state: Floats, drift: float) -> float:
    if kind == SAWS:
        for k in range(saws.STATE_SIZE):
            state[k] = last[k]
        return saws.saws_force(p, last, state, drift)
    if kind == PINCHING4:
        return pinching4.pinching4_force(p, last, state, drift)
    return p[0] * drift


@kernel
def spring_forces(kind: Ints, parameters: Floats, last: Floats, drifts: Floats) -> tuple[Floats, Floats]:
    """One pier's force for each spring, and the new states, on moving from the states `last`."""
    forces, state = np.empty(len(kind)), last.copy()  # Pinching4 writes only what changes
    for s in range(len(kind)):
        forces[s] = spring_force(kind[s], parameters[s], last[s], state[s], drifts[s])
    return forces, state


@kernel
def follow(kind: int, parameters: Floats, drifts: Floats) -> Floats:
    """The forces along a history of drifts."""
    states, forces = np.zeros((2, STATE_SIZE)), np.empty(len(drifts))
    for i in range(len(drifts)):
        forces[i] = spring_force(kind, parameters, states[i % 2], states[1 - i % 2], drifts[i])
    return forces


U, V, A, NEXT_U, NEXT_A, NEXT_FORCE, FORCE, FORCE_RATE = range(8)  # the rows of `motion`


@inlined
def _acceleration(model: Structure, motion: Floats, i: int, force: float, gx: float, gy: float, dt: float) -> float:
    """At the end of a step, where the springs resist with `force`."""
    drag = model.damping * (motion[V, i] + 0.5 * dt * motion[A, i])
    shaking = gx * model.shaken[0, i] + gy * model.shaken[1, i]
    return (force + model.mass[i] * (drag + shaking)) * (-1.0 / (model.mass[i] * (1.0 + 0.5 * dt * model.damping)))


@inlined
def _step(
    model: Structure, n: int, springs: int, motion: Floats, last: Floats, state: Floats, gx: float, gy: float, dt: float
) -> float:
    """One step of Newmark's average acceleration. Returns the largest drift ratio, or -1 if it did not converge.

    At these steps inertia far outweighs stiffness, so the iteration needs the mass alone, and no tangent.
    """
    quarter = 0.25 * dt * dt
    for i in range(n):
        motion[NEXT_A, i] = _acceleration(model, motion, i, motion[FORCE, i] + dt * motion[FORCE_RATE, i], gx, gy, dt)
    for _ in range(MAX_ITERATIONS):
        for i in range(n):
            motion[NEXT_U, i] = motion[U, i] + dt * motion[V, i] + quarter * (motion[A, i] + motion[NEXT_A, i])
            motion[NEXT_FORCE, i] = 0.0
        largest = 0.0
        for s in range(springs):
            drift = 0.0
            for i in range(n):
                drift += model.rows[s, i] * motion[NEXT_U, i]
            force = model.piers[s] * spring_force(model.kind[s], model.parameters[s], last[s], state[s], drift)
            for i in range(n):
                motion[NEXT_FORCE, i] += model.rows[s, i] * force
            largest = max(largest, abs(drift) * (1.0 / model.height[s]))
        converged = True
        for i in range(n):
            a = _acceleration(model, motion, i, motion[NEXT_FORCE, i], gx, gy, dt)
            converged &= quarter * abs(a - motion[NEXT_A, i]) <= TOLERANCE_IN
            motion[NEXT_A, i] = a
        if converged:
            for i in range(n):
                motion[FORCE_RATE, i] = (motion[NEXT_FORCE, i] - motion[FORCE, i]) * (1.0 / dt)
                motion[FORCE, i] = motion[NEXT_FORCE, i]
                motion[V, i] += 0.5 * dt * (motion[A, i] + motion[NEXT_A, i])
                motion[U, i], motion[A, i] = motion[NEXT_U, i], motion[NEXT_A, i]
            return largest
    return -1.0


@inlined
def _sized_step(
    model: Structure, motion: Floats, last: Floats, state: Floats, gx: float, gy: float, dt: float
) -> float:
    """The usual stacks get their own copies, whose loops unroll."""
    n, springs = len(model.mass), len(model.kind)
    if n == 1 and springs == 1:
        return _step(model, 1, 1, motion, last, state, gx, gy, dt)
    if n == 2 and springs == 2:
        return _step(model, 2, 2, motion, last, state, gx, gy, dt)
    return _step(model, n, springs, motion, last, state, gx, gy, dt)


@unmanaged
def _shake(
    model: Structure, ground: Floats, dt: float, steps: int, scale: float, limit: float, motion: Floats, states: Floats
) -> tuple[int, float]:
    peak, current, whole = 0.0, 0, steps << MAX_HALVINGS
    for i in range(len(model.mass)):
        motion[A, i] = -scale * (ground[0, 0] * model.shaken[0, i] + ground[0, 1] * model.shaken[1, i])
    tick = 1.0 / whole
    for sample in range(len(ground) - 1):
        done, size = 0, 1 << MAX_HALVINGS  # in ticks of this sample's interval
        while done < whole:
            part = (done + size) * tick
            gx = scale * (ground[sample, 0] + part * (ground[sample + 1, 0] - ground[sample, 0]))
            gy = scale * (ground[sample, 1] + part * (ground[sample + 1, 1] - ground[sample, 1]))
            ratio = _sized_step(model, motion, states[current], states[1 - current], gx, gy, dt * size * tick)
            if ratio < 0.0:
                if size == 1:
                    return UNCONVERGED, peak
                size //= 2
                continue
            done, current, peak = done + size, 1 - current, max(peak, ratio)
            if peak > limit:
                return COLLAPSED, peak
    return SURVIVED, peak


@kernel
def shake(
    model: Structure, ground: Floats, dt: float, steps: int, scale: float, limit: float
) -> tuple[int, float, int]:
    """The outcome, the peak drift ratio, and the spring that has drifted most at the end.

    `ground` is (sample, component), with `steps` steps to each sample.
    A step that does not converge is halved, and only if that never helps is the outcome UNCONVERGED.
    """
    motion, states = np.zeros((8, len(model.mass))), np.zeros((2, len(model.kind), STATE_SIZE))
    outcome, peak = _shake(model, ground, dt, steps, scale, limit, motion, states)
    worst, most = 0, 0.0
    for spring in range(len(model.kind)):
        drift = 0.0
        for i in range(len(model.mass)):
            drift += model.rows[spring, i] * motion[U, i]
        if abs(drift) > most * model.height[spring]:
            worst, most = spring, abs(drift) / model.height[spring]
    return outcome, peak, worst


@kernel
def spectrum(ground: Floats, dt: float, periods: Floats, damping: float) -> Floats:
    """Pseudo-accelerations, in the units of `ground`: exact for a motion that is linear between its samples."""
    peaks = np.zeros(len(periods))
    for j in range(len(periods)):
        w = 2.0 * math.pi / periods[j]
        steps = int(20.0 * dt / periods[j]) + 1  # so as not to step over a peak
        wd, h = w * math.sqrt(1.0 - damping**2), dt / steps
        decay, c, s = math.exp(-damping * w * h), math.cos(wd * h), math.sin(wd * h)
        u = v = 0.0
        for i in range(len(ground) - 1):
            rate = (ground[i + 1] - ground[i]) / dt
            for k in range(steps):
                # The steady response to the ramp, plus the free vibration about it.
                steady_v = -rate / w**2
                steady = -(ground[i] + rate * k * h) / w**2 - 2.0 * damping * steady_v / w
                a, b = u - steady, (v - steady_v + damping * w * (u - steady)) / wd
                u = steady + steady_v * h + decay * (a * c + b * s)
                v = steady_v + decay * ((b * wd - damping * w * a) * c - (a * wd + damping * w * b) * s)
                peaks[j] = max(peaks[j], abs(u) * w * w)
    return peaks
