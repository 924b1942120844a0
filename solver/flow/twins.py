"""Branches of the network that are exactly alike. Nearly alike is not alike."""

from collections import Counter

import numpy as np

from solver.arrays import Bools, Ints
from solver.case.terms import Terms
from solver.flow.facilities import Facilities


def first_twins(terms: Terms, facilities: Facilities, apart: Bools | None = None) -> Ints:
    """For each location, the first one that has the same failures, costs, rules, resources and branches.

    A location that is kept `apart` is alike no other.
    """
    network = terms.case.network
    by_resource = [
        values.reshape(-1, len(network))
        for values in (facilities.price, facilities.installed, facilities.least, facilities.most)
    ]
    failures = [column.tobytes() for column in terms.failures.T]
    repeats = Counter(failures)
    kinds: dict[object, int] = {}
    kind = [0] * len(network)
    below: list[list[int]] = [[] for _ in network.ids]
    for location in reversed(range(len(network))):
        looks: object = location
        if repeats[failures[location]] > 1 and not (apart is not None and apart[location]):
            figures = b"".join(matrix[:, location].tobytes() for matrix in (*terms.ruled.values(), *by_resource))
            traits = bool(terms.external[location]), int(terms.echelon[location]), tuple(sorted(below[location]))
            looks = failures[location], figures, traits
        kind[location] = kinds.setdefault(looks, len(kinds))
        if (parent := network.parent[location]) >= 0:
            below[parent].append(kind[location])
    first: dict[tuple[int, int], int] = {}
    twin: list[int] = []
    for location, parent in enumerate(network.parent.tolist()):
        twin.append(first.setdefault((kind[location], twin[parent] if parent >= 0 else -1), location))
    return np.array(twin, np.int64)
