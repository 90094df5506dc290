"""The `[[archetype]]` sections: archetypes side by side, then their groups."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from ...common.errors import InputError
from ...common.frames import Frames
from ...reliability.seismic import collapse, ida
from ...reliability.seismic.archetype import Archetype
from ...reliability.seismic.design import design
from ...reliability.seismic.model import build_model
from ...reliability.seismic.records import load_records
from ..work import Gathered, Job, Work, hashes


def check(job: Job) -> None:
    for archetype in job.study.archetype:
        build_model(design(archetype, job.catalogue, job.study.house))


def gather(job: Job) -> Gathered:
    spec = job.study.collapse_settings
    records = load_records(spec)
    ida.motions(records, 2 if any(archetype.house for archetype in job.study.archetype) else 1)
    if job.repeat_of and records.files:
        same_files = hashes(records.files).items() <= job.input_hashes.items()
        if not same_files or len(records.records) != len(job.stored["motions"]):
            raise InputError(f"the records in {spec.records} have changed since run {job.repeat_of}.")
    return Gathered(records.files, records)


def run(work: Work) -> Iterator[Frames]:
    study, records, threads = work.job.study, work.job.gathered["collapse"], work.settings.threads
    work.warnings += records.warnings

    def analysed(archetypes: list[Archetype], r: float | None = None) -> list[Frames]:
        designs = [design(archetype, study.catalogue, study.house, r) for archetype in archetypes]
        step = partial(collapse.analyse, spec=study.collapse_settings, records=records, threads=threads)
        steps = {f"{d.archetype.name} at R {d.r:g}": partial(step, d) for d in designs}
        return work.spread(f"Trying R = {r:g}" if r else "Shaking the archetypes", steps)

    def margins(results: list[Frames]) -> pd.DataFrame:
        return pd.concat(frames["collapse_margins"] for frames in results)

    def margins_at(group: str, r: float) -> pd.DataFrame:
        return margins(analysed([archetype for archetype in study.archetype if archetype.group == group], r))

    yield records.frames()
    yield from (results := analysed(list(study.archetype)))
    for group, members in margins(results).groupby("performance_group", sort=False):
        row = {"performance_group": group} | collapse.judge_group(members)
        if study.collapse_settings.search_r:
            tried = collapse.search_r(partial(margins_at, group))
            row["largest_r"] = tried.r[tried.passes].max()
            yield {"r_search": tried.assign(performance_group=group)}
        yield {"collapse_groups": pd.DataFrame([row])}
