"""A run's progress as plain data of bounded size."""

from dataclasses import asdict
from typing import Any

from solver import Progress

LONGEST_HISTORY = 200


def advance(state: dict[str, Any], progress: Progress) -> dict[str, Any]:
    """Keeps the latest stage and bound, and a history of [seconds, best cost] at each change, and a curve's points."""
    state = {"history": [], **state, "stage": progress.stage, "seconds": progress.seconds}
    if progress.lower_bound is not None:
        state["lower_bound"] = progress.lower_bound
    if progress.best_cost is not None and progress.best_cost != state.get("best_cost"):
        earlier = state["history"][::2] if len(state["history"]) >= LONGEST_HISTORY else state["history"]
        state |= {"best_cost": progress.best_cost, "history": [*earlier, [progress.seconds, progress.best_cost]]}
    if (point := progress.point) is not None:
        others = [each for each in state.get("points", ()) if each["target"] != point.target]
        state["points"] = sorted([*others, asdict(point)], key=lambda each: each["target"])
    return state
