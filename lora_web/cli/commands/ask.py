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
from solver.facade.questions import DEFAULT_MARGIN, DEFAULT_SPREAD, Inquiry, question_named

_QUESTIONS = {
    "why": "Price a component's other routes, or find what a resource saves.",
    "how-sure": "Vary six estimates: the cost, the decisions that flip, and the loss from keeping the plan.",
    "what-else": "Find up to five clearly different placements of the resources that cost little more.",
    "detail": "Set the exact network against uniform echelons.",
}
_NO_LRU = "The questions are about a repair plan, which the lru analysis does not give. Choose another analysis."


def add_parser(commands: Any) -> argparse.ArgumentParser:
    purpose = "Question the plan for a case."
    parser: argparse.ArgumentParser = commands.add_parser("ask", help=purpose, description=purpose)
    questions = parser.add_subparsers(title="questions", metavar="QUESTION", dest="question", required=True)
    each = {name: questions.add_parser(name, help=words, description=words) for name, words in _QUESTIONS.items()}
    for question in each.values():
        add_input_arguments(question)
        add_solver_arguments(question)
        question.add_argument(
            "--plan", type=Path, metavar="FILE.json", help="a result of lora solve; else it solves first"
        )
        question.add_argument(
            "--out", type=Path, metavar="FILE", help=f"write the answer: {', '.join(ANSWER_SUFFIXES)}"
        )
    subject = each["why"].add_mutually_exclusive_group(required=True)
    subject.add_argument("--component", metavar="ID")
    subject.add_argument("--resource", metavar="ID")
    each["how-sure"].add_argument(
        "--spread", type=float, default=DEFAULT_SPREAD, help="the share to vary by (%(default)s)"
    )
    each["what-else"].add_argument(
        "--margin", type=float, default=DEFAULT_MARGIN, help="the most extra cost, as a share (%(default)s)"
    )
    return parser


def run(arguments: argparse.Namespace) -> int:
    return refusing_bad_input(_ask, arguments)


def _ask(arguments: argparse.Namespace) -> int:
    options = solver_options(arguments)
    if options.analysis == "lru":
        raise BadArgument(_NO_LRU)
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
    if arguments.question == "why":
        subject = "resource" if arguments.component is None else "component"
        if (code := getattr(arguments, subject)) not in case.by_id[f"{subject}s"]:
            raise BadArgument(f"The case has no {subject} with the id {code!r}. See the id column of its {subject}s.")
        return f"why_{subject}", {subject: code}
    if arguments.question == "how-sure":
        if not 0.01 <= arguments.spread <= 0.9:
            raise BadArgument("--spread must be from 0.01 to 0.9: 0.3 is 30%.")
        return "sensitivity", {"spread": arguments.spread}
    if arguments.question == "what-else":
        if not 0 <= arguments.margin <= 10:
            raise BadArgument("--margin must be from 0 to 10: 0.05 is 5%.")
        return "alternatives", {"margin": arguments.margin}
    return "detail", {}


def _saved_plan(path: Path, case: solver.Case) -> solver.Result:
    from solver.facade.questions import BrokenPlan, check_plan

    try:
        plan = cast(solver.Result, json.loads(path.read_bytes()))
        if plan["analysis"] == "lru":
            raise BadArgument(_NO_LRU)
        check_plan(case, plan)
    except OSError as fault:
        raise BadArgument(f"--plan {path} cannot be read: {fault.strerror}. Check the path.") from None
    except BrokenPlan as fault:
        raise BadArgument(f"--plan {path} is not a plan for these inputs. {fault} Solve them again.") from None
    except (ValueError, LookupError, TypeError, RecursionError):
        raise BadArgument(f"--plan {path} is not a plan that lora solve wrote for these inputs as JSON.") from None
    return plan
