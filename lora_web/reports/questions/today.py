"""Today's stock against the plan."""

from dataclasses import replace

from lora_web.reports.formats import availability, counted, money
from lora_web.reports.measures import availability_name, named_measure
from lora_web.reports.questions.answer import Answer
from lora_web.reports.questions.comparison import Side, compare
from lora_web.reports.sections import Column, Value
from lora_web.reports.summary import plan_figures
from solver import Case, Result

TITLE = "Today’s stock against the plan"
_ASSUMED = (
    "The case does not record today’s repair decisions. “Today” assumes the cheapest ones that the rules allow, "
    "chosen without regard to spares, and pays for the resources that they need. To price your real practice, fix it "
    "with action rules and installed resources."
)


def describe(case: Case, today: Result, plan: Result) -> Answer:
    currency = case.setting("currency")
    now, after = (plan_figures(each["analysis"], each) for each in (today, plan))
    name = f"Fleet {availability_name(named_measure(plan))}"
    headline = (
        f"{name} {availability(now['fleet_availability'])} with today’s stock, and "
        f"{availability(after['fleet_availability'])} with the plan"
    )
    finding = (
        f"{headline}. At its lowest it goes from {availability(now['lowest_availability'])} to "
        f"{availability(after['lowest_availability'])}.\n"
        f"The plan buys spares for {money(after['outlays']['spares'])} {currency}, and moves "
        f"{counted(after['transfer_units'], 'owned spare')} for {money(after['transfer_cost'])} {currency}."
    )
    figures: list[tuple[Column, Value]] = [
        (Column(f"{name} today", "availability"), now["fleet_availability"]),
        (Column("With the plan", "availability"), after["fleet_availability"]),
        (Column("Cost a year today", "money", currency), now["total_cost"]),
        (Column("With the plan", "money", currency), after["total_cost"]),
    ]
    cautions = [_ASSUMED]
    if now["transfer_units"] or any(each["buy"] or each["surplus"] for each in today["purchases"]):
        cautions.append(
            "Some of today’s stock is outside the limits that the case sets. “Today” has it brought within them, so "
            "it differs from the inventory."
        )
    compared = compare(Side(case, today, "Today"), Side(case, plan, "With the plan"))
    notes = ["Today’s spares stay where they are, and no target is pursued.", *compared.notes]
    return replace(
        compared, title=TITLE, headline=headline, finding=finding, figures=figures, cautions=cautions, notes=notes
    )
