"""`lora solve`: from files to a recommendation."""

import argparse
import sys
from pathlib import Path
from typing import Any

from lora_web.cli import BAD_INPUT, DONE, NO_PLAN
from lora_web.cli.earlier_plan import read_earlier_plan
from lora_web.cli.inputs import (
    BadArgument,
    add_input_arguments,
    input_files,
    print_grouped,
    refuse,
)
from lora_web.cli.outputs import RESULT_WRITERS, check_destination, write_file
from lora_web.cli.solving import add_solver_arguments, print_new_warnings, read_case, solver_options
from solver import Options


def add_parser(commands: Any) -> argparse.ArgumentParser:
    purpose = "Find the cheapest plan for a case and print a summary."
    parser: argparse.ArgumentParser = commands.add_parser("solve", help=purpose, description=purpose)
    add_input_arguments(parser)
    add_solver_arguments(parser)
    parser.add_argument("--start", type=Path, metavar="RESULT.json", help="for joint: a short search from that plan")
    parser.add_argument("--out", type=Path, metavar="FILE", help=f"write the result: {', '.join(RESULT_WRITERS)}")
    return parser


def run(arguments: argparse.Namespace) -> int:
    try:
        return _solve(arguments, solver_options(arguments))
    except BadArgument as fault:
        return refuse(fault)


def _solve(arguments: argparse.Namespace, options: Options) -> int:
    import solver
    from lora_web.cli.progress import ProgressPrinter, stop_on_interrupt
    from lora_web.cli.summary import summarise
    from solver.facade import questions

    if arguments.start and options.analysis != "joint":
        raise BadArgument("Only the joint analysis can start from an earlier plan. Leave out --start or --analysis.")
    if arguments.out:
        check_destination(arguments.out, RESULT_WRITERS, input_files(arguments.inputs))
    if (case := read_case(arguments)) is None:
        return BAD_INPUT
    start = read_earlier_plan(arguments.start, case) if arguments.start else None
    try:
        with stop_on_interrupt() as should_stop:
            result = solver.solve(case, options, on_progress=ProgressPrinter(), should_stop=should_stop, start=start)
            if arguments.out and arguments.out.suffix.lower() in (".pdf", ".xlsx"):
                result = questions.with_grounds(case, result, options, should_stop)
    except solver.CaseError as fault:
        print_grouped("Error", fault.problems, everything=True)
        return BAD_INPUT
    print_new_warnings(case, result)
    if start and not result.get("started_from_earlier_plan"):
        print("Starting from the earlier plan gave no plan, so the case was solved afresh.", file=sys.stderr)
    try:
        if arguments.out:
            write_file(arguments.out, RESULT_WRITERS[arguments.out.suffix.lower()](case, result))
    finally:
        print(summarise(case, result))
    print(f"\nThe whole result is in {arguments.out}." if arguments.out else "\n--out FILE writes the whole result.")
    return NO_PLAN if result["status"] == "infeasible" else DONE
