"""From one kind of system, counted in the locations, to several types, counted in the fleet table."""

from collections.abc import Sequence

from lora_web.accounts.models import User
from lora_web.cases.models import Case
from lora_web.editing.faults import Refused
from lora_web.editing.journal import Outcome, commit, locked
from lora_web.editing.steps import Step, change_of, stored_rows
from lora_web.editing.trees import ids_in
from lora_web.reports.formats import counted, listed
from solver.facade.inputs import quoted


def group_of(system: str, location: str, count: int) -> Step:
    return Step("fleet", None, None, {"system": system, "location": location, "count": count})


def introduce_types(case: Case, user: User, present: str, further: Sequence[str]) -> Outcome:
    """The systems of the locations become those of the type `present`. No result changes by that."""
    with locked(case):
        sites = stored_rows(case, "locations", systems__gt=0)
        if not sites:
            raise Refused("No location counts systems of its own any more. Enter them in the fleet table.")
        known = ids_in(case, "system_types")
        new = [name for name in dict.fromkeys((present, *further)) if name not in known]
        steps = [Step("system_types", None, None, {"id": name}) for name in new]
        steps += [group_of(present, site["id"], site["systems"]) for site in sites]
        steps += [change_of("locations", site, systems=None) for site in sites]
        systems = counted(sum(site["systems"] for site in sites), "system")
        summary = f"Moved {systems} at {counted(len(sites), 'location')} to the fleet table, as {quoted(present)}."
        others = [quoted(name) for name in new if name != present]
        return commit(case, user, summary + (f" Added {listed(others)} to system types." if others else ""), steps)
