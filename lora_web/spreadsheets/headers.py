"""Which field a header names, and in what unit."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from lora_web.spreadsheets.roles import ROLES
from lora_web.spreadsheets.units import CURRENCY, Unit, find_unit, units_of
from lora_web.spreadsheets.vocabulary import other_headers, terms, word_list
from solver.facade.inputs import SETTINGS, TABLES, Column

Terms = tuple[str, ...]
TOTAL_SUFFIX = "_total"
_LONGEST_HEADER = 100
_BETWEEN_FAILURES = re.compile("mtb|mttf|meantime")
_UNIT_IN_THE_NAME = {"fpmh": "fpmh", "fit": "fit", "fitrate": "fit"}
_UNIT_IN_THE_NAME |= dict.fromkeys(("annualfailurerate", "afr", "annualfailure", "annualfailures"), "annual")
# What is added to a rank, so that a plainer header wins.
_QUALIFIED, REMARKED, _LOOSE = 100, 200, 400


@dataclass(frozen=True)
class Match:
    field: str
    rank: int
    """0 for the field's own name, then its label and other headers in their order."""
    unit: Unit | None
    remark: str = ""
    """What follows the name and is no unit that is known."""
    inverse: bool = False
    currency: str = ""
    misspelt: bool = False

    @property
    def is_loose(self) -> bool:
        """The header could mean something else, so the cells have to fit."""
        return self.rank >= _LOOSE


@cache
def fields_of(table: str) -> dict[str, Column]:
    columns = SETTINGS.columns if table == SETTINGS.name else TABLES[table].columns
    return {column.name: column for column in columns} | (ROLES if table == "components" else {})


def _in_any_order(name: Terms) -> str:
    return " ".join(sorted(term for term in name if term not in word_list("fillers")))


@cache
def _names(table: str) -> tuple[dict[str, dict[str, int]], dict[str, dict[str, int]]]:
    """The rank of each field under a header's terms: as they are joined, and in any order."""
    joined: dict[str, dict[str, int]] = {}
    unordered: dict[str, dict[str, int]] = {}
    for field, column in fields_of(table).items():
        others = other_headers(table, field)
        own = [header for header in (field, column.label) if f"?{header}" not in others]
        for rank, header in enumerate((*own, *others)):
            name = terms(header)
            rank += _LOOSE * header.startswith("?")
            joined.setdefault("".join(name), {}).setdefault(field, rank)
            if word_list("fillers").isdisjoint(name):
                unordered.setdefault(_in_any_order(name), {}).setdefault(field, rank)
    return joined, unordered


def _named(table: str, name: Terms) -> Iterator[tuple[Column, int]]:
    joined, unordered = _names(table)
    ranks = joined.get("".join(name)) or unordered.get(_in_any_order(name), {})
    return ((fields_of(table)[field], rank) for field, rank in ranks.items())


@lru_cache(maxsize=50_000)
def match_header(table: str, header: str) -> tuple[Match, ...]:
    if len(header) > _LONGEST_HEADER or not re.search(r"[^\W\d]|%", header):
        return ()
    spelled = terms(header)
    if matches := _match_terms(table, header, spelled) or _match_qualified(table, header, spelled):
        return matches
    if (meant := terms(header, misspelt=True)) == spelled:
        return ()
    matches = _match_terms(table, header, meant) or _match_qualified(table, header, meant)
    return tuple(replace(match, rank=match.rank + _LOOSE, misspelt=True) for match in matches if not match.is_loose)


def _match_terms(table: str, header: str, spelled: Terms) -> tuple[Match, ...]:
    """The longest name that the header starts with, or else ends with; the rest is its unit."""
    cuts = [(spelled[:cut], spelled[cut:]) for cut in range(len(spelled), 0, -1)]
    cuts += [(spelled[cut:], spelled[:cut]) for cut in range(1, len(spelled)) if spelled[0] not in word_list("of_one")]
    for name, rest in cuts:
        found = (_match(column, rank, header, name, rest) for column, rank in _named(table, name))
        if matches := tuple(match for match in found if match and (not match.remark or name == spelled[: len(name)])):
            return matches
    return ()


def _match_qualified(table: str, header: str, spelled: Terms) -> tuple[Match, ...]:
    """A figure under a header such as Predicted Unit MTBF. That of a whole line gets a field that is not the case's."""
    of_a_line = word_list("of_a_line")
    for extras in (word_list("of_one"), word_list("qualifiers") | word_list("of_one") | of_a_line):
        kept = tuple(term for at, term in enumerate(spelled) if term not in extras or spelled[at - 1 : at] == ("per",))
        suffix = TOTAL_SUFFIX * any(term in of_a_line and term not in kept for term in spelled)
        if table == "components" and kept != spelled:
            matches = tuple(
                replace(match, field=match.field + suffix, rank=match.rank + _QUALIFIED)
                for match in _match_terms(table, header, kept)
                if units_of(fields_of(table)[match.field]) and match.field not in ROLES
            )
            if matches:
                return matches
    return ()


