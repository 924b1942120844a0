"""What else would do?"""

from lora_web.reports.formats import counted, percent
from lora_web.reports.questions.answer import Answer
from lora_web.reports.questions.wording import NEARBY_SEARCH, Found, Words, cautions, has_target, tidy
from lora_web.reports.sections import Column, Table, Value
from solver import Case
from solver.facade.questions import CLEARLY_DIFFERENT

TITLE = "What else would do?"


def describe(case: Case, found: Found) -> Answer:
    words, margin, base = Words(case), percent(found["margin"]), found["plan_cost"]
    if not found["steps"]:
        return Answer(TITLE, "No resource to place", "The case leaves no choice of where a resource stands.")
    rows: list[list[Value]] = []
    for number, each in enumerate(found["alternatives"], 1):
        cost, change = each["plan"]["total_cost"], words.units(each["units"])
        if abs(cost - base) <= found["noise"]:
            change = f"Too close to the plan's cost to call.\n{change}"
        extra = tidy(cost - base)
        share = extra / base if base else 0.0
        rows.append([f"Alternative {number}", cost, extra, share, each["plan"]["costs"]["resources"], change])
    columns = [Column("Plan"), *map(words.money_column, ("Cost", "Extra cost")), Column("Extra", "percent")]
    columns += [words.money_column("Resources"), Column("How the placement differs")]
    placements = counted(len(rows), "clearly different placement") if rows else "No clearly different placement"
    headline = f"{placements} found within {margin}"
    notes = [
        f"{counted(found['steps_done'], 'trial')} each did without one of the dearest resources, or offered it at one "
        "echelon only, and chose all else again. Placements that no trial led to may exist.",
        "Two placements differ clearly when the units that only one of them has cost at least "
        f"{percent(CLEARLY_DIFFERENT)} of what the dearer one spends on resources. Each alternative differs clearly "
        "from the plan and from the others.",
        *([NEARBY_SEARCH] if has_target(found) else []),
    ]
    warnings = cautions(found)
    if any(each["plan"]["total_cost"] < base - found["noise"] for each in found["alternatives"]):
        warnings.append("Some of these cost less than the plan, which is not proven optimal: its search missed them.")
    return Answer(
        TITLE,
        headline,
        f"{headline} of the plan’s {words.cost(base)}." + ("" if rows else " A wider margin may give some."),
        notes,
        warnings,
        tables=[Table("Other placements of the resources", columns, rows)] if rows else [],
        row_actions=[{"plan": number} for number in range(len(rows))],
    )
