"""Who has a case. All of it is for the owner alone."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from lora_web.access import sharing
from lora_web.access.rights import get_case
from lora_web.api.base import Endpoint, Input, operation
from lora_web.api.errors import invalid
from lora_web.api.paging import PageQuery, page_of, paged


class RoleSerializer(Input):
    role = serializers.ChoiceField(sharing.ROLES)


class ShareSerializer(RoleSerializer):
    username = serializers.CharField()


@extend_schema(tags=["Sharing"])
class Shares(Endpoint):
    @operation(
        "list_shares", "List whom a case is shared with", {200: page_of("Share", ShareSerializer())}, query=PageQuery
    )
    def get(self, request: Request, case_id: int) -> Response:
        shares = get_case(request, case_id, "own").shares.select_related("user").order_by("pk")
        return paged(self, shares, lambda share: {"username": share.user.username, "role": share.role})


@extend_schema(tags=["Sharing"])
class OneShare(Endpoint):
    @operation("share_case", "Give a user a role", {200: ShareSerializer}, RoleSerializer)
    def put(self, request: Request, case_id: int, username: str) -> Response:
        """The role `owner` hands the case over, and leaves you an editor."""
        case = get_case(request, case_id, "own")
        role = RoleSerializer.read(request.data)["role"]
        if (user := sharing.candidates(case).filter(**_named(username)).first()) is None:
            raise invalid("username", "Name an active user other than the owner.")
        sharing.give_role(case, user, role)
        return Response({"username": user.username, "role": role})

    @operation("unshare_case", "Take a user's role away", {204: None})
    def delete(self, request: Request, case_id: int, username: str) -> Response:
        if not get_case(request, case_id, "own").shares.filter(**_named(username, "user__")).delete()[0]:
            raise Http404
        return Response(status=204)


def _named(username: str, prefix: str = "") -> dict[str, Any]:
    # PostgreSQL takes no NUL in a query, and no name has a space.
    return {f"{prefix}username": username.replace("\x00", " ")}
