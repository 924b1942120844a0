"""What the commands that use the database share. Django is imported late, so that the others start without it."""

import argparse
import functools
import os
import sqlite3
import sys
from collections.abc import Callable

from lora_web.cli import BAD_INPUT
from lora_web.folders import DATA_VARIABLE

UNHEALTHY = 1
Command = Callable[[argparse.Namespace], int]


def add_data_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data", metavar="DIR", help="where a laptop keeps its cases; default: your user data folder")


def with_database(command: Command, only_reads: bool = False) -> Command:
    """Sets Django up first, and turns a refusal, a full disk or an absent database into a message."""

    @functools.wraps(command)
    def run(arguments: argparse.Namespace) -> int:
        from lora_web.environment import Refusal
        from lora_web.startup import set_up_django

        if getattr(arguments, "data", None):
            os.environ[DATA_VARIABLE] = arguments.data
        try:
            if os.environ.get("DATABASE_URL") and getattr(arguments, "data", None):
                raise Refusal("--data names a laptop's folder, but DATABASE_URL names a server's database. Give one.")
            set_up_django(only_reads)
            return command(arguments)
        except Exception as error:
            if not (message := _explained(error)):
                raise
            print(message, file=sys.stderr)
            return BAD_INPUT

    return run


def _explained(error: Exception) -> str:
    """Blank for an error that nobody foresaw."""
    from django.db import DatabaseError

    from lora_web import disk
    from lora_web.environment import Refusal

    if isinstance(error, Refusal):
        message = str(error)
    elif isinstance(error, DatabaseError | sqlite3.Error):
        message = f"Cannot use the database: {error}\nCheck DATABASE_URL or --data, and the disk."
    else:
        message = ""
    return f"The disk is full. Free some space and try again.\n{message or error}" if disk.is_full(error) else message


def contents(rows: dict[str, int]) -> str:
    """Of a backup."""
    from lora_web.reports.formats import counted

    labels = {"user": "accounts.user", "case": "cases.case", "run": "runs.run"}
    return ", ".join(counted(rows.get(label, 0), noun) for noun, label in labels.items())
