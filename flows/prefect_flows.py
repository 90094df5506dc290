"""The pipeline as Prefect flows, with a named task for each step."""

import hashlib
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeVar, cast

from ..common.errors import InputError
from ..outputs.formats import as_markdown
from ..outputs.layout import Layout
from . import dask_workers
from .job import Job, load_job, table_job
from .pipeline import record_failure, run_pipeline, unchanged_since
from .prefect_settings import apply_defaults
from .run import Run
from .steps import Settings, Submit

apply_defaults()

from prefect import flow, get_run_logger, task  # noqa: E402
from prefect.artifacts import create_markdown_artifact  # noqa: E402
from prefect.cache_policies import NO_CACHE  # noqa: E402
from prefect.context import FlowRunContext  # noqa: E402
from prefect.states import Completed  # noqa: E402

from .prefect_client import cancel_missed_runs, connected, server_is_on_loopback  # noqa: E402

T = TypeVar("T")

RETRY_DELAYS_S = [1.0, 10.0]
KEY_NAME_LENGTH = 40


def _may_pass(_task: Any, _run: Any, state: Any) -> bool:
    """A disk, network or memory fault may pass. Bad input and bugs do not."""
    return isinstance(state.data, OSError | MemoryError)


@task(cache_policy=NO_CACHE, retries=2, retry_delay_seconds=RETRY_DELAYS_S, retry_condition_fn=_may_pass)
def _step(work: Callable[[], Any]) -> Any:
    return work()


def _as_task(name: str, step: Callable[[], T], *, here: bool = False) -> Callable[[], T]:
    named = _step.with_options(name=name, persist_result=False)
    return (lambda: named(step)) if here else named.submit(step).result


def artifact_key(study: str, subject: str) -> str:
    """Keys hold only a-z, 0-9 and dashes. A name that loses anything to that is told from others by a digest."""
    name = "-".join(re.findall("[a-z0-9]+", study.lower()))[:KEY_NAME_LENGTH]
    digest = "" if name == study else hashlib.sha256(ascii(study).encode()).hexdigest()[:8]
    return "-".join(re.findall("[a-z0-9]+", f"{name} {digest} {subject}"))


def _submitter(dask: str | None) -> Submit:
    if dask is None:
        return _as_task
    if dask_workers.is_local(dask) or not server_is_on_loopback():
        return dask_workers.on_same_code(_as_task)
    runner = cast(FlowRunContext, FlowRunContext.get()).task_runner
    return dask_workers.on_same_code(dask_workers.without_prefect(_as_task, runner))


def _run_and_publish(job: Job, settings: Settings, submit: Submit = _as_task) -> Run:
    run = run_pipeline(job, settings, submit)
    for warning in run.warnings:
        get_run_logger().warning(warning)
    summary = "".join(f"    {line}\n" for line in run.summary().splitlines())  # indented: shown as it stands
    create_markdown_artifact(f"Run {run.run_id}\n\n{summary}", key=artifact_key(job.study.name, "summary"))
    for table in run["tables"].itertuples():
        key = artifact_key(job.study.name, f"table-{table.table_id}-{table.kind}")
        create_markdown_artifact(as_markdown(Layout.from_json(table.layout)), key=key)
    return run


def _run_as_flow(job: Job, settings: Settings) -> Run:
    runner = dask_workers.task_runner(settings.dask) if settings.dask else None

    @flow(name="bracewise", flow_run_name=lambda: job.study.name, persist_result=False, task_runner=runner)
    def study() -> Run:
        return _run_and_publish(job, settings, _submitter(settings.dask))

    return cast(Run, study())


def run_with_prefect(job: Job, settings: Settings) -> Run:
    dask_workers.require_same_code(settings.dask)
    with connected():
        return _run_as_flow(job, settings)


@flow(name="bracewise-study")
def scheduled_study(study: str, db: str, dask: str | None = None, force: bool = False) -> Any:
    """Run a study file and record it. Unless `force` is on, skip the work when no input has changed."""
    cancel_missed_runs()
    settings, name = Settings(Path(db), dask=dask), Path(study).stem
    try:
        job = load_job(study)  # read anew each time, which finds new station files
        name = job.study.name
        look_for_changes = partial(unchanged_since, job, Path(db))
        earlier = None if force else _as_task("look for changes", look_for_changes, here=True)()
        if not earlier:
            dask_workers.require_same_code(dask)
    except (InputError, OSError) as error:
        record_failure(name, Path(db), error)
        raise
    if earlier:
        message = f"No input has changed since run {earlier}, so there is nothing to do."
        get_run_logger().info(message)
        return Completed(name="Skipped", message=message)
    get_run_logger().info("Running on %s.", ", ".join(Path(name).name for name in job.input_hashes))
    return (_run_as_flow if dask else _run_and_publish)(job, settings).run_id


@flow(name="bracewise-table")
def table_on_demand(
    db: str,
    kind: str = "wind",
    systems: list[str] | None = None,
    speeds: list[float] | None = None,
    units: Literal["us", "si"] | None = None,
    study: str | None = None,
    options: dict[str, Any] | None = None,
) -> str:
    """Compute a table, record it, and show it as an artifact. `options` takes any other key of a [[table]] section."""
    cancel_missed_runs()
    keys = {key: value for key, value in {"systems": systems, "speeds": speeds}.items() if value} | (options or {})
    return _run_and_publish(table_job(kind, keys, study or None, units), Settings(Path(db))).run_id
