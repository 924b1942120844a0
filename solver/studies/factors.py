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
    only_with: tuple[tuple[str, str], ...] = ()
    """It applies to a case that has a figure above 0 in each of these tables and columns."""
    only_recounts: bool = False
    """It changes how spending is counted, and not what a plan spends."""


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
    "resource_costs": Factor(
        "Resource costs",
        {"resources": ("annual_cost", "price", "development_cost"), "resource_rules": ("annual_cost", "price")},
    ),
    "fleet_size": Factor("Fleet size", {"locations": ("systems",), "fleet": ("count",), "demand": ("failures",)}),
    "labour_rates": Factor(
        "Labour rates",
        {"settings": ("labour_rate",), "locations": ("labour_rate",)},
        only_with=(("components", "repair_hours"),),
    ),
    "discount_rate": Factor(
        "Discount rate",
        {"settings": ("discount_rate",)},
        only_with=(("settings", "years"), ("settings", "discount_rate")),
        only_recounts=True,
    ),
    "years": Factor("Years of use", {"settings": ("years",)}, only_with=(("settings", "years"),), only_recounts=True),
}


def factors_of(case: Case) -> dict[str, Factor]:
    tables = {**case.tables, "settings": (case.settings,)}
    return {
        name: factor
        for name, factor in FACTORS.items()
        if all(any(row.get(column) for row in tables[table]) for table, column in factor.only_with)
    }


def scaled(case: Case, name: str, value: float) -> Case:
    """Not checked again: a location may get a fraction of a system, where rounding would hide the change."""
    document, factor = case.to_document(), FACTORS[name]
    tables = {**document, "settings": [document["settings"]]}
    cells = [(row, columns) for table, columns in factor.columns.items() for row in tables.get(table, ())]
    costs = ("cost", "unsuccessful_cost", "no_fault_found_cost")
    cells += [(row, costs) for row in document.get("action_rules", ()) if row["action"] in factor.ruled_actions]
    for row, columns in cells:
        for column in row.keys() & columns:
            row[column] *= value
    return Case.freeze(document)
