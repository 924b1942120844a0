"""A result's status, in plain sentences."""

from typing import Literal, NamedTuple

from lora_web.reports.charges import has_inventory
from lora_web.reports.formats import availability, money, percent
from lora_web.reports.measures import availability_name, named_measure
from solver import Result
from solver.facade.results import Targets, listed_targets, required_targets

ANALYSIS_TITLES = {
    "joint": "Joint plan",
    "iterative": "Iterative plan",
    "sequential": "Sequential plan",
    "evaluate": "Concept as it is",
    "lora": "Repair decisions only",
    "lru": "LRU definition",
}
COST_TITLES = {
    "repair": "Repairs",
    "discard": "Discards",
    "move": "Moves",
    "outsource": "Outsourcing",
    "resources": "Resources",
    "holding": "Holding spares",
}
_STOPPED = {"time_limit": "The time limit ended the search.", "user": "The search was stopped by hand."}
_QUICK = "A short search from an earlier plan found it; a fresh solve searches more widely."
_UNPROVEN = {
    "sequential": "Spares were added after the decisions were fixed; the joint analysis may find a cheaper plan.",
    "iterative": "It is the best plan that the iteration met; the joint analysis may find a cheaper one.",
}
_SCOPES = {
    (False, False): ("over the fleet", ""),
    (False, True): ("at each site", "by site"),
    (True, False): ("over the fleet of each type", "by type"),
    (True, True): ("for each type at each site", "by type and site"),
}
"""By whether targets name a type and a location: where they hold if they are alike, and if they differ."""
# Below this, cost and bound differ by rounding alone.
_NO_GAP = 1e-9


class Verdict(NamedTuple):
    label: str
    sentence: str
    tone: Literal["good", "neutral", "bad"]


def verdict(result: Result) -> Verdict:
    found = _search_verdict(result)
    return found._replace(sentence=f"{found.sentence} {margin_in_words(result)}".strip())


def margin_in_words(result: Result) -> str:
    """Blank for a result without a margin."""
    if "required_targets" not in result:
        return ""
    return (
        f"This run was solved with a margin that a simulation called for: the search and any proof are for "
        f"{_span(result['targets'])}, but it is judged against the original {_span(result['required_targets'])}."
    )


def target_span(targets: Targets, figure: str = "availability") -> str:
    """'95.00% at each site'. Blank without a target for the figure."""
    if not (own := [target for target in listed_targets(targets) if target.figure == figure]):
        return ""
    low, high = (availability(end(target.value for target in own)) for end in (min, max))
    alike, varied = _SCOPES[own[0].system is not None, own[0].location is not None]
    return f"{low} {alike}" if low == high else f"{low} to {high} {varied}"


def _span(targets: Targets) -> str:
    fill_rate = target_span(targets, "fill_rate")
    return target_span(targets) + (f" with a fill rate of {fill_rate}" if fill_rate else "")


def _search_verdict(result: Result) -> Verdict:
    stopped = _STOPPED.get(result["stopped_by"] or "", "")
    cost, bound = result["total_cost"], result["lower_bound"]
    if cost is None or result["status"] == "infeasible":
        if stopped:
            return Verdict("No plan yet", f"{stopped} No plan had been found by then; one may still exist.", "bad")
        # Of the obstacles to a target, those for a fill rate alone have no best availability.
        missed = {
            "availability" if "best_availability" in obstacle else "fill rate"
            for obstacle in result["obstacles"]
            if "best_availability" in obstacle or "held_back_by" in obstacle
        }
        if missed:
            sentence = f"No plan was found that reaches the target {' and '.join(sorted(missed))}."
            return Verdict("Target out of reach", sentence, "bad")
        return Verdict("No plan", "No plan meets all the rules of this case.", "bad")
    gap = None if bound is None else max(0.0, (cost - bound) / cost) if cost else 0.0
    if gap is None:
        proof = _UNPROVEN.get(result["analysis"], "It is not proven optimal: a cheaper one may exist.")
    else:
        proof = "No plan costs less." if gap < _NO_GAP else f"No plan can be more than {_upwards(gap)} cheaper."
    if result["status"] == "optimal":
        if result["analysis"] == "evaluate":
            stock = "the inventory as stock, within its limits" if has_inventory(result) else "stock at its minimum"
            return Verdict("Priced", f"The cheapest decisions that the rules allow, with {stock}.", "good")
        return Verdict("Proven optimal", proof if gap is not None else "Proven within the allowed gap.", "good")
    quick = _QUICK if result.get("started_from_earlier_plan") else ""
    return Verdict("Best plan found", f"{stopped} The plan keeps every rule. {proof} {quick}".strip(), "neutral")


def headline(result: Result, currency: str) -> str:
    if result["status"] == "infeasible":
        return verdict(result).label
    cost = f"{money(result['total_cost'])} {currency} a year"
    if "availability" not in result:
        return cost
    text = f"{cost}, fleet {availability_name(named_measure(result))} {availability(result['availability']['fleet'])}"
    if required_targets(result).get("fill_rate"):
        text += f", fill rate {availability(result['fill_rate']['fleet'])}"
    return text


def _upwards(gap: float) -> str:
    """A promise about the gap must not be rounded down."""
    step = 1e-3 if gap >= 1e-3 else 1e-4
    return percent(-(-gap // step) * step)
