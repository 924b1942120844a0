"""Each action on the units of a component that reach a location. There may be hundreds of thousands."""

from dataclasses import dataclass
from typing import Annotated

from lora_web.reports.tables.definition import (
    COMPONENT_LINK,
    LOCATION_LINK,
    OPTIONAL,
    YEARLY,
    Cell,
    Heading,
    Listing,
    Page,
    Solved,
    StoredTable,
)
from solver.facade.inputs import ACTIONS

WHOLE = 1 - 1e-9


@dataclass(kw_only=True)
class DecisionRow:
    component: Annotated[str, Heading("Component")]
    name: Annotated[str, Heading("Name")]
    mode: Annotated[str, Heading("Failure mode")]
    location: Annotated[str, Heading("Location")]
    location_name: Annotated[str, Heading("Location name")]
    failed_at_name: Annotated[str, Heading("After a failed repair at")]
    action: Annotated[str, Heading("Action")]
    share: Annotated[float, Heading("Share", "percent")]
    flow: Annotated[float, Heading("Units", "amount", "a year")]
    days: Annotated[float, Heading("Time", "entered", "days")]
    """The action's lead time; for a move, the failed unit's journey."""
    cost: Annotated[float, Heading("Cost", "money", YEARLY)]
    note: Annotated[str, Heading("What follows")]
    needs: Annotated[str, Heading("Needs")]
    supply_days: Annotated[float | None, Heading("Supply time after a move", "entered", "days")]
    """For a move: how long the spare takes that comes in its place."""
    option: Annotated[str | None, Heading("Option", needs=OPTIONAL)] = None
    words: str = ""
    """All that a search looks in: one column is searched much faster than five."""

    def __post_init__(self) -> None:
        searched = self.component, self.name, self.mode, self.location_name, self.needs
        self.words = " ".join(dict.fromkeys((*searched, *filter(None, [self.option, self.words]))))


def _rows(solved: Solved) -> list[DecisionRow]:
    case, names, routes, result = solved.case, solved.names, solved.routes, solved.result
    network = case.network.index
    product = {entry.part: number for number, entry in enumerate(solved.parts.entries)}
    aliases = {part: solved.parts.aliases(part) for part in routes}
    depth = case.network.depth.tolist()
    return_days = case.figures("locations", "return_days").tolist()
    # A unit's own order: from the systems upwards, a first attempt before what follows its failure.
    ordered = sorted(
        result["decisions"],
        key=lambda each: (
            product[each["component"]],
            each["mode"] or "",
            -depth[network[each["location"]]],
            network[each["location"]],
            each["failed_at"] is not None,
        ),
    )
    return [
        DecisionRow(
            component=each["component"],
            name=names.component[each["component"]],
            mode=each["mode"] or "",
            location=each["location"],
            location_name=names.location[each["location"]],
            failed_at_name=names.location[each["failed_at"]] if each["failed_at"] else "",
            action=each["action"],
            option=each.get("option"),
            words=aliases[each["component"]],
            flow=each["flow"],
            share=each["share"],
            cost=each["cost"],
            days=return_days[network[each["location"]]] if each["action"] == "move" else each["days"],
            supply_days=each["days"] if each["action"] == "move" else None,
            note=routes[each["component"]].note(each),
            needs=", ".join(names.resource[resource] for resource in each["resources"]),
        )
        for each in ordered
    ]


_ABOUT_TIME = "The lead time of a repair or a purchase. For a move, the failed unit’s journey: the return time."

DECISIONS = StoredTable(
    key="decisions",
    title="Decisions",
    row=DecisionRow,
    rows=_rows,
    indexes=("component", "location", "flow", "cost", "days"),
    page=Page(
        "decisions", "Every decision", "One row for each action on the units of a component that reach a location."
    ),
    listing=Listing(
        cells=(
            COMPONENT_LINK,
            LOCATION_LINK,
            Cell("action", template="plans/cells/action.html"),
            Cell("note", template="plans/cells/what_follows.html", style="prose"),
            "flow",
            Cell("days", tip=_ABOUT_TIME),
            "cost",
        ),
        search=("words",),
        sort=("flow", "cost", "days"),
        filters=("location",),
        views={
            **{action.capitalize(): {"action": action} for action in ACTIONS},
            "Split": {"share__lt": WHOLE},
            "After a failed repair": {"failed_at_name__gt": ""},
        },
        empty="No failed units, so there is nothing to decide.",
    ),
)
