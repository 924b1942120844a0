"""Testing what the headers of a parts list claim against the cells under them."""

from collections.abc import Collection

from lora_web.spreadsheets.evidence import arithmetic, claims, keys, outline, unread
from lora_web.spreadsheets.mapping import ColumnMap


def weigh(columns: ColumnMap, line_columns: Collection[int]) -> None:
    """Each step may rely on those before it. `line_columns` are those that an ERP system marked as a bill's lines."""
    claims.drop_misfits(columns)
    keys.find_head_columns(columns, line_columns)
    keys.weigh_identifiers(columns)
    columns.assign()
    claims.report_overruled(columns)
    outline.find_staircase(columns)
    keys.find_identifier(columns)
    outline.find_structure(columns)
    arithmetic.find_quantity(columns)
    arithmetic.find_line_totals(columns)
    unread.find_companions(columns)
    arithmetic.check_the_sum(columns)
    arithmetic.check_line_totals(columns)
    claims.ask_about_rivals(columns)
    unread.ask_about_the_rest(columns)
