"""The case document and its rows in the API's description, from the one definition of the columns."""

from typing import Any

from lora_web.api.base import component
from solver.facade.inputs import FORMAT, LONGEST_ID, LONGEST_TEXT, SETTINGS, TABLES, Column, Table

Schema = dict[str, Any]


def table_schemas() -> dict[str, Schema]:
    names = {name: f"{name.title().replace('_', '')}Row" for name in TABLES}
    document = {"format": {"type": "integer", "enum": [FORMAT]}, "settings": component("Settings")}
    document |= {name: {"type": "array", "items": component(names[name])} for name in TABLES}
    return {
        "Document": _object("A whole case, as in a case file. It may be a draft.", document),
        "Settings": _row(SETTINGS),
        "Row": {
            "description": "The cells of a row of the table.",
            "anyOf": [component(each) for each in names.values()],
        },
        **{names[name]: _row(table) for name, table in TABLES.items()},
    }


def _object(description: str, properties: Schema) -> Schema:
    return {"type": "object", "description": description, "properties": properties, "additionalProperties": False}


def _row(table: Table) -> Schema:
    return _object(table.help, {column.name: _cell(column) for column in table.columns})


def _cell(column: Column) -> Schema:
    words = column.help + f" Unit: {column.unit}." * bool(column.unit) + " A new row needs it." * column.required
    schema: Schema = {"type": "string", "description": words, "nullable": not column.required}
    if column.kind in ("number", "integer"):
        bounds = {"exclusiveMinimum": column.above_minimum, "exclusiveMaximum": column.below_maximum}
        return schema | {"type": column.kind, "minimum": column.minimum, "maximum": column.maximum, **bounds}
    if column.kind == "flag":
        return schema | {"type": "boolean"}
    if column.kind == "choice":
        return schema | {"enum": [*column.choices, *[None] * (not column.required)]}
    return schema | {"maxLength": LONGEST_TEXT if column.kind == "text" else LONGEST_ID}
