"""A real Prefect server on loopback, behind the browser guard. Run as a module, this is that server."""

import atexit
import os
import signal
import socket
import subprocess
import sys
import threading
import time
import urllib.request
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path

from ..common.errors import InputError
from .browser_guard import guarded

HOST = "127.0.0.1"
START_PATIENCE_S, STOP_PATIENCE_S = 180, 20


def api_url(port: int) -> str:
    return f"http://{HOST}:{port}/api"


def _answers(port: int) -> bool:
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{api_url(port)}/health", timeout=2):
            return True
    except OSError:
        return False


@contextmanager
def local_server(port: int, home: Path, *, temporary: bool = False) -> Iterator[None]:
    """A temporary one has no UI and no scheduler."""
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise InputError(f"port {port} cannot be used ({error.strerror}). Choose another with --port.") from None
    home.mkdir(parents=True, exist_ok=True)
    defaults = {
        "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "5",
        "PREFECT_UI_STATIC_DIRECTORY": str(home / "ui"),
    }
    # The UI must call the API by the name that it was itself opened with, or the guard takes it for another page.
    environment = defaults | os.environ | {"PREFECT_SERVER_UI_API_URL": "/api"}
    command = [sys.executable, "-m", __name__, str(port), *["temporary"] * temporary]
    log_file = home / ("temporary-server.log" if temporary else "server.log")
    with log_file.open("w") as log:
        server = subprocess.Popen(
            command, env=environment, stdin=subprocess.PIPE, stdout=log, stderr=log, start_new_session=True
        )
    try:
        deadline = time.monotonic() + START_PATIENCE_S
        while not _answers(port):
            if server.poll() is not None or time.monotonic() > deadline:
                raise OSError(f"the Prefect server did not start. See {log_file}.")
            time.sleep(0.3)
        yield
    finally:
        server.terminate()
        try:
            server.wait(STOP_PATIENCE_S)
        except subprocess.TimeoutExpired:
            server.kill()


@cache
def temporary_server(home: Path) -> str:
    """The API address of a server that lasts as long as this process. Prefect's own would have no guard."""
    with socket.create_server((HOST, 0)) as probe:
        port = probe.getsockname()[1]
    print(f"Starting temporary server on {api_url(port)}", file=sys.stderr)
    until_exit = ExitStack()
    until_exit.enter_context(local_server(port, home, temporary=True))
    atexit.register(until_exit.close)
    return api_url(port)


def _stop_with_parent() -> None:
    """Standard input closes even if the parent is killed."""
    os.read(0, 1)
    signal.raise_signal(signal.SIGTERM)


def _be_the_server(port: int, temporary: bool) -> None:
    threading.Thread(target=_stop_with_parent, daemon=True).start()

    import uvicorn
    from prefect.server.api.server import create_app

    uvicorn.run(guarded(create_app(ephemeral=temporary, final=True)), host=HOST, port=port, log_level="warning")


if __name__ == "__main__":
    _be_the_server(int(sys.argv[1]), "temporary" in sys.argv)
