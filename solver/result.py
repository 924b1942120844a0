"""The result format. A result is plain data, ready for `json.dump`. Money and flows are per year."""

from typing import Literal, NotRequired, TypedDict

RESULT_FORMAT = 1
SIMULATION_PRECISION = 0.01
"""The half-width that a simulation aims for, as a share of the backorders."""
Status = Literal["optimal", "feasible", "infeasible"]
Stop = Literal["time_limit", "user"]


class Costs(TypedDict):
    discard: float
    repair: float
    move: float
    outsource: float
    resources: float
    holding: float


class Decision(TypedDict):
    """One action, taken for the units of one component and failure mode that reach one location."""

    component: str
    mode: str | None
    location: str
    failed_at: str | None
    """Where the last repair of these units failed; None for units that nobody has tried yet."""
    action: str
    flow: float
    share: float
    """Of all such units at this location. Below 1, the decision is split."""
    cost: float
    """The action's own cost, without resources and spares."""
    days: float
    """Until a working unit is back. For a move that is the supply time, not the failed unit's journey."""
    unsuccessful: float
    """The share of this flow whose repair fails here."""
    no_fault_found: float
    """The share of this flow in which nothing is found."""
    resources: list[str]
    option: NotRequired[str | None]
    """The way that the work is done, where the requirements offer a choice."""


class Placement(TypedDict):
    resource: str
    location: str
    count: int
    """Installed units included."""
    installed: int
    cost: float
    investment: NotRequired[float]
    """Spent at the start on the units that are not installed. `cost` includes its share a year."""
    hours: float
    utilisation: float | None
    """Hours over the capacity of all units; None where capacity is unlimited."""
    components: list[str]
    """The components whose actions here need it."""


class Stock(TypedDict):
    component: str
    location: str
    quantity: int
    investment: float
    """Quantity × price: the value of the stock, whether it is owned already or bought."""
    holding_cost: float
    """Quantity × the cost of keeping one. The purchase is in `purchases`."""


class Development(TypedDict):
    """A resource's one-off cost, paid once for the whole network."""

    resource: str
    cost: float
    investment: float


class Investment(TypedDict):
    """Spent at the start."""

    spares: float
    """Those that must be bought."""
    resources: float
    development: float
    total: float


class Purchase(TypedDict):
    """One part, over all locations."""

    component: str
    needed: int
    owned: int
    buy: int
    surplus: int
    price: float
    cost: float
    """Buy × price, spent at the start."""
    yearly_cost: float
    """Holding all that are owned or bought, and the purchase's share a year."""
    deliver_to: dict[str, int]
    """By location, as is `surplus_at`."""
    surplus_at: dict[str, int]


Transfer = TypedDict(
    "Transfer", {"component": str, "from": str, "to": str, "quantity": int, "links": int, "cost": float}
)
"""Owned spares to move. Their one-off `cost` is half a move's for each link, and is no part of the plan's total."""


class Availability(TypedDict):
    """Means over systems. Results of release 1 have the first three only, and mean supply availability."""

    fleet: float
    lowest: float
    """Of the groups: one type at one location."""
    by_location: dict[str, float]
    measure: NotRequired[Literal["supply", "operational"]]
    """Which of the next two the targets and all other figures here mean."""
    supply: NotRequired[float]
    operational: NotRequired[float]
    by_system: NotRequired[dict[str, float]]
    """This and the next are empty without system types."""
    by_system_and_location: NotRequired[dict[str, dict[str, float]]]


class ByLocation(TypedDict):
    """A mean over LRU failures: of the fleet, and at each location that has any."""

    fleet: float
    by_location: dict[str, float]


class Targets(TypedDict):
    """What the plan had to reach: `fleet` or `by_location`, by the case's `target_scope`.

    With system types, `by_system` or `by_system_and_location` stands in their place.
    """

    fleet: float | None
    by_location: dict[str, float]
    by_system: NotRequired[dict[str, float]]
    by_system_and_location: NotRequired[dict[str, dict[str, float]]]
    fill_rate: NotRequired[dict[str, float]]
    """By location."""


class Backorders(TypedDict):
    """How many of an LRU the systems at a location are waiting for, on average."""

    component: str
    location: str
    backorders: float


class Lru(TypedDict):
    """An item that is swapped on the system."""

    component: str
    replacements: float


class Obstacle(TypedDict):
    """One reason why no plan exists."""

    message: str
    component: str | None
    location: str | None
    causes: list[str]
    """The rules, capacities or components behind it, a sentence each."""
    best_availability: NotRequired[float]
    """For a target out of reach: the most that was found for it."""
    held_back_by: NotRequired[list[str]]


