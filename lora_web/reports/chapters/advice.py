"""The report's first page: what to do, and why."""

from lora_web.reports.sections import Column, Section, Table
from lora_web.reports.subject import Subject


def what_to_do(subject: Subject) -> Section:
    advice = subject.plan.summary["advice"]
    rows = [(row["name"], row["plan"], row["next_best"], row["extra"]) for row in advice["decisions"]]
    columns = [Column("Component"), Column("The plan"), Column("Next best"), Column("It would cost")]
    decisions = [Table("", columns, rows, note=advice["decisions_note"])] if rows else []
    parts = [
        Section("What to buy", advice["purchases"]),
        Section("The decisions that matter most", tables=decisions),
        Section("What it saves", [" ".join(advice["savings"])] if advice["savings"] else []),
        Section("The main risk", [advice["risk"]] if advice["risk"] else []),
    ]
    return Section(
        advice["heading"], advice["concept"], parts=[each for each in parts if each.paragraphs or each.tables]
    )


def sisters(subject: Subject) -> list[Section]:
    if not (found := subject.plan.summary["advice"]["sisters"]):
        return []
    titles = {"name": "Component", "rule": "Rule", "exceptions": "Exceptions"}
    titles |= {"saving": "They save"} if found["has_savings"] else {}
    rows = [[row[name] for name in titles] for row in found["rows"]]
    tables = [Table("", [Column(title) for title in titles.values()], rows)] if rows else []
    return [Section("Rules and exceptions", [" ".join(found["sentences"])], tables)]


def priced_spares(subject: Subject) -> list[Table]:
    """A row for each part, the largest sum first."""
    held: dict[str, int] = {}
    for each in subject.result.get("stock", ()):
        held[each["component"]] = held.get(each["component"], 0) + each["quantity"]
    parts = subject.case.by_id["components"]
    values = {code: units * parts[code].get("price", 0.0) for code, units in held.items() if units}
    rows = [
        (
            subject.names.component[code],
            code,
            parts[code].get("part_number"),
            held[code],
            parts[code].get("price"),
            value,
        )
        for code, value in sorted(values.items(), key=lambda item: -item[1])
    ]
    columns = [Column("Name"), Column("Component"), Column("Part number"), Column("Quantity", "count")]
    columns += [Column("Unit price", "entered", subject.currency), Column("Total", "money", subject.currency)]
    total = ("Total", None, None, sum(held.values()), None, sum(values.values()))
    note = "All that the plan holds, whether owned already or bought." * subject.plan.summary["has_inventory"]
    return [Table("Spares and their prices", columns, rows, total, note)] if rows else []
