"""The rows of a plan's tables. Money and flows are per year, except `investment`, which is spent once."""

from dataclasses import dataclass, field


@dataclass
class ComponentRow:
    component: str
    name: str
    part_number: str
    parent: str
    depth: int
    route: str
    removals: float
    removed_at: str
    repaired_at: str
    condemned_at: str
    repair: float = 0.0
    discard: float = 0.0
    move: float = 0.0
    outsource: float = 0.0
    is_split: bool = False
    can_fail_repair: bool = False
    action_cost: float = 0.0
    holding_cost: float = 0.0
    cost: float = 0.0
    """Its actions and its spares; resources are shared, and not included."""
    spares: int = 0
    investment: float = 0.0
    backorders: float = 0.0


@dataclass
class LocationRow:
    location: str
    name: str
    parent: str
    echelon: str
    depth: int
    systems: int
    availability: float | None
    target: float | None
    repair: float = 0.0
    discard: float = 0.0
    move: float = 0.0
    outsource: float = 0.0
    resources: int = 0
    spares: int = 0
    investment: float = 0.0
    cost: float = 0.0


@dataclass
class DecisionRow:
    component: str
    name: str
    mode: str
    location: str
    location_name: str
    failed_at_name: str
    action: str
    flow: float
    share: float
    cost: float
    days: float
    """The action's lead time; for a move, the failed unit's journey."""
    supply_days: float | None
    """For a move: how long the spare takes that comes in its place."""
    note: str
    needs: str
    words: str = field(init=False)
    """For searching."""

    def __post_init__(self) -> None:
        self.words = " ".join(dict.fromkeys((self.component, self.name, self.mode, self.location_name, self.needs)))


@dataclass
class ResourceRow:
    resource: str
    name: str
    location: str
    location_name: str
    count: int
    installed: int
    cost: float
    hours: float
    utilisation: float | None
    dependent_count: int
    dependent_names: str


@dataclass
class DependentRow:
    """A component whose actions at a location need a resource there."""

    resource: str
    location: str
    location_name: str
    component: str
    name: str


@dataclass
class StockRow:
    component: str
    name: str
    location: str
    location_name: str
    quantity: int
    investment: float
    holding_cost: float
