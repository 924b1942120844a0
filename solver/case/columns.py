"""What a column is, and how one value of it is read."""

import math
import re
from dataclasses import dataclass
from typing import Any, Literal

Kind = Literal["id", "text", "number", "integer", "flag", "choice"]
Value = str | float | int | bool

# Beyond this, sums of figures lose the precision that a plan's cost is stated in.
LARGEST_FIGURE = 1e12
LONGEST_ID = 200
LONGEST_TEXT = 2000

BLANK_WORDS = frozenset(("none", "null", "n/a", "na", "n.a.", "nan", "-", "--", "–", "—", "?", "tbd", "tbc", "unknown"))
"""What people write for "no value", in lower case."""

PLAIN_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ON_ONE_LINE = str.maketrans({"\x00": " ", "\n": "\\n", "\r": "\\r", "\t": "\\t"})
_FLAGS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


class BadValue(ValueError):
    """A value that its column cannot hold."""

    def __init__(self, message: str, remedy: str) -> None:
        super().__init__(f"{message} {remedy}")
        self.message = message
        self.remedy = remedy


@dataclass(frozen=True)
class Column:
    """One field of a table. Checks, workbooks, forms and the reference all read this definition."""

    name: str
    kind: Kind
    label: str
    help: str
    unit: str = ""
    default: Value | None = None
    blank_means: str = ""
    """What a blank stands for, where that is no fixed value."""
    required: bool = False
    """A row has no meaning without it."""
    needed: bool = False
    """A draft may lack it; solving may not."""
    minimum: float = 0
    maximum: float = LARGEST_FIGURE
    above_minimum: bool = False
    below_maximum: bool = False
    choices: tuple[str, ...] = ()
    choice_words: tuple[str, ...] = ()
    """What pages call each choice, where the choices are no words. They are accepted as input too."""
    refers_to: Literal["", "locations", "places", "components", "resources", "failure_modes", "system_types"] = ""
    """The table whose ids it holds; `places` are location ids and echelon labels."""
    since_release: int = 1
    """The files of earlier releases lack it. New columns come last, for programs that read by position."""

    def parse(self, raw: Any) -> Value | None:
        """The value as the case stores it, or None for a blank. Raises `BadValue`."""
        if isinstance(raw, str):
            raw = raw.strip()
        if raw is None or raw == "":
            return None
        if self.kind in ("number", "integer"):
            return self._parse_figure(raw)
        if self.kind == "flag":
            return _parse_flag(raw)
        text = self._parse_text(raw)
        if self.kind == "choice":
            text = dict(zip(self.choice_words, self.choices, strict=False)).get(text.lower(), text.lower())
            if text not in self.choices:
                raise BadValue(f"{quoted(raw)} is not one of the choices.", f"Use one of: {', '.join(self.choices)}.")
        return text

    def worded(self, value: Any) -> Any:
        """A value as pages show it."""
        return self.choice_words[self.choices.index(value)] if self.choice_words and value in self.choices else value

    def _parse_text(self, raw: Any) -> str:
        if type(raw) is int and abs(raw) < 10**LONGEST_ID:
            return str(raw)
        if not isinstance(raw, str):
            raise BadValue(f"{quoted(raw)} is not text.", "Enter it as text (in a case file: between double quotes).")
        longest = LONGEST_TEXT if self.kind == "text" else LONGEST_ID
        if len(raw) > longest:
            raise BadValue(f"The text has {len(raw):,} characters.", f"Shorten it to {longest:,} or fewer.")
        if _UNSTORABLE.search(raw):
            raise BadValue("The text holds a control character.", "Type it again without that character.")
        return raw

    def _parse_figure(self, raw: Any) -> float | int:
        figure = float(raw) if isinstance(raw, str) and PLAIN_NUMBER.fullmatch(raw) else raw
        if isinstance(figure, bool) or not isinstance(figure, int | float):
            raise BadValue(f"{quoted(raw)} is not a number.", "Enter digits with a decimal point, such as 1250.5.")
        if isinstance(figure, float) and not math.isfinite(figure):
            raise BadValue(f"{quoted(raw)} is not a finite number.", f"Enter a figure {self.range_in_words}.")
        too_low = figure <= self.minimum if self.above_minimum else figure < self.minimum
        too_high = figure >= self.maximum if self.below_maximum else figure > self.maximum
        if too_low or too_high:
            fault = "negative" if figure < 0 else "too low" if too_low else "too high"
            hint = " Write 95% as 0.95." if too_high and self.maximum == 1 and 1 < figure <= 100 else ""
            raise BadValue(f"{quoted(raw)} is {fault}.", f"Enter a figure {self.range_in_words}.{hint}")
        if self.kind == "number":
            return float(figure) + 0.0  # adding zero turns -0.0 into 0.0
        if figure != int(figure):
            raise BadValue(f"{quoted(raw)} is not a whole number.", "Enter a whole number.")
        return int(figure)

    @property
    def range_in_words(self) -> str:
        low = f"above {self.minimum:,g}" if self.above_minimum else f"of at least {self.minimum:,g}"
        return f"{low} and {'below' if self.below_maximum else 'at most'} {self.maximum:,.0f}"


@dataclass(frozen=True)
class Table:
    name: str
    label: str
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    """No two rows may agree in all of these columns."""
    since_release: int = 1

    def __getitem__(self, name: str) -> Column:
        for column in self.columns:
            if column.name == name:
                return column
        raise KeyError(name)


def _parse_flag(raw: Any) -> bool:
    spelling = str(int(raw)) if isinstance(raw, int | float) and raw in (0, 1) else raw
    if isinstance(spelling, str) and spelling.lower() in _FLAGS:
        return _FLAGS[spelling.lower()]
    raise BadValue(f"{quoted(raw)} is neither yes nor no.", "Enter yes or no.")


def as_typed(value: Value) -> str:
    """A parsed value for use in a message."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return quoted(value) if isinstance(value, str) else f"{value:,.12g}"


def quoted(value: Any) -> str:
    """A user's value for use in a message, cut to a readable length."""
    if isinstance(value, int) and abs(value) > 10**60:
        return "A number of over 60 digits"
    text = str(value).encode(errors="replace").decode().translate(_ON_ONE_LINE)
    text = text if len(text) <= 60 else f"{text[:57]}..."
    return f"'{text}'" if isinstance(value, str) else text
