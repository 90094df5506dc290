"""Houses by fragility: beside an OpenSeesPy loop, on two cores, with ten times the walls, and with more trials."""

import sys
from pathlib import Path

import numpy as np
from measure import best_times, in_new_process

from bracewise.examples import EXAMPLES
from bracewise.flows.job import load_job
from bracewise.reliability.wind import fragility, hazard
from bracewise.reliability.wind.engine import engine_of
from bracewise.stations.mapped import MappedWind

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
from plates import by_opensees, ours, plates

SEED, PUSHED, STEP_IN = 1, 4, 0.05


def weighing(case, trials, threads=1):
    """The sampling, the solving and the statistics."""
    chances = hazard.by_nominal_speed(hazard.chance_of_reaching(MappedWind({700: 115}), 50), case.coefficient_deviation)
    plan = fragility.plan_sampling(case, chances[None], SEED)
    return lambda: fragility.weigh(case, plan, range(trials), SEED, threads)


def opensees_speeds(engine, variables):
    """Each sampled house's collapse speed: every story, under every load case."""
    stories = range(1, engine.case.stories + 1)
    pushes = ([plate for story in stories for plate in plates(engine, z, story)] for z in variables.T)
    return np.sqrt([min(by_opensees(p, STEP_IN) / p.shear_per_mph2 for p in own) for own in pushes])


def grid_house(lines, **bracing):
    """The same house and about the same total bracing on more lines, no two alike."""
    shares = np.random.default_rng(SEED).uniform(0.7, 1.3, (2, lines))
    walls = [
        {
            "name": f"{axis}{at}",
            "from": [at, 0][::axis],
            "to": [at, 40][::axis],
            "braced": 32 * share / lines,
            **bracing,
        }
        for axis, own in zip((1, -1), shares.tolist(), strict=True)
        for at, share in zip(np.linspace(0, 40, lines).tolist(), own, strict=True)
    ]
    house = {"name": "grid", "story_height": 9, "roof": {"pitch": "6:12", "ridge": "x"}, "walls": walls}
    study = {"climate": {"return_levels": {700: 115}}, "loads": {"model": "asce7", "exposure": "B"}, "house": [house]}
    return load_job(study).cases[0]


def beside_opensees():
    case, trials = load_job(EXAMPLES / "colonial.toml").cases[0], 100_000
    engine = engine_of(case, SEED)
    speeds, variables, _ = ours(engine)
    (row,) = engine.places.query("level == 'house' and limit_state == 'collapse'").index
    worst = np.abs(opensees_speeds(engine, variables[:, :PUSHED]) / speeds[row, :PUSHED] - 1).max()
    seconds = best_times(
        9,
        one=weighing(case, trials),
        two=weighing(case, trials, 2),
        opensees=lambda: opensees_speeds(engine, variables[:, :PUSHED]),
    )
    rate, theirs = trials / seconds["one"], PUSHED / seconds["opensees"]
    print(f"the colonial: {rate:,.0f} houses a second against OpenSeesPy's {theirs:.1f}: {rate / theirs:,.0f} times")
    print(f"collapse speeds agree within {worst:.2%}; two threads over one: {seconds['one'] / seconds['two']:.2f}")


def ten_times_the_walls():
    for name, bracing in (("bare frame", {"system": "wsp"}), ("as built", {"method": "WSP"})):
        for lines in (2, 4):
            small, large = (weighing(grid_house(n, **bracing), 8192) for n in (lines, 10 * lines))
            seconds = best_times(3, small=small, large=large)
            print(
                f"{name}, {2 * lines} to {20 * lines} walls: {seconds['large'] / seconds['small']:.1f} times the cost"
            )


def memory():
    for trials in (100_000, 1_000_000):
        peak = in_new_process("-m", "bracewise", "run", EXAMPLES / "colonial.toml", f"--trials={trials}")[1]
        print(f"the colonial with {trials:,} trials: {peak:.0f} MB")


if __name__ == "__main__":
    for part in (beside_opensees, ten_times_the_walls, memory):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
