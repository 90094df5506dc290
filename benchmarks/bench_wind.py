"""Trials a second on the one-story IRC house, with sampling and statistics, and how that scales."""

import numpy as np
from irc_house import CASE, CLIMATE, fsolve_loop, numpy_newton, opensees_loop
from measure import best_times

from bracewise.flows.job import load_job
from bracewise.kernels import draws
from bracewise.reliability.wind.results import case_frames
from bracewise.reliability.wind.simulation import simulate

KEY, BUFFER = np.uint64(1), np.empty(4000)


def ours(trials, threads=1, case=CASE):
    return (
        case_frames(case, simulate(case, CLIMATE, range(trials), seed=1, threads=threads), 1)["wall_failure"]
        .probability[::2]
        .to_numpy(),
    )


def draws_alone(trials):
    """A trial's 14 normals and its gust."""
    for first in range(0, trials, BUFFER.size):
        draws.fill_gev(KEY, first, 60.0, 9.0, -0.3, BUFFER)
        for _ in range(14):
            draws.fill_normal(KEY, first, BUFFER)


def grid_house(lines):
    """The same house and the same total bracing, on more wall lines, so that the walls work as hard."""
    offsets = np.linspace(0, 40, lines).tolist()
    walls = [
        {"name": f"{axis}{at}", "from": [at, 0][::axis], "to": [at, 40][::axis], "system": "wsp", "braced": 16 / lines}
        for axis in (1, -1)
        for at in offsets
    ]
    house = {"name": "grid", "story_height": 9, "walls": walls}
    return load_job({"climate": {"gev": dict(CLIMATE)}, "loads": {"model": "myers-2009"}, "house": [house]}).cases[0]


SOLVERS = {
    "fsolve loop": (fsolve_loop, 3000),
    "OpenSeesPy loop": (opensees_loop, 1000),
    "batched NumPy Newton": (numpy_newton, 100_000),
    "Bracewise, 1 thread": (ours, 5_000_000),
    "Bracewise, 2 threads": (lambda trials: ours(trials, 2), 10_000_000),
    "the draws alone": (draws_alone, 5_000_000),
}

if __name__ == "__main__":
    answers = {name: solver(trials) for name, (solver, trials) in SOLVERS.items()}
    seconds = best_times(12, **{name: lambda f=f, n=n: f(n) for name, (f, n) in SOLVERS.items()})
    rate = {name: trials / seconds[name] for name, (_, trials) in SOLVERS.items()}
    for name, answer in answers.items():
        agreement = f"   P(drift) of wall 1: {answer[0][0]:.4f}" if answer else ""
        print(f"{name:22}{rate[name]:12,.0f} trials/s {rate[name] / rate['fsolve loop']:8.1f} x fsolve{agreement}")
    print(f"two threads over one: {rate['Bracewise, 2 threads'] / rate['Bracewise, 1 thread']:.2f}")

    small, large = grid_house(4), grid_house(40)
    t = best_times(
        3,
        base=lambda: ours(10**6, case=small),
        trials=lambda: ours(10**7, case=small),
        walls=lambda: ours(10**6, case=large),
    )
    print(
        f"ten times the trials: {t['trials'] / t['base']:.1f} x the time; ten times the walls: "
        f"{t['walls'] / t['base']:.1f} x"
    )
