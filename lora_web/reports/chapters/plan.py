"""The plan itself: decisions, what each location holds, and the charts."""

from collections.abc import Sequence

from lora_web.reports import svg
from lora_web.reports.chapters.advice import priced_spares
from lora_web.reports.chapters.money import spending
from lora_web.reports.charts import bar_chart
from lora_web.reports.formats import percent
from lora_web.reports.network import count_ends, network_picture
from lora_web.reports.result_tables import chapter_tables, result_table
from lora_web.reports.sections import Section
from lora_web.reports.subject import Subject
from lora_web.reports.tables.costs import COSTS

_MOST_ENDS_DRAWN = 6
_LEADERS = 10


def decisions(subject: Subject) -> Section:
    return Section("Decisions", tables=chapter_tables(subject, "decisions"))


def holdings(subject: Subject) -> Section:
    title = f"Resources{' and spares' * subject.has_spares} per location"
    return Section(title, tables=[*chapter_tables(subject, "holdings"), *priced_spares(subject)])


def charts(subject: Subject) -> Section:
    plan, parts = subject.plan, []
    if count_ends(plan.locations) <= _MOST_ENDS_DRAWN:
        text = "Failed units travel from left to right. Figures are units a year."
        parts.append(Section("What happens where", [text], chart=network_picture(plan.locations)))
    else:
        parts.append(Section("What happens where", ["The network is too large to draw legibly on a page."]))
    colours = [svg.ACTION_COLOURS.get(each["name"], svg.ACCENT) for each in plan.summary["costs"]]
    costs = [
        (str(title), float(cost or 0), colour)
        for (title, cost, _), colour in zip(result_table(subject, COSTS).rows, colours, strict=False)
    ]
    parts.append(_bars("Where the money goes", f"In {subject.yearly}.", costs))
    parts += spending(subject)
    dearest = sorted((row for row in plan.components if row.cost), key=lambda row: -row.cost)[:_LEADERS]
    if dearest:
        bars = [(f"{row.name} ({row.component})", row.cost, svg.ACCENT) for row in dearest]
        text = f"Actions{' and spares' * subject.has_spares}, in {subject.yearly}."
        parts.append(_bars("Components that cost most", text, bars))
    waiting = sorted((row for row in plan.components if row.backorders), key=lambda row: -row.backorders)[:_LEADERS]
    if waiting:
        whole = plan.summary["expected_backorders"]
        bars = [(f"{row.name} ({row.component})", row.backorders / whole, svg.ACCENT) for row in waiting]
        # A wait for a redundant or non-essential LRU need not stop a system.
        title = f"Components {'most waited for' if plan.summary.get('has_spare_slots') else 'that cause most downtime'}"
        parts.append(Section(title, ["Their share of all waiting for spares."], chart=bar_chart(title, bars, percent)))
    return Section("Charts", parts=parts)


def _bars(title: str, text: str, bars: Sequence[tuple[str, float, str]]) -> Section:
    return Section(title, [text], chart=bar_chart(title, bars))
