"""`bracewise serve`: register the deployments, and run them when they are due."""

import asyncio
import os
import re
import signal
import sys
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any

from ..common.errors import InputError
from ..common.spec import repeated
from ..outputs import store
from .housekeeping import housekeeping
from .job import load_job
from .prefect_server import api_url, local_server
from .prefect_settings import apply_defaults, configured_server, require_prefect
from .steps import Settings
from .study import BUILT_IN_STUDY

POLL_S = 3
TABLES_DEPLOYMENT = "tables"


def _schedule(cron: str, timezone: str) -> Any:
    from prefect.client.schemas.schedules import CronSchedule

    try:
        return CronSchedule(cron=cron, timezone=timezone)
    except ValueError:
        raise InputError(
            f"'{cron}' in {timezone} is not a schedule. Give five cron fields, such as \"0 6 * * *\", "
            "and a time zone such as America/New_York."
        ) from None


def _stored_schedules(name: str) -> list[Any]:
    from prefect import get_client
    from prefect.exceptions import ObjectNotFound

    with get_client(sync_client=True) as client, suppress(ObjectNotFound):
        return [{"schedule": s.schedule, "active": s.active} for s in client.read_deployment_by_name(name).schedules]
    return []


def _run_deployments(studies: dict[str, Path], schedule: Any, settings: Settings, db: Path, keep: int | None) -> None:
    from prefect.runner import Runner
    from prefect.settings import get_current_settings
    from prefect.types.entrypoint import EntrypointType

    from .prefect_flows import scheduled_study, table_on_demand

    # One at a time: a run fills every core, and the next must see its record to know that nothing changed.
    runner: Any = Runner(name="bracewise", limit=1, query_seconds=POLL_S, pause_on_shutdown=False)
    for name, path in studies.items():
        schedules = [schedule] if schedule else _stored_schedules(f"{scheduled_study.name}/{name}")
        parameters = {"study": str(path), "db": str(db), "dask": settings.dask}
        runner.add_flow(
            scheduled_study,
            name,
            schedules=schedules,
            parameters=parameters,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        when = (
            f"'{schedule.cron}' ({schedule.timezone})" if schedule else "its stored schedule" if schedules else "demand"
        )
        print(f"Serving {name} on {when}.")
    runner.add_flow(
        table_on_demand, TABLES_DEPLOYMENT, parameters={"db": str(db)}, entrypoint_type=EntrypointType.MODULE_PATH
    )
    pruning = f" All but each study's latest {keep} completed runs will be removed from it." if keep else ""
    print(f"Results go to {db}.{pruning}\nPrefect UI: {get_current_settings().ui_url}\nStop with Ctrl-C.", flush=True)
    with housekeeping(db, keep, POLL_S):
        asyncio.run(runner.start())


def serve(
    paths: Sequence[Path],
    cron: str | None,
    timezone: str,
    port: int,
    db: Path,
    dask: str | None,
    keep: int | None = None,
) -> None:
    require_prefect()
    db, settings = db.absolute(), Settings(db, dask=dask)
    store.check_writable(db)
    files = [path.absolute() for path in paths or [BUILT_IN_STUDY]]
    names = [re.sub(r"[/%&<>]", "-", load_job(path).study.name) for path in files]  # Prefect's names cannot hold these
    if twice := repeated(names):
        raise InputError(f"two studies are named '{twice}'. Give each its own `name`.")
    configured = configured_server()
    if not configured:
        os.environ["PREFECT_API_URL"] = api_url(port)
        os.environ.setdefault("PREFECT_HOME", f"{db}.prefect")
    apply_defaults()
    schedule = _schedule(cron, timezone) if cron is not None else None
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    print(
        f"Using the Prefect server at {configured}." if configured else "Starting a Prefect server...", file=sys.stderr
    )
    with (
        suppress(KeyboardInterrupt),
        nullcontext() if configured else local_server(port, Path(os.environ["PREFECT_HOME"])),
    ):
        from .prefect_client import connected

        with connected():
            _run_deployments(dict(zip(names, files, strict=True)), schedule, settings, db, keep)
    print("Stopped. Schedules and history are kept.", file=sys.stderr)
