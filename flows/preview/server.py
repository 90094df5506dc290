"""The preview's server, on loopback alone."""

import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import uvicorn

from ...common.errors import InputError
from .app import preview_app
from .follower import Follower

LOOPBACK, USUAL_PORT = "127.0.0.1", 4300
SWITCH_S = 0.0005  # or a drawing waits 5 ms for the simulation each time that it lets go of the GIL


def _listening(port: int | None) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return socket.create_server((LOOPBACK, 0))
        raise InputError(f"port {port} cannot be used: {error.strerror}. Choose another with --port.") from None


def serve(study: Path, db: Path, port: int | None, opens: bool) -> None:
    if not study.is_file():
        raise InputError(f"{study}: no such study file. `bracewise init` writes examples to start from.")
    sys.setswitchinterval(SWITCH_S)
    with _listening(port) as listener, Follower(study) as follower, suppress(KeyboardInterrupt):
        config = uvicorn.Config(
            preview_app(follower, db), log_level="warning", ws="none", proxy_headers=False, timeout_graceful_shutdown=2
        )
        address = f"http://{LOOPBACK}:{listener.getsockname()[1]}/"
        print(address, flush=True)
        print(f"Following {study}. Save it to redraw, and press Ctrl+C to stop.", file=sys.stderr)
        if opens:
            _open(address)
        uvicorn.Server(config).run([listener])


def _open(address: str) -> None:
    threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()  # a text browser would block
