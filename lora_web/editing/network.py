"""A network from counts: 2 depots with 6 ships each."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate, count
from operator import mul
from typing import NamedTuple

from django.utils.text import capfirst

from lora_web.accounts.models import User
from lora_web.cases.models import Case
from lora_web.editing.cells import edit_rows
from lora_web.editing.faults import Refused
from lora_web.editing.fleet import group_of
from lora_web.editing.journal import Outcome, locked
from lora_web.editing.steps import Values
from lora_web.editing.trees import ids_in

MOST_LOCATIONS = 2000


class Level(NamedTuple):
    number: int
    """How many stand under each location of the level above."""
    echelon: str
    days: float | None = None
    """Shipping to and from the level above, each way."""


def locations_from_counts(
    levels: Sequence[Level], systems: int, under: str | None = None, taken: Collection[str] = ()
) -> list[Values]:
    """Levels run from the top down, and the systems stand at the lowest. No new id is among those `taken`."""
    if (total := sum(accumulate((level.number for level in levels), mul))) > MOST_LOCATIONS:
        raise Refused(f"That makes {total:,} locations. Add at most {MOST_LOCATIONS:,} at a time.")
    numbers = defaultdict[str, Iterator[int]](lambda: count(1))

    def below(parent: str | None, depth: int) -> Iterator[Values]:
        number, echelon, days = levels[depth]
        stem = "-".join(echelon.upper().split())
        for _ in range(number):
            serial = next(serial for serial in numbers[stem] if f"{stem}-{serial}" not in taken)
            row: Values = {"id": f"{stem}-{serial}", "name": f"{capfirst(echelon)} {serial}", "echelon": echelon}
            if parent:
                row |= {"parent": parent, "supply_days": days, "return_days": days}
            if depth + 1 < len(levels):
                yield row
                yield from below(row["id"], depth + 1)
            else:
                yield row | {"systems": systems}

    return list(below(under, 0)) if levels else []


def add_network(
    case: Case, user: User, levels: Sequence[Level], systems: int, under: str | None = None, system: str | None = None
) -> Outcome:
    """With a type of `system`, the systems are counted in the fleet table."""
    with locked(case):
        rows = locations_from_counts(levels, systems, under, ids_in(case, "locations"))
        counts = {row["id"]: row.pop("systems", 0) for row in rows} if system else {}
        groups = [group_of(system, location, number) for location, number in counts.items() if system and number]
        return edit_rows(case, user, "locations", new={row["id"]: row for row in rows}, along=groups)
