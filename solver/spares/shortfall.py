"""Why a target is out of reach: where, how near it gets, and which parts hold it back."""

import numpy as np

from solver.arrays import sum_by
from solver.case.case import Case
from solver.result import Obstacle
from solver.spares.marginal import stock_plenty
from solver.spares.points import as_matrix
from solver.spares.targets import ServiceTargets
from solver.spares.working_plan import StockedPlan, WorkingPlan

_MOST_NAMED = 5
_WORTH_NAMING = 0.01
"""Of a loss."""


def above_ceiling(targets: ServiceTargets) -> list[Obstacle]:
    """The targets for operational availability that hands-on downtime alone puts out of reach."""
    case = targets.terms.case
    hours = targets.means(case.fleet.hands_on_hours)
    obstacles = []
    for row in np.flatnonzero(targets.availability >= targets.ceiling):
        group = int(targets.group_start[row])
        name = _fleet_name(case, group) if targets.for_fleet else _group_name(case, group)
        message = (
            f"{name} cannot reach {_percent(targets.availability[row])}: even without waiting for any spare, "
            f"operational availability is {_percent(targets.ceiling[row])}."
        )
        cause = (
            f"Planned work and swapping LRUs keep a system down for {hours[row]:,.1f} hours a year. Lower the target, "
            "the planned hours or the replacement times, or set the targets for supply availability."
        )
        location = None if targets.for_fleet else case.fleet.rows[group]["location"]
        best = float(targets.ceiling[row])
        obstacles.append(
            Obstacle(message=message, component=None, location=location, causes=[cause], best_availability=best)
        )
    return obstacles


def describe_shortfall(plan: WorkingPlan, nearest: StockedPlan, targets: ServiceTargets, tried: str) -> list[Obstacle]:
    """`tried` says in words which decisions were."""
    plan.lay_out(nearest.routing.share, nearest.stock)
    stock_plenty(plan)
    case = targets.terms.case
    loss = plan.loss
    groups = len(case.fleet)
    by_group = targets.group_ceiling * np.exp(-loss[:groups])
    missed, unfilled = np.split(targets.usage(loss) > 1, [len(targets.availability)])
    reached = targets.reached(loss)
    obstacles = []
    for row in sorted(np.flatnonzero(missed), key=reached.item):
        target = targets.availability[row]
        members = range(targets.group_start[row], targets.group_start[row + 1])
        if targets.for_fleet:
            best = float(reached[row])
            name = _fleet_name(case, members[0])
            message = f"{name} cannot reach {_percent(target)}: the most {tried} is {_percent(best)}."
            obstacles.append(
                Obstacle(message=message, component=None, location=None, causes=[], best_availability=best)
            )
        verdict = "holds the fleet back" if targets.for_fleet else f"cannot reach {_percent(target)}"
        for group in sorted(members, key=by_group.item):
            if by_group[group] <= target * (1 + 1e-9):
                obstacle = _obstacle(plan, group, f"{_group_name(case, group)} {verdict}", tried, by_group[group])
                obstacle["best_availability"] = float(by_group[group])
                obstacles.append(obstacle)
    locations = list(targets.terms.fill_rate_targets)
    for row in np.flatnonzero(unfilled):
        name = case.label("locations", case.network.ids[locations[row]])
        verdict = f"{name} cannot reach a fill rate of {_percent(targets.fill_rate[row])}"
        obstacles.append(_obstacle(plan, groups + int(row), verdict, tried, 1 - loss[groups + row]))
    return obstacles


def _obstacle(plan: WorkingPlan, loss: int, verdict: str, tried: str, best: float) -> Obstacle:
    case = plan.problem.terms.case
    own = plan.points.exposures["loss"] == loss
    location = int(plan.points.exposures["location"][own][0])
    by_part = sum_by(plan.points.exposures["part"][own], plan.exposure_losses[own], len(case.parts))
    worst = np.argsort(-by_part, kind="stable")[:_MOST_NAMED]
    parts = worst[by_part[worst] > _WORTH_NAMING * by_part.sum()].tolist() or [int(worst[0])]
    alone = np.exp(-by_part) if loss < len(case.fleet) else 1 - by_part
    return Obstacle(
        message=f"{verdict}: the most {tried} is {_percent(best)}, with every spare that is allowed.",
        component=case.parts.ids[parts[0]],
        location=case.network.ids[location],
        causes=[_cause(plan, part, location, alone[part]) for part in parts],
        held_back_by=[case.parts.ids[part] for part in parts],
    )


def _cause(plan: WorkingPlan, part: int, location: int, alone: float) -> str:
    case = plan.problem.terms.case
    row = case.by_id["locations"][case.network.ids[location]]
    most = as_matrix(plan.points, plan.points.layout["most"])[part, location]
    if not row.get("can_stock", True):
        limit = "The location cannot stock: set can_stock to yes"
    elif "stock_list" in row:
        limit = f"The limits on its stock list allow at most {most:.0f}: raise the lowest max"
    else:
        limit = f"stock_rules allows at most {most:.0f} there: raise that max"
    name = case.label("components", case.parts.ids[part])
    return f"{name} alone brings it down to {_percent(alone)}. {limit}, or shorten the repair or supply time."


def _group_name(case: Case, group: int) -> str:
    row = case.fleet.rows[group]
    location = case.label("locations", row["location"])
    return location if row["system"] is None else f"{case.label('system_types', row['system'])} at {location}"


def _fleet_name(case: Case, group: int) -> str:
    system = case.fleet.system[group]
    return "The fleet" if system is None else f"The fleet of {case.label('system_types', system)}"


def _percent(share: float) -> str:
    """Rounded down, so that a near miss does not read as the target."""
    return f"{np.floor(share * 1e5 + 1e-6) / 1e3:g}%"
