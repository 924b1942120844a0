"""A case with its scenarios, and the latest result of each."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import OuterRef, Q, QuerySet, Subquery

from lora_web.access.rights import with_roles
from lora_web.accounts.models import User
from lora_web.cases.models import Case
from lora_web.cases.storage import create_case, load_document
from lora_web.plans.models import Plan
from lora_web.reports.input_changes import Change, changes_between
from lora_web.reports.life_cycle import invested
from lora_web.reports.measures import availability_name
from lora_web.reports.svg import clipped
from lora_web.runs.models import Run, State
from solver import Case as FrozenCase

LONGEST_BORROWED_NAME = 120


@dataclass(frozen=True)
class Latest:
    """The newest finished analysis of a case. Studies do not count."""

    run: Run
    plan: dict[str, Any] | None
    """Its summary. None for an LRU definition, and where no plan was found."""

    @property
    def investment(self) -> float | None:
        """None where the analysis counts none, which is not the same as 0."""
        return invested(self.plan) if self.plan and (self.plan["has_spares"] or self.plan.get("has_money")) else None

    @property
    def availability_name(self) -> str:
        return availability_name((self.plan or {}).get("named_measure", ""))

    def extra_cost(self, other: "Latest | None") -> float | None:
        """None unless both are of one analysis, and count their costs alike."""
        if not (self.plan and other and other.plan):
            return None
        own, theirs = (
            (plan["currency"], plan["analysis"], plan.get("years"), plan.get("years") and plan["discount_rate"])
            for plan in (self.plan, other.plan)
        )
        return self.plan["total_cost"] - other.plan["total_cost"] if own == theirs else None


def latest_results(cases: Iterable[Case]) -> dict[int, Latest]:
    """By the id of the case, in two queries."""
    newest = Run.objects.filter(case=OuterRef("pk"), parent=None, state=State.DONE).order_by("-pk").values("pk")[:1]
    ids = Case.objects.filter(pk__in=[case.pk for case in cases]).values_list(Subquery(newest))
    runs = list(Run.objects.filter(pk__in=ids).select_related("case").defer("progress"))
    plans = dict(Plan.objects.filter(run__in=runs, number=0).values_list("run", "summary"))
    return {run.case_id: Latest(run, plans.get(run.pk)) for run in runs}


def family_of(user: User, case: Case) -> QuerySet[Case]:
    """Those that the user may view, oldest first."""
    return with_roles(user).filter(Q(pk=case.family_id) | Q(family=case.family_id)).order_by("pk")


def copy_as_scenario(user: User, case: Case, name: str = "", notes: str = "") -> Case:
    document = load_document(case)
    document["settings"]["name"] = name or f"{clipped(str(case), LONGEST_BORROWED_NAME)}: scenario"
    if notes:
        document["settings"]["notes"] = notes
    return create_case(user, document, f"A copy of {case}", case)


def changes_from(before: Case, after: Case) -> list[Change]:
    """Between the two as they are now. Either may be a draft."""
    return changes_between(*(FrozenCase.freeze(load_document(case)) for case in (before, after)))
