"""The estimates that a sensitivity study varies."""

from dataclasses import dataclass

from solver.case.case import Case


@dataclass(frozen=True)
class Factor:
    title: str
    columns: dict[str, tuple[str, ...]]
    """By table."""
    ruled_actions: tuple[str, ...] = ()
    """The actions whose costs in `action_rules` go along."""


FACTORS = {
    "failure_rates": Factor("Failure rates", {"components": ("failure_rate",), "demand": ("failures",)}),
    "prices": Factor("Prices", {"components": ("price", "discard_cost", "holding_cost")}, ("discard",)),
    "repair_costs": Factor("Repair costs", {"components": ("repair_cost", "outsource_cost")}, ("repair", "outsource")),
    "lead_times": Factor(
        "Lead times",
        {
            "components": ("repair_days", "purchase_days", "outsource_days"),
            "locations": ("supply_days", "return_days"),
            "action_rules": ("days",),
        },
    ),
    "resource_costs": Factor("Resource costs", {"resources": ("annual_cost",), "resource_rules": ("annual_cost",)}),
    "fleet_size": Factor("Fleet size", {"locations": ("systems",), "fleet": ("count",), "demand": ("failures",)}),
}


def scaled(case: Case, name: str, value: float) -> Case:
    """Not checked again: a location may get a fraction of a system, where rounding would hide the change."""
    document, factor = case.to_document(), FACTORS[name]
    cells = [(row, columns) for table, columns in factor.columns.items() for row in document.get(table, ())]
    costs = ("cost", "unsuccessful_cost", "no_fault_found_cost")
    cells += [(row, costs) for row in document.get("action_rules", ()) if row["action"] in factor.ruled_actions]
    for row, columns in cells:
        for column in row.keys() & columns:
            row[column] *= value
    return Case.freeze(document)
