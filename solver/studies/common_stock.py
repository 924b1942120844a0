"""What would one stock list cost? The same analysis with the same spares at all locations of an echelon."""

from solver.analyses import run_analysis
from solver.case.checks import load_case
from solver.case.problems import CaseError
from solver.control import Control
from solver.studies.question import Inquiry, Json, Question
from solver.studies.stock_lists import stocking_sisters, with_common_lists


def _obstacle(inquiry: Inquiry) -> str | None:
    if "targets" not in inquiry.plan:
        return "no_target"
    rows = inquiry.case.by_id["locations"]
    lists = [{rows[code].get("stock_list") for code in members} for members in stocking_sisters(inquiry.case)]
    return None if any(None in labels or len(labels) > 1 for labels in lists) else "nothing_to_share"


def _steps(inquiry: Inquiry) -> list[Json]:
    return [] if _obstacle(inquiry) else [{"stage": "solving with common stock lists"}]


def _examine(inquiry: Inquiry, step: Json, control: Control) -> Json:
    try:
        result = run_analysis(load_case(with_common_lists(inquiry.case)), inquiry.options, control)
    except CaseError as error:
        return {"plan": None, "causes": [problem.message for problem in error.problems]}
    if result["total_cost"] is None:
        return {"plan": None, "causes": [obstacle["message"] for obstacle in result["obstacles"]]}
    return {"plan": result}


def _conclude(inquiry: Inquiry, done: list[Json]) -> Json:
    if not done or done[0]["plan"] is None:
        finished = bool(done) and not done[0]["ended_by"]
        verdict = _obstacle(inquiry) or ("no_plan" if finished else "unfinished")
        return {"verdict": verdict, "causes": done[0]["causes"] if done else []}
    common = done[0]["plan"]
    return {
        "verdict": "unfinished" if common["stopped_by"] else "priced",
        "extra": common["total_cost"] - inquiry.plan["total_cost"],
        "lists": stocking_sisters(inquiry.case),
        "own": dict(inquiry.plan),
        "common": common,
    }


QUESTION = Question(_steps, _examine, _conclude, keeps_partial_steps=True)
