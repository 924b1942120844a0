"""What each letter of the plan's SMR codes stands for."""

from dataclasses import dataclass
from typing import Annotated

from lora_web.reports.smr import EXPLANATION
from lora_web.reports.tables.definition import OPTIONAL, Excerpt, Heading, Solved, StoredTable


@dataclass(kw_only=True)
class LetterRow:
    letter: Annotated[str, Heading("Letter")]
    meaning: Annotated[str, Heading("Stands for")]
    origin: Annotated[str, Heading("Taken from")]


def _rows(solved: Solved) -> list[LetterRow]:
    letters = solved.codes.letters
    groups: dict[tuple[str, bool], list[str]] = {}
    for location in reversed(solved.case.network.ids):
        groups.setdefault((letters.at[location], location in letters.chosen), []).append(location)
    found = [(letter, solved.names.places(members), is_chosen) for (letter, is_chosen), members in groups.items()]
    if any(decision["action"] == "outsource" for decision in solved.result["decisions"]):
        found.append((letters.contractor, "outsourced repairs", None in letters.entered))
    return [
        LetterRow(letter=letter, meaning=meaning, origin="the case" if is_chosen else "the usual letters")
        for letter, meaning, is_chosen in found
    ]


LETTERS = StoredTable(
    key="smr-letters",
    title="SMR letters",
    row=LetterRow,
    rows=_rows,
    needs=OPTIONAL,
    note=EXPLANATION,
    report=(Excerpt("decisions", "The letters of the SMR codes"),),
)
