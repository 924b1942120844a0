"""Holds the manual to the code. Run this file as a script to write the column tables of docs/tables.md anew."""

import re
from pathlib import Path

from lora_web.cli.inputs import CHOICE_OPTIONS
from lora_web.spreadsheets import source
from lora_web.spreadsheets.export import when_blank
from lora_web.spreadsheets.roles import ROLES
from lora_web.spreadsheets.units import units_of
from lora_web.spreadsheets.vocabulary import other_headers
from solver import result
from solver.case.tables import SETTINGS, TABLES

ROOT = Path(__file__).parents[2]
REFERENCE, GUIDE = ROOT / "docs" / "tables.md", ROOT / "docs" / "spreadsheets.md"
GENERATED = re.compile(r"(?<=<!-- generated -->\n).*(?=<!-- end of generated -->)", re.DOTALL)


def _values(column):
    if column.kind in ("number", "integer"):
        bounds = column.range_in_words.removeprefix("of ").replace(" and at most 1,000,000,000,000", "")
        return ", ".join(filter(None, (column.unit, "whole" * (column.kind == "integer"), bounds)))
    return {"flag": "yes, no", "choice": ", ".join(column.choices)}.get(column.kind, column.kind)


def column_tables():
    lines = []
    for table in (SETTINGS, *TABLES.values()):
        lines += ["", f"### `{table.name}`", "", table.help, ""]
        lines += ["| Column | Values | If blank | Meaning | Other headers |", "| --- | --- | --- | --- | --- |"]
        for column in table.columns:
            name = f"**`{column.name}`**" if column.required or column.needed else f"`{column.name}`"
            label = [column.label] if column.label.lower() != column.name.replace("_", " ") else []
            headers = [*label, *other_headers(table.name, column.name)[:6]]
            others = ", ".join(dict.fromkeys(header.lower().replace("?", "") for header in headers))
            lines.append(f"| {name} | {_values(column)} | {when_blank(column)} | {column.help} | {others} |")
    return "\n".join([*lines, "", ""])


def test_the_column_tables_are_those_of_the_code():
    assert GENERATED.search(REFERENCE.read_text(encoding="utf-8"))[0] == column_tables(), f"Run {__file__}"


def test_the_reference_names_every_field_of_a_result():
    text = REFERENCE.read_text(encoding="utf-8")
    records = (result.Result, result.Costs, result.Decision, result.Placement, result.Stock, result.Obstacle)
    assert [name for record in records for name in record.__annotations__ if f"`{name}`" not in text] == []


def test_the_guide_names_every_option_unit_and_limit():
    text = GUIDE.read_text(encoding="utf-8")
    units = {unit.name for column in TABLES["components"].columns for unit in units_of(column)} - {"count"}
    wanted = [
        *(f"--{topic}" for topic in CHOICE_OPTIONS),
        *(f"`{unit}`" for unit in units),
        *(f"`{role}`" for role in ROLES if not role.endswith("_unit")),
    ]
    wanted += [f"{source.MOST_BYTES // 10**6} MB", f"{source.MOST_UNPACKED_BYTES // 10**6} MB"]
    counts = (source.MOST_ROWS, source.MOST_COLUMNS, source.MOST_CELLS, source.MOST_SHEETS, source.MOST_LEVELS)
    wanted += [f"| {count:,} |" for count in counts]
    assert [words for words in wanted if words not in text] == []


def test_every_guess_has_its_command_line_option():
    code = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "lora_web" / "spreadsheets").rglob("*.py"))
    assert set(re.findall(r'\.settle\(\s*"([a-z-]+)"', code)) == set(CHOICE_OPTIONS)


if __name__ == "__main__":
    REFERENCE.write_text(GENERATED.sub(lambda _: column_tables(), REFERENCE.read_text(encoding="utf-8")), "utf-8")
