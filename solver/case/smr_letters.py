"""Checks of what is entered for SMR codes. None of it changes a plan."""

import re
from collections.abc import Iterator

from solver.case.case import Document
from solver.case.columns import quoted
from solver.case.problems import Problem

NOT_REPAIRED = "Z"


def is_source_code(text: str) -> bool:
    return bool(re.fullmatch("[A-Za-z]{2}", text))


def check_letters(document: Document) -> Iterator[Problem]:
    for number, row in enumerate(document.get("code_letters", ()), 1):
        letter = row.get("letter")
        if letter and (letter.upper() == NOT_REPAIRED or not re.fullmatch("[A-Za-z0-9]", letter)):
            message = f"{quoted(letter)} cannot stand for a level."
            remedy = f"Enter one letter or digit, such as O, F, H or D. {NOT_REPAIRED} is kept for no repair."
            yield Problem("error", "Not a level's letter", "code_letters", number, "letter", message, remedy)
    for number, row in enumerate(document.get("components", ()), 1):
        if "source_code" in row and not is_source_code(row["source_code"]):
            message = f"{quoted(row['source_code'])} is no source code, and is left out of the SMR code."
            remedy = "Enter its first two letters, such as PA."
            yield Problem("warning", "Not a source code", "components", number, "source_code", message, remedy)
