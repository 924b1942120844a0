"""Every table of a result, a module for each. Tabs, sheets and the tables of a chapter come in this order."""

from typing import Any

from lora_web.reports.tables import (
    availability,
    components,
    costs,
    decisions,
    letters,
    locations,
    logistics,
    methods,
    positions,
    resources,
    spending,
    stock,
)
from lora_web.reports.tables.definition import ResultTable, StoredTable, Summary

TABLES: tuple[ResultTable[Any], ...] = (
    components.COMPONENTS,
    letters.LETTERS,
    positions.POSITIONS,
    locations.LOCATIONS,
    decisions.DECISIONS,
    resources.RESOURCES,
    resources.DEPENDENTS,
    stock.STOCK,
    logistics.PURCHASES,
    logistics.TRANSFERS,
    logistics.SURPLUS,
    availability.GROUPS,
    availability.AVAILABILITY,
    availability.FILL_RATE,
    costs.COSTS,
    spending.OUTLAYS,
    spending.SPENDING,
    methods.METHODS,
    methods.CHANGES,
)
STORED: tuple[StoredTable[Any], ...] = tuple(table for table in TABLES if isinstance(table, StoredTable))


def exported_tables(summary: Summary) -> dict[str, ResultTable[Any]]:
    """By key, those that a plan with this summary has."""
    return {table.key: table for table in TABLES if table.exported and table.is_in(summary)}
