"""The recommendation, and how it was found."""

from lora_web.reports.chapters import lru
from lora_web.reports.formats import counted, duration, listed, money
from lora_web.reports.measures import named_measure
from lora_web.reports.plain_words import by_weight, in_words
from lora_web.reports.result_tables import chapter_tables
from lora_web.reports.sections import Column, ColumnKind, Section, Table, Value
from lora_web.reports.simulation import APPROXIMATION
from lora_web.reports.subject import Subject
from lora_web.reports.tables.locations import LOCATIONS, MAIN_FIGURES, LocationRow
from lora_web.reports.verdict import verdict

_WITH_SPARES = (
    "Availability and spares are calculated with VARI-METRIC, for stock that is replenished one for one at every "
    f"location and indenture. {APPROXIMATION}"
)
_METHODS = {
    "joint": "Repair decisions, resources and spares were chosen together. A search varied the decisions and stock of "
    "each LRU with its subcomponents, and an integer program picked the cheapest combination that reaches the target.",
    "iterative": "Decisions and spares were chosen in turns. After each turn, the cost of the spares was charged to "
    "the decisions that caused them. This is the cheapest plan of those turns.",
    "sequential": "Repair decisions and resources were chosen first, by an integer program that leaves spares out. "
    "Spares were then added where they raise availability most for their cost, until the target was reached.",
    "evaluate": "The cheapest decisions that the rules allow were priced with any inventory where it stands, and "
    "every stock within its minimum and maximum. No availability target was pursued.",
    "lora": "Failed units flow through the repair network, and each is discarded, repaired, moved or outsourced. "
    "An integer program chose the actions and resources with the lowest cost a year.",
    "lru": "Each failure is put right by swapping the failed item, or an assembly that holds it. The items were chosen "
    "for the lowest cost of replacements, labour and the assets that cover for systems standing still.",
}


def key_figures(subject: Subject) -> list[tuple[Column, float]]:
    if not subject.has_plan:
        return lru.key_figures(subject) if subject.is_answered else []
    summary = subject.plan.summary
    figures: list[tuple[str, ColumnKind, str, float]] = [
        ("Cost a year", "money", subject.currency, summary["total_cost"])
    ]
    if subject.has_spares:
        title = f"{named_measure(subject.result).capitalize() or 'Fleet'} availability"
        figures.append((title, "availability", "", summary["fleet_availability"]))
    else:
        title = f"{'Parts' if subject.case.earlier_positions else 'Components'} repaired"
        figures.append((title, "count", "", summary["component_counts"]["repair"]))
    if summary["has_money"]:
        figures.append(("Investment", "money", subject.currency, summary["invested"]))
        title, name = (
            ("Present value", "present_value") if summary["years"] else ("Running cost a year", "running_cost")
        )
        figures.append((title, "money", subject.currency, summary[name]))
    else:
        if subject.has_spares:
            figures.append(("Investment in spares", "money", subject.currency, summary["investment"]))
        figures.append(("Resource units", "count", "", summary["resource_units"]))
    return [(Column(title, kind, unit), value) for title, kind, unit, value in figures]


def recommendation(subject: Subject) -> Section:
    found = verdict(subject.result)
    status = f"{found.label}. {found.sentence}"
    if not subject.is_answered:
        rows = [
            (in_words(each["message"]), in_words("\n".join(each["causes"]))) for each in subject.result["obstacles"]
        ]
        obstacles = Table("What stands in the way", [Column("Obstacle"), Column("Causes")], rows)
        return Section("No plan to recommend", [status], [obstacles] if rows else [])
    if not subject.has_plan:
        return lru.recommendation(subject, status)
    summary = subject.plan.summary
    holds = counted(summary["resource_units"], "unit") + " of test equipment, tools and other resources"
    if subject.has_spares:
        holds += f", and {counted(summary['spares'], 'spare')} worth {money(summary['investment'])} {subject.currency}"
    opening = "The concept as it is" if subject.result["analysis"] == "evaluate" else "The recommended plan"
    paragraphs = [
        f"{opening} costs {money(summary['total_cost'])} {subject.yearly}. It needs {holds}.",
        _fates(subject),
    ]
    tables = [*chapter_tables(subject, "recommendation"), _by_echelon(subject)]
    return Section("Recommendation and cost", [*paragraphs, status], tables)


def _fates(subject: Subject) -> str:
    rows = subject.plan.components
    removed = sum(row.removals > 0 for row in rows)
    if not removed:
        return "No component fails, so there is nothing to decide."
    counts = subject.plan.summary["component_counts"]
    words = {"repair": "repaired", "discard": "with discards", "outsource": "outsourced"}
    fates = [f"{counts[action]:,} {word}" for action, word in words.items() if counts[action]]
    if rest := len(rows) - removed:
        fates.append(f"{rest:,} never removed on {'its' if rest == 1 else 'their'} own")
    overlap = " A component whose units go several ways counts under each." * (sum(counts.values()) > removed)
    size = counted(len(rows), "component")
    if subject.case.earlier_positions:
        size = f"{counted(len(rows), 'part')} in {counted(len(subject.case.product), 'position')}"
    return f"The product has {size}: {listed(fates, most=4)}.{overlap}"


def _by_echelon(subject: Subject) -> Table:
    columns = {name: column for name, column, _ in LOCATIONS.columns(subject.plan.summary, MAIN_FIGURES)}
    echelons: dict[str, list[LocationRow]] = {}
    for location in subject.plan.locations:
        echelons.setdefault(location.echelon, []).append(location)

    def row(title: str, members: list[LocationRow]) -> list[Value]:
        return [title, len(members), *(sum(getattr(member, name) for member in members) for name in columns)]

    return Table(
        "What each echelon does and holds",
        [Column("Echelon"), Column("Locations", "count"), *columns.values()],
        [row(*echelon) for echelon in echelons.items()],
        row("Total", subject.plan.locations),
    )


def method(subject: Subject) -> Section:
    result, found = subject.result, verdict(subject.result)
    paragraphs = [_METHODS[result["analysis"]]] if subject.is_answered else []
    if subject.has_spares:
        paragraphs.append(_WITH_SPARES)
    if not subject.is_answered:
        paragraphs.append(found.sentence)
    elif (bound := result["lower_bound"]) is None:
        paragraphs.append(f"{found.label}. {found.sentence} No lower bound on the cost has been proven.")
    else:
        paragraphs.append(f"{found.label}. {found.sentence} The proven lower bound is {money(bound)} {subject.yearly}.")
    checked = "The plan was priced again, apart from the search, and checked against every rule. " * subject.has_plan
    version = subject.versions.get("lora-workbench", "")
    paragraphs.append(f"{checked}The analysis took {duration(result['seconds'])} in LORA Workbench {version}.")
    tables = chapter_tables(subject, "method")
    if result["warnings"]:
        warnings = [(in_words(warning),) for warning in by_weight(result["warnings"])]
        tables.append(Table("Warnings", [Column("About the inputs or the result")], warnings))
    return Section("Method and proven gap", paragraphs, tables)
