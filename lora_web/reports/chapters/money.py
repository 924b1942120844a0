"""What finance and purchasing ask for. A plan without years or an inventory has none of it."""

from lora_web.reports.life_cycle import money_in_words, spending_chart
from lora_web.reports.result_tables import chapter_tables
from lora_web.reports.sections import Section
from lora_web.reports.subject import Subject
from lora_web.reports.tables.logistics import PURCHASES, SURPLUS, TRANSFERS


def life_cycle(subject: Subject) -> list[Section]:
    if not subject.has_plan or not subject.plan.summary["has_money"]:
        return []
    text = " ".join(money_in_words(subject.plan.summary))
    return [Section("Investment and running cost", [text], chapter_tables(subject, "money")[::-1])]


def logistics(subject: Subject) -> list[Section]:
    if not subject.has_plan or not PURCHASES.is_in(subject.plan.summary):
        return []
    empty = [table.listing.empty for table in (PURCHASES, TRANSFERS, SURPLUS) if subject.plan.rows.get(table.key) == []]
    return [Section("From today’s spares to the plan’s", empty, chapter_tables(subject, "logistics"))]


def spending(subject: Subject) -> list[Section]:
    if not subject.plan.summary["years"]:
        return []
    text = "The investment falls at the start, and the running cost at the end of each year."
    return [Section("Spending by year", [text], chart=spending_chart(subject.plan.summary))]
