"""The second check: ids are unique, references lead somewhere, and both trees are trees."""

from collections.abc import Collection, Iterator

from solver.case.case import Case, Document, Row
from solver.case.columns import quoted
from solver.case.parsing import suggest
from solver.case.pooling import check_nesting
from solver.case.problems import Problem
from solver.case.tables import TABLES
from solver.case.tree import find_cycles

# Looking for a near match reads every id, which is too slow for thousands of broken references.
_MOST_SUGGESTIONS = 10


def check_references(document: Document, case: Case) -> Iterator[Problem]:
    """`case` holds the rows of `document` that have their required values."""
    yield from _duplicates(document)
    yield from _unknown_ids(document, case)
    yield from _unknown_modes(document, case)
    cycles = [cycle for table in ("locations", "components") for cycle in _cycles(table, document.get(table, []))]
    yield from cycles or check_nesting(document, case)


def _duplicates(document: Document) -> Iterator[Problem]:
    for table in TABLES.values():
        columns = [table[name] for name in table.key]
        first_rows: dict[tuple[object, ...], int] = {}
        for number, row in enumerate(document.get(table.name, ()) if columns else (), 1):
            if any(column.required and column.name not in row for column in columns):
                continue
            key = tuple(row.get(column.name, column.default) for column in columns)
            if first_rows.setdefault(key, number) != number:
                message = f"{' with '.join(quoted(part) for part in key if part)} stands in an earlier row too."
                by_id = table.key == ("id",)
                remedy = "Give each row its own id." if by_id else "Keep one of the two rows."
                kind = "Duplicate id" if by_id else "Duplicate row"
                yield Problem("error", kind, table.name, number, table.key[0], message, remedy)


def _unknown_ids(document: Document, case: Case) -> Iterator[Problem]:
    known = {
        name: {row["id"] for row in case.tables[name]}
        for name in ("locations", "components", "resources", "system_types")
    }
    labels = {row["echelon"] for row in case.tables["locations"] if "echelon" in row}
    known["places"] = known["locations"] | labels | set(case.places)
    suggestions = 0
    for table in TABLES.values():
        for column in table.columns:
            if column.refers_to not in known:
                continue
            for number, row in enumerate(document.get(table.name, ()), 1):
                value = row.get(column.name)
                if value is None or value in known[column.refers_to]:
                    continue
                suggestions += 1
                hint = suggest(value, known[column.refers_to]) if suggestions <= _MOST_SUGGESTIONS else ""
                is_place = column.refers_to == "places"
                subject = "location or echelon" if is_place else column.refers_to.removesuffix("s").replace("_", " ")
                home = "locations" if is_place else column.refers_to
                kind = "Rule matches nothing" if table.name.endswith("_rules") else f"Unknown {column.name}"
                remedy = f"{hint} Correct it here, or add it to {home}.".strip()
                message = f"There is no {subject} {quoted(value)}."
                yield Problem("error", kind, table.name, number, column.name, message, remedy)


def _unknown_modes(document: Document, case: Case) -> Iterator[Problem]:
    modes: dict[str | None, set[str]] = {}
    for row in document.get("failure_modes", ()):
        if "mode" in row:
            modes.setdefault(case.part_id(row.get("component", "")), set()).add(row["mode"])
            modes.setdefault(None, set()).add(row["mode"])
    uses = (("components", "parent_mode", "parent"), ("requirements", "mode", "component"))
    for table, column, owner_column in (*uses, ("action_rules", "mode", "component")):
        for number, row in enumerate(document.get(table, ()), 1):
            if column not in row:
                continue
            owner = row.get(owner_column)
            known = modes.get(owner and case.part_id(owner), ())
            if owner is None and table == "components":
                message, remedy = "The component has no parent.", "Give it a parent, or leave this blank."
            elif row[column] not in known:
                subject = "No component has a" if owner is None else f"{quoted(owner)} has no"
                message = f"{subject} failure mode {quoted(row[column])}."
                remedy = _mode_remedy(known)
            else:
                continue
            kind = "Rule matches nothing" if table == "action_rules" else "Unknown failure mode"
            yield Problem("error", kind, table, number, column, message, remedy)


def _mode_remedy(modes: Collection[str]) -> str:
    choices = f"Use one of {', '.join(map(quoted, sorted(modes)[:8]))}, or add" if modes else "Add"
    return f"{choices} it to failure_modes."


def _cycles(table: str, rows: list[Row]) -> Iterator[Problem]:
    numbers = {row["id"]: number for number, row in enumerate(rows, 1) if "id" in row}
    for cycle in find_cycles({row["id"]: row.get("parent") for row in rows if "id" in row}):
        chain = " → ".join([*cycle[:8], *(["..."] if len(cycle) > 8 else []), cycle[0]])
        message = f"{quoted(cycle[0])} is its own parent or ancestor: {chain}."
        remedy = "Change or clear the parent of one of them."
        yield Problem("error", "Cycle", table, numbers[cycle[0]], "parent", message, remedy)
