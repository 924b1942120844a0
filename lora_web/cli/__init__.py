"""The `lora` command."""

import argparse
import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib.metadata import version

from lora_web.cli import commands
from lora_web.windows import warn_of_missing_runtime
from solver.facade.runtime import limit_tries

DONE, BAD_INPUT, NO_PLAN, INTERRUPTED, OUTPUT_CLOSED = 0, 2, 3, 130, 141


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="lora", description="Level of repair analysis and spare parts planning.")
    parser.add_argument("--version", action="version", version=f"LORA Workbench {version('lora-workbench')}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(commands.__path__):
        command = importlib.import_module(f"{commands.__name__}.{found.name}")
        command.add_parser(subparsers).set_defaults(run=command.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A console with a legacy code page must not crash on a part's name.
            stream.reconfigure(errors="backslashreplace")
    limit_tries()
    warn_of_missing_runtime()
    arguments = build_parser().parse_args(argv)
    try:
        return int(arguments.run(arguments))
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain once more when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return OUTPUT_CLOSED
