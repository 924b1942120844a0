"""`lora worker`: computing a team server's runs."""

import argparse
import logging
import os
import signal
import sys
from typing import Any

from lora_web.cli import DONE
from lora_web.cli.operating import UNHEALTHY, with_database


def add_parser(subparsers: Any) -> argparse.ArgumentParser:
    summary = "Compute runs for a team server. Start one on each machine that is to help."
    parser: argparse.ArgumentParser = subparsers.add_parser("worker", help=summary, description=summary)
    slots = os.environ.get("LORA_SLOTS") or "2"
    parser.add_argument("--slots", type=_slots, default=slots, metavar="N", help="solves at a time; default 2")
    parser.add_argument(
        "--check", action="store_true", help="start nothing: ask whether this machine's workers take tasks"
    )
    return parser


@with_database
def run(arguments: argparse.Namespace) -> int:
    from django.conf import settings

    from lora_web.environment import Refusal
    from lora_web.runs.worker import Worker
    from lora_web.server import schema
    from lora_web.server.database import wait_for_postgres
    from lora_web.server.web import refuse_without_redis
    from lora_web.warm_up import start_warming_up

    if not settings.IS_SERVER:
        raise Refusal("A worker needs DATABASE_URL and REDIS_URL. On a laptop, `lora serve` brings its own.")
    refuse_without_redis()
    if arguments.check:
        return _check()
    worker = Worker(arguments.slots)
    for request_to_stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(request_to_stop, lambda *_: worker.ask_to_leave())
    if not wait_for_postgres(worker.leave):
        return DONE
    schema.refuse_unless_current()
    start_warming_up()
    worker.run()
    # All work is handed back. Celery's own farewell would wait for a broker that may be away.
    logging.shutdown()
    os._exit(DONE)


def _check() -> int:
    from lora_web import disk
    from lora_web.runs.recovery import live_workers
    from lora_web.runs.worker import machine_prefix

    signs = live_workers().filter(name__startswith=machine_prefix())
    if not signs:
        fault = "No worker is alive on this machine."
    elif deaf := [sign.name for sign in signs if not sign.is_listening]:
        fault = f"Celery's tasks do not reach worker {', '.join(deaf)}. Check REDIS_URL, Redis and the worker's log."
    elif not disk.has_room():
        fault = "The disk for temporary files is full, or nearly so."
    else:
        return DONE
    print(fault, file=sys.stderr)
    return UNHEALTHY


def _slots(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 256:
        raise argparse.ArgumentTypeError("give a whole number from 1 to 256")
    return int(text)
