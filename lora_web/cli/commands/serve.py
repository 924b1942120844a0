"""`lora serve`: the web application."""

import argparse
import ipaddress
import json
import os
import sys
from typing import Any

from lora_web.cli import DONE
from lora_web.cli.operating import UNHEALTHY, add_data_option, with_database


def add_parser(subparsers: Any) -> argparse.ArgumentParser:
    summary = "Start the web application."
    parser: argparse.ArgumentParser = subparsers.add_parser("serve", help=summary, description=summary)
    host, port = os.environ.get("LORA_HOST") or "127.0.0.1", os.environ.get("LORA_PORT") or "8000"
    parser.add_argument("--host", type=_host, default=host, help="default 127.0.0.1; others need sign-in")
    parser.add_argument("--port", type=_port, default=port, help="default 8000; 0 takes any free port")
    add_data_option(parser)
    parser.add_argument("--no-browser", action="store_true", help="do not open the browser")
    parser.add_argument("--check", action="store_true", help="start nothing: ask the running server for its health")
    return parser


def run(arguments: argparse.Namespace) -> int:
    return _check(arguments) if arguments.check else _serve(arguments)


@with_database
def _serve(arguments: argparse.Namespace) -> int:
    from django.conf import settings

    from lora_web.server.web import serve
    from lora_web.warm_up import start_warming_up

    if not settings.IS_SERVER:
        start_warming_up()
    serve(arguments.host, arguments.port, open_browser=not arguments.no_browser)
    return DONE


def _check(arguments: argparse.Namespace) -> int:
    from http.client import HTTPConnection, HTTPException

    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(arguments.host, arguments.host)
    server = HTTPConnection(host, arguments.port, timeout=20)
    try:
        server.request("GET", "/health/", headers={"Host": "localhost"})
        answer = server.getresponse().read().decode(errors="replace")
    except (OSError, HTTPException) as error:
        print(f"No server answers on port {arguments.port}: {error}", file=sys.stderr)
        return UNHEALTHY
    print(answer)
    try:
        faults = _faults(json.loads(answer))
    except (ValueError, LookupError, TypeError):
        faults = [f"What answers on port {arguments.port} is not this version of LORA Workbench."]
    for fault in faults:
        print(fault, file=sys.stderr)
    return UNHEALTHY if faults else DONE


def _faults(health: dict[str, Any]) -> list[str]:
    """Having no worker is none, as a team's web server may be started first."""
    sound = {
        "The database does not answer.": health["database"],
        "The broker cannot be used. The log says why.": health["broker"],
        "The disk is full, or nearly so.": health["disk"],
        "No worker takes Celery's tasks. Their logs say why.": health["listening"] or not health["workers"],
    }
    return [fault for fault, is_sound in sound.items() if not is_sound]


def _host(text: str) -> str:
    try:
        return str(ipaddress.ip_address("127.0.0.1" if text == "localhost" else text))
    except ValueError:
        raise argparse.ArgumentTypeError("give an IP address of this computer, or 0.0.0.0 for all") from None


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError("a port is a whole number from 0 to 65535")
    return int(text)
