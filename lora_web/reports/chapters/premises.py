"""What the analysis was given: the scenario, the exclusions and the inputs."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from lora_web.reports.chapters import fleet
from lora_web.reports.formats import as_entered, counted, listed
from lora_web.reports.life_cycle import life_in_words
from lora_web.reports.sections import Column, Section, Table
from lora_web.reports.subject import Subject
from lora_web.reports.verdict import target_span
from solver.facade.inputs import CONVERTED, ENTERED, SETTINGS, TABLES, YEARLY, Row
from solver.facade.results import required_targets

SCENARIO = "Scenario and assumptions"
_MOST_LISTED = 60
_LRU_COLUMNS = ("replace_cost", "lru")
_WORDED_SETTINGS = (
    *("name", "notes", "currency", "operating_hours", "asset_annual_cost", "hourly_wage", "holding_rate"),
    *("target_availability", "target_scope", "after_failed_repair", "uniform_echelons", "spares_safety_factor"),
)
_AFTER_FAILURE = {
    "discard_here": "The unit is discarded on the spot",
    "discard_anywhere": "The unit is discarded, there or higher in the network",
    "retry": "The unit is discarded, outsourced, or tried again where repairs fail less often",
}


def scenario(subject: Subject) -> Section:
    case, setting = subject.case, subject.case.setting
    echelons = Counter(subject.names.echelon(code) for code in case.network.ids)
    is_discounted = subject.result.get("present_value") is not None
    discounting = "with the investment spread over the life" if is_discounted else "without discounting"
    rows = [
        ("Fleet", fleet.fleet_in_words(subject)),
        ("Locations", listed([f"{count:,} × {label}" for label, count in echelons.items()], most=12)),
        ("Product", fleet.product_in_words(subject)),
        ("Operating hours", _operating_hours(subject)),
        ("Money", f"{subject.currency}, as costs a year in a steady state, {discounting}"),
    ]
    notes = [line for line in (setting("notes") or "").splitlines() if line.strip()]
    rows += _lru_assumptions(subject) if subject.result["analysis"] == "lru" else _plan_assumptions(subject)
    rows += [row for row in _other_settings(subject) if row[0] not in dict(rows)]
    return Section(SCENARIO, notes, [Table("", [Column("Subject"), Column("Assumption")], rows)])


def _other_settings(subject: Subject) -> Iterator[tuple[str, str]]:
    """Those that differ from their default and have no sentence here, so that none is left out of a report."""
    for column in SETTINGS.columns:
        value = subject.case.setting(column.name)
        if column.name not in _WORDED_SETTINGS and value != column.default:
            unit = column.unit.replace("money", subject.currency)
            yield (
                column.label,
                (
                    unit.replace("share", _share(value), 1)
                    if unit.startswith("share")
                    else f"{as_entered(value)} {unit}".strip()
                ),
            )


def _operating_hours(subject: Subject) -> str:
    case = subject.case
    hours = f"{as_entered(case.setting('operating_hours'))} a year for each system"
    hourly = sum(ENTERED in row for row in case.tables["components"])
    yearly = sum(YEARLY in row for row in case.tables["components"]) - hourly
    if not hourly:
        return f"{hours}; without effect, as all failure rates are given per year"
    others = f"; {yearly:,} given per year {'does' if yearly == 1 else 'do'} not depend on them" if yearly else ""
    return f"{hours}, used to convert {counted(hourly, 'failure rate')} given in hours{others}"


def _lru_assumptions(subject: Subject) -> list[tuple[str, str]]:
    return [
        ("Owning an asset", f"{as_entered(subject.case.setting('asset_annual_cost'))} {subject.yearly}"),
        ("Labour", f"{as_entered(subject.case.setting('hourly_wage'))} {subject.currency} an hour"),
    ]


def _plan_assumptions(subject: Subject) -> list[tuple[str, str]]:
    setting, rows = subject.case.setting, []
    if subject.result["analysis"] in ("joint", "iterative", "sequential"):
        rows.append(("Target availability", _target(subject)))
    rows += fleet.fleet_assumptions(subject)
    rows.append(
        ("Holding a spare", f"{_share(setting('holding_rate'))} of its price a year, unless it has its own cost")
    )
    if setting("years"):
        rows.append(("Life", f"{life_in_words(setting('years'), setting('discount_rate'))}, with no residual value"))
    rows.append(("After a failed repair", _AFTER_FAILURE[setting("after_failed_repair")]))
    alike = "All take the same decisions and hold the same resources"
    rows.append(("Locations of one echelon", alike if setting("uniform_echelons") else "Each is decided on its own"))
    if subject.result["analysis"] == "lora" and (factor := setting("spares_safety_factor")):
        rows.append(("Spares", f"Estimated as {as_entered(factor)} times the units that lead times tie up"))
    return rows


def _target(subject: Subject) -> str:
    targets = required_targets(subject.result)
    if subject.case.fleet.has_types:
        return target_span(targets) or "As entered for each type and site"
    own = "at every site, unless it has a target of its own"
    scope = "over the fleet" if subject.case.setting("target_scope") == "fleet" else own
    return f"{_share(targets['fleet'] or _usual_target(subject))} {scope}"


def _usual_target(subject: Subject) -> float:
    """A point of a curve was planned for another target than the case's."""
    targets = required_targets(subject.result)["by_location"]
    places = subject.case.by_id["locations"]
    shared = (target for code, target in targets.items() if "target_availability" not in places[code])
    return next(shared, subject.case.setting("target_availability"))


