"""The cost curve, the simulation and its margin as sections of a report."""

from collections.abc import Mapping, Sequence
from typing import Any

from lora_web.reports.charts import CurvePoint, curve_chart
from lora_web.reports.formats import availability
from lora_web.reports.sections import Column, Section, Table, Value
from lora_web.reports.simulation import against_target, extent_in_words, precision_in_words, shortfall_in_words
from solver import Simulation
from solver.facade.results import Estimate, Targets


def curve_section(curve: Mapping[str, Any], plans: Sequence[Mapping[str, Any]]) -> Section:
    """From the summaries of a curve's run and of its plans."""
    currency, points = curve["currency"], list(zip(plans, curve["levels"], strict=True))
    paragraphs = ["Each point is the cheapest plan found for a target." if points else "No target could be reached."]
    if curve["stopped_by"]:
        paragraphs.append("The search was ended early, so the curve may lack points, and cheaper plans may exist.")
    paragraphs += [obstacle["message"] for obstacle in curve["obstacles"]]
    if not points:
        return Section("Cost against availability", paragraphs)
    columns = [
        Column("Point", "count"),
        Column(curve["measure"], "availability"),
        Column("Cost", "money", f"{currency} a year"),
        Column("Resource units", "count"),
        Column("Spares", "count"),
        Column("Investment in spares", "money", currency),
    ]
    rows = [
        (number, level, plan["total_cost"], plan["resource_units"], plan["spares"], plan["investment"])
        for number, (plan, level) in enumerate(points, 1)
    ]
    chart = curve_chart([CurvePoint(plan["total_cost"], level) for plan, level in points], curve["measure"], currency)
    return Section("Cost against availability", paragraphs, [Table("The plans on the curve", columns, rows)], chart)


def simulation_section(simulation: Simulation, targets: Targets, names: Mapping[str, str]) -> Section:
    def row(name: str, estimate: Estimate, target: float | None) -> tuple[Value, ...]:
        judged = None if target is None else against_target(estimate["calculated"], target, estimate)[0]
        return name, estimate["calculated"], estimate["mean"], estimate["low"], estimate["high"], target, judged

    fleet = simulation["fleet"]
    paragraphs = [
        shortfall_in_words(simulation, targets, names),
        f"{extent_in_words(simulation)} The fleet was available {availability(fleet['mean'])} of the time, "
        f"against {availability(fleet['calculated'])} calculated.",
        *precision_in_words(simulation, names),
    ]
    titles = ("Calculated", "Simulated", "95% interval from", "95% interval to", "Target")
    columns = [Column("Site"), *(Column(title, "availability") for title in titles), Column("Against target")]
    rows = [
        row(names[site], each, targets["by_location"].get(site)) for site, each in simulation["by_location"].items()
    ]
    table = Table("Simulated availability", columns, rows, row("Fleet", fleet, targets["fleet"]))
    return Section("Simulation", list(filter(None, paragraphs)), [table])


def margin_section(origin: str, summary: Mapping[str, Any]) -> Section:
    """From the summary of a run that solved with a margin."""
    paragraph = (
        f"{origin}, with targets raised by the error that its simulation found. The outcome: {summary['headline']}. "
        "Only a simulation of the new plan shows whether the margin is enough."
    )
    columns = [Column("Site"), *(Column(title, "availability") for title in ("Judged against", "Solved for"))]
    return Section(
        "Solved again with a margin", [paragraph], [Table("Targets with a margin", columns, summary["targets"])]
    )
