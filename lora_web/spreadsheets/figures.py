"""Numbers written as text: decimal marks, separators, currency signs, percentages and units."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from lora_web.spreadsheets.guesses import Notes, Scope
from lora_web.spreadsheets.units import CURRENCY
from solver.facade.inputs import quoted

MARKS = {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
_LONGEST = 100
_SPACES = str.maketrans({"\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "−": "-", "\u200b": None, "\ufeff": None})
_SPACES |= {wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}  # full-width digits and signs
_FIGURE = re.compile(
    rf"'?(?P<sign>[-+]?) ?(?:(?P<before>{CURRENCY})\.? *)?(?P<late_sign>-?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)(?P<exponent>e[-+]?[0-9]+)?(?:[.,]--?)? *"
    rf"(?:(?P<after>{CURRENCY})\.?|(?P<unit>%|[^\W\d].*))?",
    re.IGNORECASE,
)
_WITH_POINT = re.compile(r"(\d*|[1-9]\d{0,2}([, '])\d{3}(\2\d{3})*|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?")
_WITH_COMMA = re.compile(r"(\d*|[1-9]\d{0,2}([. '])\d{3}(\2\d{3})*)(,\d+)?")
_DIVISORS = dict.fromkeys(("e", "ea", "each", "pc", "pcs", "piece", "unit", "st", "stk", "stück", "stuk"), "1")
_DIVISORS |= {"c": "100", "hundred": "100", "m": "1000", "k": "1000", "thousand": "1000"}


@dataclass(frozen=True, slots=True)
class Figure:
    point: float | None
    """Its value if the decimal mark is a point; None if it cannot be read so."""
    comma: float | None
    currency: str = ""
    unit: str = ""

    @property
    def is_ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma


def parse_figure(text: str) -> Figure | None:
    if len(text) > _LONGEST:
        return None
    if text.isascii() and text.isdigit():
        return Figure(float(text), float(text))
    text = text.translate(_SPACES).strip()
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    if not (found := _FIGURE.fullmatch(text)):
        return None
    digits, exponent = found["digits"], found["exponent"] or ""
    sign = "-" if "-" in (found["sign"], found["late_sign"]) else ""

    def value(shape: re.Pattern[str], mark: str) -> float | None:
        plain = re.sub(f"[^0-9{mark}]", "", digits)
        if not shape.fullmatch(digits) or (exponent and plain != digits):
            return None
        return float(sign + plain.replace(",", ".") + exponent)

    point, comma = value(_WITH_POINT, "."), value(_WITH_COMMA, ",")
    if point is None and comma is None:
        return None
    return Figure(point, comma, (found["before"] or found["after"] or "").lower(), found["unit"] or "")


def settle_decimal_mark(
    figures: Iterable[tuple[Scope, int, str, Figure]], delimiter: str, scope: Scope, notes: Notes
) -> tuple[str | None, bool]:
    """The sheet's decimal mark, and whether the user chose it. Each figure comes with its column, row and text."""
    examples: dict[str, str] = {}
    doubts: dict[bool, str] = {}
    for column, row, text, figure in figures:
        if figure.point == figure.comma:
            continue
        mark = "comma" if figure.point is None else "point"
        if figure.is_ambiguous and ("," in text) not in doubts:
            readings = f"{figure.point:.15g} or {figure.comma:.15g}"
            doubts["," in text] = f"{quoted(text)} in row {row}, column {column.place.column}, could be {readings}"
        elif not figure.is_ambiguous and mark not in examples:
            examples[mark] = f"{quoted(text)} in row {row}"
    likely: str | None = "point"
    reason = ""
    if len(examples) == 1:
        [(likely, example)] = examples.items()
        reason = f"It shows in {example}."
    elif doubts and (examples or True in doubts or delimiter != ","):
        likely, reason = None, f"{doubts.get(True) or doubts[False]}: is the decimal mark a point or a comma?"
    guess = notes.settle("decimal", scope, "Decimal mark", MARKS, likely, reason)
    if not guess.chosen and likely and len(examples) == 2:
        message = f"Both decimal marks are used, as in {examples['point']} and {examples['comma']}."
        notes.warn("Mixed decimal marks", scope.place, message, "Each was read as it stands; check for a typing error.")
    elif not guess.chosen and likely and (doubt := doubts.get(likely == "point")):
        message = f"{doubt}. The decimal mark was taken to be a {likely}. {reason}"
        other = "comma" if likely == "point" else "point"
        notes.warn("Decimal mark assumed", scope.place, message, f"If that is wrong, use {guess.option(other)}.")
    return guess.value, guess.chosen


def divisor_text(text: str) -> str:
    """The figure in a price unit such as "per 100", "/1000" or "each". The trade writes C for 100 and M for 1,000."""
    rest = re.sub(r"^(per|pro|je|par|por|/) ?", "", text.lower())
    return _DIVISORS.get(rest.rstrip("."), rest)
