"""Which field each column holds: what the headers claim, while the cells may still overrule them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from lora_web.spreadsheets.guesses import IGNORE
from lora_web.spreadsheets.headers import Match, assign_fields, fields_of, match_header
from lora_web.spreadsheets.profiles import Profile


@dataclass(frozen=True)
class Known:
    """What was read before this sheet."""

    parts: frozenset[str] = frozenset()
    """The components' ids and part numbers in lower case, without line numbers."""
    has_components: bool = False


@dataclass(frozen=True)
class Doubt:
    reason: str
    fields: Sequence[str]
    """The likeliest answers."""


@dataclass
class ColumnMap:
    table: str
    profiles: list[Profile]
    chosen: Mapping[int, str]
    """The user's own choices, which nothing overrules."""
    known: Known
    claims: dict[int, Sequence[Match]] = field(default_factory=dict)
    fields: dict[int, str] = field(default_factory=dict)
    reasons: dict[int, str] = field(default_factory=dict)
    """What the cells showed, for each column that is or is not read because of them."""
    doubts: dict[int, Doubt] = field(default_factory=dict)
    units_from: dict[int, Match] = field(default_factory=dict)
    """For a column whose header names no unit: the header of its total."""
    remarks: list[tuple[str, Profile, str, str]] = field(default_factory=list)
    """Warnings, each with its kind, column, message and remedy."""

    def __post_init__(self) -> None:
        self.claims = {each.at: match_header(self.table, each.header) for each in self.profiles}

    def assign(self) -> None:
        taken = set(self.chosen.values())
        free = {
            at: [match for match in matches if match.field not in taken]
            for at, matches in self.claims.items()
            if at not in self.chosen
        }
        self.fields = {at: match.field for at, match in assign_fields(self.table, free).items()}
        self.fields |= {at: name for at, name in self.chosen.items() if name in fields_of(self.table)}

    def holder(self, *names: str) -> Profile | None:
        """The column of the first of these fields that has one."""
        return next((each for name in names for each in self.profiles if self.fields.get(each.at) == name), None)

    def claim(self, profile: Profile, *names: str) -> Match | None:
        return next((match for match in self.claims[profile.at] if match.field in names), None)

    def unread(self) -> Iterator[Profile]:
        """The columns with cells that nothing has explained so far."""
        for each in self.profiles:
            is_settled = any(each.at in settled for settled in (self.fields, self.chosen, self.reasons, self.doubts))
            if not is_settled and each.filled:
                yield each

    def give(self, profile: Profile, name: str, reason: str) -> None:
        """Takes the field from the column that had it."""
        if profile.at in self.chosen or name in self.chosen.values() or self.fields.get(profile.at) == name:
            return
        self.fields = {at: other for at, other in self.fields.items() if other != name} | {profile.at: name}
        self.reasons[profile.at] = reason

    def drop(self, profile: Profile, reason: str) -> None:
        if profile.at not in self.chosen:
            self.fields.pop(profile.at, None)
            self.claims[profile.at] = ()
            self.reasons[profile.at] = reason

    def ask(self, profile: Profile, reason: str, *names: str) -> None:
        if profile.at not in self.chosen:
            self.fields.pop(profile.at, None)
            self.doubts[profile.at] = Doubt(
                reason, [name for name in names if name in (IGNORE, *fields_of(self.table))]
            )
