"""The `[climate]` section: from station files to the wind that the houses meet."""

from collections.abc import Iterator
from functools import partial

from ...common.frames import Frames
from ...stations import hurricanes
from ...stations.code_map import beside_the_map
from ...stations.gev import Gev
from ...stations.locate import locate
from ...stations.spec import ClimateSpec
from ...stations.winds import stated_climate
from ..work import Gathered, Job, Work


def gather(job: Job) -> Gathered:
    if not job.study.climate:
        return Gathered([])
    if job.study.climate.near and not job.repeat_of:
        from ...stations.nearest import locate_near  # slow to load

        located = locate_near(job.study.climate, job.folder)
    else:
        located = locate(() if job.repeat_of else job.study.climate.stations or (), job.folder)
    lists = [] if job.repeat_of else hurricanes.files(job.study.climate.hurricanes, job.folder)
    return Gathered([*located.files, *lists], located)


def run(work: Work) -> Iterator[Frames]:
    job = work.job
    if job.study.sites:
        from . import sites  # slow to load

        yield {"sites": (listed := sites.listed(work))}
    if job.repeat_of:  # the station files may since have changed
        yield job.stored_results("climate")
        return
    if not job.study.climate:
        from ...stations.sites import winds_of

        (first,) = winds_of(listed.head(1))
        stated = {"gev": first} if isinstance(first, Gev) else {"return_levels": first.levels}
        yield stated_climate(ClimateSpec.model_validate(stated))[0]  # the sites have had their warnings
        return
    if job.study.climate.is_fitted:
        from ...stations import climate  # slow to load

        with work.progress("Fitting the wind climate"):
            fit = partial(
                climate.build_climate,
                job.study.climate,
                job.gathered["climate"],
                job.study.seed,
                job.folder,
                work.settings.threads,
            )
            frames, warnings = work.submit("climate", fit, here=True)()
    else:
        frames, warnings = stated_climate(job.study.climate)
    compared, cautions = beside_the_map(job.study.climate, frames, job.study.units)
    work.warnings += [*warnings, *cautions]
    yield {**frames, **compared}
