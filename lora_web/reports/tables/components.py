"""Each part's route, maintenance levels and totals, in the order of the product."""

from dataclasses import dataclass
from typing import Annotated

from lora_web.reports import levels
from lora_web.reports.charges import spares_by_part
from lora_web.reports.routes import route_in_words
from lora_web.reports.tables.decisions import WHOLE
from lora_web.reports.tables.definition import (
    COMPONENT_LINK,
    OPTIONAL,
    SMALL,
    SPARES,
    STOCK_VALUE,
    YEARLY,
    Cell,
    Excerpt,
    Heading,
    Listing,
    Page,
    Solved,
    StoredTable,
    Summary,
)


@dataclass(kw_only=True)
class ComponentRow:
    component: Annotated[str, Heading("Component")]
    name: Annotated[str, Heading("Name")]
    part_number: Annotated[str, Heading("Part number")]
    parent: Annotated[str, Heading("Part of")]
    used_in: Annotated[str | None, Heading("Used as", needs=OPTIONAL)]
    part_note: str = ""
    aliases: str = ""
    depth: Annotated[int, SMALL]
    route: Annotated[str, Heading("Decision")]
    removed_at: Annotated[str, Heading("Removed at")] = ""
    repaired_at: Annotated[str, Heading("Repaired at")] = ""
    condemned_at: Annotated[str, Heading("Condemned at")] = ""
    removals: Annotated[float, Heading("Removals", "amount", "a year")]
    discard: Annotated[float, Heading("Discard", "amount", "units a year")] = 0.0
    repair: Annotated[float, Heading("Repair", "amount", "units a year")] = 0.0
    move: Annotated[float, Heading("Move", "amount", "units a year")] = 0.0
    outsource: Annotated[float, Heading("Outsource", "amount", "units a year")] = 0.0
    is_split: bool = False
    can_fail_repair: bool = False
    action_cost: Annotated[float, Heading("Cost of actions", "money", YEARLY)] = 0.0
    spares: Annotated[int, Heading("Spares", "count", needs=SPARES)] = 0
    investment: Annotated[float, STOCK_VALUE] = 0.0
    holding_cost: Annotated[float, Heading("Holding spares", "money", YEARLY, SPARES, with_money="Cost of spares")] = (
        0.0
    )
    backorders: Annotated[float, Heading("Expected backorders", "amount", needs=SPARES)] = 0.0
    cost: Annotated[float, Heading("Cost", "money", YEARLY, exported=False)] = 0.0
    """Its actions and its spares; resources are shared, and not included."""
    smr_code: Annotated[str | None, Heading("SMR code", needs=OPTIONAL)]
    smr_note: Annotated[str | None, Heading("About the code", needs=OPTIONAL)]


def _rows(solved: Solved) -> list[ComponentRow]:
    case, result, routes = solved.case, solved.result, solved.routes
    parts = solved.parts
    maintenance = levels.MaintenanceLevels(case, solved.names)
    rows = {
        code: ComponentRow(
            component=code,
            name=solved.names.component[code],
            part_number=parts.number(code),
            parent=parent,
            used_in=parts.used_in(code),
            part_note=parts.note(code),
            aliases=parts.aliases(code),
            depth=depth,
            route=route_in_words(case, routes, code),
            removals=sum(routes[code].removals.values()) if code in routes else 0.0,
            **solved.codes.of_part(code)._asdict(),
            **maintenance.of(code, routes.get(code))._asdict(),
        )
        for code, parent, depth in parts.entries
    }
    for decision in result["decisions"]:
        row = rows[decision["component"]]
        setattr(row, decision["action"], getattr(row, decision["action"]) + decision["flow"])
        row.action_cost += decision["cost"]
        row.cost += decision["cost"]
        row.is_split |= decision["share"] < WHOLE
        row.can_fail_repair |= decision["unsuccessful"] > 0
    for stock in result.get("stock", ()):
        row = rows[stock["component"]]
        row.spares += stock["quantity"]
        row.investment += stock["investment"]
    for code, cost in spares_by_part(result).items():
        rows[code].holding_cost = cost
        rows[code].cost += cost
    for waiting in result.get("backorders", ()):
        rows[waiting["component"]].backorders += waiting["backorders"]
    return list(rows.values())


def _about_the_cost(summary: Summary) -> str:
    return f"The cost is that of its actions{' and spares' * summary[SPARES]}, without shared resources."


COMPONENTS = StoredTable(
    key="by-component",
    title="Plan by component",
    row=ComponentRow,
    rows=_rows,
    note=levels.EXPLANATION,
    page=Page(
        "components",
        "The product, and each component’s route",
        "A subcomponent is removed where its parent is repaired. Costs leave out the resources, which are shared.",
    ),
    listing=Listing(
        cells=(
            COMPONENT_LINK,
            Cell("route", "Action", template="plans/action_badges.html", style="spare-second"),
            Cell("route", "Route", template="plans/cells/route.html", style="lines prose"),
            Cell("smr_code", template="plans/cells/smr_code.html", style="nowrap"),
            "removals",
            Cell("spares", unit="units"),
            "cost",
        ),
        row_header="name",
        is_tree=True,
        search=("component", "name", "part_number", "aliases", "route", "smr_code"),
        sort=("removals", "cost", "spares", "investment", "backorders"),
        filters=("parent",),
        views={
            "Repaired": {"repair__gt": 0},
            "Discarded": {"discard__gt": 0},
            "Outsourced": {"outsource__gt": 0},
            "With a split decision": {"is_split": True},
            "With failed repairs": {"can_fail_repair": True},
            "Never removed": {"removals": 0},
            "LRUs only": {"depth": 0},
        },
    ),
    report=(
        Excerpt(
            "decisions",
            "What happens to each component",
            ("component", "name", "route", "removals", "cost"),
            note=_about_the_cost,
        ),
        Excerpt(
            "decisions",
            "Maintenance levels and SMR codes",
            ("component", "name", "removed_at", "repaired_at", "condemned_at", "smr_code", "smr_note"),
            note=levels.EXPLANATION,
        ),
    ),
)
