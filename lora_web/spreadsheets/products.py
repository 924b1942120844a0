"""A sheet with several products: one of them is read, or each becomes a system type."""

import re
from collections.abc import Collection, Mapping, Sequence

from lora_web.spreadsheets.entries import Entry, Sheet, column_of
from lora_web.spreadsheets.guesses import Notes, listed
from lora_web.spreadsheets.hierarchy import TOP, Position, levels_under
from lora_web.spreadsheets.vocabulary import word_list
from solver.facade.inputs import quoted

NEW_TYPE = "is_of_new_type"
"""Among an entry's values: its system type is added to the case if it is not there."""
_AS_TYPES = "All of them, each as a system type"
Children = Mapping[int, list[int]]


def title_of(entry: Entry, key: str) -> str:
    label, name = entry.values.get(key, ""), entry.values.get("name")
    return f"{label} ({name})" if name and name != label else label


def names_types(sheet: Sheet, types: Collection[str]) -> bool:
    """A column headed System may as well hold hydraulics and electrics, and one headed Model a single product."""
    named = {value.casefold() for value in column_of(sheet.entries, "system") if value}
    is_native = sheet.headers.get("id") == "id" and any(column.header == "system" for column in sheet.columns)
    return is_native or sheet.headers["system"] == "systemtype" or named <= set(map(str.casefold, types))


def choose_products(
    sheet: Sheet,
    positions: Sequence[Position],
    children: Children,
    key: str,
    unlisted: bool,
    types: Collection[str],
    notes: Notes,
) -> set[int]:
    """The positions that are left out. `unlisted` tops have no rows, and are known only as parents."""
    if not sheet.has_values("system"):
        return _among_tops(sheet, positions, children, key, unlisted, notes)
    if names_types(sheet, types):
        return set() if sheet.has_our_headers else _as_types(positions, children, key)
    left_out = _by_column(sheet, positions, children, key, notes)
    return _among_tops(sheet, positions, children, key, unlisted, notes) if left_out is None else left_out


def _free(word: str, products: Collection[str]) -> str:
    return word if word not in products else f"{word} rows"


def _under(tops: list[int], children: Children) -> set[int]:
    return {at for level in levels_under(tops, children) for at in level}


def _among_tops(
    sheet: Sheet, positions: Sequence[Position], children: Children, key: str, unlisted: bool, notes: Notes
) -> set[int]:
    tops = children.get(TOP, [])
    products = {positions[top].entry.values.get(key, ""): top for top in tops if top in children}
    if len(tops) < 2 or not products or sheet.layout.is_ours:
        return set()
    options = {
        label: f"{title_of(positions[top].entry, key)}, with {len(children[top]):,} parts"
        for label, top in products.items()
    }
    everything, as_types = _free("all", products), _free("types", products)
    options[everything] = "All of them, each as an LRU"
    if len(products) == len(tops):
        options[as_types] = _AS_TYPES
    reason = (
        f"It holds {len(tops):,} products: parents that have no row of their own. Which one is analysed?" * unlisted
    )
    guess = notes.settle("product", sheet.scope, "Product", options, None if unlisted else everything, reason)
    if guess.value is None:
        return set(range(len(positions)))
    if guess.value == as_types:
        for label, top in products.items():
            for child in children[top]:
                positions[child].entry.values |= {"system": label, NEW_TYPE: True}
        return set(tops)
    if guess.value == everything:
        if not guess.chosen and all(positions[top].entry.values.get("level") == "0" for top in tops):
            remedy = f"If each is a whole product, pick one, as in {guess.option(next(iter(products)))}."
            notes.warn("Several rows at level 0", sheet.scope.place, "Each of them was taken as an LRU.", remedy)
        return set()
    others = [top for top in tops if top != products[guess.value]]
    names = listed(title_of(positions[top].entry, key) for top in others)
    notes.warn("Other products", sheet.scope.place, f"Only {quoted(guess.value)} was read, not {names}.")
    return _under(others, children)


def _by_column(
    sheet: Sheet, positions: Sequence[Position], children: Children, key: str, notes: Notes
) -> set[int] | None:
    """None where the column names one product only."""
    cells = column_of([position.entry for position in positions], "system")
    spellings: dict[str, str] = {}
    owners = [
        {spellings.setdefault(name.casefold(), name) for name in re.split(r" *[,;] *", cell) if name}
        if cell.lower() not in word_list("every_product")
        else set()
        for cell in cells
    ]
    products = list(spellings.values())
    everything, as_types = _free("all", products), _free("types", products)
    choice: str | None = everything
    if len(set(cells) - {""}) > 1:
        options = {name: f"{name}, with {sum(name in each for each in owners):,} rows" for name in products[:200]}
        options |= {as_types: _AS_TYPES, everything: "All rows, as parts of one product"}
        column = sheet.entries[0].place("system").column
        reason = f"Column {column} names several products: {listed(map(quoted, products))}. Which one is analysed?"
        choice = notes.settle("product", sheet.scope, "Product", options, None, reason).value
    elif all(cells[-len(sheet.entries) :]):
        sheet.product = cells[-1]
    else:
        message = f"It names only {quoted(max(cells))}, so all rows were read as parts of one product."
        notes.warn("Column not read", sheet.entries[0].origin.place(None, "system"), message)
    for position, names in zip(positions, owners, strict=True):
        position.entry.values.pop("system", None)
        if choice == as_types and len(names) == 1:
            position.entry.values["system"] = min(names)
        elif choice == as_types and 1 < len(names) < len(products):
            message = f"A row is for one system type or for all, and this is for {listed(sorted(names))}."
            notes.error("Invalid value", position.entry.place("system"), message, "Give each type a row of its own.")
    if choice is None:
        return set(range(len(positions)))
    if choice == as_types:
        return _as_types(positions, children, key)
    if choice == everything:
        return None
    sheet.product = choice
    others = listed(name for name in products if name != choice)
    notes.warn("Other products", sheet.scope.place, f"Only {quoted(choice)} was read, not {others}.")
    left_out = _under([at for at, names in enumerate(owners) if names and choice not in names], children)
    # A parent without a row of its own goes with the last of its parts.
    return left_out | {
        top
        for top in children.get(TOP, [])
        if not owners[top]
        and top in children
        and set(children[top]) <= left_out
        and positions[top].entry.origin is not sheet.entries[0].origin
    }


def _as_types(positions: Sequence[Position], children: Children, key: str) -> set[int]:
    """Only LRUs keep their type. A row for a whole product is left out."""
    left_out = set()
    for top in children.get(TOP, []):
        values = positions[top].entry.values
        system = values.get("system")
        is_product = (
            system
            and top in children
            and (values.get("level") == "0" or system in (values.get(key), values.get("name")))
        )
        lrus = children[top] if is_product else [top]
        left_out |= {top} if is_product else set()
        for at in _under([top], children):
            row = positions[at].entry.values
            if at in lrus and (system or "system" in row):
                row |= {"system": row.get("system", system), NEW_TYPE: True}
            elif row.get("system") == system:
                row.pop("system", None)
    return left_out
