"""The stock points of a case, one for each part and location, laid out for compiled code.

A point lists the points that it waits on (its suppliers) and is linked to those that wait on it (its customers).
Points are numbered so that each comes after all its suppliers. The evaluation knows nothing else of trees.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Bools, Floats, Ints, starts_of
from solver.case.rules import stock_limits
from solver.case.tables import DAYS_A_YEAR
from solver.case.terms import Terms
from solver.compiled import subroutine
from solver.spares.exposures import exposures_of

Records = NDArray[Any]

LAYOUT = np.dtype(
    [
        ("failures", np.float64),  # of the part as an LRU here
        ("holding", np.float64),  # a year, of a spare that is bought
        ("owned", np.float64),  # of the part, at all locations
        ("least", np.float64),
        ("most", np.float64),
        ("first_wait", np.int32),
        ("end_wait", np.int32),
        ("first_customer", np.int32),  # a wait on this point, or -1
        ("first_exposure", np.int32),
        ("end_exposure", np.int32),
        ("next_on_list", np.int32),  # the points of a stock list form a ring; a point on none is its own next
        ("busier", np.int32),  # a point that must hold no less than this one, or -1
        ("quieter", np.int32),  # and one that must hold no more
    ],
    align=True,
)
STATE = np.dtype(
    [
        ("stock", np.float64),
        ("own", np.float64),  # demand that arises here: failures, and removals by repairs of assemblies
        ("demand", np.float64),  # own, and all that is moved in
        ("busy", np.float64),  # the part of the pipeline that never waits
        ("mean", np.float64),  # of the whole pipeline
        ("variance", np.float64),
        ("backorders", np.float64),
        ("backorder_variance", np.float64),
        ("stockout", np.float64),  # the chance that a request finds the shelf empty
        ("chance_of_stock", np.float64),  # that the pipeline equals the stock
        ("penalty", np.float64),  # Σ price × loss over the point's exposures
        ("saved_in", np.int64),  # the innermost open trial that has saved this point, or 0
    ]
)
WAIT = np.dtype(
    [
        ("requests", np.float64),  # a year, from the customer to the supplier
        ("requests_before", np.float64),
        ("transit", np.float64),  # years until the failed unit reaches the supplier
        ("customer", np.int32),
        ("supplier", np.int32),
        ("next_customer", np.int32),  # another wait on the same supplier, or -1
        ("is_move", np.int32),  # the same part at another location, and not a subcomponent here
    ],
    align=True,
)
SLOPE = np.dtype(
    [
        ("backorders", np.float64),  # the penalty's slope in the point's backorders
        ("excess", np.float64),  # and in their variance beyond the mean
        ("own_gain", np.float64),  # the most that a spare gains in the point's own fill rate or redundancy
        ("requests", np.float64),  # of the customers that the slopes count
    ]
)
CURSOR = np.dtype(
    [
        ("locations", np.int64),
        ("last_row", np.int64),  # the first point of part 0
        ("open_trials", np.int64),
        ("saved", np.int64),  # entries in the trail
        ("queued", np.int64),
        ("drop_row", np.int64),  # of the slopes; that of the additions, where the two agree
        ("penalty_weight", np.float64),  # scales all prices at once, for searches at other multipliers
        ("token_cost", np.float64),  # of a spare that costs nothing more, or a search would pile them up
    ]
)
_MOST_OPEN_TRIALS = 4
"""One family's search, a move, a trade, and one change of stock."""


class StockPoints(NamedTuple):
    layout: Records
    state: Records
    waits: Records
    exposures: Records
    price: Floats
    """Per loss, what one unit of it is worth."""
    held: Bools
    """Points whose stock a search must leave alone."""
    halt: Bools
    """Set from outside to end a search early."""

    cursor: Records
    """This and the rest are one thread's scratch space."""
    queue: Ints
    trail_point: Ints
    trail_state: Records
    slopes: Records
    """A row for additions, and one for drops."""
    scratch: Floats


@subroutine
def point_at(points: StockPoints, part: int, location: int) -> int:
    cursor = points.cursor[0]
    return cursor.last_row - part * cursor.locations + location


def point_numbers(terms: Terms, part: Ints, location: Ints) -> Ints:
    """Subcomponents come before their assemblies, and a location before those that it supplies."""
    return (len(terms.case.parts) - 1 - part) * len(terms.case.network) + location


def as_matrix(points: StockPoints, values: NDArray[Any]) -> NDArray[Any]:
    """A view of one value per point, by part and location."""
    return values.reshape(-1, points.cursor["locations"][0])[::-1]


