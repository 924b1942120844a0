"""`lora ask`: a question about the plan for a case."""

import argparse
import json
from pathlib import Path
from typing import Any, cast

import solver
from lora_web.cli import BAD_INPUT, DONE, NO_PLAN
from lora_web.cli.answers import ANSWER_SUFFIXES, deliver
from lora_web.cli.inputs import BadArgument, add_input_arguments, input_files
from lora_web.cli.outputs import check_destination
from lora_web.cli.progress import ProgressPrinter, stop_on_interrupt
from lora_web.cli.solving import add_solver_arguments, print_new_warnings, read_case, refusing_bad_input, solver_options
from lora_web.cli.summary import summarise
from lora_web.reports.questions import answer_for
from solver.facade.questions import NO_REPAIR_PLAN, QUESTIONS, Definition, Inquiry, question_named


def add_parser(commands: Any) -> argparse.ArgumentParser:
    purpose = "Question the plan for a case."
    parser: argparse.ArgumentParser = commands.add_parser("ask", help=purpose, description=purpose)
    questions = parser.add_subparsers(title="questions", metavar="QUESTION", dest="question", required=True)
    for command in dict.fromkeys(definition.command for definition in QUESTIONS.values()):
        definitions = _asked_by(command)
        words = " ".join(definition.purpose for definition in definitions)
        _add_arguments(questions.add_parser(command, help=words.replace("%", "%%"), description=words), definitions)
    return parser


def _asked_by(command: str) -> list[Definition]:
    return [definition for definition in QUESTIONS.values() if definition.command == command]


def _add_arguments(parser: argparse.ArgumentParser, definitions: list[Definition]) -> None:
    add_input_arguments(parser)
    add_solver_arguments(parser)
    parser.add_argument("--plan", type=Path, metavar="FILE.json", help="a result of lora solve; else it solves first")
    parser.add_argument("--out", type=Path, metavar="FILE", help=f"write the answer: {', '.join(ANSWER_SUFFIXES)}")
    if subjects := [definition.subject for definition in definitions if definition.subject]:
        one_of = parser.add_mutually_exclusive_group(required=True)
        for subject in subjects:
            one_of.add_argument(f"--{subject}", metavar="ID")
    for share in dict.fromkeys(share for definition in definitions for share in definition.shares):
        parser.add_argument(f"--{share.name}", type=float, help=f"{share.meaning.replace('%', '%%')} ({share.default})")


def run(arguments: argparse.Namespace) -> int:
    return refusing_bad_input(_ask, arguments)


def _ask(arguments: argparse.Namespace) -> int:
    options = solver_options(arguments)
    if options.analysis == "lru":
        raise BadArgument(NO_REPAIR_PLAN)
    if arguments.out:
        check_destination(
            arguments.out, ANSWER_SUFFIXES, [*input_files(arguments.inputs), *filter(None, [arguments.plan])]
        )
    if (case := read_case(arguments)) is None:
        return BAD_INPUT
    name, asked = _question(arguments, case)
    with stop_on_interrupt() as should_stop:
        plan = (
            _saved_plan(arguments.plan, case)
            if arguments.plan
            else solver.solve(case, options, ProgressPrinter(), should_stop)
        )
        if plan["status"] == "infeasible":
            print(summarise(case, plan))
            return NO_PLAN
        print_new_warnings(case, plan)
        inquiry = Inquiry(case, plan, solver_options(arguments, plan["analysis"]), asked)
        found = question_named(name).answer(inquiry, ProgressPrinter(), should_stop)
    deliver(answer_for(name, case, found), found, case, plan, arguments.out)
    return DONE


def _question(arguments: argparse.Namespace, case: solver.Case) -> tuple[str, dict[str, Any]]:
    definitions = _asked_by(arguments.question)
    values = {name: getattr(arguments, name) for definition in definitions for name in definition.defaults}
    given = {name: value for name, value in values.items() if value is not None}
    definition = next(each for each in definitions if each.subject is None or each.subject in given)
    try:
        return definition.name, definition.checked(case, given, prefix="--")
    except ValueError as fault:
        raise BadArgument(fault) from None


def _saved_plan(path: Path, case: solver.Case) -> solver.Result:
    from solver.facade.questions import BrokenPlan, check_plan

    try:
        plan = cast(solver.Result, json.loads(path.read_bytes()))
        if plan["analysis"] == "lru":
            raise BadArgument(NO_REPAIR_PLAN)
        check_plan(case, plan)
    except OSError as fault:
        raise BadArgument(f"--plan {path} cannot be read: {fault.strerror}. Check the path.") from None
    except BrokenPlan as fault:
        raise BadArgument(f"--plan {path} is not a plan for these inputs. {fault} Solve them again.") from None
    except (ValueError, LookupError, TypeError, RecursionError):
        raise BadArgument(f"--plan {path} is not a plan that lora solve wrote for these inputs as JSON.") from None
    return plan
