"""How much memory and time one solve may take."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from django.conf import settings

from solver import Case
from solver.facade.inputs import Document
from solver.facade.runtime import AwakeClock

# From the peak memory of `lora` analyses. A node is a failure mode at a location, with about three actions.
_BASE_MEGABYTES, _BYTES_A_NODE = 200, 2200
# What the joint analysis held beyond that for 2,000 components on 30 locations; the others keep fewer plans.
_BYTES_A_STOCK_POINT = {"evaluate": 2000, "sequential": 2000, "iterative": 6000, "joint": 10_000}


class TooLarge(Exception):
    """The message gives the estimate, the limit and the remedy."""


def refuse_if_too_large(document: Document, options: Mapping[str, Any]) -> None:
    # The LRU definition builds no graph over the network.
    analysis = options.get("analysis", "joint")
    if analysis != "lru" and (needed := estimated_megabytes(document, analysis)) > settings.MEMORY_LIMIT_MB:
        raise TooLarge(
            f"This case is too large to solve here: it would need about {round(needed, -2):,.0f} MB of memory, and a "
            f"run may use {settings.MEMORY_LIMIT_MB:,} MB. Merge locations that are alike, screen out cheap "
            "components, choose a simpler analysis, or have LORA_MEMORY_LIMIT_MB raised."
        )


def estimated_megabytes(document: Document, analysis: str = "lora") -> float:
    locations = len(document.get("locations", ()))
    stock_points = len(document.get("components", ())) * locations
    spares = _BYTES_A_STOCK_POINT.get(analysis, 0) * stock_points
    return _BASE_MEGABYTES + (_BYTES_A_NODE * count_nodes(document) + spares + 8 * locations**2) / 2**20


def count_nodes(document: Document) -> int:
    """At least those of the decision graph. A failed repair adds a node at each location that it can reach."""
    components, locations = document.get("components", ()), document.get("locations", ())
    if not components or not locations:
        return 0
    case = Case.freeze({"settings": document.get("settings", {}), "locations": locations})
    stays = case.setting("after_failed_repair") == "discard_here"
    after_failure = len(locations) + (0 if stays else int(case.network.depth.sum()))
    modes = Counter(row["component"] for row in document.get("failure_modes", ()))
    ruled = {rule.get("component") for rule in document.get("action_rules", ()) if rule.get("unsuccessful")}

    def nodes_of_a_mode(row: Mapping[str, Any]) -> int:
        can_fail = row.get("unsuccessful") or row["id"] in ruled or None in ruled
        return len(locations) + (after_failure if can_fail else 0)

    return sum((modes[row["id"]] or 1) * nodes_of_a_mode(row) for row in components)


class Stopwatch:
    def __init__(self) -> None:
        self._earlier = 0.0
        self._clock: AwakeClock | None = None

    def set(self, running: bool) -> None:
        self._earlier = self.seconds
        self._clock = AwakeClock() if running else None

    @property
    def seconds(self) -> float:
        return self._earlier + (0 if self._clock is None else self._clock.seconds)


def limit_passed(megabytes: float, seconds: float) -> str:
    """The message for a solve that has gone too far; blank if it has not."""
    if megabytes > settings.MEMORY_LIMIT_MB:
        return (
            f"The calculation needed more than the {settings.MEMORY_LIMIT_MB:,} MB of memory that a run may use. "
            "Try a smaller case or a simpler analysis, or have LORA_MEMORY_LIMIT_MB raised."
        )
    if seconds > settings.TIME_LIMIT_SECONDS:
        return (
            f"The calculation took longer than the {settings.TIME_LIMIT_SECONDS:,} seconds that a run may take. "
            "Give it a shorter limit of its own, which keeps the best plan, or have LORA_TIME_LIMIT_SECONDS raised."
        )
    return ""
