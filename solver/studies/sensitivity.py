"""How sure? Each estimate too low and too high: the availability, the cost, the loss, and what flips."""

from solver.control import Control
from solver.spares.pricing import StockEvaluation
from solver.studies.catalogue import SPREAD
from solver.studies.factors import factors_of, scaled
from solver.studies.flips import find_flips
from solver.studies.margin import required_targets
from solver.studies.planner import Planner
from solver.studies.question import Inquiry, Json, Question
from solver.studies.replanning import replan
from solver.studies.target_list import listed_targets


def _steps(inquiry: Inquiry) -> list[Json]:
    spread = inquiry.asked.get("spread", SPREAD.default)
    steps: list[Json] = [{"stage": "the estimates as entered", "factor": None, "value": 1.0}]
    for name, factor in factors_of(inquiry.case).items():
        for change in (-spread, spread):
            steps.append({"stage": f"{factor.title.lower()} {change:+.0%}", "factor": name, "value": 1 + change})
    return steps


def _examine(inquiry: Inquiry, step: Json, control: Control) -> Json:
    def planner_at(value: float) -> Planner:
        if value == 1:
            return inquiry.planner
        return Planner(scaled(inquiry.case, step["factor"], value), inquiry.plan, inquiry.options.gap)

    planner = planner_at(step["value"])
    kept, other = planner.kept(control), replan(planner, control)
    best = min(filter(None, (kept, other.best)), key=lambda priced: priced.cost, default=None)
    found: Json = {"kept_cost": kept and kept.cost, "best_cost": best and best.cost, "proven": other.proven}
    if "stock" in inquiry.plan and (evaluation := planner.evaluation(planner.share)):
        as_bought = StockEvaluation(evaluation, planner.stock).plan()
        reached = as_bought["availability"]
        found["kept_availability"] = reached["lowest" if inquiry.case.setting("target_scope") == "site" else "fleet"]
        found["kept_by_location"] = reached["by_location"]
        found["kept_fill_rate"] = as_bought["fill_rate"]["fleet"]
        found["kept_against_targets"] = [
            {**target._asdict(), "reached": target.calculated_in(as_bought)}
            for target in listed_targets(required_targets(inquiry.plan))
        ]
    if best is None or best is kept:
        return found | {"loss": None if kept is None else 0.0, "saving_anyway": 0.0, "flips": []}
    # A plan that is not optimal can be beaten whatever the estimates are, and that gain is no effect of theirs.
    as_entered = inquiry.planner.kept(control), inquiry.planner.price(best.share, control)
    anyway = max(0.0, as_entered[0].cost - as_entered[1].cost) if as_entered[0] and as_entered[1] else 0.0
    loss = None if kept is None else kept.cost - best.cost - anyway
    if loss is not None and loss <= planner.noise:
        return found | {"loss": 0.0, "saving_anyway": anyway, "flips": []}
    return found | {
        "loss": loss,
        "saving_anyway": anyway,
        "flips": find_flips(planner_at, step["value"], best, control),
    }


def _conclude(inquiry: Inquiry, done: list[Json]) -> Json:
    base = next((each["kept_cost"] for each in done if each["factor"] is None), None)
    noise, anyway = inquiry.planner.noise, max((each["saving_anyway"] for each in done), default=0.0)
    return {
        "spread": inquiry.asked.get("spread", SPREAD.default),
        "base_cost": inquiry.plan["total_cost"] if base is None else base,
        "saving_anyway": anyway if anyway > noise else 0.0,
        "noise": noise,
        "targets": required_targets(inquiry.plan),
        "variations": [
            {**each, "adapted_cost": each["best_cost"] if each["loss"] is None else each["kept_cost"] - each["loss"]}
            for each in done
            if each["factor"]
        ],
    }


QUESTION = Question(_steps, _examine, _conclude)
