"""Where each resource stands, and the components that depend on it there."""

from dataclasses import dataclass
from typing import Annotated

from lora_web.reports.formats import listed
from lora_web.reports.tables.definition import (
    COMPONENT_LINK,
    LOCATION_LINK,
    SMALL,
    YEARLY,
    Cell,
    Excerpt,
    Heading,
    Listing,
    Page,
    Solved,
    StoredTable,
)
from solver.facade.results import Placement


@dataclass(kw_only=True)
class ResourceRow:
    location: Annotated[str, Heading("Location")]
    location_name: Annotated[str, Heading("Location name")]
    resource: Annotated[str, Heading("Resource")]
    name: Annotated[str, Heading("Name")]
    count: Annotated[int, Heading("Units", "count")]
    installed: Annotated[int, Heading("Of which installed", "count"), SMALL]
    cost: Annotated[float, Heading("Cost", "money", YEARLY)]
    hours: Annotated[float, Heading("Work", "amount", "hours a year")]
    utilisation: Annotated[float | None, Heading("Utilisation", "percent")]
    dependent_count: Annotated[int, SMALL]
    dependent_names: Annotated[str, Heading("Needed for")]


@dataclass
class DependentRow:
    """A component whose actions at a location need a resource there."""

    resource: str
    location: str
    location_name: Annotated[str, Heading("Needs it at")]
    component: str
    name: Annotated[str, Heading("Component")]


def _placements(solved: Solved) -> list[Placement]:
    order = solved.case.network.index
    return sorted(solved.result["resources"], key=lambda each: (order[each["location"]], each["resource"]))


def _resources(solved: Solved) -> list[ResourceRow]:
    names = solved.names
    return [
        ResourceRow(
            resource=each["resource"],
            name=names.resource[each["resource"]],
            location=each["location"],
            location_name=names.location[each["location"]],
            count=each["count"],
            installed=each["installed"],
            cost=each["cost"],
            hours=each["hours"],
            utilisation=each["utilisation"],
            dependent_count=len(each["components"]),
            dependent_names=listed([names.component[code] for code in each["components"]]),
        )
        for each in _placements(solved)
    ]


def _dependents(solved: Solved) -> list[DependentRow]:
    names = solved.names
    return [
        DependentRow(each["resource"], each["location"], names.location[each["location"]], code, names.component[code])
        for each in _placements(solved)
        for code in each["components"]
    ]


RESOURCES = StoredTable(
    key="resources-placed",
    title="Resources placed",
    row=ResourceRow,
    rows=_resources,
    page=Page("resources", "Where each resource stands", "Choose a resource for all the components that depend on it."),
    listing=Listing(
        cells=(
            Cell("name", "Resource", template="plans/cells/resource_link.html"),
            LOCATION_LINK,
            Cell("count", template="plans/cells/units.html"),
            Cell("utilisation", template="plans/cells/utilisation.html"),
            Cell("dependent_names", template="plans/cells/needed_for.html", style="prose"),
            "cost",
        ),
        row_header="name",
        search=("resource", "name", "location_name"),
        sort=("name", "count", "cost", "utilisation"),
        filters=("location",),
        empty="This plan needs no resources.",
    ),
    report=(
        Excerpt(
            "holdings",
            "Resources",
            ("resource", "name", "count", "cost"),
            note="Units that are installed already are counted, and cost nothing more.",
            across_locations=True,
        ),
    ),
)
DEPENDENTS = StoredTable(
    key="dependents",
    title="Components that depend on a resource",
    row=DependentRow,
    rows=_dependents,
    exported=False,
    listing=Listing(
        cells=(COMPONENT_LINK, Cell("location_name", template=LOCATION_LINK.template)),
        row_header="name",
        search=("component", "name"),
        filters=("location",),
        empty="No component needs it in this plan.",
    ),
)
