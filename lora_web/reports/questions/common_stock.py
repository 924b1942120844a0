"""What would one stock list cost?"""

from dataclasses import replace

from lora_web.reports.formats import percent
from lora_web.reports.questions.answer import Answer
from lora_web.reports.questions.comparison import Side, compare
from lora_web.reports.questions.wording import Found, Words
from lora_web.reports.sections import Column, Table
from solver import Case

TITLE = "What would one stock list cost?"
_NOTES = (
    "The case was solved again for the same targets, with the same spares at all locations of an echelon. Repair "
    "decisions and resources could adapt. Neither plan is proven the cheapest, so a small difference may be the "
    "search’s luck.",
    "To adopt it, give those locations one label under Stock list in the case’s locations, and solve again.",
)
_NO_COMPARISON = {
    "no_target": "This analysis chooses no spares, so there is no list to price",
    "nothing_to_share": "No echelon has locations that are stocked apart",
    "no_plan": "No plan was found with common stock lists",
    "unfinished": "Not settled: the search was ended early",
}


def describe(case: Case, found: Found) -> Answer:
    words = Words(case)
    if "extra" not in found:
        headline = _NO_COMPARISON[found["verdict"]]
        return Answer(TITLE, headline, "\n".join([f"{headline}.", *found["causes"][:10]]))
    extra, cost = found["extra"], found["plan_cost"]
    headline = "A common stock list costs no more than this plan"
    if found["verdict"] == "unfinished":
        headline = _NO_COMPARISON["unfinished"]
    elif extra > 1e-9 * cost:
        headline = f"A common stock list costs {words.cost(extra)} more" + (
            f" ({percent(extra / cost)})" if cost else ""
        )
    compared = compare(Side(case, found["own"], "This plan"), Side(case, found["common"], "With common lists"))
    tables = [*compared.tables, _lists(words, found)]
    return replace(compared, title=TITLE, headline=headline, finding=f"{headline}.", notes=_NOTES, tables=tables)


def _lists(words: Words, found: Found) -> Table:
    rows = []
    for members in found["lists"]:
        held = [each for each in found["common"]["stock"] if each["location"] == members[0] and each["quantity"]]
        units, value = (sum(each[name] for each in held) for name in ("quantity", "investment"))
        rows.append((words.names.places(members), len(held), units, value))
    worth = Column("Value at each", "money", words.case.setting("currency"))
    return Table(
        "The common lists",
        [Column("For"), Column("Components", "count"), Column("Spares at each", "count"), worth],
        rows,
    )
