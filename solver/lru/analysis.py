"""The `lru` analysis."""

from typing import cast

import numpy as np

from solver.arrays import Bools
from solver.case.problems import CaseError
from solver.case.tables import HOURS_A_YEAR
from solver.case.terms import Terms
from solver.control import Control, Options
from solver.flow.analysis import no_plan, result_of
from solver.lru.items import Definition, Items
from solver.lru.options import SwapOptions
from solver.mip.highs import solve_program
from solver.mip.program import Program
from solver.result import Lru, Obstacle, Plan, Result


def solve_lru(terms: Terms, options: Options, control: Control) -> Result:
    items = Items(terms.case, options.system)
    if problems := list(items.problems()):
        raise CaseError(problems)
    if obstacles := _uncovered(items):
        return _without_plan(no_plan(terms, options, control, obstacles))
    rules = {"largest": items.price(items.largest()), "smallest": items.price(items.eligible)}
    best = min(rules.values(), key=lambda rule: rule.total_cost)
    control.report("Choosing the LRUs", best.total_cost)
    bound = -np.inf
    if not control.must_stop():
        best, bound = _search(items, best, control, options.gap)
    plan = Plan(total_cost=best.total_cost, costs=None, decisions=[], resources=[])
    result = result_of(terms, options, control, plan, bound if np.isfinite(bound) else None)
    chosen = sorted(np.flatnonzero(best.is_lru), key=terms.case.positions("components").__getitem__)
    result["assets"] = best.assets
    result["lrus"] = [
        Lru(component=terms.case.product.ids[item], replacements=float(best.replacements[item])) for item in chosen
    ]
    result["rules_of_thumb"] = {name: rule.total_cost for name, rule in rules.items()}
    if items.system is not None:
        result["system"] = items.system
    return _without_plan(result)


def _without_plan(result: Result) -> Result:
    return cast(Result, {key: value for key, value in result.items() if key not in ("costs", "decisions", "resources")})


def _search(items: Items, best: Definition, control: Control, gap: float) -> tuple[Definition, float]:
    """Pricing the hours settles large products at once. HiGHS closes what gap that leaves."""
    options, asset_cost = SwapOptions(items), float(items.case.setting("asset_annual_cost"))

    def cheapest(found: list[Bools]) -> Definition:
        return min([*(items.price(options.lrus(taken)) for taken in found), best], key=lambda each: each.total_cost)

    found, bound = options.by_pricing_hours(asset_cost)
    best, bound = cheapest(found), bound + asset_cost * items.systems
    if best.total_cost - bound <= (gap + 1e-10) * best.total_cost:
        return best, bound
    control.report("Proving the choice", best.total_cost, bound)
    solution = solve_program(_program(options, asset_cost), control, gap)
    if solution.values is not None:
        best = cheapest([solution.values[: len(options.item)] > 0.5])
    return best, bound if solution.infeasible else max(bound, solution.bound)


def _program(options: SwapOptions, asset_cost: float) -> Program:
    """One option is taken for each item, and none without the parent's option that it follows.

    Σ hours × taken ≤ 8,760 × standby assets.
    """
    items, program = options.items, Program()
    program.offset = asset_cost * items.systems
    taken = program.add_variables(options.cost, upper=options.possible, integer=True)
    # The solver would take a few seconds of downtime a year for none.
    unavoidable = (items.own_failures[items.swapped_for(items.hours == 0) < 0] > 0).any()
    standby = program.add_variables(np.array([asset_cost]), lower=int(unavoidable), upper=np.inf, integer=True)
    program.add_terms(program.add_rows(len(items.parent), 1, 1)[options.item], taken, 1)
    following = np.flatnonzero(options.follows >= 0)
    links = program.add_rows(len(following), high=0)
    program.add_terms(links, following, 1)
    program.add_terms(links, options.follows[following], -1)
    downtime = program.add_rows(1, high=0)
    program.add_terms(downtime, taken, options.hours)
    program.add_terms(downtime, standby, -HOURS_A_YEAR)
    return program


def _uncovered(items: Items) -> list[Obstacle]:
    case, obstacles = items.case, []
    for item in np.flatnonzero((items.own_failures > 0) & (items.swapped_for(items.eligible) < 0)).tolist():
        labels = {above: case.label("components", case.product.ids[above]) for above in case.product.path_up(item)}
        causes = [
            f"{label} has no replacement time (replace_hours)."
            if np.isnan(items.hours[above])
            else f"{label} is pinned to no in the lru column."
            for above, label in labels.items()
        ]
        message = f"{labels[item]} fails, but neither it nor an assembly that holds it can be an LRU."
        obstacles.append(Obstacle(message=message, component=case.product.ids[item], location=None, causes=causes))
    return obstacles
