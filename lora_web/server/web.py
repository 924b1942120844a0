"""The web server, on a laptop or a team server."""

import contextlib
import errno
import ipaddress
import signal
import socket
import threading
import webbrowser
from collections.abc import Iterator
from typing import Any

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application

from lora_web import laptop
from lora_web.environment import Refusal
from lora_web.runs.worker import Patrol
from lora_web.server import schema
from lora_web.server.database import wait_for_postgres

SHORTEST_KEY = 50


def serve(host: str, port: int, open_browser: bool) -> None:
    """Returns after Ctrl-C, with nothing left running."""
    refuse_unsafe(host)
    if settings.IS_SERVER:
        refuse_without_redis()
        wait_for_postgres(threading.Event())
    with _listen(host, port) as listener, _as_server() if settings.IS_SERVER else _as_laptop():
        server = waitress.create_server(get_wsgi_application(), sockets=[listener], threads=8, ident="lora", **_proxy())
        address = _address_of(host, listener.getsockname()[1])
        for request_to_stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(request_to_stop, signal.default_int_handler)
        place = "PostgreSQL" if settings.IS_SERVER else settings.DATA_DIR
        print(f"LORA Workbench is at {address}\nData is in {place}\nPress Ctrl-C to stop.", flush=True)
        if open_browser and not settings.SIGN_IN:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        try:
            server.run()
        finally:
            signal.signal(signal.SIGINT, signal.SIG_IGN)


def _address_of(host: str, port: int) -> str:
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def refuse_unsafe(host: str) -> None:
    is_local = ipaddress.ip_address(host).is_loopback
    if not settings.SIGN_IN and (not is_local or settings.PUBLIC_URL or settings.TRUSTED_PROXY):
        raise Refusal(
            "Without sign-in, anyone who reaches the server could read and change every case, so it serves this "
            "computer only. Set DATABASE_URL and REDIS_URL for a team server, or LORA_SIGN_IN=1."
        )
    if not is_local and not settings.PUBLIC_URL:
        raise Refusal("Set LORA_PUBLIC_URL to the address that users will type, such as https://lora.example.com")
    if len(settings.SECRET_KEY) < SHORTEST_KEY:
        raise Refusal(f"LORA_SECRET_KEY needs at least {SHORTEST_KEY} random characters. Try: openssl rand -hex 32")


def refuse_without_redis() -> None:
    if not settings.REDIS_URL.startswith(("redis://", "rediss://")):
        raise Refusal("A team server also needs REDIS_URL, such as redis://:PASSWORD@HOST:6379/0")


def _proxy() -> dict[str, Any]:
    """Waitress believes these headers from the proxy alone, and there only the last address, which the proxy adds."""
    if not settings.TRUSTED_PROXY:
        return {}
    if settings.TRUSTED_PROXY != "*":
        try:
            ipaddress.ip_address(settings.TRUSTED_PROXY)
        except ValueError:
            raise Refusal("LORA_TRUSTED_PROXY must be one IP address, or * if only the proxy can connect.") from None
    headers = {"x-forwarded-for", "x-forwarded-proto"}
    return {"trusted_proxy": settings.TRUSTED_PROXY, "trusted_proxy_count": 1, "trusted_proxy_headers": headers}


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRNOTAVAIL:
            raise Refusal(f"{host} is no address of this computer. Choose another with --host.") from error
        cause = "is in use, perhaps by LORA Workbench itself" if error.errno == errno.EADDRINUSE else "is not allowed"
        other = 8001 if port == 8000 else 8000
        raise Refusal(f"Port {port} {cause}. Choose another, such as: --port {other}") from error


@contextlib.contextmanager
def _as_laptop() -> Iterator[None]:
    with laptop.sole_use_of_data():
        schema.upgrade()
        with laptop.own_worker():
            yield


@contextlib.contextmanager
def _as_server() -> Iterator[None]:
    """The web server patrols too, so that no run stays "running" when the last worker has died."""
    schema.refuse_unless_current()
    leave = threading.Event()
    threading.Thread(target=Patrol().run, args=(leave,), daemon=True).start()
    try:
        yield
    finally:
        leave.set()
