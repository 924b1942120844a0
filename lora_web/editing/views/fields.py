"""A column as a page presents it: with its unit, its help, and the values that it suggests."""

from collections.abc import Iterable
from typing import NamedTuple

from lora_web.cases.models import ROW_MODELS, Case
from lora_web.editing.steps import stored_rows
from lora_web.editing.trees import echelons_of
from lora_web.reports.formats import as_entered
from solver.facade.inputs import Column

MOST_SUGGESTIONS = 500


class Field(NamedTuple):
    column: Column
    unit: str
    help: str
    blank: str
    numeric: bool

    @property
    def look(self) -> str:
        """The class of its cells."""
        return "num" if self.numeric else "tree" if self.column.name == "id" else ""


def field_of(case: Case, column: Column) -> Field:
    blank = column.blank_means or as_entered(column.worded(column.default))
    sentences = [column.help, f"Blank: {blank}." if blank else ""]
    if column.choices and column.worded(column.choices[-1]) not in column.help:
        sentences.insert(1, f"One of: {', '.join(column.choices)}.")
    if column.unit.startswith("share"):
        sentences.append("Type 0.05 or 5%." if not column.name.startswith("target_") else "Type 0.95 or 95%.")
    if column.name == "failure_rate":
        sentences.append("In operating hours, type an MTBF as 5000 h, or a rate as 12 per million h or 300 FIT.")
    unit = column.unit.replace("money", case.currency_label)
    return Field(column, unit, " ".join(filter(None, sentences)), blank, column.kind in ("number", "integer"))


def suggestions(case: Case, fields: Iterable[Field]) -> dict[str, list[tuple[str, str | None]]]:
    """By column: values, each with its name if it has one."""
    found: dict[str, list[tuple[str, str | None]]] = {}
    for column in (field.column for field in fields):
        if column.choices or column.kind == "flag":
            found[column.name] = [(column.worded(choice), None) for choice in column.choices or ("yes", "no")]
        elif column.refers_to == "places":
            found[column.name] = [place for group in places(case).values() for place in group][:MOST_SUGGESTIONS]
        elif column.refers_to:
            rows = ROW_MODELS[column.refers_to].objects.filter(case=case)
            pair = ("mode", "component") if column.refers_to == "failure_modes" else ("id", "name")
            found[column.name] = list(rows.values_list(*pair)[:MOST_SUGGESTIONS])
    return found


def places(case: Case) -> dict[str, list[tuple[str, str | None]]]:
    """What a rule can name."""
    locations = stored_rows(case, "locations")
    echelons = echelons_of(locations)
    labels = [label for label in dict.fromkeys(echelons.values()) if label not in echelons]
    return {
        "Echelons": [(label, f"Echelon {label}" if label.isdecimal() else f"Every {label}") for label in labels],
        "Locations": [(row["id"], row["name"] or row["id"]) for row in locations],
    }
