"""What a simulation found, in sentences for pages and reports alike."""

from lora_web.reports.formats import amount, availability, counted, listed, percent
from lora_web.reports.service import ServiceLevels
from solver import Simulation
from solver.facade.results import SIMULATION_PRECISION

APPROXIMATION = (
    "The calculation (VARI-METRIC) is an approximation that can err either way. It tends to be hopeful where several "
    "echelons in a row hold little stock for long lead times."
)


def shortfall_in_words(simulation: Simulation, levels: ServiceLevels) -> str:
    """Blank unless an interval lies wholly below its target."""
    if not (short := levels.short_in(simulation)):
        return ""
    level, estimate = short[0]
    who = f"the fill rate at {level.name}" if level.figure == "fill_rate" else level.name
    figures = (
        f"{availability(estimate['mean'])} (95% interval {availability(estimate['low'])} to "
        f"{availability(estimate['high'])}) against a target of {availability(level.target)}"
    )
    if len(short) == 1:
        return f"In simulation, {who} falls short: {figures}."
    are_sites = all(each.figure == "availability" and each.system is None for each, _ in short)
    how_many = f"{len(short):,} {'sites fall short' if are_sites else 'targets are missed'}"
    return f"In simulation, {how_many}. The furthest is {who}: {figures}."


def extent_in_words(simulation: Simulation) -> str:
    shortest = amount(simulation["years"])
    longest = amount(simulation.get("longest_years", simulation["years"]))
    years = f"{shortest} years" if shortest == longest else f"{shortest} to {longest} years, depending on the LRU"
    waiting = simulation["expected_backorders"]
    return (
        f"The plan was simulated for {years}, with {counted(simulation['failures'], 'failure')}. The fleet waits for "
        f"{amount(waiting['mean'])} LRUs on average (95% interval {amount(waiting['low'])} to "
        f"{amount(waiting['high'])}); the calculation gives {amount(waiting['calculated'])}."
    )


def precision_in_words(simulation: Simulation, levels: ServiceLevels) -> list[str]:
    """Whatever makes the intervals wider than was aimed for."""
    waiting = simulation["expected_backorders"]
    sentences = []
    if waiting["mean"] and (precision := waiting["high"] / waiting["mean"] - 1) > SIMULATION_PRECISION:
        cause = "was ended early" if simulation["stopped_by"] else "reached its limit of work"
        sentences.append(
            f"The simulation {cause} with the backorders known to within {percent(precision)}; it aims for "
            f"{percent(SIMULATION_PRECISION)}."
        )
    elif simulation["stopped_by"]:
        sentences.append("The simulation was ended early, so its intervals are wider than usual.")
    names = {row.location: row.name for row in levels.locations}
    if sites := [names[site] for site in simulation.get("few_waits", ())]:
        sentences.append(
            f"Too few waits were seen at {listed(sites)} to measure availability there. The interval is widened to "
            "allow for waits that were missed."
        )
    return sentences
