"""`lora backup`: everything in one file."""

import argparse
import functools
from pathlib import Path
from typing import Any

from lora_web.cli import DONE
from lora_web.cli.operating import add_data_option, contents, with_database


def add_parser(subparsers: Any) -> argparse.ArgumentParser:
    summary = "Write all users, cases, runs and results to one file. The application may be running."
    parser: argparse.ArgumentParser = subparsers.add_parser("backup", help=summary, description=summary)
    parser.add_argument("file", type=Path, metavar="FILE", help="a new file, such as backup.zip")
    add_data_option(parser)
    return parser


@functools.partial(with_database, only_reads=True)
def run(arguments: argparse.Namespace) -> int:
    from lora_web.server.backup import write_backup

    print(f"Backed up {contents(write_backup(arguments.file))} to {arguments.file}")
    return DONE
