"""Asking about a plan."""

from typing import TYPE_CHECKING

from solver.facade import on_first_use
from solver.studies.catalogue import NO_REPAIR_PLAN, QUESTIONS, Definition
from solver.studies.factors import FACTORS
from solver.studies.margin import solve_with_margin
from solver.studies.pins import pinned
from solver.studies.question import (
    SEARCH_NOISE,
    Inquiry,
    Json,
    case_of_plan,
    in_turn,
    question_named,
)
from solver.studies.stock_lists import stocking_sisters

if TYPE_CHECKING:
    from solver.pricing import BrokenPlan
    from solver.studies.alternatives import CLEARLY_DIFFERENT
    from solver.studies.grounds import with_grounds
    from solver.studies.planner import check_plan
else:
    __getattr__ = on_first_use(
        BrokenPlan="solver.pricing",
        CLEARLY_DIFFERENT="solver.studies.alternatives",
        check_plan="solver.studies.planner",
        with_grounds="solver.studies.grounds",
    )

__all__ = [
    "CLEARLY_DIFFERENT",
    "FACTORS",
    "NO_REPAIR_PLAN",
    "QUESTIONS",
    "SEARCH_NOISE",
    "BrokenPlan",
    "Definition",
    "Inquiry",
    "Json",
    "case_of_plan",
    "check_plan",
    "in_turn",
    "pinned",
    "question_named",
    "solve_with_margin",
    "stocking_sisters",
    "with_grounds",
]
