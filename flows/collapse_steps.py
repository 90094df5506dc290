"""The collapse steps of a run: archetypes side by side, then their groups."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from ..common.frames import Frames
from ..reliability.seismic import collapse
from ..reliability.seismic.archetype import Archetype
from ..reliability.seismic.design import design
from ..reliability.seismic.records import RecordSet
from .progress import Progress
from .steps import Settings, Submit
from .study import Study


def collapse_analysis(study: Study, records: RecordSet, settings: Settings, submit: Submit) -> Iterator[Frames]:
    def analysed(archetypes: list[Archetype], r: float | None = None) -> list[Frames]:
        designs = [design(archetype, study.catalogue, study.house, r) for archetype in archetypes]
        step = partial(collapse.analyse, spec=study.collapse_settings, records=records, threads=settings.threads)
        waits = [submit(f"{d.archetype.name} at R {d.r:g}", partial(step, d)) for d in designs]
        with Progress(
            f"Trying R = {r:g}" if r else "Shaking the archetypes", len(waits), settings.progress
        ) as progress:
            return list(progress.track(wait() for wait in waits))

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
