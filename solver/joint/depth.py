"""How hard the joint search tries, for each of its uses."""

from dataclasses import dataclass

from solver.mip.highs import Effort

_CLOSE_FIT = Effort(gap=2e-5, nodes=200)
_ROUGH_FIT = Effort(gap=2e-4, nodes=20)


@dataclass(frozen=True, kw_only=True)
class Depth:
    """How hard a search tries."""

    rounds: int
    """Of column generation, at most."""
    restarts: bool = False
    """Whether the first rounds start from every route and with every resource moved, and rival policies are stocked.
    Without, another round follows only where the resources have changed."""
    is_patient: bool = False
    """Whether it then does so even if that has paid little."""
    moves_single_locations: bool = False
    """And sets of siblings, not only echelons."""
    fits: int
    """Of whole columns to the targets, at most."""
    policies_fitted: int
    """The best policies of each family whose neighbouring stocks a fit is offered."""
    whole_columns: int
    """That a fit chooses from."""
    gives: tuple[float, ...] = (0.01,)
    """A fit makes a beam search for each, while its plan stays far from the mixed master's. Each counts on the sites'
    knapsacks for a different share of the adjustment: alike sites need the least, and lumpy ones the most."""
    fit_effort: Effort = _CLOSE_FIT
    """Where a fit needs HiGHS."""
    fits_single_locations: bool = False
    """Whether a fit is offered a spare more or fewer at each location, and not only for each echelon."""
    enumerated_points: int = 0
    """Over the number of stock points: the steps of enumeration for each family. Small cases have few spares, each of
    which weighs much, so their optimum often holds columns that are far from any that a price chooses."""


THOROUGH = Depth(
    rounds=6,
    restarts=True,
    moves_single_locations=True,
    fits=3,
    policies_fitted=4,
    whole_columns=1500,
    gives=(0.01, 1e-4, 0.03, 0.003),
    enumerated_points=400,
)
AFTER_AN_EDIT = Depth(
    rounds=2,
    moves_single_locations=True,
    fits=2,
    policies_fitted=2,
    whole_columns=1500,
    gives=(0.01, 0.003),
    fit_effort=_ROUGH_FIT,
)
NEARBY = Depth(rounds=1, fits=1, policies_fitted=0, whole_columns=500, fit_effort=_ROUGH_FIT, enumerated_points=60)
"""For a start that was good for a similar target."""
DECISIONS_ONLY = Depth(rounds=2, fits=0, policies_fitted=0, whole_columns=0)
"""For plans that are compared with others stocked by marginal analysis."""
