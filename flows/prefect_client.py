"""What Bracewise asks of a Prefect server, beyond running flows. Call `apply_defaults` before importing this."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any

import httpx
from prefect import get_client, get_run_logger
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.sorting import FlowRunSort
from prefect.context import FlowRunContext
from prefect.settings import PREFECT_API_URL, PREFECT_UI_URL, get_current_settings, temporary_settings
from prefect.states import Cancelled

from ..common.errors import InputError
from .prefect_server import temporary_server

UI_PATIENCE_S = 10


def _ui_address() -> str | None:
    """Prefect builds its links on the server's root, where the older of its two UIs is. Ask where the one in use is."""
    settings = get_current_settings()
    if settings.api.url != f"{settings.ui_url}/api":  # the user's own choice, or Prefect Cloud
        return settings.ui_url
    try:
        ui = httpx.get(f"{settings.ui_url}/ui-settings", timeout=UI_PATIENCE_S).json()
        return str(httpx.URL(f"{settings.ui_url}/").join(ui[f"{ui['default_ui']}_base_url"])).rstrip("/")
    except (httpx.HTTPError, ValueError, LookupError, TypeError):  # a server with one UI, or none
        return settings.ui_url


@contextmanager
def connected() -> Iterator[None]:
    """Point Prefect at the configured server, or else at a temporary one. Dask workers and runs inherit that."""
    settings = get_current_settings()
    addresses: dict[Any, str | None]
    if address := settings.api.url:
        with get_client(sync_client=True) as client:
            if client.api_healthcheck() is not None:
                raise InputError(
                    f"the Prefect server at {address} does not answer. Start it, or unset PREFECT_API_URL."
                )
        addresses = {PREFECT_UI_URL: _ui_address()}
    else:
        addresses = {PREFECT_API_URL: temporary_server(settings.home), PREFECT_UI_URL: ""}  # no UI, so no links
    with temporary_settings(addresses):
        yield


def server_is_on_loopback() -> bool:
    return httpx.URL(str(get_current_settings().api.url)).host in ("127.0.0.1", "localhost", "::1")


def _overdue(client: Any, deployment: Any) -> list[FlowRun]:
    overdue = FlowRunFilter.model_validate(
        {
            "deployment_id": {"any_": [deployment]},
            "state": {"type": {"any_": ["SCHEDULED"]}},
            "expected_start_time": {"before_": datetime.now(UTC)},
        }
    )
    runs: list[FlowRun] = []
    while page := client.read_flow_runs(flow_run_filter=overdue, sort=FlowRunSort.ID_DESC, offset=len(runs)):
        runs += page
    return runs


def cancel_missed_runs() -> None:
    """A scheduled run reads the files as they are now, so it stands for all of its kind that are overdue.

    Done by the run itself, this holds after a restart, a sleep or a long run alike. Runs that a person asked for stay.
    """
    context = FlowRunContext.get()
    if not context or not (this := context.flow_run) or not this.auto_scheduled:
        return
    with get_client(sync_client=True) as client:
        missed = [
            run
            for run in _overdue(client, this.deployment_id)
            if run.auto_scheduled and not run.run_count and run.parameters == this.parameters
        ]
        for run in missed:
            client.set_flow_run_state(run.id, Cancelled(name="Missed", message=f"Run {this.name} stands for it."))
    if missed:
        get_run_logger().info("This run stands for %d more that were missed.", len(missed))
