"""Random product structures, and the resources that their components need."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import Any

from solver.generators.draws import Draws

Rows = list[dict[str, Any]]


@dataclass(eq=False)
class Part:
    id: str
    indenture: int
    parent: "Part | None" = field(repr=False)
    children: list["Part"] = field(default_factory=list, repr=False)
    same_as: "Part | None" = field(default=None, repr=False)
    """For a further position of a common part, the first one."""

    def row(self, **figures: float) -> dict[str, Any]:
        return {"id": self.id, **({"parent": self.parent.id} if self.parent else {}), **figures}


def numbered(prefix: str, count: int) -> list[str]:
    """Ids of equal width, so that they sort as text."""
    return [f"{prefix}{number:0{len(str(count))}}" for number in range(1, count + 1)]


def indenture_sizes(components: int, indentures: int, children: float) -> list[int]:
    """Each indenture `children` times the one above, as nearly as the total allows."""
    ends = list(accumulate((children**depth for depth in range(indentures)), initial=0))
    return [after - before for before, after in pairwise(round(components * end / ends[-1]) for end in ends)]


def size_conflicts(components: int, indentures: int, children: float) -> list[str]:
    if min(indenture_sizes(components, indentures, children)) > 0:
        return []
    return [
        f"{components:,} components cannot fill {indentures} indentures with {children:g} children a parent. "
        "Raise --components, or lower --indentures or --children."
    ]


def grow_product(sizes: Sequence[int], draws: Draws) -> list[Part]:
    """Parents come first. Each child picks its parent at random, so some parents stay childless."""
    ids = iter(numbered("C", sum(sizes)))
    parts: list[Part] = []
    above: list[Part] = []
    for indenture, size in enumerate(sizes, 1):
        above = [Part(next(ids), indenture, draws.one_of(above) if above else None) for _ in range(size)]
        parts += above
    for part in parts:
        if part.parent:
            part.parent.children.append(part)
    return parts


def needs(
    parts: Sequence[Part], resources: Sequence[str], chances: Sequence[float], draws: Draws
) -> Iterator[tuple[str, str]]:
    """Pairs of component and resource; `chances` are those of needing 0, 1, 2, ... resources."""
    for part in parts:
        for resource in draws.several_of(resources, draws.count(chances)):
            yield part.id, resource
