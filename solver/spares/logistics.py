"""From the inventory to a plan's stock: what to buy, what to move, and what is left over."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.case.tables import MOVE
from solver.case.terms import Terms
from solver.result import Purchase, Transfer


def purchases_and_transfers(terms: Terms, stock: Floats) -> tuple[list[Purchase], list[Transfer]]:
    case = terms.case
    part, source, sink, quantity = _fewest_moves(terms, stock)
    after = terms.inventory.copy()
    np.add.at(after, (part, source), -quantity)
    np.add.at(after, (part, sink), quantity)
    entered = case.positions("locations")

    def by_location(units: Floats) -> dict[str, int]:
        return {case.network.ids[at]: int(units[at]) for at in sorted(np.flatnonzero(units > 0), key=entered.item)}

    needed = stock.sum(axis=1)
    bought = np.maximum(needed - terms.owned, 0)
    price = case.part_figures("price")
    yearly = terms.stock_costs(stock)
    purchases = [
        Purchase(
            component=case.parts.ids[each],
            needed=int(needed[each]),
            owned=int(terms.owned[each]),
            buy=int(bought[each]),
            surplus=int(terms.owned[each] + bought[each] - needed[each]),
            price=float(price[each]),
            cost=float(bought[each] * price[each]),
            yearly_cost=float(yearly[each]),
            deliver_to=by_location(stock[each] - after[each]),
            surplus_at=by_location(after[each] - stock[each]),
        )
        for each in sorted(np.flatnonzero(needed + terms.owned), key=case.part_rows.item)
    ]
    transfers: list[Transfer] = []
    for each in np.lexsort((entered[sink], entered[source], case.part_rows[part])):
        senders = _links_between(terms, source[each], sink[each])
        modes = slice(*terms.mode_start[part[each] : part[each] + 2])
        there_and_back = terms.mode_share[modes] @ terms.ruled["cost", MOVE][modes][:, senders].sum(axis=1)
        transfers.append(
            {
                "component": case.parts.ids[part[each]],
                "from": case.network.ids[source[each]],
                "to": case.network.ids[sink[each]],
                "quantity": int(quantity[each]),
                "links": len(senders),
                "cost": float(quantity[each] * there_and_back / 2),
            }
        )
    return purchases, transfers


def _links_between(terms: Terms, one: int, other: int) -> list[int]:
    """Each link by its lower end. Separate networks count as joined above their tops."""
    network = terms.case.network
    return sorted(set(network.path_up(int(one))) ^ set(network.path_up(int(other))))


def _fewest_moves(terms: Terms, stock: Floats) -> tuple[Ints, Ints, Ints, Ints]:
    """Part, source, sink and quantity: a maximum flow from excesses to shortages, over the fewest links."""
    excess = (terms.inventory - stock).astype(np.int64)
    locations = excess.shape[1]
    pairs = [
        (part, source, sink)
        for part in np.flatnonzero((excess > 0).any(axis=1) & (excess < 0).any(axis=1)).tolist()
        for source in np.flatnonzero(excess[part] > 0).tolist()
        for sink in np.flatnonzero(excess[part] < 0).tolist()
    ]
    part, source, sink = np.array(pairs, np.int64).reshape(-1, 3).T
    if not pairs:
        return part, source, sink, part
    # Loading OR-Tools takes longer than a short solve, and most cases have no inventory.
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    routes, route = np.unique(source * locations + sink, return_inverse=True)
    links = np.array([len(_links_between(terms, *divmod(each, locations))) for each in routes.tolist()])[route]
    network = SimpleMinCostFlow()
    tails = part * locations + source
    heads = part * locations + sink
    arcs = network.add_arcs_with_capacity_and_unit_cost(tails, heads, excess[part, source], links)
    nodes = np.union1d(tails, heads)
    network.set_nodes_supplies(nodes, excess.ravel()[nodes])
    if (status := network.solve_max_flow_with_min_cost()) != network.OPTIMAL:
        raise RuntimeError(f"The transfers could not be worked out: {status}.")
    quantity = network.flows(arcs)
    moved = quantity > 0
    return part[moved], source[moved], sink[moved], quantity[moved]
