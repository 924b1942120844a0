"""The tables and columns of a case, and the parts of its checks that an editor or an importer needs."""

from solver.case.case import Document, Row
from solver.case.columns import BLANK_WORDS, LONGEST_ID, LONGEST_TEXT, BadValue, Column, Table, Value, quoted
from solver.case.hourly_rates import CONVERTED, ENTERED, HOURS_BY_UNIT, MTBF, YEARLY, HourlyRate, settle_rate
from solver.case.parsing import parse_document, suggest
from solver.case.problems import Severity
from solver.case.rules import SELECTORS, rules_by_precedence
from solver.case.smr_letters import NOT_REPAIRED, is_source_code
from solver.case.tables import (
    ACTION_RULES,
    ACTIONS,
    COMPONENTS,
    DAYS_A_YEAR,
    FORMAT,
    HOURS_A_YEAR,
    LOCATIONS,
    NEW_CASE_SETTINGS,
    SETTINGS,
    TABLES,
)
from solver.case.tree import find_cycles

__all__ = [
    "ACTIONS",
    "ACTION_RULES",
    "BLANK_WORDS",
    "COMPONENTS",
    "CONVERTED",
    "DAYS_A_YEAR",
    "ENTERED",
    "FORMAT",
    "HOURS_A_YEAR",
    "HOURS_BY_UNIT",
    "LOCATIONS",
    "LONGEST_ID",
    "LONGEST_TEXT",
    "MTBF",
    "NEW_CASE_SETTINGS",
    "NOT_REPAIRED",
    "SELECTORS",
    "SETTINGS",
    "TABLES",
    "YEARLY",
    "BadValue",
    "Column",
    "Document",
    "HourlyRate",
    "Row",
    "Severity",
    "Table",
    "Value",
    "find_cycles",
    "is_source_code",
    "parse_document",
    "quoted",
    "rules_by_precedence",
    "settle_rate",
    "suggest",
]
