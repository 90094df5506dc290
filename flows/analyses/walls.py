"""The `[[wall]]` sections: each is derived, and joins the study's own wall systems."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from ...common.errors import InputError
from ...common.frames import Frames
from ...reliability.specimens.derive import derive
from ...reliability.specimens.spec import WallSpec
from ..job import check_job
from ..study import whole_path, with_systems
from ..work import Gathered, Job, Work

FILE_KEYS = ("tests", "points")


def _with_whole_paths(spec: WallSpec, folder: Path) -> WallSpec:
    paths = {key: tuple(str(whole_path(folder, name)) for name in getattr(spec, key) or ()) for key in FILE_KEYS}
    return spec.model_copy(update=paths)


def gather(job: Job) -> Gathered:
    if job.repeat_of:
        return Gathered([])
    if twice := next((wall.name for wall in job.study.wall if wall.name in job.study.systems), None):
        raise InputError(f"the wall system '{twice}' is defined twice. Rename one.")
    specs = [_with_whole_paths(spec, job.folder) for spec in job.study.wall]
    return Gathered([Path(name) for spec in specs for key in FILE_KEYS for name in getattr(spec, key)], specs)


def run(work: Work) -> Iterator[Frames]:
    job, systems = work.job, {}
    if job.repeat_of:  # the record holds the systems, and the files may since have changed
        yield job.stored_results("walls")
        return
    with work.progress("Deriving the walls", len(job.study.wall)) as progress:
        for spec in progress.track(job.gathered["walls"]):
            derived = work.submit(f"wall {spec.name}", partial(derive, spec), here=True)()
            systems[spec.name] = derived.system
            work.warnings += derived.warnings
            yield derived.frames
    work.job = replace(job, study=with_systems(job.study, [systems]))
    check_job(work.job)  # a derived wall may lack what its stand-in had
