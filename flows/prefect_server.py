"""A real Prefect server on loopback, for as long as Bracewise serves."""

import os
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..common.errors import InputError

HOST = "127.0.0.1"
START_PATIENCE_S, STOP_PATIENCE_S = 180, 20
# The server stops itself when its standard input closes, so that it cannot outlive us even if we are killed.
LAUNCHER = """
import os, runpy, signal, sys, threading
threading.Thread(target=lambda: (os.read(0, 1), signal.raise_signal(signal.SIGTERM)), daemon=True).start()
runpy.run_module("prefect", run_name="__main__")
"""


def api_url(port: int) -> str:
    return f"http://{HOST}:{port}/api"


def _answers(port: int) -> bool:
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{api_url(port)}/health", timeout=2):
            return True
    except OSError:
        return False


@contextmanager
def local_server(port: int, home: Path) -> Iterator[None]:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise InputError(f"port {port} cannot be used ({error.strerror}). Choose another with --port.") from None
    home.mkdir(parents=True, exist_ok=True)
    environment = {
        "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "5",
        "PREFECT_UI_STATIC_DIRECTORY": str(home / "ui"),
    }
    command = [sys.executable, "-c", LAUNCHER, "server", "start", "--host", HOST, "--port", str(port)]
    with (home / "server.log").open("w") as log:
        server = subprocess.Popen(
            command, env=environment | os.environ, stdin=subprocess.PIPE, stdout=log, stderr=log, start_new_session=True
        )
    try:
        deadline = time.monotonic() + START_PATIENCE_S
        while not _answers(port):
            if server.poll() is not None or time.monotonic() > deadline:
                raise OSError(f"the Prefect server did not start. See {home / 'server.log'}.")
            time.sleep(0.3)
        yield
    finally:
        server.terminate()
        try:
            server.wait(STOP_PATIENCE_S)
        except subprocess.TimeoutExpired:
            server.kill()
