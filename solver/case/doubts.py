"""Warnings: input that can be solved, but is probably not what was meant."""

import unicodedata
from collections.abc import Iterator
from itertools import pairwise

from solver.case.case import Case
from solver.case.columns import quoted
from solver.case.parts import earlier_positions
from solver.case.problems import Problem
from solver.case.rules import SELECTORS
from solver.case.tables import TABLES

_ROUNDING = 1e-3
"""Children's rates typed with a few digits may exceed their parent's by this share."""
_PRICE_GAP = 10_000
"""Real products have no such jump from one price to the next among their dearer half."""
_MOST_NAMED = 3
_CONTROL_CHARACTERS = {"\n": "line break", "\r": "line break", "\t": "tab"}


def find_doubts(case: Case) -> Iterator[Problem]:
    yield from _hidden_characters(case)
    yield from _components(case)
    yield from _outlying_prices(case)
    yield from _children_exceed_parent(case)
    yield from _locations(case)
    yield from _partial_demand(case)
    yield from _resources(case)
    yield from _rules(case)
    if (rate := case.setting("holding_rate")) > 1:
        message = f"Keeping a spare for a year costs {rate:g} times its price."
        yield _doubt("High holding rate", "settings", None, "holding_rate", message, "Write 2% as 0.02.")


def _doubt(kind: str, table: str, row: int | None, column: str | None, message: str, remedy: str) -> Problem:
    return Problem("warning", kind, table, row, column, message, remedy)


def _hidden_characters(case: Case) -> Iterator[Problem]:
    """Reported where an id is defined, and not again wherever it is used."""
    for table in TABLES.values():
        for column in (column.name for column in table.columns if column.kind == "id" and not column.refers_to):
            for number, row in enumerate(case.tables[table.name], 1):
                if (text := row.get(column, "")).isprintable():
                    continue
                hidden = next(character for character in text if not character.isprintable())
                name = _CONTROL_CHARACTERS.get(hidden) or unicodedata.name(hidden, f"U+{ord(hidden):04X}").lower()
                message = f"{quoted(text)} holds a character that pages do not show as such: {name}."
                remedy = "Type it again without that, or lists with the same id will not match it."
                yield _doubt("Hidden character", table.name, number, column, message, remedy)


