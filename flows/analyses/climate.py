"""The `[climate]` section: from station files to the wind that the houses meet."""

from collections.abc import Iterator
from functools import partial

from ...common.frames import Frames
from ...stations.locate import locate
from ...stations.winds import stated_climate
from ..work import Gathered, Job, Work


def gather(job: Job) -> Gathered:
    assert job.study.climate
    located = locate(() if job.repeat_of else job.study.climate.stations or (), job.folder)
    return Gathered(located.files, located)


def run(work: Work) -> Iterator[Frames]:
    job = work.job
    assert job.study.climate
    if job.repeat_of:  # the station files may since have changed
        yield job.stored_results("climate")
        return
    if not job.study.climate.stations:
        frames, warnings = stated_climate(job.study.climate)
        work.warnings += warnings
        yield frames
        return
    from ...stations import climate  # slow to load

    with work.progress("Fitting the wind climate"):
        fit = partial(climate.build_climate, job.study.climate, job.gathered["climate"], job.study.seed)
        fitted = work.submit("climate", fit, here=True)()
    work.warnings += fitted.warnings
    yield fitted.frames
