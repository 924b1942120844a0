"""The plan itself: decisions, what each location holds, and the charts."""

from collections.abc import Sequence
from dataclasses import replace

from lora_web.reports import levels, svg
from lora_web.reports.charts import bar_chart
from lora_web.reports.formats import percent
from lora_web.reports.network import count_ends, network_picture
from lora_web.reports.pdf_tables import LONGEST_TURNED_TITLE
from lora_web.reports.pdf_text import width
from lora_web.reports.result_tables import location_columns, picked, result_table
from lora_web.reports.sections import Column, Section, Table
from lora_web.reports.subject import Subject

_MOST_ACROSS = 16
_MOST_ENDS_DRAWN = 6
_LEADERS = 10


def decisions(subject: Subject) -> Section:
    rows = subject.plan.components
    what = [Column("Component"), Column("Name")]
    figures = [Column("Removals", "amount", "a year"), Column("Cost", "money", subject.yearly)]
    routes = Table(
        "What happens to each component",
        [*what, Column("Decision"), *figures],
        [(row.component, row.name, row.route, row.removals, row.cost) for row in rows],
        note=f"The cost is that of its actions{' and spares' * subject.has_spares}, without shared resources.",
    )
    smr = Table(
        "Maintenance levels",
        [*what, Column("Removed at"), Column("Repaired at"), Column("Condemned at")],
        [(row.component, row.name, row.removed_at, row.repaired_at, row.condemned_at) for row in rows],
        note=levels.EXPLANATION,
    )
    return Section("Decisions", tables=[routes, smr])


def holdings(subject: Subject) -> Section:
    plan = subject.plan
    columns = {"name": Column("Location"), "echelon": Column("Echelon"), **location_columns(subject)}
    tables = [Table("Totals per location", *picked(plan.locations, columns, summed=list(columns)[2:]))]
    if plan.resources:
        placed = [(row.resource, row.name, row.location, row.count, row.cost) for row in plan.resources]
        table = _by_location(subject, "Resources", "Resource", Column("Cost", "money", subject.yearly), placed)
        tables.append(replace(table, note="Units that are installed already are counted, and cost nothing more."))
    if plan.stock:
        held = sorted(plan.stock, key=lambda row: subject.case.product.index[row.component])
        stocked = [(row.component, row.name, row.location, row.quantity, row.investment) for row in held]
        worth = Column("Investment", "money", subject.currency)
        tables.append(_by_location(subject, "Spares", "Component", worth, stocked))
    return Section(f"Resources{' and spares' * subject.has_spares} per location", tables=tables)


def _by_location(
    subject: Subject, title: str, noun: str, worth: Column, held: Sequence[tuple[str, str, str, int, float]]
) -> Table:
    """`held` has id, name, location, count and money. A column for each location, if their headings fit a page."""
    order, called = subject.case.network.index, subject.names.location
    places = sorted({row[2] for row in held}, key=order.__getitem__)
    if len(places) > _MOST_ACROSS or any(width(called[place]) > LONGEST_TURNED_TITLE for place in places):
        columns = [Column("Location"), Column(noun), Column("Name"), Column("Units", "count"), worth]
        ordered = sorted(held, key=lambda row: order[row[2]])
        return Table(title, columns, [(called[at], code, name, *figures) for code, name, at, *figures in ordered])
    counts: dict[tuple[str, str], dict[str, int]] = {}
    money: dict[str, float] = {}
    for code, name, place, count, cost in held:
        counts.setdefault((code, name), {})[place] = count
        money[code] = money.get(code, 0) + cost
    return Table(
        title,
        [Column(noun), Column("Name"), *(Column(called[place], "count") for place in places), worth],
        [(code, name, *map(at.get, places), money[code]) for (code, name), at in counts.items()],
        ("Total", None, *(sum(at.get(place, 0) for at in counts.values()) for place in places), sum(money.values())),
    )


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
        for (title, cost, _), colour in zip(result_table(subject, "costs").rows, colours, strict=False)
    ]
    parts.append(_bars("Where the money goes", f"In {subject.yearly}.", costs))
    dearest = sorted((row for row in plan.components if row.cost), key=lambda row: -row.cost)[:_LEADERS]
    if dearest:
        bars = [(f"{row.name} ({row.component})", row.cost, svg.ACCENT) for row in dearest]
        text = f"Actions{' and spares' * subject.has_spares}, in {subject.yearly}."
        parts.append(_bars("Components that cost most", text, bars))
    waiting = sorted((row for row in plan.components if row.backorders), key=lambda row: -row.backorders)[:_LEADERS]
    if waiting:
        whole = plan.summary["expected_backorders"]
        bars = [(f"{row.name} ({row.component})", row.backorders / whole, svg.ACCENT) for row in waiting]
        title = "Components that cause most downtime"
        parts.append(Section(title, ["Their share of all waiting for spares."], chart=bar_chart(title, bars, percent)))
    return Section("Charts", parts=parts)


def _bars(title: str, text: str, bars: Sequence[tuple[str, float, str]]) -> Section:
    return Section(title, [text], chart=bar_chart(title, bars))