def _outlying_prices(case: Case) -> Iterator[Problem]:
    prices = sorted(row["price"] for row in case.tables["components"] if row.get("price"))
    dearer_half = prices[len(prices) // 2 :]
    usual = next((lower for lower, higher in pairwise(dearer_half) if higher > lower * _PRICE_GAP), None)
    for number, row in enumerate(case.tables["components"] if usual else (), 1):
        if row.get("price", 0) > usual:
            message = f"{quoted(row['id'])} costs {row['price']:,.15g}, and most others at most {usual:,.15g}."
            remedy = "It is charged as it stands, also for spares. To rule out discarding, exclude that action instead."
            yield _doubt("Price out of line", "components", number, "price", message, remedy)


def _components(case: Case) -> Iterator[Problem]:
    components = case.by_id["components"]
    unpooled = {} if case.setting("pool_parts") else earlier_positions(case.tables["components"])
    for number, row in enumerate(case.tables["components"], 1):
        name, quantity, price = quoted(row["id"]), row.get("quantity", 1), row.get("price")
        found = []
        if first := unpooled.get(row["id"]):
            message = f"{name} has the same part number as {quoted(first)}: {quoted(row['part_number'])}."
            remedy = "Each position is decided and stocked on its own. Pool common parts for a smaller, shared stock."
            found.append(("Part number in several positions", "part_number", message, remedy))
        if quantity == 0:
            found.append(("Quantity of 0", "quantity", f"{name} is never installed.", "Check the quantity."))
        elif quantity != int(quantity):
            message = f"{name} has quantity {quantity:g}, which is used as it stands."
            found.append(("Fractional quantity", "quantity", message, "Bulk material seldom belongs in the analysis."))
        if row.get("failure_rate", 0) > 100:
            message = f"One {name} fails {row['failure_rate']:,g} times a year."
            remedy = "If this is an MTBF, type it with its unit, as in 5000 h; in a file, under failure_rate_entered."
            found.append(("Very high failure rate", "failure_rate", message, remedy))
        if price == 0:
            found.append(("Price of 0", "price", f"A new {name} costs nothing.", "Check the price."))
        if price and "parent" in row and price > components[row["parent"]].get("price", price):
            message = f"{name} costs more than {quoted(row['parent'])}, which holds it."
            found.append(("Part dearer than its parent", "price", message, "A price includes all subcomponents."))
        for kind, column, message, remedy in found:
            yield _doubt(kind, "components", number, column, message, remedy)


def _children_exceed_parent(case: Case) -> Iterator[Problem]:
    rates = dict(zip(case.product.ids, case.failure_rates.tolist(), strict=True))
    caused: dict[tuple[str, str | None], float] = {}
    for row in case.tables["components"]:
        if "parent" in row:
            key = row["parent"], row.get("parent_mode")
            caused[key] = caused.get(key, 0.0) + row.get("quantity", 1) * rates[row["id"]]
    for number, row in enumerate(case.tables["components"], 1):
        component, shares = row["id"], case.mode_shares.get(row["id"], {})
        in_one_mode = max((caused.get((component, mode), 0.0) / share for mode, share in shares.items()), default=0)
        removals = caused.get((component, None), 0.0) + in_one_mode
        if removals > rates[component] * (1 + _ROUNDING) > 0:
            message = f"A repair of {quoted(component)} replaces up to {removals / rates[component]:.3g} subcomponents."
            remedy = "That is right if several fail at once; if not, raise its rate to include theirs."
            yield _doubt("Children fail more than their parent", "components", number, "failure_rate", message, remedy)


def _locations(case: Case) -> Iterator[Problem]:
    with_demand = {row["location"] for row in case.tables["demand"]}
    members: dict[str, set[str]] = {}
    for location, label in case.echelons.items():
        members.setdefault(label, set()).add(location)
    named = {row.get("location") for table in SELECTORS for row in case.tables[table]}
    for number, row in enumerate(case.tables["locations"], 1):
        location, name = row["id"], quoted(row["id"])
        has_systems = case.fleet.systems[case.network.index[location]] > 0
        found = []
        if not has_systems and location in with_demand and not case.fleet.has_types:
            message = f"{name} has demand but no systems, so its failures cost money and no availability."
            found.append(("Demand without systems", "systems", message, "Enter its number of systems."))
        elif not has_systems and case.network.height[case.network.index[location]] == 0:
            message = f"{name} has no systems and supplies no other location."
            found.append(("Idle location", "systems", message, "Enter its systems, or make it another's parent."))
        if location in named and members.get(location, {location}) != {location}:
            message = f"{name} is also an echelon's label. Rules that name it apply to this location alone."
            found.append(("Id is also an echelon", "id", message, "Rename the location or the echelon."))
        for column in ("supply_days", "return_days"):
            if "parent" not in row and row.get(column):
                message = f"{name} has no parent, so this time is not used."
                found.append(("Figure without effect", column, message, "Put it in the components' purchase_days."))
        for kind, column, message, remedy in found:
            yield _doubt(kind, "locations", number, column, message, remedy)


def _partial_demand(case: Case) -> Iterator[Problem]:
    rows_by_component: dict[str, dict[str, int]] = {}
    for number, row in enumerate(case.tables["demand"], 1):
        rows_by_component.setdefault(row["component"], {})[row["location"]] = number
    entered = [(row["id"], case.network.index[row["id"]]) for row in case.tables["locations"]]
    for component, given in rows_by_component.items():
        if "parent" in case.by_id["components"][component]:
            continue
        by_location = case.fleet.use_by_location[case.fleet.row_of(component)].tolist()
        use = {location: by_location[number] for location, number in entered}
        quantity = case.by_id["components"][component].get("quantity", 1)
        per_system = quantity * case.failure_rates[case.product.index[component]]
        others = [location for location in use if use[location] and location not in given]
        if others and per_system > 0:
            named = ", ".join(map(quoted, others[:_MOST_NAMED]))
            if len(others) > _MOST_NAMED:
                named += f" and {len(others) - _MOST_NAMED:,} more"
            failures = per_system * sum(use[location] for location in others)
            message = f"{quoted(component)} has no demand for {named}, so its failure rate counts there"
            message += f": {failures:,.6g} a year in all."
            remedy = "If that is not meant, add a row for each, with 0 where it does not fail."
            yield _doubt("Demand for some locations only", "demand", max(given.values()), "location", message, remedy)


def _resources(case: Case) -> Iterator[Problem]:
    required = {row["resource"] for row in case.tables["requirements"]}
    timed = {row["resource"] for row in case.tables["requirements"] if row.get("hours")}
    for number, row in enumerate(case.tables["resources"], 1):
        if row["id"] not in required:
            message = f"No action needs {quoted(row['id'])}."
            yield _doubt("Unused resource", "resources", number, "id", message, "Add its requirements, or remove it.")
        elif "capacity_hours" in row and row["id"] not in timed:
            message = f"No requirement says how long it occupies {quoted(row['id'])}, so one unit always does."
            remedy = "Enter the hours in requirements."
            yield _doubt("Figure without effect", "resources", number, "capacity_hours", message, remedy)


def _rules(case: Case) -> Iterator[Problem]:
    at_top = (case.network.parent < 0).tolist()
    cannot_stock = (case.figures("locations", "can_stock") == 0).tolist()
    for table, selectors in SELECTORS.items():
        for number, row in enumerate(case.tables[table], 1):
            where = case.places[row["location"]] if "location" in row else range(len(at_top))
            if not row.keys() - {*selectors, "reason"}:
                message, remedy = "The rule sets nothing.", "Fill in what it changes, such as allowed: no."
            elif row.get("action") == "move" and all(at_top[location] for location in where):
                message, remedy = "Nothing moves up from the top of the network.", "Name the location that sends."
            elif row.get("min") and all(cannot_stock[location] for location in where):
                message, remedy = "No stock is kept there, whatever the min.", "Set can_stock to yes, or drop the rule."
            else:
                continue
            yield _doubt("Rule without effect", table, number, None, message, remedy)
