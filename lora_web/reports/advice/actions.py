"""The repair concept, and what to buy for it."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from lora_web.reports.charges import has_inventory
from lora_web.reports.formats import counted, listed, money, percent
from lora_web.reports.questions.wording import Words
from solver import Result
from solver.facade.results import Decision

_MOST_NAMED = 3
_MOST_ECHELONS = 4


def repair_concept(words: Words, result: Result) -> list[str]:
    """By what is first done with a removed unit, from the systems upwards."""
    first = [row for row in result["decisions"] if row["action"] != "move" and row["failed_at"] is None]
    if not first:
        return ["No component fails, so there is nothing to decide."]
    case, removed = words.case, sum(row["flow"] for row in first)
    by_action: dict[str, list[Decision]] = defaultdict(list)
    repairs: dict[str, list[Decision]] = defaultdict(list)
    for row in sorted(first, key=lambda row: case.network.height[case.network.index[row["location"]]]):
        by_action[row["action"]].append(row)
        if row["action"] == "repair":
            repairs[case.echelons[row["location"]]].append(row)

    def sentence(opening: str, rows: list[Decision]) -> str:
        worth: dict[str, float] = defaultdict(float)
        for row in rows:
            worth[row["component"]] += row["flow"] * _price(words, row["component"])
        names = [words.names.component[code] for code in sorted(worth, key=lambda code: -worth[code])]
        what = _named(names[:_MOST_NAMED])
        if len(names) > _MOST_NAMED:
            what = f"{counted(len(names), 'component')}, above all {what}"
        share = percent(sum(row["flow"] for row in rows) / removed)
        return f"{opening} ({share} of removed units): {what}."

    groups = list(repairs.values()) if len(repairs) <= _MOST_ECHELONS else [by_action["repair"]]
    sentences = [sentence(f"Repair at {words.names.places(row['location'] for row in rows)}", rows) for rows in groups]
    for action, opening in (("outsource", "Send to a contractor"), ("discard", "Discard and buy new")):
        # The key figures count these too, so they are named for the two to tie.
        later = {row["component"] for row in result["decisions"] if row["action"] == action}
        later -= {row["component"] for row in by_action[action]}
        if rows := by_action[action]:
            sentences.append(sentence(opening, rows) + f" And {len(later):,} more after a failed repair." * bool(later))
        elif later:
            sentences.append(f"{opening} only after a failed repair: {counted(len(later), 'component')}.")
    return sentences


def what_to_buy(words: Words, result: Result) -> list[str]:
    sentences = [_equipment(words, result)]
    if "stock" in result:
        sentences.append(_spares(words, result))
    if moved := sum(each["quantity"] for each in result.get("transfers", ())):
        sentences.append(
            f"Move {counted(moved, 'owned spare')} to where the plan needs {'them' if moved > 1 else 'it'}."
        )
    return sentences


def _equipment(words: Words, result: Result) -> str:
    new: dict[str, dict[str, int]] = defaultdict(dict)
    costs: dict[str, float] = defaultdict(float)
    for each in result["resources"]:
        if units := each["count"] - each["installed"]:
            new[each["resource"]][each["location"]] = units
            costs[each["resource"]] += each["cost"]
    if not new:
        return "No equipment has to be added."
    for development in result.get("developments", ()):
        if development["resource"] in costs:
            costs[development["resource"]] += development["cost"]
    dearest = sorted(new, key=lambda code: -costs[code])
    named = _named(
        [f"{words.names.resource[code]} ({words.names.holdings(new[code])})" for code in dearest[:_MOST_NAMED]]
    )
    if len(dearest) > _MOST_NAMED:
        named = f"{len(dearest):,} kinds, above all {named}"
    return f"Equipment for {words.cost(sum(costs.values()))}: {named}."


def _spares(words: Words, result: Result) -> str:
    bought = _spares_to_buy(result)
    if not bought:
        return "No spares have to be bought."
    case, names = words.case, words.names
    units = {code: sum(places.values()) for code, places in bought.items()}
    costs = {code: count * _price(words, code) for code, count in units.items()}
    by_echelon: Counter[str] = Counter()
    members: dict[str, set[str]] = defaultdict(set)
    for places in bought.values():
        for location, count in places.items():
            by_echelon[case.echelons[location]] += count
            members[case.echelons[location]].add(location)
    where = listed([f"{count:,} to {names.places(members[label])}" for label, count in by_echelon.most_common()], 99)
    dearest = sorted(costs, key=lambda code: -costs[code])[:_MOST_NAMED]
    items = _named([f"{units[code]:,} × {names.component[code]}" for code in dearest])
    noun = "more spare" if has_inventory(result) else "spare"
    order = "The largest orders are" if len(costs) > _MOST_NAMED else "Order"
    return (
        f"{counted(sum(units.values()), noun)} for {money(sum(costs.values()))} "
        f"{case.setting('currency')}: {where}. {order} {items}."
    )


def _spares_to_buy(result: Result) -> Mapping[str, Mapping[str, int]]:
    """By part and location. Release 1 knew no inventory, so all its stock is bought."""
    if "purchases" in result:
        return {each["component"]: each["deliver_to"] for each in result["purchases"] if each["buy"]}
    bought: dict[str, dict[str, int]] = defaultdict(dict)
    for each in result.get("stock", ()):
        if each["quantity"]:
            bought[each["component"]][each["location"]] = each["quantity"]
    return bought


def _named(names: list[str]) -> str:
    """A name such as 'Motor, 105 kW' would fall apart in a list with commas."""
    return "; ".join(names) if any("," in name for name in names) else listed(names)


def _price(words: Words, component: str) -> float:
    return float(words.case.by_id["components"][component].get("price", 0.0))
