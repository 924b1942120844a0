"""The cost curve, the simulation and its margin as sections of a report."""

from collections.abc import Mapping, Sequence
from typing import Any

from lora_web.reports.charts import CurvePoint, curve_chart
from lora_web.reports.formats import amount, availability
from lora_web.reports.life_cycle import invested, investment_title
from lora_web.reports.measures import availability_name
from lora_web.reports.plain_words import in_words
from lora_web.reports.sections import Column, Section, Table, Value
from lora_web.reports.service import ServiceLevel, ServiceLevels
from lora_web.reports.simulation import extent_in_words, precision_in_words, shortfall_in_words
from solver import Simulation


def curve_terms(plan: Mapping[str, Any]) -> list[str]:
    """What holds for every point of a fleet's curve, from the summary of one."""
    terms = {
        "types": "At each point, all types have the same target.",
        "has_fill_target": "Every point also reaches the case’s target fill rate.",
    }
    return [sentence for name, sentence in terms.items() if plan.get(name)]


def curve_section(curve: Mapping[str, Any], plans: Sequence[Mapping[str, Any]]) -> Section:
    """From the summaries of a curve's run and of its plans."""
    currency, points = curve["currency"], list(zip(plans, curve["levels"], strict=True))
    paragraphs = ["Each point is the cheapest plan found for a target." if points else "No target could be reached."]
    if curve["stopped_by"]:
        paragraphs.append("The search was ended early, so the curve may lack points, and cheaper plans may exist.")
    paragraphs += [in_words(obstacle["message"]) for obstacle in curve["obstacles"]]
    if not points:
        return Section("Cost against availability", paragraphs)
    paragraphs[0] = " ".join([paragraphs[0], *curve_terms(plans[0])])
    columns = [
        Column("Point", "count"),
        Column(curve["measure"], "availability"),
        Column("Cost", "money", f"{currency} a year"),
        Column("Resource units", "count"),
        Column("Spares", "count"),
        Column(investment_title(plans[0]), "money", currency),
    ]
    rows = [
        (number, level, plan["total_cost"], plan["resource_units"], plan["spares"], invested(plan))
        for number, (plan, level) in enumerate(points, 1)
    ]
    chart = curve_chart(
        [CurvePoint(plan["total_cost"], level) for plan, level in points], curve["measure"], f"{currency} a year"
    )
    return Section("Cost against availability", paragraphs, [Table("The plans on the curve", columns, rows)], chart)


def simulation_section(simulation: Simulation, levels: ServiceLevels) -> Section:
    def row(level: ServiceLevel) -> tuple[Value, ...]:
        estimate, judged = level.simulated_in(simulation), level.judged(simulation)
        assert estimate is not None, "only simulated figures are listed"
        name = f"{level.system_name}: {level.site}" if level.system else level.site
        found = estimate["calculated"], estimate["mean"], estimate["low"], estimate["high"]
        return name, *found, level.target, judged[0] if judged else None

    fleet = simulation["fleet"]
    paragraphs = [
        shortfall_in_words(simulation, levels),
        f"{extent_in_words(simulation)} The fleet was available {availability(fleet['mean'])} of the time, "
        f"against {availability(fleet['calculated'])} calculated.",
    ]
    titles = ("Calculated", "Simulated", "95% interval from", "95% interval to", "Target")
    figures = [*(Column(title, "availability") for title in titles), Column("Against target")]
    title = f"Simulated {availability_name(levels.summary.get('named_measure', ''))}"
    rows = list(map(row, (*levels.sites, *levels.types)))
    tables = [Table(title, [Column("Type and site" if levels.types else "Site"), *figures], rows, row(levels.fleet))]
    if "fill_rate" in simulation and "has_fill_rate" in levels.summary:
        wait = simulation["mean_wait_days"]["fleet"]
        paragraphs[-1] += f" The mean wait was {amount(wait['mean'])} days, against {amount(wait['calculated'])}."
        rows = list(map(row, levels.fill_rates))
        tables.append(Table("Simulated fill rate", [Column("Site"), *figures], rows, row(levels.fleet_fill_rate)))
    return Section("Simulation", [*filter(None, paragraphs), *precision_in_words(simulation, levels)], tables)


def margin_section(origin: str, summary: Mapping[str, Any]) -> Section:
    """From the summary of a run that solved with a margin."""
    paragraph = (
        f"{origin}, with targets raised by the error that its simulation found. The outcome: {summary['headline']}. "
        "Only a simulation of the new plan shows whether the margin is enough."
    )
    columns = [Column("Target for"), *(Column(title, "availability") for title in ("Judged against", "Solved for"))]
    return Section(
        "Solved again with a margin", [paragraph], [Table("Targets with a margin", columns, summary["targets"])]
    )
