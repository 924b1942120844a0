"""Non-economic screening: actions that are ruled out whatever they cost. Exclusions are rows of `action_rules`."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from django.db.models import Q, QuerySet

from lora_web.accounts.models import User
from lora_web.cases.models import ActionRule, Case, Component
from lora_web.cases.parts import StoredParts
from lora_web.editing.faults import Fault, Refused, Stale
from lora_web.editing.journal import Outcome, commit, locked
from lora_web.editing.steps import Step, Values, change_of, deletion_of, stored_rows
from lora_web.editing.trees import echelons_of
from lora_web.reports.formats import counted, listed
from solver.facade.inputs import ACTION_RULES, SELECTORS, BadValue, quoted

_FIGURES = {column.name for column in ACTION_RULES.columns} - {*SELECTORS["action_rules"], "allowed", "reason"}


def exclusions(case: Case) -> QuerySet[Any]:
    return ActionRule.objects.filter(case=case, allowed=False)


def cheaper_than(case: Case, price: float) -> list[str]:
    cheap = StoredParts(case).any_position(Q(price__lt=price))
    return list(Component.objects.filter(cheap, case=case).values_list("id", flat=True))


def count_unpriced(case: Case) -> int:
    return Component.objects.filter(~StoredParts(case).any_position(Q(price__isnull=False)), case=case).count()


def exclude(
    case: Case, user: User, actions: Sequence[str], components: Sequence[str] | None, place: str | None, reason: str
) -> Outcome:
    """None stands for all components, and for everywhere. A rule on the same subject keeps its figures and reason."""
    with locked(case):
        parts = StoredParts(case)
        # One rule holds for all positions of a pooled part.
        subjects: dict[str | None, str | None] = {}
        for component in [None] if components is None else components:
            subjects.setdefault(parts.part_id(component), component)
        rules = stored_rows(case, "action_rules", "action", actions, mode=None, location=place)
        existing: dict[tuple[str | None, str], list[Values]] = {}
        for rule in rules:
            existing.setdefault((parts.part_id(rule["component"]), rule["action"]), []).append(rule)
        steps = []
        for part, component in subjects.items():
            for action in dict.fromkeys(actions):
                same = existing.get((part, action), [])
                steps += [change_of("action_rules", rule, allowed=False, reason=_with(rule, reason)) for rule in same]
                if not same:
                    rule = {"component": component, "location": place, "action": action, "allowed": False}
                    steps.append(Step("action_rules", None, None, rule | {"reason": _with({}, reason)}))
        who = "all components" if components is None else listed([quoted(name) for name in subjects.values()])
        where = f"at {quoted(place)}" if place else "everywhere"
        outcome = commit(case, user, f"Excluded {listed(actions, most=4)} of {who} {where}.", steps)
        if allowing := _allowing(case, actions, components and list(parts.widened(components)), place):
            note = f"Action rules with allowed: yes overlap this ({allowing:,}). The more specific rule wins."
            return replace(outcome, notes=[note, *outcome.notes])
        return outcome


def lift(case: Case, user: User, rows: Collection[int]) -> Outcome:
    """A rule that also sets figures stays, without its exclusion."""
    with locked(case):
        rules = stored_rows(case, "action_rules", "row_id", rows, allowed=False)
        if len(rules) != len(set(rows)):
            raise Stale("These exclusions were changed elsewhere. Look at them as they are now.")
        steps = [
            change_of("action_rules", rule, allowed=None)
            if any(rule[name] is not None for name in _FIGURES)
            else deletion_of("action_rules", rule)
            for rule in rules
        ]
        return commit(case, user, f"Lifted {counted(len(steps), 'exclusion')}.", steps)


def _with(rule: Values, reason: str) -> str:
    earlier = "" if rule.get("allowed") else rule.get("reason") or ""
    try:
        if ACTION_RULES["reason"].parse(reason) is None:
            raise BadValue("An exclusion needs its reason.", "Say why, for the report.")
        reasons = dict.fromkeys(filter(None, (*earlier.split("; "), reason.strip())))
        return str(ACTION_RULES["reason"].parse("; ".join(reasons)))
    except BadValue as fault:
        raise Refused([Fault(str(fault), column="reason")]) from None


def _allowing(case: Case, actions: Sequence[str], components: Sequence[str] | None, place: str | None) -> int:
    echelons, chosen = echelons_of(stored_rows(case, "locations")), set(components or ())

    def members(name: str | None) -> set[str]:
        return {location for location, label in echelons.items() if name in (None, location, label)}

    return sum(
        (components is None or rule["component"] in chosen) and bool(members(rule["location"]) & members(place))
        for rule in stored_rows(case, "action_rules", "action", actions, allowed=True)
    )
