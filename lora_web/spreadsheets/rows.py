"""What the columns that are no column of a case do to the rows of a parts list."""

from collections import Counter
from itertools import pairwise

from lora_web.spreadsheets.entries import Entry, Sheet, column_of
from lora_web.spreadsheets.failure_modes import gather_modes
from lora_web.spreadsheets.guesses import Notes
from lora_web.spreadsheets.layout import KEYS
from lora_web.spreadsheets.profiles import FLAGS, count_designators, filled_down
from lora_web.spreadsheets.roles import ROLES
from lora_web.spreadsheets.vocabulary import word_list
from solver.facade.inputs import quoted

_KEPT_ROLES = ("level", "repairable")
_BLANK_PARENTS = {"top": "No parent: the row is an LRU", "above": "The same parent as the row above"}
_REPAIRABLE = FLAGS | dict.fromkeys(word_list("repairable"), True) | dict.fromkeys(word_list("not_repairable"), False)


def apply_roles(sheet: Sheet, notes: Notes) -> None:
    _continue_heads(sheet, notes)
    for entry in sheet.entries if sheet.headers.keys() & ROLES.keys() - {"level"} else ():
        _count(entry, sheet, notes)
        _divide(entry, notes)
        _read_repairable(entry, notes)
        if (sign := entry.values.get("currency")) and "price" in entry.values:
            sheet.currencies.setdefault(sign.lower(), entry.place("currency"))
    if "price_total" in sheet.headers:
        sheet.headers.setdefault("price", sheet.headers["price_total"])
    if sheet.has_values("mode"):
        gather_modes(sheet, notes)
    for name in sheet.headers.keys() & ROLES.keys() - set(_KEPT_ROLES):
        for entry in sheet.entries:
            entry.values.pop(name, None)


def _continue_heads(sheet: Sheet, notes: Notes) -> None:
    """An assembly or product may be named only in its first row, which may hold no part."""
    heads = ["parent"] if sheet.has_values("parent") and _blanks_mean_above(sheet, notes) else []
    products = column_of(sheet.entries, "system")
    is_named_once = products[0] and max(Counter(filter(None, products)).values()) == 1
    if is_named_once and not sheet.has_our_headers and "type" not in sheet.headers["system"]:
        heads.append("system")
    for head in heads:
        above: Entry | None = None
        for entry in sheet.entries:
            if head in entry.values:
                above = entry
            elif above:
                entry.values = {
                    name: above.values[name] for name in (head, "base_quantity") if name in above.values
                } | entry.values
    if heads:
        only_head = {*heads, "base_quantity", "currency"}
        sheet.entries = [entry for entry in sheet.entries if entry.values.keys() - only_head] or sheet.entries


def _blanks_mean_above(sheet: Sheet, notes: Notes) -> bool:
    entries = sheet.entries
    parents = [parent.casefold() for parent in column_of(entries, "parent")]
    blanks = [at for at, parent in enumerate(filled_down(parents)) if parent and not parents[at]]
    is_native = sheet.headers.get("id") == "id" and sheet.headers["parent"] == "parent"
    if not blanks or sheet.layout.is_ours or any(before == after != "" for before, after in pairwise(parents)):
        return False
    own = [{str(entry.values[key]).casefold() for key in KEYS & entry.values.keys()} for entry in entries]
    if any(parent in keys for parent, keys in zip(filled_down(parents), own, strict=True)):
        return False
    # Where blanks are LRUs, an assembly's parts stand right under it, or at least under one of its other parts.
    is_indented = all(at and (parent in own[at - 1] or parents[at - 1]) for at, parent in enumerate(parents) if parent)
    if is_native and is_indented:
        return False
    likely = "top" if is_indented or is_native else "above" if parents[0] else None
    first = entries[blanks[0]]
    reason = f"Row {first.number} has no parent, under a row that has one. Does a blank mean 'as above'?"
    guess = notes.settle("blank-parents", sheet.scope, "A blank parent means", _BLANK_PARENTS, likely, reason)
    if likely and not guess.chosen:
        other = "top" if likely == "above" else "above"
        message = "It was read as 'as above'." if likely == "above" else "It was read as an LRU, not as 'as above'."
        remedy = f"If that is wrong, use {guess.option(other)}."
        notes.warn("Blank parent", first.place("parent"), f"The parent is blank under a filled one. {message}", remedy)
    return guess.value == "above"


def _count(entry: Entry, sheet: Sheet, notes: Notes) -> None:
    if "designators" not in entry.values:
        return
    count, given = count_designators(entry.values["designators"]), entry.values.get("quantity")
    if "quantity" in sheet.headers and count and given and count > given:
        message = f"The row names {count} designators, and its quantity is {given:g}."
        notes.warn("Quantity in doubt", entry.place("quantity"), message, "The quantity was used; check it.")
    elif "quantity" not in sheet.headers and count:
        entry.values["quantity"] = float(count)
    elif "quantity" not in sheet.headers:
        message = f"{quoted(entry.values['designators'])} cannot be counted, and no column has the quantity."
        notes.error("Invalid value", entry.place("designators"), message, "Write designators as in R1, R4-R7.")


def _divide(entry: Entry, notes: Notes) -> None:
    values = entry.values
    if "price_total" in values and "price" not in values and values.get("quantity", 1) > 0:
        values["price"] = _quotient(values["price_total"], values.get("quantity", 1))
    for name, divisor in (("price", "price_per"), ("quantity", "base_quantity")):
        if name in values and values.get(divisor, 1) <= 0:
            message = f"The {name} cannot be divided by {values[divisor]:g}."
            notes.error("Invalid value", entry.place(divisor), message, "Enter a number above 0, or leave it blank.")
        elif name in values and divisor in values:
            values[name] = _quotient(values[name], values[divisor])


def _quotient(figure: float, divisor: float) -> float:
    return float(f"{figure / divisor:.15g}")


def _read_repairable(entry: Entry, notes: Notes) -> None:
    if (text := entry.values.pop("repairable", None)) is None:
        return
    if (flag := _REPAIRABLE.get(text.lower())) is None:
        notes.error("Invalid value", entry.place("repairable"), f"{quoted(text)} is neither yes nor no.", "Enter one.")
    else:
        entry.values["repairable"] = flag
