"""Where each resource stands, and the components that depend on it there."""

from dataclasses import dataclass
from typing import Annotated

from lora_web.reports.charges import Charged, charged_placements
from lora_web.reports.formats import listed
from lora_web.reports.tables.definition import (
    COMPONENT_LINK,
    CURRENCY,
    LOCATION_LINK,
    OPTIONAL,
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
    investment: Annotated[float | None, Heading("Purchase", "money", CURRENCY, OPTIONAL)] = None
    development: Annotated[float | None, Heading("Development", "money", CURRENCY, OPTIONAL)] = None


@dataclass
class DependentRow:
    """A component whose actions at a location need a resource there."""

    resource: str
    location: str
    location_name: Annotated[str, Heading("Needs it at")]
    component: str
    name: Annotated[str, Heading("Component")]
    aliases: str = ""


def _placements(solved: Solved) -> list[Charged]:
    order = solved.case.network.index
    return sorted(
        charged_placements(solved.result),
        key=lambda each: (order[each.placement["location"]], each.placement["resource"]),
    )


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
            cost=cost,
            investment=each.get("investment") or None,
            development=development or None,
            hours=each["hours"],
            utilisation=each["utilisation"],
            dependent_count=len(each["components"]),
            dependent_names=listed([names.component[code] for code in each["components"]]),
        )
        for each, development, cost in _placements(solved)
    ]


def _dependents(solved: Solved) -> list[DependentRow]:
    names = solved.names
    return [
        DependentRow(
            each["resource"],
            each["location"],
            names.location[each["location"]],
            code,
            names.component[code],
            solved.parts.aliases(code),
        )
        for each, _, _ in _placements(solved)
        for code in each["components"]
    ]


_ONE_OFF = (
    "The cost a year includes a share of the purchase and of the development. A development is paid once, and split "
    "evenly between the locations where its resource stands."
)

RESOURCES = StoredTable(
    key="resources-placed",
    title="Resources placed",
    row=ResourceRow,
    rows=_resources,
    page=Page(
        "resources",
        "Where each resource stands",
        "Choose a resource for all the components that depend on it.",
        _ONE_OFF,
    ),
    listing=Listing(
        cells=(
            Cell("name", "Resource", template="plans/cells/resource_link.html"),
            LOCATION_LINK,
            Cell("count", template="plans/cells/units.html"),
            Cell("utilisation", template="plans/cells/utilisation.html"),
            Cell("dependent_names", template="plans/cells/needed_for.html", style="prose"),
            "investment",
            "development",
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
        Excerpt(
            "money",
            "Resources to buy or develop",
            (Cell("name", "Resource"), Cell("location_name", "Location"), "count", "investment", "development", "cost"),
            totals=("investment", "development"),
            note=_ONE_OFF,
            keeps=lambda row: bool(row.investment or row.development),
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
        search=("component", "name", "aliases"),
        filters=("location",),
        empty="No component needs it in this plan.",
    ),
)
