"""The analyses, the parts of their results, and what can be read from those."""

from typing import TYPE_CHECKING

from solver.case.money import annuity, yearly_share
from solver.control import ANALYSES
from solver.facade import on_first_use
from solver.result import (
    RESULT_FORMAT,
    SIMULATION_PRECISION,
    Decision,
    Estimate,
    Obstacle,
    Placement,
    Plan,
    Purchase,
    Targets,
)
from solver.studies.margin import Judged, required_targets, standing
from solver.studies.target_list import Target, listed_targets

if TYPE_CHECKING:
    from solver.lru.items import Definition, Items
    from solver.lru.regroup import regroup
else:
    __getattr__ = on_first_use(Definition="solver.lru.items", Items="solver.lru.items", regroup="solver.lru.regroup")

__all__ = [
    "ANALYSES",
    "RESULT_FORMAT",
    "SIMULATION_PRECISION",
    "Decision",
    "Definition",
    "Estimate",
    "Items",
    "Judged",
    "Obstacle",
    "Placement",
    "Plan",
    "Purchase",
    "Target",
    "Targets",
    "annuity",
    "listed_targets",
    "regroup",
    "required_targets",
    "standing",
    "yearly_share",
]
