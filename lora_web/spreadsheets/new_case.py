"""What a case gets that is made from a user's own bill of materials: a name, and common parts pooled."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

from lora_web.spreadsheets.cells import shown
from lora_web.spreadsheets.conversions import EVERYTHING, settings_of
from lora_web.spreadsheets.entries import Sheet, Tables, column_of
from lora_web.spreadsheets.guesses import Notes
from lora_web.spreadsheets.vocabulary import word_list
from solver import Problem, check_case
from solver.facade.inputs import SETTINGS, BadValue

_POOLING_FAULTS = ("Positions of a part disagree", "Part contains itself")
_POOLING = {"no": "A part of its own in each position", "yes": "One part, with one price and one stock"}
_KIND_OF_LIST = "|".join(sorted(map(re.escape, word_list("titles")), key=len, reverse=True))
_AROUND_A_TITLE = re.compile(
    rf"^({_KIND_OF_LIST})\b( +(for|of|für|pour|voor)\b)?\W*|\W*\b({_KIND_OF_LIST})$", re.IGNORECASE
)
_LABEL = re.compile(
    r"(product|project|system|assembly|title|produkt|projekt|produit|projet)\b *(name)? *:? *", re.IGNORECASE
)
_LONGEST_TITLE = 80


def name_case(tables: Tables, sheet: Sheet) -> None:
    """After the title above the header, or else after the product, or else after the file."""
    try:
        name = SETTINGS["name"].parse(_title(sheet) or sheet.product or PurePath(sheet.scope.place.file).stem)
    except BadValue:
        return
    if name:
        settings_of(tables).values.setdefault("name", name)


def _title(sheet: Sheet) -> str:
    rows = ([shown(cell) for cell in row if cell != ""] for row in sheet.layout.grid.rows[: sheet.layout.header])
    for cells in filter(None, rows):
        label = _LABEL.match(cells[0])
        if label and label.end() == len(cells[0]):
            text = cells[1] if cells[1:] else ""
        elif label and ":" in label[0]:
            text = cells[0][label.end() :]
        else:
            text = cells[0] if len(cells) == 1 else ""
        title = _AROUND_A_TITLE.sub("", " ".join(text.split())) if len(text) <= _LONGEST_TITLE else ""
        # A date, a ruled line or "Printed by: ..." is no title.
        if re.search(r"[^\W\d_]", title) and not re.match(r"[\w ]{1,20}: ", title):
            return title
    return ""


def disagreements(tables: Tables) -> list[Problem]:
    """Those between the positions of a part. Only repeated part numbers are checked, which is quick."""
    numbers = [number.casefold() for number in column_of(tables["components"], "part_number")]
    counts = Counter(numbers)
    rows = [at for at, number in enumerate(numbers) if number and counts[number] > 1]
    components = [tables["components"][at].values | {"parent": None} for at in rows]
    errors = check_case({SETTINGS.name: {"pool_parts": True}, "components": components}).errors
    return [replace(error, row=rows[(error.row or 1) - 1] + 1) for error in errors if error.kind in _POOLING_FAULTS]


def settle_pooling(tables: Tables, problems: Iterable[Problem], notes: Notes) -> bool:
    """`problems` are those of the case with its parts pooled."""
    numbers = [number.casefold() for number in column_of(tables["components"], "part_number") if number]
    repeats = len(numbers) - len(set(numbers))
    if not repeats and notes.choice("pool-parts", EVERYTHING) is None:
        return True
    faults = [problem for problem in problems if problem.kind in _POOLING_FAULTS]
    if faults:
        notes.forget("pool-parts", "")
    guess = notes.settle("pool-parts", EVERYTHING, "One part number is", _POOLING, "no" if faults else "yes")
    if faults and not guess.chosen:
        first, others = faults[0], f" There are {len(faults):,} such faults." * (len(faults) > 1)
        message = f"{first.message}{others} So no parts are pooled: each position gets a stock of its own."
        remedy = f"To pool them, use {guess.option('yes')}, which lists the figures to correct."
        place = tables[first.table][(first.row or 1) - 1].place(first.column)
        notes.warn("Common parts not pooled", place, message, remedy)
    elif not guess.chosen:
        message = "Positions with the same part number are decided on and stocked as one part."
        place = tables["components"][0].origin.place(None, "part_number")
        notes.warn("Common parts", place, message, f"To keep them apart, use {guess.option('no')}.")
    return guess.value == "yes"
