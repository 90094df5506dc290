"""The `[[earth_block]]` sections: the design checks of each house."""

from collections.abc import Iterator
from functools import partial

from ...common.frames import Frames
from ...reliability.earth_block.design import block_walls, check_house
from ..work import Job, Work


def check(job: Job) -> None:
    for spec in job.study.earth_block:
        block_walls(spec, job.study.house)


def run(work: Work) -> Iterator[Frames]:
    study = work.job.study
    for spec in study.earth_block:
        yield work.submit(f"{spec.house} earth block checks", partial(check_house, spec, study.house))()
