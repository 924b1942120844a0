"""What the stock of a family's policies was found to cost, so that a move need not find that out again.

The searches of a round differ in what they charge for facilities, which does not touch the stock. So they keep meeting
the same policies. As in a game's transposition table, a policy is known by a hash, and a newer entry replaces an older.
"""

import numpy as np

from solver.compiled import subroutine
from solver.spares.points import Records

_ENTRY = np.dtype([("policy", np.int64), ("least_cost", np.float64)])
_ENTRIES_A_PART = 509
_SHARE_STEPS = 2**20


def new_memo(parts: int) -> Records:
    return np.zeros(parts * _ENTRIES_A_PART, _ENTRY)


@subroutine
def hash_of(arc: int, share: float) -> int:
    """A policy's hash is the sum of these over its arcs, so a move can update it. The steps are SplitMix64's."""
    bits = (arc * _SHARE_STEPS + int(share * (_SHARE_STEPS - 1))) * -0x61C8864680B583EB
    bits = (bits ^ (bits >> 30)) * -0x40A7B892E31B1A47
    bits = (bits ^ (bits >> 27)) * -0x6B2FB644ECCEEE15
    return bits ^ (bits >> 31)


@subroutine
def recall(memo: Records, policy: int) -> float:
    entry = memo[policy % len(memo)]
    return entry.least_cost if entry.policy == policy else -np.inf


@subroutine
def remember(memo: Records, policy: int, least_cost: float) -> None:
    entry = memo[policy % len(memo)]
    entry.policy = policy
    entry.least_cost = least_cost
