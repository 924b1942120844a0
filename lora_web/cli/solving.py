"""What the commands that solve share: the solver's options, reading a whole case, and the warnings."""

import argparse
import sys
from collections.abc import Callable

from lora_web.cli import BAD_INPUT
from lora_web.cli.inputs import BadArgument, print_grouped, printable, read_arguments, refuse
from solver import Case, CaseError, Options, Result, load_case
from solver.facade.results import ANALYSES


def add_solver_arguments(parser: argparse.ArgumentParser) -> None:
    analyses = " ".join(f"{name}: {meaning}" for name, meaning in ANALYSES.items())
    parser.add_argument("--analysis", choices=ANALYSES, default=Options.analysis, help=f"{analyses} (%(default)s)")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="stop then, with the best plan so far")
    parser.add_argument(
        "--gap", type=float, default=Options.gap, help="stop once proven within this share of the least (%(default)s)"
    )
    parser.add_argument("--seed", type=int, default=Options.seed, help="of the search's random choices (%(default)s)")
    parser.add_argument("--system", metavar="TYPE", help="for lru: the system type to define, where several run")


def solver_options(arguments: argparse.Namespace, analysis: str | None = None) -> Options:
    try:
        return Options(
            analysis=analysis or arguments.analysis,
            time_limit=arguments.time_limit,
            gap=arguments.gap,
            seed=arguments.seed,
            system=arguments.system,
        )
    except ValueError as fault:
        raise BadArgument(fault) from None


def read_case(arguments: argparse.Namespace) -> Case | None:
    """None, after printing why, if the inputs are no whole case."""
    reading = read_arguments(arguments)
    print_grouped("Missing", reading.missing, everything=True)
    return None if reading.errors or reading.missing else load_case(reading.document)


def print_new_warnings(case: Case, result: Result) -> None:
    shown = {str(warning) for warning in case.warnings}
    for warning in result["warnings"]:
        if warning not in shown:
            print(f"Warning: {printable(warning)}", file=sys.stderr)


def refusing_bad_input(command: Callable[[argparse.Namespace], int], arguments: argparse.Namespace) -> int:
    try:
        return command(arguments)
    except BadArgument as fault:
        return refuse(printable(str(fault)))
    except CaseError as fault:
        print_grouped("Error", fault.problems, everything=True)
        return BAD_INPUT
