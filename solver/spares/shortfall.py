"""Why a target is out of reach: where, how near it gets, and which components hold it back."""

import numpy as np

from solver.result import Obstacle
from solver.spares.bench import Bench, StockedPlan
from solver.spares.goal import Goal
from solver.spares.marginal import stock_plenty

_NAMED = 5


def describe_shortfall(bench: Bench, nearest: StockedPlan, goal: Goal, plans: str) -> list[Obstacle]:
    """`plans` says in words which decisions were tried."""
    bench.lay_out(nearest.routing.share, nearest.stock)
    stock_plenty(bench)
    case, loss = bench.problem.terms.case, bench.loss
    short = np.flatnonzero((goal.systems > 0) & (loss > -np.log(goal.target) * (1 - 1e-9)))
    obstacles = []
    if goal.for_fleet:
        best = goal.fleet_availability(loss)
        message = f"The fleet cannot reach {100 * goal.target[0]:.10g}%: the most {plans} is {_percent(best)}."
        obstacles.append(Obstacle(message=message, component=None, location=None, causes=[], best_availability=best))
    for site in short[np.argsort(-loss[short], kind="stable")].tolist():
        losses = bench.stocks.point["loss"][bench.lrus, site]
        worst = np.argsort(-losses, kind="stable")[:_NAMED]
        lrus = bench.lrus[worst[losses[worst] > 0.01 * losses.sum()]].tolist() or [int(bench.lrus[worst[0]])]
        best, name = float(np.exp(-loss[site])), case.label("locations", case.network.ids[site])
        verdict = "holds the fleet back" if goal.for_fleet else f"cannot reach {100 * goal.target[site]:.10g}%"
        obstacles.append(
            Obstacle(
                message=f"{name} {verdict}: the most {plans} is {_percent(best)}, with every spare that is allowed.",
                component=case.product.ids[lrus[0]],
                location=case.network.ids[site],
                causes=[_cause(bench, lru, site) for lru in lrus],
                best_availability=best,
                held_back_by=[case.product.ids[lru] for lru in lrus],
            )
        )
    return obstacles


def _cause(bench: Bench, lru: int, site: int) -> str:
    case, point = bench.problem.terms.case, bench.stocks.point[lru, site]
    if not case.by_id["locations"][case.network.ids[site]].get("can_stock", True):
        limit = "The location cannot stock: set can_stock to yes"
    else:
        limit = f"stock_rules allows at most {point['most']:.0f} there: raise that max"
    name, alone = case.label("components", case.product.ids[lru]), _percent(float(np.exp(-point["loss"])))
    return f"{name} alone brings it down to {alone}. {limit}, or shorten the repair or supply time."


def _percent(share: float) -> str:
    """Rounded down as in the reports, so that a near miss does not read as the target."""
    return f"{np.floor(share * 10_000 + 1e-6) / 100:.2f}%"