def wait_numbers(points: StockPoints, customer: Ints, supplier: Ints) -> Ints:
    count = len(points.layout)
    keys = points.waits["customer"].astype(np.int64) * count + points.waits["supplier"]
    return np.searchsorted(keys, customer * count + supplier)


def new_points(terms: Terms, with_stock_lists: bool) -> StockPoints:
    case = terms.case
    locations = len(case.network)
    count = len(case.parts) * locations
    waits = _waits(terms)
    exposures, loss_count = exposures_of(terms)
    exposed = point_numbers(terms, exposures["part"].astype(np.int64), exposures["location"].astype(np.int64))
    exposures = exposures[np.argsort(exposed, kind="stable")]

    layout = np.zeros(count, LAYOUT)
    for name, owners in (("wait", waits["customer"]), ("exposure", exposed)):
        start = starts_of(np.bincount(owners, minlength=count))
        layout[f"first_{name}"] = start[:-1]
        layout[f"end_{name}"] = start[1:]
    _link_customers(layout, waits)
    by_part = layout.reshape(-1, locations)[::-1]
    by_part["failures"] = terms.failures
    by_part["holding"] = terms.spare_cost[:, None]
    by_part["owned"] = terms.owned[:, None]
    by_part["least"], by_part["most"] = stock_limits(case)
    layout["busier"] = layout["quieter"] = -1
    layout["next_on_list"] = np.arange(count)
    for members in case.stock_lists.values() if with_stock_lists else ():
        by_part["next_on_list"][:, members] = by_part["next_on_list"][:, np.roll(members, -1)]
        by_part["least"][:, members] = by_part["least"][:, members].max(axis=1, keepdims=True)
        by_part["most"][:, members] = by_part["most"][:, members].min(axis=1, keepdims=True)

    state = np.zeros(count, STATE)
    state["stock"] = layout["least"]
    # No change reaches beyond its cluster of parts.
    reach = int(np.bincount(case.parts.cluster).max()) * locations
    tolerated = (exposures["quantity"] - exposures["required"]).max(initial=0)
    return StockPoints(
        layout=layout,
        state=state,
        waits=waits,
        exposures=exposures,
        price=np.zeros(loss_count),
        held=np.zeros(count, bool),
        halt=np.zeros(1, bool),
        cursor=np.array([(locations, count - locations, 0, 0, 0, 1, 1.0, 0.0)], CURSOR),
        queue=np.empty(reach, np.int64),
        trail_point=np.empty(_MOST_OPEN_TRIALS * reach, np.int64),
        trail_state=np.empty(_MOST_OPEN_TRIALS * reach, STATE),
        slopes=np.zeros((2, count), SLOPE),
        scratch=np.empty(max(int(tolerated) + 1, locations)),
    )


def for_another_thread(points: StockPoints) -> StockPoints:
    """The same points with scratch space of their own. The threads must keep to points that do not interact."""
    scratch = {
        name: np.empty_like(getattr(points, name)) for name in ("queue", "trail_point", "trail_state", "scratch")
    }
    return points._replace(cursor=points.cursor.copy(), slopes=np.zeros(points.slopes.shape, SLOPE), **scratch)


def _waits(terms: Terms) -> Records:
    """An assembly waits on its subcomponents at its own location, and every part on itself at the parent location."""
    case = terms.case
    everywhere = np.arange(len(case.network))
    every_part = np.arange(len(case.parts))[:, None]
    senders = np.flatnonzero(case.network.parent >= 0)
    repairs = np.zeros((len(case.parts.parent), len(everywhere)), WAIT)
    repairs["customer"] = point_numbers(terms, case.parts.parent[:, None], everywhere)
    repairs["supplier"] = point_numbers(terms, case.parts.child[:, None], everywhere)
    moves = np.zeros((len(every_part), len(senders)), WAIT)
    moves["customer"] = point_numbers(terms, every_part, senders)
    moves["supplier"] = point_numbers(terms, every_part, case.network.parent[senders])
    moves["transit"] = case.figures("locations", "return_days")[senders] / DAYS_A_YEAR
    moves["is_move"] = True
    waits = np.concatenate((repairs.ravel(), moves.ravel()), dtype=WAIT)
    return waits[np.lexsort((waits["supplier"], waits["customer"]))]


def _link_customers(layout: Records, waits: Records) -> None:
    order = np.argsort(waits["supplier"], kind="stable")
    supplier = waits["supplier"][order]
    is_first = np.diff(supplier, prepend=-1) != 0
    layout["first_customer"] = -1
    layout["first_customer"][supplier[is_first]] = order[is_first]
    waits["next_customer"][order] = np.where(np.roll(is_first, -1), -1, np.roll(order, -1))
