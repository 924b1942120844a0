"""The premises about the fleet and its product, as rows of the report's scenario. An ordinary case has few."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lora_web.reports.formats import amount, counted, listed
from lora_web.reports.subject import Subject
from lora_web.reports.verdict import target_span
from solver.facade.inputs import SETTINGS
from solver.facade.results import required_targets

_MOST_LISTED = 12
_DOWN_WHILE = {
    "supply": "Supply availability: a system is down while it waits for a spare",
    "operational": "Operational availability: a system is down for planned work and swaps, and while it waits for a "
    "spare",
}


def _listed(names: Sequence[str]) -> str:
    """Semicolons keep apart names that hold commas themselves, such as 'Converter, 45 kVA'."""
    if not any("," in name for name in names):
        return listed(names, _MOST_LISTED)
    more = len(names) - _MOST_LISTED
    return "; ".join(names[:_MOST_LISTED]) + f"; and {more:,} more" * (more > 0)


def fleet_in_words(subject: Subject) -> str:
    fleet = subject.case.fleet
    text = f"{counted(int(fleet.count.sum()), 'system')} at {counted(len(set(fleet.location.tolist())), 'site')}"
    by_type = Counter[str]()
    for row in fleet.rows if fleet.has_types else ():
        by_type[row["system"]] += row["count"]
    types = [f"{count:,} × {subject.names.system[system]}" for system, count in by_type.items()]
    return f"{text}: {_listed(types)}" if types else text


def product_in_words(subject: Subject) -> str:
    case = subject.case
    indentures = counted(int(case.product.depth.max()) + 1, "indenture")
    lrus = len(case.fleet.lru_positions)
    if not case.earlier_positions:
        return f"{counted(len(case.product), 'component')} in {indentures}, with {counted(lrus, 'LRU')}"
    return (
        f"{counted(len(case.parts), 'part')} in {counted(len(case.product), 'position')} and {indentures}, with "
        f"{counted(lrus, 'LRU position')}"
    )


def fleet_assumptions(subject: Subject) -> Iterator[tuple[str, str]]:
    """A row with a setting's label takes the place of that setting's bare value."""
    case, names = subject.case, subject.names
    if common := len(set(case.earlier_positions.values())):
        yield (
            SETTINGS["pool_parts"].label,
            f"{counted(common, 'part')} in several positions, each decided on and stocked as one",
        )
    if subject.result["analysis"] == "lora":
        return
    measure = case.setting("availability_measure")
    if measure == "operational" or case.fleet.has_types:
        yield SETTINGS["availability_measure"].label, _DOWN_WHILE[measure]
        if (hours := case.fleet.hands_on_hours).any():
            span = " to ".join(dict.fromkeys(map(amount, (hours.min(), hours.max()))))
            yield "Hands-on downtime", f"{span} hours a year for each system, for planned work and swapping LRUs"
    if fill_rates := target_span(required_targets(subject.result), "fill_rate"):
        yield SETTINGS["target_fill_rate"].label, fill_rates
    spare = [row for row in case.tables["components"] if row.get("required", float("inf")) < row.get("quantity", 1)]
    if needed := [
        f"{row['required']} of {amount(row['quantity'])} × {names.component[row['id']]}"
        for row in spare
        if row["required"]
    ]:
        yield "Redundancy", f"A system needs {_listed(needed)}. All units run at once"
    if without := [names.component[row["id"]] for row in spare if not row["required"]]:
        yield "Not essential", f"A system runs without {_listed(without)}"
    for label, members in case.stock_lists.items() if subject.result["analysis"] != "evaluate" else ():
        places = [names.location[case.network.ids[member]] for member in members]
        yield f"Stock list {label}", f"{_listed(places)} hold the same spares"
