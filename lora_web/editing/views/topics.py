"""What an ordinary case does without: columns and settings that show when they are asked for or hold data."""

from lora_web.cases.models import Case, FleetGroup, Resource, SystemType

MAIN_COLUMNS = {
    "locations": ("id", "name", "parent", "echelon", "systems", "supply_days", "return_days"),
    "components": (
        *("id", "name", "parent", "quantity", "failure_rate", "price"),
        *("repair_cost", "repair_days", "purchase_days", "move_cost"),
    ),
    "resources": ("id", "name", "annual_cost", "capacity_hours"),
    "requirements": ("component", "resource", "action", "mode", "hours"),
    "action_rules": ("component", "location", "action", "allowed", "cost", "days", "reason"),
    "resource_rules": ("resource", "location", "annual_cost", "allowed", "installed"),
}
"""A table that is not named here shows all its columns."""

COLUMN_TOPICS: dict[str, dict[str, tuple[str, tuple[str, ...]]]] = {
    "locations": {
        "targets": ("With targets", ("target_availability", "target_fill_rate")),
        "lists": ("With stock lists", ("stock_list",)),
        "rates": ("With labour and transport rates", ("labour_rate", "transport_rate")),
    },
    "components": {
        "parts": ("With part numbers", ("part_number",)),
        "codes": ("With source codes", ("source_code",)),
        "redundancy": ("With redundancy", ("required",)),
        "downtime": ("With replacement times", ("replace_hours",)),
        "rates": ("With labour and weight", ("repair_hours", "weight")),
    },
    "resources": {"prices": ("With purchase and development", ("price", "development_cost"))},
    "requirements": {"options": ("With a choice of resources", ("option",))},
    "resource_rules": {"prices": ("With purchase prices", ("price",))},
}
"""By table and the value of `?columns=`: a title, and the columns that join the main ones."""

SETTING_GROUPS = {
    "Target": ("target_availability", "target_scope", "holding_rate", "simplicity_margin"),
    "Fill rate and operational availability": ("target_fill_rate", "availability_measure", "planned_hours"),
    "Life-cycle cost and labour": ("years", "discount_rate", "labour_rate"),
    "Repair policy": ("pool_parts", "after_failed_repair", "uniform_echelons", "spares_safety_factor"),
    "LRU definition": ("asset_annual_cost", "hourly_wage"),
}
SETTING_TOPICS = {"contract": "Fill rate and operational availability", "money": "Life-cycle cost and labour"}
"""The groups that are optional, by the value of `?more=`."""


def main_columns(case: Case, table: str) -> set[str]:
    """Those of any case, and those that this one's other entries call for."""
    columns = set(MAIN_COLUMNS[table])
    if table == "locations" and FleetGroup.objects.filter(case=case).exists():
        columns.remove("systems")
    if table == "components" and SystemType.objects.filter(case=case).exists():
        columns.add("system")
    if table == "components" and case.availability_measure == "operational":
        columns.add("replace_hours")
    if table == "resources" and case.years:
        columns |= {"price", "development_cost"}
    if table == "resource_rules" and Resource.objects.filter(case=case, price__gt=0).exists():
        columns.add("price")
    return columns
