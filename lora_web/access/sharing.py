"""Changing who has a case. The caller has checked that the user may."""

from django.db import transaction
from django.db.models import QuerySet

from lora_web.accounts.models import User
from lora_web.cases.models import Case, Role, Share

OWNER = "owner"
ROLES = (*Role.values, OWNER)


def candidates(case: Case) -> QuerySet[User]:
    return User.people().filter(is_active=True).exclude(pk=case.owner_id)


@transaction.atomic
def give_role(case: Case, user: User, role: str) -> None:
    """`user` is one of the `candidates`. An owner who hands a case over stays as an editor."""
    if role == OWNER:
        former = case.owner
        hand_over(Case.objects.filter(pk=case.pk, owner=former), user)
        user, role = former, Role.EDITOR
    Share.objects.update_or_create(case=case, user=user, defaults={"role": role})


@transaction.atomic
def hand_over(cases: QuerySet[Case], owner: User) -> int:
    Share.objects.filter(case__in=cases, user=owner).delete()
    return cases.update(owner=owner)
