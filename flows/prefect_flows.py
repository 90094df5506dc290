"""The pipeline as Prefect flows, with a named task for each step."""

import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal, TypeVar, cast

from ..common.errors import InputError
from ..outputs.formats import as_markdown
from ..outputs.layout import Layout
from .job import Job, load_job, table_job
from .pipeline import record_failure, run_pipeline, unchanged_since
from .prefect_settings import apply_defaults, configured_server
from .run import Run
from .steps import Settings

apply_defaults()

from prefect import flow, get_client, get_run_logger, task  # noqa: E402
from prefect.artifacts import create_markdown_artifact  # noqa: E402
from prefect.cache_policies import NO_CACHE  # noqa: E402
from prefect.settings import PREFECT_API_URL, temporary_settings  # noqa: E402
from prefect.states import Completed  # noqa: E402

T = TypeVar("T")

RETRY_DELAYS_S = [1.0, 10.0]


def _may_pass(_task: Any, _run: Any, state: Any) -> bool:
    """A disk, network or memory fault may pass. Bad input and bugs do not."""
    return isinstance(state.data, OSError | MemoryError)


@task(cache_policy=NO_CACHE, retries=2, retry_delay_seconds=RETRY_DELAYS_S, retry_condition_fn=_may_pass)
def _step(work: Callable[[], Any]) -> Any:
    return work()


def _as_task(name: str, step: Callable[[], T], *, here: bool = False) -> Callable[[], T]:
    named = _step.with_options(name=name, persist_result=False)
    return (lambda: named(step)) if here else named.submit(step).result


def _run_and_publish(job: Job, settings: Settings) -> Run:
    run = run_pipeline(job, settings, _as_task)
    for warning in run.warnings:
        get_run_logger().warning(warning)
    summary = "".join(f"    {line}\n" for line in run.summary().splitlines())  # indented: shown as it stands
    create_markdown_artifact(f"Run {run.run_id}\n\n{summary}", key="summary")
    for table in run["tables"].itertuples():
        create_markdown_artifact(
            as_markdown(Layout.from_json(table.layout)), key=f"table-{table.table_id}-{table.kind}"
        )
    return run


def _is_local(dask: str | None) -> bool:
    return dask is not None and (dask == "local" or dask.isdigit())


def _dask_runner(dask: str) -> Any:
    from prefect_dask import DaskTaskRunner

    # Through Prefect's handler, Dask would print every connection, and a harmless traceback as it closes.
    logging.getLogger("distributed").setLevel(logging.WARNING)
    if not _is_local(dask):
        return DaskTaskRunner(address=dask)
    cluster = {"n_workers": int(dask)} if dask.isdigit() else {}
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    return DaskTaskRunner(
        cluster_kwargs={**cluster, **loopback, "threads_per_worker": 1, "silence_logs": logging.CRITICAL}
    )


def require_server() -> None:
    if address := configured_server():
        with get_client(sync_client=True) as client:
            if client.api_healthcheck() is not None:
                raise InputError(
                    f"the Prefect server at {address} does not answer. Start it, or unset PREFECT_API_URL."
                )


def run_with_prefect(job: Job, settings: Settings) -> Run:
    require_server()
    runner = _dask_runner(settings.dask) if settings.dask else None

    @flow(name="bracewise", flow_run_name=lambda: job.study.name, persist_result=False, task_runner=runner)
    def study() -> Run:
        if configured_server() or not _is_local(settings.dask):
            return _run_and_publish(job, settings)
        # Told no address, each worker would start a temporary server of its own.
        with get_client(sync_client=True) as client, temporary_settings({PREFECT_API_URL: str(client.api_url)}):
            return _run_and_publish(job, settings)

    return cast(Run, study())


@flow(name="bracewise-study")
def scheduled_study(study: str, db: str, dask: str | None = None, force: bool = False) -> Any:
    """Run a study file and record it. Unless `force` is on, skip the work when no input has changed."""
    settings = Settings(Path(db), dask=dask)
    try:
        job = load_job(study)  # read anew each time, which finds new station files
    except (InputError, OSError) as error:
        record_failure(Path(study).stem, Path(db), error)
        raise
    if not force and (earlier := unchanged_since(job, Path(db))):
        message = f"No input has changed since run {earlier}, so there is nothing to do."
        get_run_logger().info(message)
        return Completed(name="Skipped", message=message)
    get_run_logger().info("Running on %s.", ", ".join(Path(name).name for name in job.input_hashes))
    return (run_with_prefect if dask else _run_and_publish)(job, settings).run_id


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
    keys = {key: value for key, value in {"systems": systems, "speeds": speeds}.items() if value} | (options or {})
    return _run_and_publish(table_job(kind, keys, study or None, units), Settings(Path(db))).run_id
