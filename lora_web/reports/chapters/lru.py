"""The answer of the LRU definition, which is a list of items and no plan."""

from lora_web.reports.formats import counted, money
from lora_web.reports.sections import Column, Section, Table
from lora_web.reports.subject import Subject


def key_figures(subject: Subject) -> list[tuple[Column, float]]:
    return [
        (Column("Cost a year", "money", subject.currency), subject.result["total_cost"] or 0.0),
        (Column("LRUs", "count"), len(subject.result["lrus"])),
        (Column("Assets to own", "count"), subject.result["assets"]),
    ]


def recommendation(subject: Subject, status: str) -> Section:
    result, cost = subject.result, subject.result["total_cost"] or 0.0
    system = f"type {subject.case.label('system_types', result['system'])}" if "system" in result else "the system"
    text = (
        f"Swap {counted(len(result['lrus']), 'item')} on {system} itself, and own "
        f"{counted(result['assets'], 'asset')}. That costs {money(cost)} {subject.yearly}."
    )
    figures = [Column(title, "money", subject.yearly) for title in ("Cost", "This definition saves")]
    rules = [(f"Swap the {rule} items", other, other - cost) for rule, other in result["rules_of_thumb"].items()]
    items = [
        (row["component"], subject.names.component[row["component"]], row["replacements"]) for row in result["lrus"]
    ]
    tables = [
        Table("Rules of thumb", [Column("Rule"), *figures], rules),
        Table(
            "Items to swap", [Column("Component"), Column("Name"), Column("Replacements", "amount", "a year")], items
        ),
    ]
    return Section("Recommendation and cost", [text, status], tables)
