"""Laptop mode: the web server brings its own worker, with SQLite as database and broker."""

import contextlib
import logging
import sqlite3
import threading
from collections.abc import Iterator

from django.db import connection

from lora_web import disk
from lora_web.environment import Refusal
from lora_web.folders import data_folder
from lora_web.processes import SPAWN, tie_to_parent
from lora_web.startup import set_up_django

SLOTS = 2
logger = logging.getLogger(__name__)


@contextlib.contextmanager
def sole_use_of_data() -> Iterator[None]:
    """A second server would take the first one's runs for dead. SQLite's lock ends with the process, on any system."""
    folder = data_folder()
    with contextlib.ExitStack() as stack:
        try:
            lock = sqlite3.connect(folder / "server.lock", timeout=0, isolation_level=None)
            stack.callback(lock.close)
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            if disk.sqlite_code(error) != sqlite3.SQLITE_BUSY:
                raise Refusal(f"Cannot keep data in {folder}: {error}. Choose another folder with --data.") from error
            remedy = "Use that one, stop it, or choose another folder with --data."
            raise Refusal(f"LORA Workbench is running already on the data in {folder}. {remedy}") from error
        yield


@contextlib.contextmanager
def own_worker() -> Iterator[None]:
    from lora_web.celery import reach_broker
    from lora_web.runs import recovery

    recovery.recover_all(recovery.CRASHED)
    # The runs' rows say what is waiting, so a fresh queue loses nothing and old messages do not pile up.
    (data_folder() / "queue.sqlite3").unlink(missing_ok=True)
    # Or the web server and the worker would race to make the new broker's tables.
    reach_broker()
    leave = threading.Event()
    keeper = threading.Thread(target=_keep_worker_alive, args=(leave,), daemon=True)
    keeper.start()
    try:
        yield
    finally:
        leave.set()
        keeper.join()
        recovery.recover_all(recovery.STOPPED)


def _keep_worker_alive(leave: threading.Event) -> None:
    from lora_web.runs import recovery
    from lora_web.runs.worker import Patrol

    while not leave.is_set():
        process = SPAWN.Process(target=_work)
        process.start()
        while not leave.wait(1) and process.is_alive():
            pass
        process.kill()
        process.join()
        if not leave.is_set():
            logger.error("The worker ended with status %s and is started again.", process.exitcode)
            with Patrol().guarded():
                recovery.recover_all(recovery.WORKER_LOST)
    connection.close()


def _work() -> None:
    tie_to_parent()
    set_up_django()
    from lora_web.runs.worker import Worker

    Worker(SLOTS).run()
