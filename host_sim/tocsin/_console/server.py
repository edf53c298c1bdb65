"""Serving the application on a socket."""

import errno
import ipaddress
import socket
import ssl
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from types import FrameType

import uvicorn

from tocsin._console.access import Access
from tocsin._console.app import build_app
from tocsin._console.centre import Centre
from tocsin._console.guard import LOOPBACK
from tocsin._errors import InputError


@dataclass(frozen=True)
class Door:
    """Where the console listens. A `certificate` is a PEM file with its private key."""

    listener: socket.socket
    certificate: Path | None = None
    origins: Sequence[str] = ()

    @property
    def is_loopback(self) -> bool:
        return ipaddress.ip_address(self.listener.getsockname()[0]).is_loopback

    @property
    def url(self) -> str:
        host, port = self.listener.getsockname()[:2]
        host = socket.gethostname() if ipaddress.ip_address(host).is_unspecified else host
        return f"{'https' if self.certificate else 'http'}://{f'[{host}]' if ':' in host else host}:{port}/"


def listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, UnicodeError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(f"port {port} is in use; choose another with --port, or --port 0 for any") from error
        raise InputError(f"cannot listen on {host} port {port}: {getattr(error, 'strerror', None) or error}") from error


def check_certificate(path: Path) -> None:
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(path, password="")
    except OSError as error:
        cause = "give one PEM file with the certificate and its unencrypted key" if path.is_file() else "no such file"
        raise InputError(f"{path}: {cause}") from error


class Server(uvicorn.Server):
    """It keeps no log of requests."""

    def __init__(self, centre: Centre, access: Access, door: Door) -> None:
        hosts = (*LOOPBACK, door.listener.getsockname()[0]) if door.is_loopback else None
        config = uvicorn.Config(
            build_app(centre, access, hosts, door.origins),
            log_level="warning",
            access_log=False,
            server_header=False,
            proxy_headers=False,
            ws="none",
            timeout_graceful_shutdown=2,
            ssl_certfile=door.certificate,
        )
        super().__init__(config)
        self._centre = centre
        self._door = door

    def serve_until_stopped(self) -> None:
        self.run([self._door.listener])

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Unlike uvicorn's own, it does not raise the signal again: the stations have yet to be closed."""
        self.should_exit = True

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """The streams would never end by themselves, and a stalled client would never take their end."""
        self._centre.closing = True
        self._centre.wake()
        for connection in list(self.server_state.connections):
            connection.transport.abort()
        await super().shutdown(sockets)
