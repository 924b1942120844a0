"""The availability and the fill rate that a plan reaches."""

from collections.abc import Sequence

from lora_web.reports.formats import amount, availability, counted
from lora_web.reports.measures import FILL_RATE_MEANING, MEANINGS, lowest_name, measure_of
from lora_web.reports.result_tables import chapter_tables
from lora_web.reports.sections import Section
from lora_web.reports.service import ServiceLevel
from lora_web.reports.simulation import shortfall_in_words
from lora_web.reports.subject import Subject


def availability_reached(subject: Subject) -> Section:
    if not subject.has_spares:
        return Section("Availability", ["This analysis does not calculate stock or availability."])
    summary, levels = subject.plan.summary, subject.plan.levels
    measure = measure_of(subject.result)
    if subject.simulation and (shortfall := shortfall_in_words(subject.simulation, levels)):
        paragraphs = [
            f"{shortfall} The figures below are calculated, and too hopeful; “Target reached” follows the simulation."
        ]
    else:
        paragraphs = [_availability(subject), *([_fill_rate(subject)] if "has_fill_rate" in summary else [])]
    meaning = f"This is {measure} availability: {MEANINGS[measure]}"
    if summary.get("other_availability", summary["fleet_availability"]) != summary["fleet_availability"]:
        other = availability(summary["other_availability"])
        meaning += f" The fleet's {summary['other_measure']} availability is {other}."
    meaning += f" {FILL_RATE_MEANING}" * ("has_fill_rate" in summary)
    paragraphs.append(f"{meaning} Figures are rounded down.")
    return Section("Availability", paragraphs, chapter_tables(subject, "availability"))


def _availability(subject: Subject) -> str:
    summary, levels = subject.plan.summary, subject.plan.levels
    text = (
        f"The fleet is available {availability(summary['fleet_availability'])} of the time, and the "
        f"{lowest_name(bool(levels.types))} {availability(summary['lowest_availability'])}."
    )
    if (target := levels.fleet.target) is not None:
        outcome = "reached" if levels.fleet.is_reached() else "not reached"
        return f"{text} The fleet's target of {availability(target)} is {outcome} by calculation."
    every = "Every type at every site" if levels.types else "Every site"
    return text + _outcome(levels.types, "Every type") + _outcome(levels.sites, every)


def _fill_rate(subject: Subject) -> str:
    summary = subject.plan.summary
    outcome = _outcome(subject.plan.levels.fill_rates, "Every site", "target fill rate")
    return (
        f"The fill rate is {availability(summary['fill_rate'])}, and the mean wait for a spare "
        f"{amount(summary['mean_wait_days'])} days.{outcome}"
    )


def _outcome(levels: Sequence[ServiceLevel], every: str, target: str = "target") -> str:
    met = [level.is_reached() for level in levels if level.target is not None]
    if all(met):
        return f" {every} reaches its {target} by calculation." if met else ""
    return f" Missed: {met.count(False):,} of {counted(len(met), target)}."
