"""Rows that hold no part: totals, charges, notes, ruled lines, the header again, and what is not fitted."""

import math
import re
from collections.abc import Mapping

from lora_web.spreadsheets.cells import Cell, shown
from lora_web.spreadsheets.figures import parse_figure
from lora_web.spreadsheets.headers import fields_of
from lora_web.spreadsheets.hierarchy import level_of
from lora_web.spreadsheets.layout import Layout
from lora_web.spreadsheets.profiles import FLAGS, says_not_fitted
from lora_web.spreadsheets.units import CURRENCY_SIGNS
from lora_web.spreadsheets.vocabulary import word_list, words
from solver.facade.inputs import BLANK_WORDS

_TOTAL_WORD = rf"(grand |sub[- ]?|sous[- ])?({'|'.join(sorted(word_list('totals')))})"
_TOTAL = re.compile(rf"{_TOTAL_WORD}( (cost|price|parts|items))?\W*", re.IGNORECASE)
_TOTAL_OF = re.compile(
    rf"{_TOTAL_WORD}\b.*|.*\b{_TOTAL_WORD}(\W*| ?\(.*\)\W*| (ht|ttc|net|netto))", re.IGNORECASE | re.DOTALL
)
_RULE = re.compile(r"[-=_+|:*~ \u2500-\u257f]+")
RULED = "It is a ruled line."
_LONGEST_FOOT = 10
"""Rows from a sum to the end of the sheet."""


def ordinary_rows(layout: Layout, start: int) -> list[int]:
    """Before the fields are known: the numbers of the rows that show what the columns hold."""
    header, numbers = layout.grid.rows[layout.header], {}
    for number, row in enumerate(layout.grid.rows[start:], start + 1):
        cells = [cell for cell in row if cell != ""]
        label = next((cell for cell in cells if isinstance(cell, str)), "")
        is_sparse = len(cells) < len(header) - header.count("") and len(label) < 200
        is_total = is_sparse and (_TOTAL_OF.fullmatch(label) or _is_charge(label))
        if cells and row != header and not is_total and not _is_ruled(cells):
            numbers[number] = len(cells)
    return [number for number, count in numbers.items() if count > 1] or list(numbers)


def _is_ruled(cells: list[Cell]) -> bool:
    is_drawn = all(isinstance(cell, str) and (not cell or _RULE.fullmatch(cell)) for cell in cells)
    return is_drawn and any(len(shown(cell)) > 2 for cell in cells)


def _is_charge(label: str) -> bool:
    """Such as "VAT 20%" or "Shipping and handling", but not "Delivery pump"."""
    named = [word for word in words(label) if (len(word) > 3 and word.isalpha()) or word in word_list("charges")]
    rest = set(named) - word_list("charges") - {"cost", "costs", "charge", "charges", "sales", "amount", "incl", "excl"}
    return not rest and not word_list("charges").isdisjoint(named)


def rows_to_skip(layout: Layout, filled: list[int], positions: Mapping[str, int]) -> dict[int, str]:
    rows, columns = layout.grid.rows, fields_of(layout.table or "")
    header = rows[layout.header]
    keys = [positions[name] for name in ("id", "part_number", "name", "component") if name in positions]
    key, quantity = next(iter(keys), None), positions.get("quantity")
    is_ours, skipped = layout.is_ours, {}
    is_parts_list = layout.table == "components" and not is_ours
    figures = {position for name, position in positions.items() if columns[name].kind in ("number", "integer")}
    figures |= {positions.get("currency", -1)}
    read: list[int] = []
    is_after_total = False
    counted = (number for number in reversed(filled) if quantity is not None and _is_filled(rows[number - 1], quantity))
    last_counted = next(counted, 0)
    for number in filled:
        row = rows[number - 1]
        used = {
            position: row[position] for position in positions.values() if position < len(row) and row[position] != ""
        }
        texts = [shown(cell) for position, cell in used.items() if position not in figures]
        is_labelled = is_parts_list and len(texts) == 1 and len(texts[0]) < 200
        is_bare = is_labelled and quantity not in used
        lacks_quantity = is_bare and quantity is not None and bool(read) and _is_filled(rows[read[-1] - 1], quantity)
        is_called_total = is_labelled and bool(_TOTAL_OF.fullmatch(texts[0]))
        if not is_ours and _is_ruled(row):
            skipped[number] = RULED
        elif not used:
            skipped[number] = "It has nothing in the columns that are read."
        elif len(used) > 1 and all(
            position < len(header) and cell == header[position] for position, cell in used.items()
        ):
            skipped[number] = "It repeats the header."
        elif key is not None and not (is_ours and key in used) and _is_total(row, texts, key in used):
            skipped[number], is_after_total = "It is a total.", True
        elif (
            is_labelled and (is_after_total or lacks_quantity or (is_bare and key not in used)) and _is_charge(texts[0])
        ):
            skipped[number] = "It is a tax, a charge or a discount."
        elif is_after_total and lacks_quantity and number > last_counted:
            skipped[number] = "It follows the total, and has no quantity."
        elif is_called_total and (lacks_quantity or (is_after_total and (is_bare or filled[-1] - number < 3))):
            skipped[number], is_after_total = "It is a total.", True
        elif (
            key is not None
            and filled[-1] - number < _LONGEST_FOOT
            and (lacks_quantity or is_called_total or (not texts and number == filled[-1]))
            and _adds_up([rows[above - 1] for above in read], row, len(texts), quantity)
        ):
            skipped[number], is_after_total = "It is the sum of the rows above.", True
        elif is_bare and key not in used and len(used) == 1 and positions.get("name") in used and len(positions) > 2:
            skipped[number] = "It is a heading: it has a name and nothing else."
        else:
            read.append(number)
            is_after_total = False
    if not is_ours and len(positions) > 1:
        skipped = dict.fromkeys(_footnotes(layout, filled, skipped), "It is a note under the table.") | skipped
    if is_parts_list:
        skipped |= _not_fitted(layout, read, positions)
    return dict(sorted(skipped.items()))


