"""Reaching a database that is not ready to be opened."""

import contextlib
import logging
import shutil
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

from django.conf import settings
from django.db import OperationalError, connection
from psycopg import pq
from psycopg.conninfo import make_conninfo

from lora_web.environment import Refusal

logger = logging.getLogger(__name__)


def wait_for_postgres(leave: threading.Event) -> bool:
    """False if told to leave first. A server that is up ends the wait, so a wrong password is still reported."""
    parameters = connection.get_connection_params()
    address = make_conninfo("", **{name: value for name, value in parameters.items() if isinstance(value, str | int)})

    def is_away() -> bool:
        return pq.PGconn.ping(address.encode()) in (pq.Ping.NO_RESPONSE, pq.Ping.REJECT)

    if is_away():
        place = f"{parameters.get('host', 'localhost')}, port {parameters.get('port', 5432)}"
        logger.warning("Waiting for PostgreSQL on %s. If it is running, check DATABASE_URL.", place)
        while not leave.wait(1) and is_away():
            pass
    return not leave.is_set()


@contextlib.contextmanager
def readable_sqlite(scratch: Path) -> Iterator[None]:
    """Even to read, SQLite makes files beside the database. Where it cannot, a copy under `scratch` stands in."""
    if connection.vendor != "sqlite" or _can_be_read():
        yield
        return
    real = connection.settings_dict["NAME"]
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        connection.close()
        connection.settings_dict["NAME"] = _copy_at_rest(real, Path(folder))
        try:
            yield
        finally:
            connection.close()
            connection.settings_dict["NAME"] = real


def _can_be_read() -> bool:
    try:
        connection.introspection.table_names()
    except OperationalError:
        return False
    return True


def _copy_at_rest(database: Path, folder: Path) -> Path:
    """With its log, which may hold the latest changes."""

    def files() -> dict[Path, tuple[int, int]]:
        candidates = (Path(f"{database}{ending}") for ending in ("", "-wal", "-journal"))
        return {file: (file.stat().st_size, file.stat().st_mtime_ns) for file in candidates if file.exists()}

    before = files()
    for file in before:
        shutil.copyfile(file, folder / file.name)
    if files() != before:
        raise Refusal(f"The data in {settings.DATA_DIR} changed while it was copied. Try again.")
    return folder / database.name
