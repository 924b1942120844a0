"""Who may see what. Every query for a case, a run or a plan on a user's behalf starts at `cases_for`."""

from collections.abc import Callable
from typing import Literal, TypeVar

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import Model, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce
from django.http import Http404, HttpRequest

from lora_web.access.sharing import OWNER
from lora_web.accounts.models import User
from lora_web.cases.models import Case, Role, Share
from lora_web.runs.models import Run

Right = Literal["view", "edit", "own"]
Found = TypeVar("Found", bound=Model)

_ROLES: dict[Right, tuple[Role, ...]] = {"view": (Role.VIEWER, Role.EDITOR), "edit": (Role.EDITOR,), "own": ()}
_REFUSALS = {
    "edit": "You may view this case, but not change it. Ask its owner to make you an editor, or work on a copy.",
    "own": "Only the owner of this case may do that.",
}


def cases_for(user: User | AnonymousUser, right: Right = "view") -> QuerySet[Case]:
    """The cases on which the user has that right: their own, and those shared in a role that gives it."""
    if not isinstance(user, User):
        return Case.objects.none()
    shared = Share.objects.filter(user=user, role__in=_ROLES[right]).values("case")
    return Case.objects.filter(Q(owner=user) | Q(pk__in=shared))


def with_roles(user: User) -> QuerySet[Case]:
    """The user's cases, each with its owner, and the user's `role` in it."""
    shared = Share.objects.filter(case=OuterRef("pk"), user=user).values("role")
    return cases_for(user).select_related("owner").annotate(role=Coalesce(Subquery(shared), Value(OWNER)))


def runs_for(user: User | AnonymousUser, right: Right = "view") -> QuerySet[Run]:
    return Run.objects.filter(case__in=cases_for(user, right))


def get_case(request: HttpRequest, case_id: int, right: Right = "view") -> Case:
    return get_allowed(lambda right: cases_for(request.user, right).select_related("owner"), case_id, right)


def get_run(request: HttpRequest, run_id: int, right: Right = "view") -> Run:
    return get_allowed(lambda right: runs_for(request.user, right).select_related("case"), run_id, right)


def get_allowed(allowed: Callable[[Right], QuerySet[Found]], pk: int, right: Right) -> Found:
    """What the user may not even view is not found, so that nobody learns what exists."""
    if found := allowed(right).filter(pk=pk).first():
        return found
    if right != "view" and allowed("view").filter(pk=pk).exists():
        raise PermissionDenied(_REFUSALS[right])
    raise Http404
