"""Why this decision, for a resource."""

from lora_web.reports.questions.answer import Answer
from lora_web.reports.questions.wording import NEARBY_SEARCH, Found, Words, cautions, extra_cells, has_target
from lora_web.reports.sections import Column, Table
from solver import Case

_NO_PLAN = {"needed": "No plan exists without it", "none_found": "No plan was found without it"}


def describe(case: Case, found: Found) -> Answer:
    words, trials = Words(case), found["trials"]
    name = words.names.resource[found["resource"]]
    title = f"What does {name} save?"
    if not found["steps"]:
        return Answer(title, "The plan does not use it", "No action of the plan needs it, so it saves nothing.")
    standing = words.names.holdings({row["location"]: row["count"] for row in found["placements"]})
    paid = words.cost(sum(row["cost"] for row in (*found["placements"], *found.get("developments", ()))))
    headline = _headline(words, trials[0]) if trials and trials[0]["everywhere"] else "Not answered"
    places = ["anywhere" if each["everywhere"] else f"at {words.names.places(each['at'])}" for each in trials]
    rows = [
        (f"without it {place}", *extra_cells(each), _instead(words, each))
        for place, each in zip(places, trials, strict=True)
    ]
    columns = [Column("Plan"), *words.extra_columns("Extra cost"), Column("What happens instead")]
    notes = ["The extra cost is net: the resource's own cost is no longer paid. Installed units are taken away too."]
    if has_target(found):
        notes += ["Held fixed: the decisions for every LRU that does not use it there.", NEARBY_SEARCH]
    else:
        proof = "proven optimal within the gap" if all(each.get("proven", True) for each in trials) else "not proven"
        notes.append(f"No decision is held fixed: each row is a new solve, {proof}.")
    actions = [
        {"pin": each["pin"], "reason": f"no {name} {place}"} if "pin" in each else {}
        for place, each in zip(places, trials, strict=True)
    ]
    finding = f"The plan has {standing}, for {paid}.\n{headline}."
    tables = [Table("The plan without it", columns, rows)]
    return Answer(title, headline, finding, notes, cautions(found), tables=tables, row_actions=actions)


def _headline(words: Words, trial: Found) -> str:
    if trial["verdict"] in _NO_PLAN:
        return _NO_PLAN[trial["verdict"]]
    if trial["verdict"] == "level":
        return "Too close to call: a plan without it costs about the same"
    if trial["verdict"] == "cheaper":
        return f"A plan without it costs {words.cost(-trial['extra'])} less"
    against = "" if trial["proven"] else ", against the best plan found without it"
    return f"It saves {words.cost(trial['extra'])} beyond its own cost{against}"


def _instead(words: Words, trial: Found) -> str:
    if trial["verdict"] in _NO_PLAN:
        return f"{_NO_PLAN[trial['verdict']]}."
    lines = ["Too close to call." * (trial["verdict"] == "level"), words.units(trial["units"]), words.redecided(trial)]
    return "\n".join(filter(None, lines))
