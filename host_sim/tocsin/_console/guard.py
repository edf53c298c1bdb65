"""What every request passes first: the host, the origin and, under /api, the token."""

from collections.abc import Collection
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tocsin._console.access import Access

LOOPBACK = ("127.0.0.1", "localhost", "::1")
MOST_OCTETS = 8 << 20

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; media-src blob:; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
}


class Guard:
    """With `hosts`, any other name for this server is refused, since a web page can point its own name here."""

    def __init__(self, app: ASGIApp, access: Access, hosts: Collection[str] | None, origins: Collection[str]) -> None:
        self._app = app
        self._access = access
        self._origins = origins
        self._hosts = hosts and {*hosts, *(urlsplit(origin).hostname or "" for origin in origins)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if scope["type"] == "http" and (objection := self._objection(scope)):
            status, cause = objection
            challenge = {"WWW-Authenticate": "Bearer"} if status == 401 else None
            await JSONResponse({"detail": cause}, status, challenge)(scope, receive, send_with_headers)
        else:
            await self._app(scope, receive, send_with_headers)

    def _objection(self, scope: Scope) -> tuple[int, str] | None:
        headers = Headers(scope=scope)
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if self._hosts and _name_of(host) not in self._hosts:
            return 403, "this console does not answer to that host name"
        if origin is not None and origin.lower() not in (f"{scope['scheme']}://{host}", *self._origins):
            return 403, "requests from other origins are refused"
        if scope["path"].split("/")[1:2] != ["api"]:
            return None
        scheme, _, token = headers.get("authorization", "").partition(" ")
        operator = self._access.admit(token.strip()) if scheme.lower() == "bearer" else None
        if operator is None:
            return 401, "send a token from the access file, as Authorization: Bearer TOKEN"
        if "transfer-encoding" in headers:
            return 411, "give the body's Content-Length"
        if int(headers.get("content-length", 0)) > MOST_OCTETS:
            return 413, f"a body may have {MOST_OCTETS >> 20} MB at most"
        scope["operator"] = operator
        return None


def _name_of(host: str) -> str | None:
    try:
        return urlsplit(f"//{host}").hostname
    except ValueError:
        return None
