"""Any table of a result, of its studies or of its inputs as CSV, and all of them in one archive."""

import io
import zipfile
from collections.abc import Sequence
from dataclasses import replace

from lora_web.reports.chapters import answer
from lora_web.reports.result_tables import result_table, result_tables
from lora_web.reports.sections import Section, Table, flattened
from lora_web.reports.subject import Subject
from lora_web.reports.tables import exported_tables
from lora_web.spreadsheets.csv_export import write_case_table, write_csv
from solver.facade.inputs import SETTINGS, TABLES

INPUT_TITLES = {table.name: table.label for table in (SETTINGS, *TABLES.values())}


def study_tables(studies: Sequence[Section]) -> dict[str, Table]:
    tables = (
        replace(table, title=f"{table.title} ({study.title})") for study in flattened(studies) for table in study.tables
    )
    return {f"study-{number}": table for number, table in enumerate(tables, 1)}


def write_named_table(subject: Subject, key: str) -> bytes | None:
    """The key is that of an input, a study's table or a result's table. None if there is no such table."""
    if key in INPUT_TITLES:
        return write_case_table(subject.case.to_document(), key)
    if table := study_tables(subject.studies).get(key):
        return _as_csv(table)
    if subject.has_plan and (found := exported_tables(subject.plan.summary).get(key)):
        return _as_csv(result_table(subject, found))
    return None


def write_archive(subject: Subject) -> bytes:
    """The folder `inputs` can be read as a case."""
    tables = result_tables(subject) | study_tables(subject.studies)
    if not subject.has_plan:
        tables |= {table.title.lower().replace(" ", "-"): table for table in answer.recommendation(subject).tables}
    document, stream = subject.case.to_document(), io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for key, table in tables.items():
            archive.writestr(f"result/{key}.csv", _as_csv(table))
        for name in INPUT_TITLES:
            if document.get(name):
                archive.writestr(f"inputs/{name}.csv", write_case_table(document, name))
    return stream.getvalue()


def _as_csv(table: Table) -> bytes:
    total = [table.total] if table.total else []
    return write_csv([[column.heading for column in table.columns], *table.rows, *total])