class Plan(TypedDict):
    total_cost: float | None
    costs: Costs | None
    """None, as is `total_cost`, when there is no plan."""
    decisions: list[Decision]
    resources: list[Placement]
    stock: NotRequired[list[Stock]]
    availability: NotRequired[Availability]
    expected_backorders: NotRequired[float]
    backorders: NotRequired[list[Backorders]]
    fill_rate: NotRequired[ByLocation]
    mean_wait_days: NotRequired[ByLocation]
    developments: NotRequired[list[Development]]
    investment: NotRequired[Investment]
    running_cost: NotRequired[float]
    """Paid at the end of each year: the total cost without the investment's share."""
    present_value: NotRequired[float | None]
    """None without `years`."""
    purchases: NotRequired[list[Purchase]]
    transfers: NotRequired[list[Transfer]]


class PlanException(TypedDict):
    """A part that the locations of one echelon treat differently."""

    component: str
    saving: float | None
    """An estimate of what that saves a year. None if no way to treat it alike was found."""


class Simplicity(TypedDict):
    margin: float
    cheapest_cost: float
    """Of the plan before it was made simpler."""
    exceptions: list[PlanException]
    stocked_against_workload: list[str]
    """The parts of which a busier location holds less than a quieter one of its echelon."""


class NextBest(TypedDict):
    """The cheapest other route of one component, with every other decision held."""

    component: str
    mode: str | None
    action: str
    at: list[str]
    option: str | None
    extra: float
    """An estimate of what it costs more, with resources and spares."""


class Baseline(TypedDict):
    """A plain concept, stocked for the plan's targets."""

    concept: str
    """`discard`: nothing is repaired. `central`: the fleet repairs only at the top of its own network."""
    cost: float
    has_exceptions: bool
    """The rules keep some units from following it."""


class Grounds(TypedDict):
    next_best: list[NextBest]
    baselines: list[Baseline]
    """Without a concept that the plan follows itself, or for which no plan was found."""


class Result(Plan):
    format: int
    analysis: str
    seconds: float
    status: Status
    """`infeasible` with `stopped_by` set means that none was found in time, not that none exists."""
    stopped_by: Stop | None
    lower_bound: float | None
    """No plan costs less. None unless proven."""
    obstacles: list[Obstacle]
    warnings: list[str]
    targets: NotRequired[Targets]
    required_targets: NotRequired[Targets]
    """Only of a plan solved with a margin: what it is judged against, where `targets` are the raised ones."""
    compared: NotRequired[dict[str, Plan]]
    """The plans of the simpler analyses that this one passed on its way: `sequential`, `iterative`."""
    simplicity: NotRequired[Simplicity]
    """Of a joint plan with a simplicity margin."""
    started_from_earlier_plan: NotRequired[bool]
    """It is a short search from an earlier plan, and was not compared with the simpler analyses."""
    grounds: NotRequired[Grounds]
    """Added by the application after the analysis, for the overview and the report."""
    assets: NotRequired[int]
    """The `lru` analysis gives this and the next two, and no `costs`, `decisions` or `resources`."""
    lrus: NotRequired[list[Lru]]
    rules_of_thumb: NotRequired[dict[str, float]]
    """The total costs of swapping the `largest` and the `smallest` items that may be LRUs."""
    system: NotRequired[str]
    """The type that an LRU definition is for, in a case with system types."""


class Curve(TypedDict):
    """Cost against availability: the cheapest plan found for each of a range of targets."""

    format: int
    seconds: float
    stopped_by: Stop | None
    target_scope: str
    points: list[Result]
    """Whole results, by rising cost and availability (`lowest` for site targets, else `fleet`)."""
    obstacles: list[Obstacle]


class Estimate(TypedDict):
    """A simulated mean with its 95% confidence interval, beside the figure that VARI-METRIC gives."""

    mean: float
    low: float
    high: float
    calculated: float
    ceiling: NotRequired[float]
    """Of an operational availability: what would be calculated if no system ever waited for a spare."""


class Estimates(TypedDict):
    """Of a mean over LRU failures: for the fleet, and at each location that has any."""

    fleet: Estimate
    by_location: dict[str, Estimate]


class Simulation(TypedDict):
    format: int
    seconds: float
    stopped_by: Stop | None
    years: float
    """Measured, without the warm-up, of the LRU that was simulated for the shortest time."""
    longest_years: NotRequired[float]
    failures: int
    """Of LRUs, in the measured years."""
    expected_backorders: Estimate
    fleet: Estimate
    by_location: dict[str, Estimate]
    """Availability in the measure that the targets mean, as are `fleet` and the figures by system."""
    few_waits: NotRequired[list[str]]
    """The sites that saw too few waits for a measured interval. Theirs is widened."""
    by_system: NotRequired[dict[str, Estimate]]
    """This and the next are empty without system types. Simulations of release 1 have none of the fields from here."""
    by_system_and_location: NotRequired[dict[str, dict[str, Estimate]]]
    fill_rate: NotRequired[Estimates]
    mean_wait_days: NotRequired[Estimates]
