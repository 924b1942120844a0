"""Small invented files in every form, and the one clean product that they all describe."""

import csv
import io
import zipfile

import xlsxwriter
import xlwt
from odf import opendocument, table, text

from lora_web.spreadsheets import Source, read_inputs

CLEAN = [
    {"id": "PUMP", "name": "Pump für Öl", "quantity": 2.0, "failure_rate": 0.5, "price": 12500.5},
    {"id": "SEAL", "name": "Seal, outer", "parent": "PUMP", "quantity": 1.0, "failure_rate": 0.25, "price": 80.0},
    {"id": "FAN", "name": "Fan", "quantity": 1.0, "failure_rate": 0.1, "price": 1200.0},
]
HEADER = ["id", "name", "parent", "quantity", "failure_rate", "price"]
ROWS = [HEADER, *([row.get(name, "") for name in HEADER] for row in CLEAN)]
NETWORK = Source("locations.csv", b"id,systems\nSITE,3\n")


def text_file(rows, delimiter=",", encoding="utf-8", name="bom.csv", newline="\r\n"):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator=newline).writerows(rows)
    return Source(name, stream.getvalue().encode(encoding))


def lines(*rows, name="bom.csv"):
    return Source(name, "\n".join(rows).encode())


def xlsx(rows=None, name="bom.xlsx", adjust=None, **sheets):
    """A cell given as a pair is a value with its number format or its style."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for title, content in (sheets or {"Sheet1": rows}).items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(content):
                for position, cell in enumerate(row):
                    value, code = cell if isinstance(cell, tuple) else (cell, None)
                    style = code if isinstance(code, dict) else {"num_format": code}
                    sheet.write(number, position, value, book.add_format(style) if code else None)
        if adjust:
            adjust(book.worksheets()[-1])
    return Source(name, stream.getvalue())


def xls(rows, adjust=None):
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet1")
    for number, row in enumerate(rows):
        for position, cell in enumerate(row):
            value, code = cell if isinstance(cell, tuple) else (cell, "General")
            sheet.write(number, position, value, xlwt.easyxf(num_format_str=code))
    if adjust:
        adjust(sheet)
    book.save(stream)
    return Source("bom.xls", stream.getvalue())


def ods(rows):
    """A cell given as a dict holds its attributes, and under `shown` its text."""
    book, sheet, stream = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet1"), io.BytesIO()
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for cell in row:
            if not isinstance(cell, dict):
                kind = {"valuetype": "string"} if isinstance(cell, str) else {"valuetype": "float", "value": cell}
                cell = {"shown": str(cell), **kind} if cell != "" else {}
            line.addElement(element := table.TableCell(**{key: cell[key] for key in cell if key != "shown"}))
            if "shown" in cell:
                element.addElement(text.P(text=cell["shown"]))
    book.spreadsheet.addElement(sheet)
    book.save(stream)
    return Source("bom.ods", stream.getvalue())


def repacked(source, member, change):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(source.content)) as old, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return Source(source.name, stream.getvalue())


def read(*sources, base=None, **choices):
    return read_inputs(sources, {topic.replace("_", "-"): value for topic, value in choices.items()}, base)


def components(reading):
    assert not reading.errors, "\n".join(map(str, reading.errors))
    return reading.document["components"]


def column(reading, name):
    return [row.get(name) for row in components(reading)]


def parents(reading):
    return {row["id"]: row.get("parent") for row in components(reading)}


def kinds(findings):
    return [finding.kind for finding in findings]


def warning(reading, kind):
    return next(finding for finding in reading.warnings if finding.kind == kind)


def only_error(reading):
    assert len(reading.errors) == 1, "\n".join(map(str, reading.errors))
    return reading.errors[0]
