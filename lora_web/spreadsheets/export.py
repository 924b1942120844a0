"""A case as a case file or a workbook, and the empty workbook that serves as the template."""

import io
import json
from typing import Any

from xlsxwriter import Workbook  # type: ignore[import-untyped, unused-ignore]

from lora_web.spreadsheets.cells import column_letter
from lora_web.spreadsheets.printing import set_up_printing
from lora_web.spreadsheets.source import MOST_ROWS
from solver.facade.inputs import NEW_CASE_SETTINGS, SETTINGS, TABLES, Column, Document, Table

GUIDE_SHEET = "Read me"
REQUIRED_TABLES = ("locations", "components")
_INTRODUCTION = (
    "Fill in two sheets: locations and components. All other sheets may stay empty.",
    "Dark headers are needed to solve. A blank cell takes the value given below. Point at a header for its help.",
    "You may reorder or remove columns. An existing bill of materials can be imported as it is, without this template.",
)


class _ExactFloat(float):
    """XlsxWriter prints 16 digits, and some floats need 17 to come back the same."""

    def __format__(self, specification: str) -> str:
        return repr(float(self))


def write_value(sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
    """One cell of an XlsxWriter sheet. Text stays text: never a formula, a link or markup."""
    if value is None:
        sheet.write_blank(row, column, None, style)
    elif isinstance(value, bool):
        sheet.write_string(row, column, "yes" if value else "no", style)
    elif not isinstance(value, str):
        sheet.write_number(row, column, _ExactFloat(value) if isinstance(value, float) else value, style)
    elif value.startswith("<r>") and value.endswith("</r>"):
        # XlsxWriter would take this for ready-made XML; in fragments it is escaped.
        sheet.write_rich_string(row, column, value[0], value[1], value[2:], *([style] if style else []))
    else:
        sheet.write_string(row, column, value, style)


def write_case_file(document: Document) -> bytes:
    """JSON with a line for each row, so that it can be read and compared."""
    parts = []
    for name, content in document.items():
        if isinstance(content, list):
            text = "[\n" + ",\n".join(f"    {_as_json(row)}" for row in content) + "\n  ]"
        else:
            text = _as_json(content)
        parts.append(f"  {_as_json(name)}: {text}")
    return ("{\n" + ",\n".join(parts) + "\n}\n").encode()


def _as_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def write_template() -> bytes:
    return write_case_workbook({SETTINGS.name: NEW_CASE_SETTINGS})


def write_case_workbook(document: Document) -> bytes:
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as workbook:
        _write_guide(workbook)
        add_case_sheets(workbook, document)
        if document.get("components"):
            workbook.get_worksheet_by_name("components").activate()
    return stream.getvalue()


def add_case_sheets(workbook: Any, document: Document) -> None:
    """A sheet for each table, named after it, in an XlsxWriter workbook."""
    _write_settings(workbook, document.get("settings", {}))
    for table in TABLES.values():
        _write_table(workbook, table, document.get(table.name, []))


def when_blank(column: Column) -> str:
    if column.blank_means:
        return column.blank_means
    if column.required or column.needed:
        return "needed"
    if isinstance(column.default, bool):
        return "yes" if column.default else "no"
    return f"{column.default:g}" if isinstance(column.default, float | int) else column.default or ""


def _header_style(workbook: Any, needed: bool = True) -> Any:
    fill, ink = ("#1F3A5F", "#FFFFFF") if needed else ("#DCE4EE", "#1F3A5F")
    return workbook.add_format({"bold": True, "bg_color": fill, "font_color": ink})


def _write_guide(workbook: Any) -> None:
    sheet = workbook.add_worksheet(GUIDE_SHEET)
    wrapped, header = workbook.add_format({"text_wrap": True, "valign": "top"}), _header_style(workbook)
    heading = workbook.add_format({"bold": True, "font_size": 14})
    widths = (24, 80, 22, 36)
    for position, width in enumerate(widths):
        sheet.set_column(position, position, width)
    set_up_printing(sheet, widths, has_header=False)
    sheet.write_string(0, 0, "A case for LORA Workbench", heading)
    sheet.write_column(1, 0, _INTRODUCTION)
    row = len(_INTRODUCTION) + 2
    for table in (*TABLES.values(), SETTINGS):
        sheet.write_string(row, 0, table.name, heading)
        sheet.write_string(row, 1, table.help + ("" if table.name in REQUIRED_TABLES else " Optional."))
        sheet.write_row(row + 1, 0, ("What to enter", "Meaning", "Unit or choices", "If blank"), header)
        for offset, column in enumerate(table.columns, 2):
            explanation = (column.name, column.help, column.unit or ", ".join(_options(column)), when_blank(column))
            sheet.write_row(row + offset, 0, explanation, wrapped)
        row += len(table.columns) + 3
    sheet.ignore_errors({"number_stored_as_text": f"D1:D{row}"})


def _write_settings(workbook: Any, settings: dict[str, Any]) -> None:
    sheet = workbook.add_worksheet(SETTINGS.name)
    text, figure = (workbook.add_format({"num_format": code, "align": "left"}) for code in ("@", "General"))
    grey = workbook.add_format({"font_color": "#5B6675", "text_wrap": True})
    sheet.write_row(0, 0, ("setting", "value", "help"), _header_style(workbook))
    for row, column in enumerate(SETTINGS.columns, 1):
        sheet.write_string(row, 0, column.name)
        write_value(sheet, row, 1, settings.get(column.name), text if column.kind in ("id", "text") else figure)
        sheet.write_string(row, 2, _explanation(column), grey)
        _add_drop_down(sheet, column, row, row, 1)
    widths = (24, 40, 140)
    for position, width in enumerate(widths):
        sheet.set_column(position, position, width)
    set_up_printing(sheet, widths)
    sheet.freeze_panes(1, 0)


def _write_table(workbook: Any, table: Table, rows: list[dict[str, Any]]) -> None:
    sheet = workbook.add_worksheet(table.name)
    text = workbook.add_format({"num_format": "@"})
    if table.name in REQUIRED_TABLES:
        sheet.set_tab_color("#1F3A5F")
    widths = []
    for position, column in enumerate(table.columns):
        style = text if column.kind in ("id", "text") else None
        longest = max((len(str(row.get(column.name, ""))) for row in rows), default=0) if style else 0
        widths.append(min(50, max(12, len(column.name) + 5, longest + 2)))
        sheet.set_column(position, position, widths[-1], style)
        sheet.write_string(0, position, column.name, _header_style(workbook, column.required or column.needed))
        sheet.write_comment(0, position, _explanation(column), {"x_scale": 2.2, "y_scale": 1.5})
        _add_drop_down(sheet, column, 1, MOST_ROWS - 1, position)
    for number, row in enumerate(rows, 1):
        for position, column in enumerate(table.columns):
            if column.name in row:
                write_value(sheet, number, position, row[column.name], text if column.kind in ("id", "text") else None)
    set_up_printing(sheet, widths)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows), len(table.columns) - 1)
    sheet.ignore_errors({"number_stored_as_text": f"A1:{column_letter(len(table.columns) - 1)}{MOST_ROWS}"})


def _explanation(column: Column) -> str:
    unit = f" Unit: {column.unit}." if column.unit else ""
    return column.help + unit + (f" If blank: {blank}." if (blank := when_blank(column)) else "")


def _options(column: Column) -> tuple[str, ...]:
    return ("yes", "no") if column.kind == "flag" else column.choices


def _add_drop_down(sheet: Any, column: Column, first: int, last: int, position: int) -> None:
    if options := _options(column):
        sheet.data_validation(first, position, last, position, {"validate": "list", "source": list(options)})
    elif column.refers_to in ("locations", "places", "components", "resources", "system_types"):
        # These offer ids without insisting: a parent may be typed further down, and a place may be an echelon.
        home = "locations" if column.refers_to == "places" else column.refers_to
        ids = f"=OFFSET({home}!$A$2,0,0,MAX(1,COUNTA({home}!$A:$A)-1),1)"
        sheet.data_validation(first, position, last, position, {"validate": "list", "source": ids, "show_error": False})
