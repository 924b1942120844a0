"""What a search pays for a part's spares: a token for those that are owned, and the full cost for any more."""

from solver.compiled import subroutine
from solver.spares.points import StockPoints


@subroutine
def total_stock(points: StockPoints, point: int) -> float:
    """Of the point's part, at all locations."""
    locations = points.cursor[0].locations
    first = point - point % locations
    total = 0.0
    for other in range(first, first + locations):
        total += points.state[other].stock
    return total


@subroutine
def holding_of(points: StockPoints, point: int, total: float) -> float:
    layout = points.layout[point]
    return max(total - layout.owned, 0.0) * layout.holding + min(total, layout.owned) * points.cursor[0].token_cost


@subroutine
def holding_change(points: StockPoints, point: int, units: float) -> float:
    """If the point's part had so many more."""
    if points.layout[point].owned == 0:
        return units * points.layout[point].holding
    total = total_stock(points, point)
    return holding_of(points, point, total + units) - holding_of(points, point, total)


@subroutine
def list_size(points: StockPoints, point: int) -> int:
    """The spares that one more at this point means."""
    size = 1
    member = points.layout[point].next_on_list
    while member != point:
        size += 1
        member = points.layout[member].next_on_list
    return size
