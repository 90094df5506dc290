"""Dask workers: local ones, and the check that every worker runs the same code as we do."""

import importlib
import logging
import pickle
from collections.abc import Callable
from typing import Any, TypeVar

from ..common import version
from ..common.errors import InputError
from .steps import Submit

T = TypeVar("T")


def is_local(dask: str) -> bool:
    return dask == "local" or dask.isdigit()


def task_runner(dask: str) -> Any:
    from prefect_dask import DaskTaskRunner

    # Through Prefect's handler, Dask would print every connection, and a harmless traceback as it closes.
    logging.getLogger("distributed").setLevel(logging.WARNING)
    if not is_local(dask):
        return DaskTaskRunner(address=dask)
    cluster = {"n_workers": int(dask)} if dask.isdigit() else {}
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    return DaskTaskRunner(
        cluster_kwargs={**cluster, **loopback, "threads_per_worker": 1, "silence_logs": logging.CRITICAL}
    )


def _if_same_code(step: Callable[[], Any] | None = None) -> Callable[[], tuple[str | None, Any]]:
    """A function that gives a worker's version, and the step's result if that version is ours.

    It is nested so that it travels whole, and the step stays packed, since other code may be unable to load either.
    """
    import cloudpickle

    module, ours, packed = version.__name__, version.code_version(), cloudpickle.dumps(step)

    def on_worker() -> tuple[str | None, Any]:
        try:
            theirs = importlib.import_module(module).code_version()
        except ImportError:
            theirs = None
        work = pickle.loads(packed) if theirs == ours else None
        return theirs, work() if work else None

    return on_worker


def _accepted(theirs: str | None, result: T, worker: str = "a Dask worker") -> T:
    if theirs != version.code_version():
        has = f"Bracewise {theirs}" if theirs else "an older Bracewise or none"
        raise InputError(
            f"{worker} has {has}, and this is {version.code_version()}. "
            "Install the same code on every machine, then restart the workers and this program."
        )
    return result


def require_same_code(dask: str | None) -> None:
    """Refuse before any work, as far as a cluster's workers have joined."""
    if dask is None or is_local(dask):
        return
    from distributed import Client

    with Client(dask, set_as_default=False) as client:
        for address, (theirs, _) in client.run(_if_same_code()).items():
            _accepted(theirs, None, f"the Dask worker at {address}")


def without_prefect(submit: Submit, runner: Any) -> Submit:
    """For workers that cannot reach the Prefect server: they get the bare step, and its task waits for it here."""

    def bare(name: str, step: Callable[[], T], *, here: bool = False) -> Callable[[], T]:
        if here:
            return submit(name, step, here=True)
        begun = [runner.client.submit(step, pure=False)]
        # A retry finds none begun, and hands the step over again.
        return submit(
            name, lambda: (begun.pop() if begun else runner.client.submit(step, pure=False)).result(), here=True
        )

    return bare


def on_same_code(submit: Submit) -> Submit:
    """Checks at every step, for the workers that join later."""

    def checked(name: str, step: Callable[[], T], *, here: bool = False) -> Callable[[], T]:
        if here:
            return submit(name, step, here=True)
        answer = submit(name, _if_same_code(step))
        return lambda: _accepted(*answer())

    return checked
