"""`lora compare`: what differs between two scenarios, or between two analyses of one case."""

import argparse
from pathlib import Path
from typing import Any

import solver
from lora_web.cli import BAD_INPUT, DONE, NO_PLAN
from lora_web.cli.answers import ANSWER_SUFFIXES, deliver
from lora_web.cli.inputs import BadArgument, add_input_arguments, input_files
from lora_web.cli.outputs import check_destination
from lora_web.cli.progress import ProgressPrinter, stop_on_interrupt
from lora_web.cli.solving import add_solver_arguments, print_new_warnings, read_case, refusing_bad_input, solver_options
from lora_web.cli.summary import summarise
from solver.facade.results import ANALYSES


def add_parser(commands: Any) -> argparse.ArgumentParser:
    purpose = "Solve a case and set it against another case or another analysis."
    parser: argparse.ArgumentParser = commands.add_parser("compare", help=purpose, description=purpose)
    add_input_arguments(parser)
    add_solver_arguments(parser)
    parser.add_argument("--against", nargs="+", type=Path, metavar="INPUT", help="the case to start from (the same)")
    parser.add_argument("--against-analysis", choices=ANALYSES, help="its analysis, such as evaluate (the same)")
    parser.add_argument("--out", type=Path, metavar="FILE", help=f"write the answer: {', '.join(ANSWER_SUFFIXES)}")
    return parser


def run(arguments: argparse.Namespace) -> int:
    return refusing_bad_input(_compare, arguments)


def _compare(arguments: argparse.Namespace) -> int:
    from lora_web.reports.questions.comparison import Side, as_data, incomparable, what_if
    from lora_web.reports.verdict import ANALYSIS_TITLES

    options = [solver_options(arguments, arguments.against_analysis), solver_options(arguments)]
    if not arguments.against and options[0] == options[1]:
        raise BadArgument("Both sides are the same. Give --against INPUT, or another --against-analysis.")
    if arguments.out:
        check_destination(arguments.out, ANSWER_SUFFIXES, input_files([*arguments.inputs, *(arguments.against or ())]))
    case = read_case(arguments)
    other = (
        read_case(argparse.Namespace(**{**vars(arguments), "inputs": arguments.against})) if arguments.against else case
    )
    if case is None or other is None:
        return BAD_INPUT
    if cause := incomparable(
        (options[0].analysis, other.setting("currency")), (options[1].analysis, case.setting("currency"))
    ):
        raise BadArgument(cause)
    sides = []
    with stop_on_interrupt() as should_stop:
        for each, how, inputs in zip((other, case), options, (arguments.against, arguments.inputs), strict=True):
            result = solver.solve(each, how, ProgressPrinter(), should_stop)
            if result["status"] == "infeasible":
                print(summarise(each, result))
                return NO_PLAN
            print_new_warnings(each, result)
            title = ANALYSIS_TITLES[how.analysis]
            sides.append(Side(each, result, f"{inputs[-1].name}, {title}" if arguments.against else title))
    answer = what_if(*sides)
    deliver(answer, as_data(answer), case, sides[1].result, arguments.out)
    return DONE
