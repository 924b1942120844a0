"""From plain data to a checked case, reporting every problem at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from solver.case.case import Case, Document
from solver.case.columns import quoted
from solver.case.contradictions import check_rows, check_structure
from solver.case.doubts import find_doubts
from solver.case.fleet_checks import check_fleet, check_fleet_rows, find_fleet_doubts
from solver.case.hourly_rates import ENTERED, YEARLY, settle_rates
from solver.case.labels import unify_labels
from solver.case.money import check_money
from solver.case.parsing import parse_document
from solver.case.pooling import check_agreement
from solver.case.problems import CaseError, Problem
from solver.case.references import check_references
from solver.case.smr_letters import check_letters
from solver.case.tables import TABLES


@dataclass(frozen=True)
class CaseReport:
    document: Document
    """The values as a case stores them. Without errors it is a sound case or draft."""
    errors: tuple[Problem, ...]
    missing: tuple[Problem, ...]
    warnings: tuple[Problem, ...]

    def case(self) -> Case:
        """Raises `CaseError` unless the case can be solved."""
        if self.errors or self.missing:
            raise CaseError(self.errors + self.missing)
        return Case.freeze(unify_labels(self.document).document, self.warnings)


def check_case(raw: Any) -> CaseReport:
    document, problems = parse_document(raw)
    problems += settle_rates(document)
    unreadable = {(problem.table, problem.row, problem.column) for problem in problems if problem.severity == "error"}
    if ("", None, None) not in unreadable:
        unified = unify_labels(document)
        problems += unified.warnings
        problems += map(unified.as_typed, _check_tables(unified.document, unreadable))
    order = {name: position for position, name in enumerate(("", "settings", *TABLES))}
    problems.sort(key=lambda problem: (order[problem.table], problem.row or 0))
    errors, missing, warnings = (
        tuple(problem for problem in problems if problem.severity == severity)
        for severity in ("error", "missing", "warning")
    )
    return CaseReport(document, errors, missing, warnings)


def _check_tables(document: Document, unreadable: set[tuple[str, int | None, str | None]]) -> list[Problem]:
    case = Case.freeze(_identified_rows(document))
    broken_references = list(check_references(document, case))
    problems = [*broken_references]
    problems += check_rows(document, case)
    problems += check_agreement(document, case)
    problems += check_fleet_rows(document, unreadable)
    problems += check_money(case)
    problems += check_letters(document)
    if not broken_references and all(len(rows) == len(document.get(name, ())) for name, rows in case.tables.items()):
        problems += check_structure(case)
        problems += check_fleet(case)
        problems += find_doubts(case)
        problems += find_fleet_doubts(case)
    problems += (gap for gap in _missing(document, case) if not _is_reported(gap, unreadable))
    return problems


def load_case(raw: Any) -> Case:
    """The case in a document such as a parsed case file. Raises `CaseError` with every problem."""
    return check_case(raw).case()


def _identified_rows(document: Document) -> Document:
    identified = dict(document)
    for name, table in TABLES.items():
        required = {column.name for column in table.columns if column.required}
        identified[name] = [row for row in document.get(name, ()) if required <= row.keys()]
    return identified


def _is_reported(gap: Problem, unreadable: set[tuple[str, int | None, str | None]]) -> bool:
    """A value that could not be read is an error already, and is not also missing."""
    if gap.row is None:
        return any(table == gap.table and column in (gap.column, None) for table, _, column in unreadable)
    columns = (YEARLY, ENTERED) if gap.column == YEARLY else (gap.column,)
    return any((gap.table, gap.row, column) in unreadable for column in columns)


def _missing(document: Document, case: Case) -> Iterator[Problem]:
    locations = document.get("locations", ())
    if not locations:
        remedy = "Add at least one location with systems."
        yield Problem("missing", "No network", "locations", None, None, "There are no locations.", remedy)
    elif document.get("fleet") or any("system" in row for row in document.get("components", ())):
        if not any(row.get("count") for row in document.get("fleet", ())):
            message = "No system of any type runs anywhere, so nothing fails."
            remedy = "Enter how many of each type run where."
            yield Problem("missing", "No systems", "fleet", None, "count", message, remedy)
    elif not any(row.get("systems") for row in locations) and not document.get("demand"):
        message, remedy = "No location has systems, so nothing fails.", "Enter how many systems run where."
        yield Problem("missing", "No systems", "locations", None, "systems", message, remedy)
    if not document.get("components"):
        remedy = "Add the product's components."
        yield Problem("missing", "No product", "components", None, None, "There are no components.", remedy)
    given_otherwise = {
        ("components", "failure_rate"): {row.get("parent") for row in case.tables["components"]} | {*case.rate_donors},
        ("components", "price"): {row["id"] for row in case.completed_components if "price" in row},
        ("resources", "annual_cost"): {
            row["id"] for row in case.tables["resources"] if "price" in row or "development_cost" in row
        },
    }
    for table in TABLES.values():
        for column in (column for column in table.columns if column.needed):
            words = column.label.lower()
            excused = given_otherwise.get((table.name, column.name), ())
            for number, row in enumerate(document.get(table.name, ()), 1):
                if "id" in row and column.name not in row and row["id"] not in excused:
                    message = f"{quoted(row['id'])} has no {words}."
                    yield Problem("missing", f"No {words}", table.name, number, column.name, message, "Fill it in.")
