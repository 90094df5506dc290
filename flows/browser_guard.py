"""Keeps other web pages away from the Prefect server, where one request can start a run with any path.

CORS is not enough. It hides the answer from a page, but a form, a plain-text POST or a websocket has acted by then.
"""

import re
from collections.abc import Awaitable, Callable, Mapping, MutableMapping
from typing import Any

Message = MutableMapping[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]
App = Callable[[Message, Receive, Send], Awaitable[None]]

# Any other name may be a page's own, pointed at loopback. The port is free, for the sake of SSH tunnels.
OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d+)?")
REFUSAL = b"This server answers only its own UI and programs on its machine, at 127.0.0.1 or localhost.\n"


def is_allowed(method: str, path: str, headers: Mapping[str, str]) -> bool:
    """Browsers set these headers, and a page cannot. Other programs send only the host."""
    host = headers.get("host", "")
    if not OWN_HOST.fullmatch(host) or headers.get("origin", f"http://{host}") != f"http://{host}":
        return False
    follows_a_link = method == "GET" and headers.get("sec-fetch-dest") == "document" and not path.startswith("/api")
    return follows_a_link or headers.get("sec-fetch-site", "none") in ("same-origin", "none")


def guarded(app: App) -> App:
    async def guard(scope: Message, receive: Receive, send: Send) -> None:
        async def send_unframed(message: Message) -> None:
            if message["type"] == "http.response.start":  # in a page's frame, the UI could be clicked unawares
                message["headers"] = [*message.get("headers", []), (b"x-frame-options", b"DENY")]
            await send(message)

        headers = {name.decode("latin-1"): value.decode("latin-1").lower() for name, value in scope.get("headers", [])}
        if scope["type"] == "lifespan" or is_allowed(scope.get("method", ""), scope["path"], headers):
            await app(scope, receive, send_unframed)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})  # before it is accepted, this answers 403
        else:
            await send({"type": "http.response.start", "status": 403, "headers": [(b"content-type", b"text/plain")]})
            await send({"type": "http.response.body", "body": REFUSAL})

    return guard
