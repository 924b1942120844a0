"""What the cells of a column look like, whatever its header says."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

from lora_web.spreadsheets.cells import Cell, Formatted, shown
from lora_web.spreadsheets.figures import Figure, divisor_text, parse_figure
from lora_web.spreadsheets.vocabulary import terms, word_list
from solver.facade.inputs import BLANK_WORDS

FLAGS = dict.fromkeys(word_list("yes"), True) | dict.fromkeys(word_list("no"), False)
_MOST_FIGURES = 1000
"""Arithmetic that holds for this many rows is no accident."""
_MARKED = re.compile(r"(?<![\w-])dn[pf](?![\w-])")
_DESIGNATOR = r"[A-Z]{1,4}\d{1,4}[A-Z]?"
_DESIGNATORS = re.compile(rf"{_DESIGNATOR}(([,; ]+| ?- ?){_DESIGNATOR})*,?")


def count_designators(text: str) -> int | None:
    """5 for "R1, R4-R7"."""
    if len(text) > 5000 or not _DESIGNATORS.fullmatch(text):
        return None
    ranges = re.findall(r"([A-Z]+)(\d+) ?- ?\1(\d+)", text)
    if len(ranges) != text.count("-"):
        return None
    return len(re.findall(_DESIGNATOR, text)) + sum(int(last) - int(first) - 1 for _, first, last in ranges)


def are_line_numbers(texts: Sequence[str]) -> bool:
    """Numbers such as 1, 2, 3 or 0010, 0020, 0010, which count rows and name no part."""
    filled = [text for text in texts if text]
    if not filled or not all(text.isascii() and text.isdigit() and len(text) < 7 for text in filled):
        return False
    numbers = [int(text) for text in filled]
    step = 10 if all(number % 10 == 0 for number in numbers) else 1
    following = sum(after in (before + step, step) for before, after in pairwise(numbers))
    return min(numbers) <= step < max(numbers) and following >= (len(numbers) - 1) / 2


def says_not_fitted(text: str) -> bool:
    """`text` is in lower case."""
    return text in word_list("not_fitted") or bool(_MARKED.search(text))


def filled_down(texts: Sequence[str]) -> list[str]:
    last = ""
    return [last := text or last for text in texts]


@dataclass(eq=False)
class Profile:
    at: int
    header: str
    label: str
    """Its letter and header, for messages."""
    cells: Sequence[Cell]
    in_totals: Sequence[Cell] = ()
    """Its cells in the rows that are no parts."""

    @cached_property
    def terms(self) -> frozenset[str]:
        return frozenset(terms(self.header[:100]))

    @cached_property
    def texts(self) -> list[str]:
        """Row by row, with "" for a blank or a word that means one."""
        return ["" if (text := shown(cell)).lower() in BLANK_WORDS else text for cell in self.cells]

    @cached_property
    def filled(self) -> list[str]:
        return [text for text in self.texts if text]

    @cached_property
    def distinct(self) -> frozenset[str]:
        """In lower case."""
        return frozenset(map(str.lower, self.filled))

    @cached_property
    def figures(self) -> list[Figure | None]:
        return [
            parse_figure(cell) if isinstance(cell, str) else _figure_of(cell) for cell in self.cells[:_MOST_FIGURES]
        ]

    @cached_property
    def numbers(self) -> list[float | None]:
        """Those of the first rows, with the decimal mark that the column itself suggests."""
        has_commas = any(figure and figure.point is None for figure in self.figures)
        return [
            (figure.comma if figure.point is None or (has_commas and figure.comma) else figure.point)
            if figure
            else None
            for figure in self.figures
        ]

    @cached_property
    def values(self) -> list[float]:
        return [number for number in self.numbers if number is not None]

    def is_totalled_as(self, total: float) -> bool:
        figures = filter(None, (parse_figure(shown(cell)) for cell in self.in_totals))
        return any(
            math.isclose(total, each or 0, rel_tol=1e-4) for figure in figures for each in (figure.point, figure.comma)
        )

    @property
    def is_numeric(self) -> bool:
        return len(self.values) > sum(map(bool, self.texts[:_MOST_FIGURES])) / 2

    @property
    def is_whole(self) -> bool:
        is_share = any(figure and figure.unit == "%" for figure in self.figures)
        return self.is_numeric and not is_share and all(value.is_integer() for value in self.values)

    @property
    def has_currency(self) -> bool:
        return any(figure and figure.currency for figure in self.figures)

    @property
    def is_divisors(self) -> bool:
        return all(parse_figure(divisor_text(text)) for text in self.distinct)

    @property
    def is_round(self) -> bool:
        return self.is_numeric and set(self.values) <= {1, 10, 100, 1000, 10_000}

    @property
    def is_flag(self) -> bool:
        return bool(self.distinct) and self.distinct <= FLAGS.keys()

    @property
    def is_yes_or_no(self) -> bool:
        """In words that could not as well be figures or short ids."""
        return self.is_flag and (self.distinct == {"y", "n"} or any(len(word) > 1 for word in self.distinct))

    @property
    def is_harmless(self) -> bool:
        return not self.terms.isdisjoint(word_list("harmless"))

    @cached_property
    def is_line_numbers(self) -> bool:
        return are_line_numbers(self.texts)

    @property
    def is_full(self) -> bool:
        return len(self.filled) > len(self.cells) / 2

    @property
    def is_varied(self) -> bool:
        """It could tell the rows apart, though a part may be used twice."""
        return self.is_full and len(self.distinct) > len(self.filled) / 2

    @property
    def is_codes(self) -> bool:
        codes = sum(bool(re.fullmatch(r"(?=.*\d)\w[\w./-]{1,29}", text)) for text in self.filled)
        has_fractions = any(re.fullmatch(r"\d+\.\d+", text) for text in self.filled)
        is_small = all(text.isdigit() and len(text) < 3 for text in self.filled)
        return self.is_varied and codes >= 0.8 * len(self.filled) and not has_fractions and not is_small

    @cached_property
    def designator_counts(self) -> list[int | None]:
        """Empty unless the column holds reference designators."""
        counts = [count_designators(text) for text in self.texts[:_MOST_FIGURES]]
        return counts if sum(map(bool, counts)) > len(counts) / 2 else []

    @cached_property
    def blocks(self) -> list[range]:
        """The runs of rows that share a value, where a blank continues a run."""
        runs, start = [], 0
        for _, run in groupby(filled_down(self.texts)):
            runs.append(range(start, start := start + len(list(run))))
        return runs

    def is_constant_within(self, blocks: Sequence[range]) -> bool:
        return all(len({self.texts[row] for row in block} - {""}) < 2 for block in blocks)


def _figure_of(cell: Cell) -> Figure | None:
    if isinstance(cell, Formatted):
        return Figure(cell.value, cell.value, cell.currency)
    return Figure(cell, cell) if type(cell) is float else None