def _match(column: Column, rank: int, header: str, name: Terms, rest: Terms) -> Match | None:
    joined, after = "".join(name), "".join(rest)
    inverse = column.name == "failure_rate" and bool(_BETWEEN_FAILURES.match(joined))
    implied = _UNIT_IN_THE_NAME.get(joined, "") if column.name == "failure_rate" else ""
    if not after and not implied:
        # "Failure rate" could be per anything; only the column's name to the letter says that it is ours.
        is_ours = header.casefold() == column.name if column.name == "failure_rate" else rank == 0
        is_ours = header == column.name if column.name == "weight" else is_ours
        return Match(column.name, rank, units_of(column)[0] if is_ours and units_of(column) else None, "", inverse)
    if unit := find_unit(column, after or implied, inverse) or (implied and find_unit(column, after + implied)):
        currency = re.search(CURRENCY, after) if column.unit.startswith("money") else None
        return Match(column.name, rank, unit, "", inverse, currency[0] if currency else "")
    _, *brackets = re.split(r"[(\[]", header, maxsplit=1)
    if brackets and terms(brackets[0]) == rest:
        return Match(column.name, rank + REMARKED, None, brackets[0].strip(")] "), inverse)
    if rest and units_of(column) and column.name not in ROLES and re.search(r"\d|^%|^per.", after):
        return Match(column.name, rank + REMARKED, None, " ".join(rest), inverse)
    return None


def match_as(column: Column, table: str, header: str) -> Match:
    """For a column whose field is settled: what its header says of the unit, even if its name is not known."""
    matches = match_header(table, header)
    for match in matches:
        if match.field.removesuffix(TOTAL_SUFFIX) == column.name.removesuffix(TOTAL_SUFFIX):
            return match
    spelled = terms(header[:_LONGEST_HEADER])
    for cut in range(1, len(spelled)):
        if len("".join(spelled[cut:])) > 1 and (guessed := _match(column, 1, header, spelled[:cut], spelled[cut:])):
            return guessed
    return Match(column.name, 0, None)


def is_known_header(header: str) -> bool:
    return any(match_header(table, header) for table in (*TABLES, SETTINGS.name))


def assign_fields(table: str, claims: Mapping[int, Sequence[Match]]) -> dict[int, Match]:
    """By position: each field goes to the header that names it best, and each header to one field."""
    assigned: dict[int, Match] = {}
    by_field: dict[str, list[tuple[int, Match]]] = {}
    for position, matches in claims.items():
        for match in matches:
            by_field.setdefault(match.field, []).append((position, match))
    taken: set[str] = set()
    for loose in (False, True):
        # A loose header names a part by its number sooner than by its name.
        for field in sorted(fields_of(table), key=lambda field: loose and field != "part_number"):
            free = [claim for claim in by_field.get(field, ()) if claim[0] not in assigned]
            if field not in taken and (free := [claim for claim in free if claim[1].is_loose == loose]):
                position, match = min(free, key=lambda claim: (claim[1].rank, claim[0]))
                assigned[position] = match
                taken.add(field)
    return assigned


def without_line_marks(headers: Sequence[str]) -> dict[int, str]:
    """An ERP system marks the columns of a bill's lines, as in Qty (Items) or BoM Lines/Quantity: these, unmarked."""
    marked: dict[str, dict[int, str]] = {}
    for position, header in enumerate(headers):
        for pattern in (r"(?P<name>.+?) ?\((?P<mark>[^()]+)\)", r"(?P<mark>[^/.:]{4,}?) ?[/.:] ?(?P<name>.+)"):
            if found := re.fullmatch(pattern, header[:_LONGEST_HEADER]):
                marked.setdefault(found["mark"].casefold(), {})[position] = found["name"]
    for names in marked.values():
        fields = {match.field for name in names.values() for match in match_header("components", name)}
        if len(names) > 1 and "quantity" in fields and fields & {"id", "part_number", "name"}:
            return names
    return {}


def header_fields(table: str, headers: Sequence[str]) -> dict[int, Match]:
    """What the headers alone say."""
    named = dict(enumerate(headers)) | (without_line_marks(headers) if table == "components" else {})
    return assign_fields(table, {position: match_header(table, header) for position, header in named.items()})
