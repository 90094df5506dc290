"""The `[[archetype]]` sections: archetypes side by side, then their groups."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from ...common.errors import InputError
from ...common.frames import Frames
from ...reliability.seismic import collapse, ida
from ...reliability.seismic.archetype import Archetype, Shaking
from ...reliability.seismic.design import design
from ...reliability.seismic.model import build_model
from ...reliability.seismic.records import SUFFIXES, RecordSet, load_records
from ..work import Gathered, Job, Work


def check(job: Job) -> None:
    for archetype in job.study.archetype:
        build_model(design(archetype, job.catalogue, job.study.house))


def records_of(job: Job, spec: Shaking, components: int) -> RecordSet:
    records = load_records(spec)
    ida.motions(records, components)  # refuses a record without its pair
    for path in map(Path, job.input_hashes):  # a repeat's, whose files that remain are checked by their hashes
        if path.parent == Path(spec.records) and path.suffix.lower() in SUFFIXES and not path.exists():
            raise InputError(f"{path} has gone since run {job.repeat_of}.")
    return records


def gather(job: Job) -> Gathered:
    in_plan = any(archetype.house for archetype in job.study.archetype)
    records = records_of(job, job.study.collapse_settings, 2 if in_plan else 1)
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