def _is_filled(row: list[Cell], at: int) -> bool:
    return at < len(row) and row[at] != ""


def _not_fitted(layout: Layout, numbers: list[int], positions: Mapping[str, int]) -> dict[int, str]:
    def column(name: str) -> list[str]:
        at, rows = positions.get(name), layout.grid.rows
        if at is None:
            return [""] * len(numbers)
        return [shown(row[at]).lower() if at < len(row := rows[number - 1]) else "" for number in numbers]

    fitted = column("fitted")
    # Where fitted parts are ticked, a blank is a no.
    is_ticked = set(fitted) - {""} and all(FLAGS.get(text) for text in fitted if text)
    skipped, above = {}, None
    for number, is_in, is_out, quantity, name, level in zip(
        numbers, fitted, *map(column, ("not_fitted", "quantity", "name", "level")), strict=True
    ):
        if above is not None and (level_of(level) or 0) > above:
            skipped[number] = "It is part of an assembly that is not fitted."
        elif (
            any(says_not_fitted(text) for text in (is_in, quantity, name) if text)
            or not FLAGS.get(is_in, bool(is_in) or not is_ticked)
            or FLAGS.get(is_out, is_out not in ("", *BLANK_WORDS, *word_list("fitted")) if is_out else False)
        ):
            skipped[number], above = "It is marked as not fitted.", level_of(level)
        else:
            above = None
    return skipped


def _is_total(row: list[Cell], texts: list[str], has_key: bool) -> bool:
    """A part may be called Total Pressure Probe, but then it has an id or more to say than that."""
    if has_key:
        return len(texts) == 1 and bool(
            _TOTAL.fullmatch(texts[0]) or re.match("sub-?total |totals? (of|for) ", texts[0].lower())
        )
    labels = texts or [cell for cell in row if isinstance(cell, str)]
    return len(texts) <= 1 and any(len(label) < 200 and _TOTAL_OF.fullmatch(label) for label in labels)


def _adds_up(above: list[list[Cell]], last: list[Cell], labels: int, quantity: int | None) -> bool:
    """Each of its figures is the sum of its column, as it stands or times the quantities.

    Beyond its `labels`, text in the row shows that it is a part.
    """

    def amount(row: list[Cell], position: int | None, mark: str) -> float:
        figure = parse_figure(shown(row[position])) if position is not None and position < len(row) else None
        return getattr(figure, mark, None) or 0.0

    def is_sum(at: int, mark: str) -> bool:
        sums = (sum(amount(row, at, mark) * (amount(row, by, mark) or 1) for row in above) for by in (None, quantity))
        return any(total and math.isclose(total, amount(last, at, mark), rel_tol=1e-4) for total in sums)

    amounts = [at for at, cell in enumerate(last) if parse_figure(shown(cell))]
    words_in_row = sum(cell != "" and shown(cell).lower() not in CURRENCY_SIGNS for cell in last) - len(amounts)
    has_rows = len(above) > 1 and bool(amounts) and words_in_row <= labels
    return has_rows and any(all(is_sum(at, mark) for at in amounts) for mark in ("point", "comma"))


def _footnotes(layout: Layout, filled: list[int], skipped: Mapping[int, str]) -> list[int]:
    """Single cells of text at the end, set apart from the table by a blank row or a total."""
    run: list[int] = []
    for number in reversed(filled):
        cells = [cell for cell in layout.grid.rows[number - 1] if cell != ""]
        if number not in skipped and (len(cells) > 1 or not isinstance(cells[0], str)):
            break
        run.insert(0, number)
    else:
        return []
    apart = next((at for at, row in enumerate(run) if row in skipped or row != number + 1 + at), len(run))
    return [number for number in run[apart:] if number not in skipped]
