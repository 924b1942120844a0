"""Failure rates that were given in operating hours, and so follow the setting `operating_hours`.

Such a row has three cells: the rate as entered, `failure_rate`, and a copy of `failure_rate` as it was converted.
Everything that calculates reads only `failure_rate`. The copy tells which was edited when the other two disagree.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

from solver.case.case import Document
from solver.case.columns import PLAIN_NUMBER, BadValue, quoted
from solver.case.problems import Problem
from solver.case.tables import COMPONENTS, HOURS_A_YEAR

YEARLY = "failure_rate"
ENTERED = "failure_rate_entered"
CONVERTED = "failure_rate_converted"

MTBF = "h"
HOURS_BY_UNIT = {"per h": 1, "per 1000 h": 1000, "per million h": 10**6, "FIT": 10**9}
_SPELLINGS = {unit.lower().replace(" ", ""): unit for unit in (MTBF, *HOURS_BY_UNIT)} | {"fpmh": "per million h"}
_RATE = re.compile(rf"(?P<figure>{PLAIN_NUMBER.pattern})(?P<unit>.*)", re.ASCII)
_HOW_TO_WRITE = "Write an MTBF as 5000 h, and a rate as 12 per million h, 0.5 per 1000 h, 0.0002 per h or 300 FIT."
# A spreadsheet that saves a text file keeps about ten digits.
_SAME = 1e-8


@dataclass(frozen=True, slots=True)
class HourlyRate:
    figure: float
    unit: str
    """`MTBF`, or one of `HOURS_BY_UNIT`."""

    @classmethod
    def find(cls, text: str) -> "HourlyRate | None":
        """None unless the text is a figure with one of the units."""
        if not (found := _RATE.fullmatch(text.strip().lower())):
            return None
        spelled = re.sub("(hours?|hrs?)$", "h", "".join(found["unit"].replace("/", "per").split()))
        return cls(float(found["figure"]) + 0.0, _SPELLINGS[spelled]) if spelled in _SPELLINGS else None

    def __str__(self) -> str:
        return f"{repr(self.figure).removesuffix('.0')} {self.unit}"

    def times(self, factor: float) -> "HourlyRate":
        """With that many times the failures, and without the binary noise of the product. `factor` is above 0."""
        figure = self.figure / factor if self.unit == MTBF else self.figure * factor
        return replace(self, figure=float(f"{figure:.15g}"))

    def a_year(self, hours: float) -> float:
        """Raises `BadValue` unless that is a failure rate."""
        if self.unit != MTBF:
            yearly = self.figure * hours / HOURS_BY_UNIT[self.unit]
        elif 0 < self.figure < math.inf:
            yearly = hours / self.figure
        else:
            raise BadValue(
                f"An MTBF of {self.figure:g} gives no failure rate.", "Enter one above 0, or leave it blank."
            )
        if not 0 <= yearly <= COMPONENTS[YEARLY].maximum:
            message = f"{self} comes to {yearly:,.6g} failures a year."
            raise BadValue(message, f"Enter a rate that gives a figure {COMPONENTS[YEARLY].range_in_words}.")
        return yearly


def settle_rate(row: dict[str, Any], hours: float) -> Literal["recalculated", "overruled"] | None:
    """Makes a row's three cells agree, and tells if a value had to give way. Raises `BadValue`."""
    converted = row.pop(CONVERTED, None)
    if ENTERED not in row:
        return None
    if not (rate := HourlyRate.find(row[ENTERED])):
        raise BadValue(f"{quoted(row[ENTERED])} is not a rate in operating hours.", _HOW_TO_WRITE)
    yearly = rate.a_year(hours)
    given = row.get(YEARLY)
    if given is not None and not _is_same(given, yearly) and not _is_same(given, converted):
        if converted is None:
            message = f"{rate} is {yearly:,.6g} a year at {hours:,g} operating hours, but {YEARLY} is {given:,.6g}."
            raise BadValue(message, "Clear the one that is wrong.")
        del row[ENTERED]
        return "overruled"
    row.update({YEARLY: yearly, ENTERED: str(rate), CONVERTED: yearly})
    is_new = given is None and converted is None
    return None if is_new or _is_same(given, yearly) else "recalculated"


def settle_rates(document: Document) -> Iterator[Problem]:
    """Changes the parsed document, so that every `failure_rate` is right for its operating hours."""
    hours = document["settings"].get("operating_hours", HOURS_A_YEAR)
    recalculated = []
    for number, row in enumerate(document.get("components", ()), 1):
        entered = row.get(ENTERED)
        try:
            outcome = settle_rate(row, hours)
        except BadValue as fault:
            yield Problem("error", "Invalid value", "components", number, ENTERED, fault.message, fault.remedy)
            continue
        if outcome == "recalculated":
            recalculated.append((number, row))
        elif outcome == "overruled":
            message = f"It was changed to {row[YEARLY]:,.6g} a year, which replaces {quoted(entered)}."
            remedy = f"It no longer follows the operating hours; to keep that, change {ENTERED} instead."
            yield Problem("warning", "Rate in hours replaced", "components", number, YEARLY, message, remedy)
    if recalculated:
        number, row = recalculated[0]
        message = f"It was calculated anew for {hours:,g} operating hours: {row[ENTERED]} is {row[YEARLY]:,.6g} a year."
        if len(recalculated) > 1:
            message += f" The same was done in {len(recalculated):,} rows in all."
        remedy = f"To keep a {YEARLY} as it was, clear its {ENTERED}."
        yield Problem("warning", "Rates recalculated", "components", number, YEARLY, message, remedy)


def _is_same(one: float | None, other: float | None) -> bool:
    return one is not None and other is not None and math.isclose(one, other, rel_tol=_SAME)
