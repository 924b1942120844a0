"""What a plan says to do, in sentences for the overview and the report's first page."""

from typing import Any

from lora_web.reports.advice import actions, reasons, sisters
from lora_web.reports.questions.wording import Words
from solver import Case, Result


def advise(case: Case, result: Result) -> dict[str, Any]:
    """Plain data whose size does not grow with the case."""
    words = Words(case)
    return {
        "heading": "What this concept does" if result["analysis"] == "evaluate" else "What to do",
        "concept": actions.repair_concept(words, result),
        "purchases": actions.what_to_buy(words, result),
        "decisions": reasons.main_decisions(words, result),
        "decisions_note": reasons.decisions_note(result),
        "savings": reasons.savings(words, result),
        "risk": reasons.main_risk(words, result),
        "sisters": sisters.differences(words, result),
    }
