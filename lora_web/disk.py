"""Telling a full disk from other faults."""

import errno
import os
import shutil
import sqlite3
import tempfile
import time

from lora_web.folders import data_folder

LEAST_FREE_BYTES = 10 * 2**20
_POSTGRES_DISK_FULL = "53100"


def is_full(error: BaseException | None) -> bool:
    """Whether this error, or one that led to it, comes from a lack of room."""
    if error is None:
        return False
    return _says_full(error) or is_full(error.__cause__ or error.__context__)


def _says_full(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    if isinstance(error, sqlite3.Error):
        code = sqlite_code(error)
        # SQLite gives these two when it finds no room for the files beside the database.
        return code == sqlite3.SQLITE_FULL or (
            code in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN) and not has_room()
        )
    return getattr(error, "sqlstate", None) == _POSTGRES_DISK_FULL


def sqlite_code(error: sqlite3.Error) -> int:
    """The primary result code, which is the extended one's lowest byte."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def has_room() -> bool:
    """For temporary files and a laptop's data. PostgreSQL's disk cannot be seen from here."""
    try:
        folders = [tempfile.gettempdir()]
    except FileNotFoundError:
        # It has found no folder that takes a file.
        return False
    if not os.environ.get("DATABASE_URL") and data_folder().is_dir():
        folders.append(str(data_folder()))
    return all(shutil.disk_usage(folder).free >= LEAST_FREE_BYTES for folder in folders)


class FailedWrites:
    """Free space shows neither a quota nor the database's machine, so a write that found no room counts for a while."""

    def __init__(self) -> None:
        self._latest = -float("inf")

    def note(self) -> None:
        self._latest = time.monotonic()

    def within(self, seconds: float) -> bool:
        return time.monotonic() - self._latest < seconds


failed_writes = FailedWrites()
