"""Where the locations of one echelon differ: one rule for each component, and its exceptions."""

from collections import defaultdict
from typing import Any

from lora_web.reports.formats import counted, listed, percent, roughly
from lora_web.reports.questions.wording import Words
from lora_web.reports.routes import using
from solver import Result
from solver.facade.questions import stocking_sisters
from solver.facade.results import Decision

MOST_LISTED = 15
_ACTIONS = {"move": "send up", "repair": "repair", "discard": "discard", "outsource": "outsource"}


def differences(words: Words, result: Result) -> dict[str, Any] | None:
    """None if no echelon has two locations."""
    case = words.case
    if len(set(case.echelons.values())) == len(case.echelons) or not result["decisions"]:
        return None
    simplicity = result.get("simplicity")
    saved = {each["component"]: each["saving"] for each in simplicity["exceptions"]} if simplicity else {}
    rules = _rules(words, result["decisions"])
    codes = sorted(rules, key=lambda code: -(saved.get(code) or 0.0))
    sentences = ["Sister locations, those of one echelon, all decide alike."]
    if codes:
        cut = f" The first {MOST_LISTED} are listed." * (len(codes) > MOST_LISTED)
        sentences = [
            f"Sister locations, those of one echelon, decide alike for all but {counted(len(codes), 'component')}.{cut}"
        ]
    if simplicity:
        sentences += _given_up(words, result)
    rows = [
        {
            "component": code,
            "name": words.names.component[code],
            "rule": "\n".join(rule for rule, _ in rules[code]),
            "exceptions": "\n".join(exceptions for _, exceptions in rules[code]),
            "saving": _saving(words, saved[code]) if code in saved else "",
        }
        for code in codes[:MOST_LISTED]
    ]
    has_savings = any(row["saving"] for row in rows)
    return {
        "sentences": sentences,
        "rows": rows,
        "has_savings": has_savings,
        "stock_differs": _stock_differs(words, result),
    }


def _given_up(words: Words, result: Result) -> list[str]:
    simplicity = result["simplicity"]
    cheapest = simplicity["cheapest_cost"]
    extra = (result["total_cost"] or 0.0) - cheapest
    sentences = ["Keeping the plan simple cost nothing."]
    if extra > 1e-9 * cheapest:
        sentences = [
            f"To be simpler, this plan gives up {words.cost(extra)} against the cheapest one found: "
            f"{100 * extra / cheapest:.2g}%, where the case allows {100 * simplicity['margin']:.10g}%."
        ]
    if inverted := simplicity["stocked_against_workload"]:
        names = listed([words.names.component[code] for code in inverted], 4)
        sentences.append(
            f"For {counted(len(inverted), 'component')} ({names}), a busier location still holds fewer spares than a "
            "quieter sister. That is no error: no plan that puts them in order was found within the margin."
        )
    return sentences


def _saving(words: Words, saving: float | None) -> str:
    if saving is None:
        return "no common way was found"
    return f"about {roughly(saving)} {words.yearly}" if saving else "next to nothing"


def _rules(words: Words, decisions: list[Decision]) -> dict[str, list[tuple[str, str]]]:
    """For each component on which sisters differ: what most of them do, and what the others do."""
    echelons = words.case.echelons
    taken: dict[tuple[str, str | None, str, str | None], dict[str, list[Decision]]] = defaultdict(dict)
    for row in decisions:
        failed_in = row["failed_at"] and echelons[row["failed_at"]]
        sisters = taken[row["component"], row["mode"], echelons[row["location"]], failed_in]
        sisters.setdefault(row["location"], []).append(row)
    rules: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for (component, mode, _, failed_in), sisters in taken.items():
        alike: dict[str, list[str]] = defaultdict(list)
        for location, rows in sisters.items():
            alike[_choice(rows)].append(location)
        if len(alike) > 1:
            usual, *others = sorted(alike, key=lambda choice: (-len(alike[choice]), choice != _ACTIONS["move"]))
            echelon = words.names.echelon(alike[usual][0])
            level = echelon if echelons[alike[usual][0]].isdecimal() else f"{echelon} level"
            when = (f", failure mode {mode}" if mode else "") + ", after a failed repair" * bool(failed_in)
            exceptions = " ".join(f"At {words.names.places(alike[choice])}: {choice}." for choice in others)
            rules[component].append((f"At {level}{when}: {usual}.", exceptions))
    return rules


def _choice(rows: list[Decision]) -> str:
    flows: dict[str, float] = defaultdict(float)
    for row in rows:
        flows[_ACTIONS[row["action"]] + using(row.get("option"))] += row["flow"]
    if len(flows) == 1:
        return next(iter(flows))
    return listed([f"{choice} {percent(flows[choice] / sum(flows.values()))}" for choice in sorted(flows)], len(flows))


def _stock_differs(words: Words, result: Result) -> bool:
    """Whether a common stock list would change anything."""
    if "targets" not in result:
        return False
    held: dict[str, dict[str, int]] = defaultdict(dict)
    for each in result["stock"]:
        if each["quantity"]:
            held[each["location"]][each["component"]] = each["quantity"]
    return any(held[code] != held[members[0]] for members in stocking_sisters(words.case) for code in members)