def _share(value: float) -> str:
    return f"{100 * value:.10g}%"


def exclusions(subject: Subject) -> Section:
    rules = subject.case.tables
    tables = [
        _action_table(subject, "Actions ruled out", (r for r in rules["action_rules"] if r.get("allowed") is False)),
        _action_table(subject, "Exceptions to those", (r for r in rules["action_rules"] if r.get("allowed"))),
        _placing_table(subject),
    ]
    tables = [table for table in tables if table.rows]
    text = "These choices were ruled out beforehand, whatever they cost. Where rules differ, the most specific holds."
    return Section("Non-economic exclusions", [text if tables else "No choice was ruled out beforehand."], tables)


def _place(subject: Subject, rule: Row) -> str:
    if "location" not in rule:
        return "everywhere"
    label = rule["location"]
    return subject.names.location.get(label) or (f"echelon {label}" if label.isdecimal() else label)


def _action_table(subject: Subject, title: str, rules: Iterable[Row]) -> Table:
    groups: dict[tuple[str, str, str], list[str]] = {}
    for rule in rules:
        who = rule.get("component", "all") + (f" ({rule['mode']})" if "mode" in rule else "")
        key = rule["action"].capitalize(), _place(subject, rule), rule.get("reason", "Not stated")
        groups.setdefault(key, []).append(who)
    rows = [(*key, listed(members, _MOST_LISTED)) for key, members in sorted(groups.items())]
    return Table(title, [Column("Action"), Column("Where"), Column("Reason"), Column("Components")], rows)


def _placing_table(subject: Subject) -> Table:
    groups: dict[tuple[str, str], list[str]] = {}
    for rule in subject.case.tables["resource_rules"]:
        if "allowed" in rule:
            name = subject.names.resource[rule["resource"]] if "resource" in rule else "Any resource"
            key = _place(subject, rule), "May be added" if rule["allowed"] else "May not be added"
            groups.setdefault(key, []).append(name)
    rows = [
        (*key, "; ".join(names[:_MOST_LISTED]) + "; …" * (len(names) > _MOST_LISTED)) for key, names in groups.items()
    ]
    if bare := [row["id"] for row in subject.case.tables["locations"] if row.get("can_stock") is False]:
        rows.append((subject.names.places(bare), "May not be kept", "Spares"))
    return Table("Limits on resources and stock", [Column("Where"), Column("Rule"), Column("What")], rows)


def inputs(subject: Subject) -> Section:
    given = subject.case.tables
    sources = Counter(row["source"] for row in given["components"] if "source" in row)
    numbers = {source: number for number, source in enumerate(sources, 1)}
    rows = {name: given[name] for name in TABLES if name != "requirements"}
    rows["components"] = tuple(
        {**row, "source": numbers[row["source"]]} if "source" in row else row for row in given["components"]
    )
    for name in ("action_rules", "resource_rules"):
        shown_before = {"component", "resource", "mode", "location", "action", "allowed", "reason"}
        rows[name] = tuple(rule for rule in given[name] if rule.keys() - shown_before)
    tables = [_input_table(subject, name, content) for name, content in rows.items() if content]
    cited: list[tuple[int | None, str, int]] = [(numbers[source], source, count) for source, count in sources.items()]
    if uncited := len(given["components"]) - sources.total():
        cited.append((None, "No source was given", uncited))
    columns = [Column("No.", "count"), Column("Source of a component's figures"), Column("Components", "count")]
    text = "The figures are shown as entered; a blank takes its default. Rules that only exclude are listed earlier."
    if needs := len(given["requirements"]):
        text += f" The workbook also lists which action needs which resource ({counted(needs, 'row')})."
    return Section("Inputs and their sources", [text], [Table("Sources", columns, cited), *tables])


def _input_table(subject: Subject, name: str, rows: Sequence[Row]) -> Table:
    used = {field for row in rows for field in row} - {CONVERTED}
    if subject.result["analysis"] != "lru":
        used -= set(_LRU_COLUMNS)
    if subject.result["analysis"] == "lora":
        used.discard("replace_hours")
    fields = [column for column in TABLES[name].columns if column.name in used]
    if ENTERED in used:
        # It comes last in the table's definition, but is read beside the rate that it gives.
        fields.insert(fields.index(TABLES[name][YEARLY]), fields.pop(fields.index(TABLES[name][ENTERED])))
    columns = [
        Column(field.label, "entered", _unit(subject, field.unit))
        if field.kind in ("number", "integer") or field.name == "source"
        else Column(field.label)
        for field in fields
    ]
    table = Table(TABLES[name].label, columns, [[row.get(field.name) for field in fields] for row in rows])
    return replace(table, note="The source is a number in the table of sources.") if "source" in used else table


def _unit(subject: Subject, unit: str) -> str:
    return "0 to 1" if unit == "share" else unit.replace("money", subject.currency)
