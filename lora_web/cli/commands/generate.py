"""`lora generate`: a random case of any size, the same for the same seed."""

import argparse
from dataclasses import Field, fields
from pathlib import Path
from typing import Any

from lora_web.cli import BAD_INPUT, DONE
from lora_web.cli.inputs import BadArgument, refuse
from lora_web.cli.outputs import check_destination, write_file
from solver.facade.generators import RECIPES, OptionError, flag


def add_parser(commands: Any) -> argparse.ArgumentParser:
    purpose = "Write a random case of any size, by a recipe from the literature."
    parser: argparse.ArgumentParser = commands.add_parser("generate", help=purpose, description=purpose)
    kinds = parser.add_subparsers(title="kinds of case", metavar="KIND", dest="kind", required=True)
    for name, recipe in RECIPES.items():
        kind = kinds.add_parser(name, help=recipe.summary, description=recipe.summary, allow_abbrev=False)
        kind.add_argument("--out", type=Path, metavar="FILE", required=True, help="the case to write: .json or .xlsx")
        for option in fields(recipe):
            _add_option(kind, option)
    return parser


def _add_option(parser: argparse.ArgumentParser, option: Field[Any]) -> None:
    about = option.metadata
    default = "" if option.default is None else f" Default: {option.default}."
    parser.add_argument(
        flag(option.name),
        type=about["type"],
        choices=about.get("choices"),
        default=option.default,
        metavar={int: "N", float: "X"}.get(about["type"]),
        help=about["help"].replace("%", "%%") + default,
    )


def run(arguments: argparse.Namespace) -> int:
    try:
        return _generate(arguments)
    except BadArgument as fault:
        return refuse(fault)
    except OptionError as faults:
        for message in faults.messages:
            refuse(message)
        return BAD_INPUT


def _generate(arguments: argparse.Namespace) -> int:
    from lora_web.spreadsheets import write_case_file, write_case_workbook
    from solver.facade.inputs import TABLES

    kind = RECIPES[arguments.kind]
    recipe = kind(**{option.name: getattr(arguments, option.name) for option in fields(kind)})
    writers = {".json": write_case_file, ".xlsx": write_case_workbook}
    check_destination(arguments.out, writers, inputs=())
    document = recipe.document()
    write_file(arguments.out, writers[arguments.out.suffix.lower()](document))
    sizes = ", ".join(f"{name} {len(document[name]):,}" for name in TABLES if name in document)
    print(f"Wrote the case to {arguments.out}. Rows: {sizes}.")
    print(f"Solve it with --analysis {recipe.analysis}.")
    return DONE
