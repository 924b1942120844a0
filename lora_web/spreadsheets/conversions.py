"""What can be settled only when all inputs are read: rates per operating hour, and the currency."""

from collections.abc import Mapping

from lora_web.spreadsheets.entries import Entry, Origin, Tables
from lora_web.spreadsheets.findings import Place
from lora_web.spreadsheets.guesses import Notes, Scope, listed
from lora_web.spreadsheets.units import CURRENCY_SIGNS
from solver.facade.inputs import CONVERTED, ENTERED, SETTINGS, TABLES, YEARLY, HourlyRate

EVERYTHING = Scope(Place())


def settings_of(tables: Tables) -> Entry:
    if not tables.get(SETTINGS.name):
        tables[SETTINGS.name] = [Entry({}, Origin(EVERYTHING), None)]
    return tables[SETTINGS.name][0]


def keep_hourly_rates(tables: Tables) -> None:
    """Moves a sheet's rates in operating hours to their own field, from which the case's checks convert them."""
    for entry in tables.get("components", ()):
        if isinstance(rate := entry.values.get(YEARLY), HourlyRate):
            entry.values[ENTERED] = str(rate)
            entry.filled_from[ENTERED] = entry.place(YEARLY)
        elif ENTERED not in entry.filled_from or YEARLY in entry.filled_from:
            continue
        # The rate in hours is the newer one.
        entry.values.pop(YEARLY, None)
        entry.values.pop(CONVERTED, None)


def settle_operating_hours(tables: Tables, notes: Notes) -> None:
    hourly = [entry for entry in tables.get("components", ()) if ENTERED in entry.values and entry.place(ENTERED).file]
    if not hourly:
        return
    settings, column = settings_of(tables), SETTINGS["operating_hours"]
    given = settings.values.get(column.name)
    if given is not None:
        notes.forget("operating-hours", "")
    reason = "An MTBF in hours or a rate per hour becomes failures a year through the hours that a system runs."
    guess = notes.settle(
        "operating-hours", EVERYTHING, "Operating hours a year", {}, str(given or f"{column.default:g}"), reason
    )
    if guess.chosen:
        settings.values[column.name] = guess.value
        settings.filled_from[column.name] = Place(column="--operating-hours")
    elif given is None and (new := [entry for entry in hourly if CONVERTED not in entry.values]):
        message = f"The rates were converted for systems that run all year: {column.default:,.0f} hours."
        remedy = f"If they run less, set operating_hours in the settings or use {guess.option('3000')}."
        place = new[0].place(ENTERED)
        notes.warn("Operating hours assumed", Place(place.file, place.sheet, None, place.column), message, remedy)


def settle_currency(tables: Tables, signs: Mapping[str, Place], notes: Notes) -> None:
    """`signs` are those seen in the sheets, each with its first place."""
    if not signs:
        return
    settings = settings_of(tables)
    meanings = {sign: CURRENCY_SIGNS.get(sign, (sign.upper(),)) for sign in signs}
    sources = [f"{sign.upper()} ({place})" for sign, place in signs.items()]
    label = settings.values.get("currency") or (SETTINGS["currency"].default if _holds_money(tables) else None)
    if isinstance(label, str):
        meanings["case"] = CURRENCY_SIGNS.get(label.lower(), (label,))
        sources.append(f"{label} (the case)")
    codes = list(dict.fromkeys(code for meaning in meanings.values() for code in meaning))
    shared = [code for code in codes if all(code in meaning for meaning in meanings.values())]
    reason = f"Money is given in {listed(sources)}."
    if not shared:
        notes.forget("currency", "")
        reason += " Nothing is converted: convert the figures first, unless they are all in one currency after all."
    options = {code: code for code in codes}
    guess = notes.settle("currency", EVERYTHING, "Currency", options, shared[0] if shared else None, reason)
    if guess.value and (guess.chosen or label is None) and guess.value != (label or SETTINGS["currency"].default):
        settings.values["currency"] = guess.value
        if not guess.chosen:
            remedy = f"If it is another, use an option such as {guess.option(shared[1])}." if shared[1:] else ""
            notes.warn(
                "Currency assumed", next(iter(signs.values())), f"The currency was set to {guess.value}.", remedy
            )


def _holds_money(tables: Tables) -> bool:
    """Whether amounts remain from a case file or the existing case, where no currency means the default."""
    money = {column.name for table in TABLES.values() for column in table.columns if column.unit.startswith("money")}
    return any(
        name in money and name not in entry.filled_from
        for entries in tables.values()
        for entry in entries
        if entry.origin.columns is None
        for name in entry.values
    )
