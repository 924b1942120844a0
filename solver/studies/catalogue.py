"""Every question, defined once. The pages, the API, the command line and `solver.ask` take it from here.

Nothing here loads the mathematics, which is in the module of the question's name.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

from solver.case.case import Case
from solver.result import Result


@dataclass(frozen=True)
class Share:
    """An option of a question. Programs give it as a share, and the pages as a percentage."""

    name: str
    label: str
    meaning: str
    default: float
    least: float
    most: float

    @property
    def limits(self) -> str:
        return f"from {self.least:g} to {self.most:g}: {self.default:g} is {100 * self.default:g}%"

    def allows(self, value: Any) -> bool:
        return isinstance(value, Real) and not isinstance(value, bool) and self.least <= float(value) <= self.most


@dataclass(frozen=True, kw_only=True)
class Definition:
    name: str
    """Of its modules, and its kind of run. Runs store it, so it never changes."""
    command: str
    """After `lora ask`. Questions about different subjects may share one."""
    heading: str
    purpose: str
    button: str
    title: str
    """Of a run. `{name}` stands for the subject's name."""
    hint: str = ""
    subject: Literal["component", "resource"] | None = None
    """What it is asked about, by id, if not the whole plan."""
    shares: tuple[Share, ...] = ()
    plans_in: Callable[[dict[str, Any]], list[Result]] = lambda found: []
    """The plans in an answer that get result pages of their own."""

    @property
    def defaults(self) -> dict[str, Any]:
        """Every option that it takes. None stands for one that must be given."""
        required: dict[str, Any] = {self.subject: None} if self.subject else {}
        return required | {share.name: share.default for share in self.shares}

    def checked(self, case: Case, given: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
        """The options with their defaults. Raises `ValueError`, with `prefix` before an option's name."""
        if unknown := sorted(given.keys() - self.defaults.keys()):
            taken = ", ".join(self.defaults) or "no options"
            raise ValueError(f"The question {self.name} does not take {', '.join(unknown)}. It takes {taken}.")
        asked = self.defaults | dict(given)
        if subject := self.subject:
            if (code := asked[subject]) is None:
                raise ValueError(f"The question {self.name} needs {prefix}{subject}: the id to ask about.")
            if not isinstance(code, str) or code not in case.by_id[f"{subject}s"]:
                remedy = f"See the id column of its {subject}s."
                raise ValueError(f"The case has no {subject} with the id {code!r}. {remedy}")
        for share in self.shares:
            if not share.allows(asked[share.name]):
                raise ValueError(f"{prefix}{share.name} must be {share.limits}.")
        return asked


SPREAD = Share("spread", "Vary each by", "the share by which estimates vary", default=0.3, least=0.01, most=0.9)
MARGIN = Share(
    "margin", "At most this much dearer", "the share that a placement may cost more", default=0.05, least=0, most=10
)

_DEFINITIONS = (
    Definition(
        name="sensitivity",
        command="how-sure",
        heading="How sure?",
        purpose="Vary failure rates, prices, repair costs, lead times, resource costs and fleet size, "
        "and labour rates, the discount rate and the years where the case has them. "
        "See which decisions flip, and what keeping the plan would lose.",
        button="Vary the estimates",
        title="How sure is the plan?",
        shares=(SPREAD,),
    ),
    Definition(
        name="alternatives",
        command="what-else",
        heading="What else?",
        purpose="Up to five clearly different placements of the resources that cost little more, "
        "for when something other than cost decides.",
        button="Find other placements",
        title="What else would do?",
        shares=(MARGIN,),
        plans_in=lambda found: [each["plan"] for each in found["alternatives"]],
    ),
    # Its new plan gets no pages: questions about it would be asked of a case with the other setting.
    Definition(
        name="detail",
        command="detail",
        heading="Is the detail worth it?",
        purpose="Deciding for each location, against treating all locations of an echelon alike, "
        "which is simpler to run.",
        hint="This takes about as long as the plan did.",
        button="Solve it the other way",
        title="Is the detail worth it?",
    ),
    Definition(
        name="common_stock",
        command="common-stock",
        heading="One stock list?",
        purpose="The same spares at all locations of an echelon, against a list for each. It needs a plan with spares.",
        hint="This takes about as long as the plan did.",
        button="Price a common stock list",
        title="What would one stock list cost?",
    ),
    Definition(
        name="why_component",
        command="why",
        heading="Why this decision?",
        purpose="Each other route for the component, with what it would cost and which resource it lacks.",
        hint="You can then pin one and solve again.",
        button="Price the other routes",
        title="Why this decision for {name}?",
        subject="component",
    ),
    Definition(
        name="why_resource",
        command="why",
        heading="Why this resource?",
        purpose="What the plan would cost without the resource, anywhere or at one place, "
        "and what would be done instead.",
        button="Find what it saves",
        title="What does {name} save?",
        subject="resource",
    ),
)
QUESTIONS = {definition.name: definition for definition in _DEFINITIONS}
NO_REPAIR_PLAN = "The questions are about a repair plan, which the lru analysis does not give. Choose another analysis."
