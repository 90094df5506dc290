"""The `sites` of a study: finding each one's wind, and integrating the solved houses there."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from ...common import limits
from ...common.errors import InputError
from ...common.frames import Frames
from ...reliability.tables.specs import CheckTable
from ...reliability.wind import sites as integration
from ...reliability.wind.cases import Case
from ...stations import hurricanes
from ...stations.locate import Located, locate
from ...stations.sites import LAYOUT, Sites, read_sites, some_of
from ...stations.spec import SitesSpec
from ..work import Gathered, Job, Work

MOST_ROWS = 20_000_000
MOST_LIMIT_STATES = 5
WIDE_INTERVAL = 2.0  # of its upper end to the probability
NEGLIGIBLE = 1e-9


def find(spec: SitesSpec, folder: Path) -> Gathered:
    """Its value is the sites of a table, or station files that are yet to be fitted."""
    if spec.file and (path := folder / Path(spec.file).expanduser()).is_file():
        if sites := read_sites(path, spec):
            if idle := spec.station_keys:
                raise InputError(f"sites: `{idle[0]}` applies to station files, and not to a table. Remove it.")
            return Gathered([path], sites)
        from ...stations.readers import read_station_file  # slow to load

        try:
            read_station_file(path, spec)
        except InputError as error:
            raise InputError(f"{path}: holds no sites. {LAYOUT} Nor does it read as stations: {error}") from None
    try:
        located = locate([spec.file] if spec.file else spec.stations or (), folder)
    except InputError as error:
        raise InputError(f"sites: {error}".replace("no such station file", "no such file")) from None
    return Gathered([*located.files, *hurricanes.files(spec.hurricanes, folder)], located)


def with_winds(spec: SitesSpec, found: Sites | Located, folder: Path) -> Sites:
    if isinstance(found, Sites):
        return found
    from ...stations.site_fits import fit_sites  # slow to load

    return fit_sites(spec, found, folder)


def _check_sites(cases: Sequence[Case], sites: pd.DataFrame) -> None:
    integration.check_exposures(cases, sites)
    rows = len(sites) * len(cases) * MOST_LIMIT_STATES
    limits.at_most(rows, MOST_ROWS, "results over all sites and cases", "List fewer sites, or sweep fewer values.")


def integrate(cases: Sequence[Case], frames: Frames, sites: pd.DataFrame, years: int | None = None) -> pd.DataFrame:
    """The rows of `site_risk`, from a run's `cases`, and its `failure_shares` or else its `fragility`."""
    _check_sites(cases, sites)
    shares = "failure_shares" in frames
    read = integration.from_shares if shares else integration.from_curves
    by_case = dict(list(frames["failure_shares" if shares else "fragility"].groupby("case_id")))
    trials = frames["cases"].set_index("case_id").trials
    solved = [read(case, by_case[case.id], int(trials[case.id])) for case in cases if case.id in by_case]
    return integration.site_risk(solved, sites, years)


def check(job: Job) -> None:
    if not job.study.climate and any(isinstance(table, CheckTable) and not table.speeds for table in job.study.table):
        raise InputError("the code check is for one wind, and `sites` has many. Give the check its `speeds`.")
    if job.origin:  # a lone table only borrows the first site's wind
        return
    if not job.cases:
        raise InputError("`sites` has no house to place. Add a [[house]] and a [loads] section.")
    if all(case.minimum_pressure for case in job.cases):
        raise InputError(
            "a minimum pressure does not grow with the wind, so one solution cannot serve many `sites`. "
            "Remove `minimum_pressure`."
        )
    if all(case.method != "fragility" for case in job.cases):
        raise InputError('`sites` needs each house\'s fragility. Set method = "fragility" in [loads].')


def gather(job: Job) -> Gathered:
    assert job.study.sites
    if job.repeat_of:  # the files may since have changed
        return Gathered([], Sites(job.stored["sites"].drop(columns="run_id"), []))
    found = find(job.study.sites, job.folder)
    if isinstance(found.value, Sites):
        _check_sites(job.cases, found.value.rows)
    return found


def listed(work: Work) -> pd.DataFrame:
    """The rows of `sites`. They are wanted before the houses are solved, since the first may be the climate."""
    job = work.job
    assert job.study.sites
    step = partial(with_winds, job.study.sites, job.gathered["sites"], job.folder)
    with work.progress("Finding each site's wind"):
        rows, warnings = work.submit("sites", step, here=True)()
    work.warnings += warnings
    return rows


def run(work: Work) -> Iterator[Frames]:
    if work.job.origin:
        return
    if counted := [case.id for case in work.job.cases if case.method != "fragility"]:
        work.warnings.append(f"A minimum pressure has no fragility, so site_risk leaves out {some_of(counted)}.")
    rows = integrate(work.job.cases, work.frames, work.frames["sites"])
    if wide := list(rows.site[rows.ci_high > (WIDE_INTERVAL * rows.probability).clip(lower=NEGLIGIBLE)].unique()):
        work.warnings.append(
            f"The sampling error is over a factor of {WIDE_INTERVAL:g} at {some_of(wide)}. Raise `trials`, or give "
            "a [climate] like theirs, since the sampling is aimed at it."
        )
    yield {"site_risk": rows}
