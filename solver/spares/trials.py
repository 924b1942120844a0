"""Trying a change and taking it back, at a cost in proportion to what it touched.

As in constraint solvers, a point's state goes on a trail before its first change within a trial. Trials nest.
"""

from solver.compiled import subroutine
from solver.spares.points import StockPoints


@subroutine
def open_trial(points: StockPoints) -> int:
    """Returns the trial, for `accept` or `reject`: where its entries start in the trail."""
    cursor = points.cursor[0]
    cursor.open_trials += 1
    return cursor.saved


@subroutine
def save(points: StockPoints, point: int) -> None:
    """Must precede every change of a point's state."""
    cursor = points.cursor[0]
    if points.state[point].saved_in < cursor.open_trials:
        points.trail_point[cursor.saved] = point
        points.trail_state[cursor.saved] = points.state[point]
        points.state[point].saved_in = cursor.open_trials
        cursor.saved += 1


@subroutine
def reject(points: StockPoints, trial: int) -> None:
    cursor = points.cursor[0]
    for entry in range(trial, cursor.saved):
        points.state[points.trail_point[entry]] = points.trail_state[entry]
    cursor.saved = trial
    cursor.open_trials -= 1


@subroutine
def accept(points: StockPoints, trial: int) -> None:
    """The enclosing trial takes over the entries of the points that it has not saved itself."""
    cursor = points.cursor[0]
    cursor.open_trials -= 1
    kept = trial
    for entry in range(trial, cursor.saved):
        points.state[points.trail_point[entry]].saved_in = cursor.open_trials
        if points.trail_state[entry].saved_in < cursor.open_trials:
            points.trail_point[kept] = points.trail_point[entry]
            points.trail_state[kept] = points.trail_state[entry]
            kept += 1
    cursor.saved = kept
