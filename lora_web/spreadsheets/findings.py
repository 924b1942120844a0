"""What a reading has to say, and where in the user's files it applies."""

from dataclasses import dataclass

from solver.facade.inputs import Severity


@dataclass(frozen=True)
class Place:
    file: str = ""
    sheet: str = ""
    """In a case file: the table."""
    row: int | None = None
    """As the spreadsheet numbers it; in a case file, the position in the table."""
    column: str = ""
    """The letter and header, such as `C (Unit Price)`; in a case file, the field."""

    def __str__(self) -> str:
        parts = (self.file, self.sheet, self.row and f"row {self.row}", self.column and f"column {self.column}")
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True)
class Finding:
    severity: Severity
    kind: str
    """A short heading, shared by findings of the same kind."""
    place: Place
    message: str
    remedy: str

    def __str__(self) -> str:
        text = f"{self.message} {self.remedy}".strip()
        return f"{place}: {text}" if (place := str(self.place)) else text
