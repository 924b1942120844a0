"""Which field a header names, and in what unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from lora_web.spreadsheets.units import CURRENCY, Unit, find_unit, squeezed, units_of, words
from solver.facade.inputs import SETTINGS, TABLES, Column

LEVEL = Column(
    "level",
    "id",
    "Level",
    "How deep a row stands under the rows above it. It becomes the parent.",
    synonyms=("indenture", "indenture level", "indenture code", "bom level", "lvl", "lev", "indent", "ind",
              "explosion level", "structure level", "level no", "indcodha", "lcnindxb"),
)  # fmt: skip
_LONGEST_HEADER = 100
_BETWEEN_FAILURES = re.compile("mtb|mttf|meantime")
_UNIT_IN_THE_NAME = {"fpmh": "fpmh", "fit": "fit", "annualfailurerate": "annual", "afr": "annual"}


@dataclass(frozen=True)
class Match:
    field: str
    rank: int
    """0 for the field's own name, then its label and synonyms in their order."""
    unit: Unit | None
    remark: str = ""
    """What stands in brackets and is no unit that is known."""
    inverse: bool = False
    currency: str = ""


@cache
def fields_of(table: str) -> dict[str, Column]:
    columns = SETTINGS.columns if table == SETTINGS.name else TABLES[table].columns
    return {column.name: column for column in (*columns, *([LEVEL] if table == "components" else []))}


@cache
def _names(table: str) -> dict[str, list[tuple[Column, int]]]:
    names: dict[str, list[tuple[Column, int]]] = {}
    for column in fields_of(table).values():
        for rank, name in enumerate(dict.fromkeys(map(squeezed, (column.name, column.label, *column.synonyms)))):
            names.setdefault(name, []).append((column, rank))
    return names


@lru_cache(maxsize=20_000)
def _splits(header: str) -> list[tuple[str, str]]:
    """Each way to cut a header into a name and the rest, longest name first."""
    parts = words(header)
    return [("".join(parts[:cut]), "".join(parts[cut:])) for cut in range(len(parts), 0, -1)]


def match_header(table: str, header: str) -> list[Match]:
    if len(header) > _LONGEST_HEADER:
        return []
    for name, rest in _splits(header):
        named = _names(table).get(name, ())
        if matches := [match for column, rank in named if (match := _match(column, rank, header, name, rest))]:
            return matches
    return []


def _match(column: Column, rank: int, header: str, name: str, rest: str) -> Match | None:
    inverse = column.name == "failure_rate" and bool(_BETWEEN_FAILURES.match(name))
    spelled = rest or _UNIT_IN_THE_NAME.get(name, "")
    if not spelled:
        # "Failure rate" could be per anything; only the column's name to the letter says that it is ours.
        is_ours = header.casefold() == column.name if column.name == "failure_rate" else name == squeezed(column.name)
        return Match(column.name, rank, units_of(column)[0] if is_ours and units_of(column) else None, "", inverse)
    if unit := find_unit(column, spelled, inverse):
        currency = re.search(CURRENCY, rest) if column.unit.startswith("money") else None
        return Match(column.name, rank, unit, "", inverse, currency[0] if currency else "")
    before, *brackets = re.split(r"[(\[]", header, maxsplit=1)
    if brackets and squeezed(before) == name:
        return Match(column.name, rank + 100, None, brackets[0].strip(")] "), inverse)
    return None


def match_as(column: Column, table: str, header: str) -> Match:
    """For a column whose field is settled: what its header says of the unit, even if its name is not known."""
    for match in match_header(table, header):
        if match.field == column.name:
            return match
    for name, rest in reversed(_splits(header[:_LONGEST_HEADER])):
        if len(rest) > 1 and (guessed := _match(column, 0, header, name, rest)):
            return guessed
    return Match(column.name, 0, None)


def is_known_header(header: str) -> bool:
    return any(match_header(table, header) for table in (*TABLES, SETTINGS.name))


def assign_fields(table: str, headers: Sequence[str]) -> dict[int, Match]:
    """By position: each field goes to the header that names it best, and each header to one field."""
    claims: dict[str, list[tuple[int, int, Match]]] = {}
    for position, header in enumerate(headers):
        for match in match_header(table, header) if header else ():
            claims.setdefault(match.field, []).append((match.rank, position, match))
    if table == "components" and "parent" not in claims:
        # In the export of an ERP system, Material is the assembly and Component what it holds.
        names = [squeezed(header[:_LONGEST_HEADER]) for header in headers]
        if "material" in names and "component" in names[names.index("material") :]:
            claims["parent"] = [(0, names.index("material"), Match("parent", 1, None))]
    assigned: dict[int, Match] = {}
    for field in fields_of(table):
        if free := [claim for claim in claims.get(field, ()) if claim[1] not in assigned]:
            _, position, match = min(free, key=lambda claim: claim[:2])
            assigned[position] = match
    return assigned
