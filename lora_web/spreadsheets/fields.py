"""Each column's field as a guess or a question, and a word about every column that is not read."""

from collections.abc import Mapping
from difflib import get_close_matches

from lora_web.spreadsheets.cells import column_letter
from lora_web.spreadsheets.findings import Place
from lora_web.spreadsheets.guesses import IGNORE, Guess, Notes, Scope, listed
from lora_web.spreadsheets.headers import fields_of
from lora_web.spreadsheets.mapping import ColumnMap
from lora_web.spreadsheets.profiles import Profile
from lora_web.spreadsheets.roles import ROLES
from lora_web.spreadsheets.vocabulary import squeezed
from solver.facade.inputs import quoted

_BY_CELLS = "Column told by its cells"


def settle_fields(columns: ColumnMap, scopes: Mapping[int, Scope], notes: Notes) -> dict[int, Guess]:
    options = {name: column.label for name, column in fields_of(columns.table).items()} | {IGNORE: "Do not read it"}
    guesses, unknown = {}, []
    for profile in columns.profiles:
        at, scope = profile.at, scopes[profile.at]
        value, reason = columns.fields.get(at, IGNORE), columns.reasons.get(at, "")
        if at in columns.reasons and at not in columns.doubts:
            outcome = "It is not read." if value == IGNORE else f"It was read as: {options[value].lower()}."
            remedy = f"If that is wrong, use {scope.option('column', 'FIELD' if value == IGNORE else IGNORE)}."
            notes.warn(_BY_CELLS, scope.place, f"{reason} {outcome}", remedy)
        elif not any(at in settled for settled in (columns.fields, columns.chosen, columns.doubts)):
            reason = _report_rival(profile, columns, scope, notes)
            if not reason and profile.filled:
                unknown.append(profile)
        if doubt := columns.doubts.get(at):
            likeliest = [*doubt.fields, IGNORE]
            first = {name: options[name] for name in likeliest}
            guesses[at] = notes.settle("column", scope, "Read as", first | options, None, doubt.reason, len(first))
        else:
            guesses[at] = notes.settle("column", scope, "Read as", options, value, reason)
    for kind, profile, message, remedy in columns.remarks:
        notes.warn(kind, scopes[profile.at].place, message, remedy)
    _report_unknown(unknown, columns, scopes, notes)
    return guesses


def _report_rival(profile: Profile, columns: ColumnMap, scope: Scope, notes: Notes) -> str:
    """Why the column is not read, if another has its field."""
    if not (holder := columns.holder(*(match.field for match in columns.claims[profile.at]))):
        return ""
    name = columns.fields[holder.at]
    reason = f"The {name} is read from column {holder.label}."
    is_twin = squeezed(holder.header) == squeezed(profile.header)
    if is_twin and holder.at not in columns.chosen and holder.cells != profile.cells and profile.filled:
        columns.ask(profile, f"Column {column_letter(holder.at)} has the same header and other values.", IGNORE, name)
    else:
        kind = "Repeated header" if is_twin else "Column not read"
        notes.warn(kind, scope.place, reason, f"To read this one instead, use {scope.option('column', name)}.")
    return reason


def _report_unknown(unknown: list[Profile], columns: ColumnMap, scopes: Mapping[int, Scope], notes: Notes) -> None:
    free = [name for name in fields_of(columns.table) if name not in ROLES and not columns.holder(name)]
    others = []
    for profile in unknown:
        scope = scopes[profile.at]
        if close := get_close_matches(profile.header[:100].lower(), free, n=1, cutoff=0.75):
            remedy = f"Did you mean {quoted(close[0])}? Then rename it, or use {scope.option('column', close[0])}."
            notes.warn("Unknown column", scope.place, "The column is not known and is not read.", remedy)
        else:
            others.append(scope)
    if others:
        message = f"Not known and not read: {listed((scope.place.column for scope in others), most=40)}."
        remedy = f"To read one, name its field, as in {others[0].option('column', 'FIELD')}."
        notes.warn("Unknown column", Place(others[0].place.file, others[0].place.sheet), message, remedy)
