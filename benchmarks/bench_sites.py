"""The colonial at 3,000 sites beside the same at one, from reading the table to the recorded run."""

import tempfile
import tomllib
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import best_times

import bracewise
from bracewise.examples import EXAMPLES
from bracewise.stations.mapped import inland_growth
from bracewise.stations.sites import LEVELS

SITES = 3000

if __name__ == "__main__":
    rng = np.random.default_rng(1)
    v50 = rng.uniform(80, 130, SITES)
    sites = pd.DataFrame(
        {"site": range(SITES), "latitude": rng.uniform(30, 48, SITES), "longitude": rng.uniform(-120, -75, SITES)}
        | {name: v50 * inland_growth(years) for years, name in LEVELS.items()}
        | {"exposure": rng.choice(["B", "C", "D"], SITES)}
    )
    colonial = tomllib.loads((EXAMPLES / "colonial.toml").read_text())
    with tempfile.TemporaryDirectory() as folder:
        jobs = {}
        for name, count in (("one", 1), ("many", SITES)):
            sites.head(count).to_csv(path := Path(folder, f"{name}.csv"), index=False)
            study = {"sites": str(path), "loads": colonial["loads"], "house": colonial["house"]}
            jobs[name] = partial(bracewise.run, study, db=Path(folder, f"{name}.duckdb"))
        seconds = best_times(3, **jobs)
    print(f"{SITES:,} sites over one: {seconds['many'] / seconds['one']:.2f}   {seconds}")
