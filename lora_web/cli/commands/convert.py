"""`lora convert`: from the user's files to one case file or workbook."""

import argparse
from pathlib import Path
from typing import Any

from lora_web.cli import BAD_INPUT, DONE
from lora_web.cli.inputs import BadArgument, add_input_arguments, input_files, print_grouped, read_arguments, refuse
from lora_web.cli.outputs import check_destination, write_file


def add_parser(commands: Any) -> argparse.ArgumentParser:
    purpose = "Check spreadsheets or case files and write them as one case, or as a draft."
    parser: argparse.ArgumentParser = commands.add_parser("convert", help=purpose, description=purpose)
    add_input_arguments(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="the case to write: .json or .xlsx")
    return parser


def run(arguments: argparse.Namespace) -> int:
    try:
        return _convert(arguments)
    except BadArgument as fault:
        return refuse(fault)


def _convert(arguments: argparse.Namespace) -> int:
    from lora_web.spreadsheets import write_case_file, write_case_workbook
    from solver.facade.inputs import TABLES

    writers = {".json": write_case_file, ".xlsx": write_case_workbook}
    check_destination(arguments.out, writers, input_files(arguments.inputs))
    reading = read_arguments(arguments)
    if reading.errors:
        return BAD_INPUT
    print_grouped("Missing", reading.missing, arguments.verbose)
    write_file(arguments.out, writers[arguments.out.suffix.lower()](reading.document))
    sizes = ", ".join(f"{name} {len(reading.document[name]):,}" for name in TABLES if name in reading.document)
    print(f"Wrote {'a draft' if reading.missing else 'the case'} to {arguments.out}. Rows: {sizes or 'none'}.")
    if reading.missing:
        print(f"Before it can be solved, fill in what is listed as missing ({len(reading.missing):,}).")
    return DONE
