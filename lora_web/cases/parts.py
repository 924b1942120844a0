"""Which positions of a stored case are one part."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from django.db.models import Q

from lora_web.cases.models import Case, Component
from solver.facade.parts import part_key


def key_of(part_number: str | None) -> str | None:
    return part_key({"part_number": part_number or ""})


class StoredParts:
    """As the tables are when it is first asked. Without pooling each position is a part, and nothing is read."""

    def __init__(self, case: Case, is_pooled: bool | None = None) -> None:
        self._components = Component.objects.filter(case=case)
        self.is_pooled = bool(case.pool_parts if is_pooled is None else is_pooled)

    @cached_property
    def _numbered(self) -> list[tuple[str, str]]:
        rows = self._components.filter(part_number__isnull=False).values_list("id", "part_number")
        return list(rows) if self.is_pooled else []

    @cached_property
    def _keys(self) -> dict[str, str | None]:
        """By part number as it is spelt."""
        return {number: key_of(number) for number in {number for _, number in self._numbered}}

    @cached_property
    def common(self) -> list[list[str]]:
        """The positions of each part that has several, in the order of the table."""
        uses = Counter(self._keys[number] for _, number in self._numbered)
        found: dict[str, list[str]] = {}
        for position, number in self._numbered:
            if (key := self._keys[number]) and uses[key] > 1:
                found.setdefault(key, []).append(position)
        return list(found.values())

    @cached_property
    def _by_position(self) -> dict[str, list[str]]:
        return {position: positions for positions in self.common for position in positions}

    def positions(self, position: str) -> list[str]:
        """All of its part, itself included."""
        return self._by_position.get(position) or [position]

    def part_id(self, position: str | None) -> str | None:
        """A part goes by the id of its first position. A blank stays a blank."""
        return position and self.positions(position)[0]

    def widened(self, positions: Iterable[str]) -> set[str]:
        parts = {self.positions(position)[0] for position in positions}
        return {position for part in parts for position in self.positions(part)}

    def numbered(self, part_numbers: Iterable[str | None]) -> list[str]:
        """The positions of the parts with these numbers."""
        keys = {key_of(number) for number in part_numbers} - {None}
        return [position for position, number in self._numbered if self._keys[number] in keys] if keys else []

    def any_position(self, condition: Q) -> Q:
        """Selects the components of whose part some position meets the condition."""
        if not self.common:
            return condition
        # Databases differ in what they take for the same letter, so SQL matches only numbers that are spelt alike.
        no_numbers = [number for number, key in self._keys.items() if key is None]
        meeting = self._components.filter(condition, part_number__isnull=False).order_by()
        numbers = meeting.exclude(part_number__in=no_numbers).values_list("part_number", flat=True)
        met = {self._keys[number] for number in numbers.filter(part_number__in=self._spelt_variously)}
        respelt = [number for number in self._spelt_variously if self._keys[number] in met]
        return condition | Q(part_number__isnull=False) & (Q(part_number__in=numbers) | Q(part_number__in=respelt))

    @cached_property
    def _spelt_variously(self) -> list[str]:
        spellings = Counter(self._keys.values())
        return [number for number, key in self._keys.items() if key and spellings[key] > 1]


def poolable_parts(case: Case) -> int:
    """How many part numbers stand in several positions that are stocked apart."""
    return 0 if case.pool_parts else len(StoredParts(case, is_pooled=True).common)
