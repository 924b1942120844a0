"""A case's scenarios, and what was changed in them."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from lora_web.access.rights import get_case
from lora_web.accounts.guards import user_of
from lora_web.api.base import DescriptionSerializer, Endpoint, operation
from lora_web.api.cases import CASE_PAGE, CaseSerializer, case_list, shown
from lora_web.api.paging import PageQuery, page_of, paged
from lora_web.studies.families import changes_from, copy_as_scenario, family_of


class InputChangeSerializer(serializers.Serializer[Any]):
    table = serializers.CharField(help_text="Its label. All fields are words for people.")
    item = serializers.CharField(help_text="Empty for a setting.")
    label = serializers.CharField(help_text="Of the value. Empty for a row that only one side has.")  # type: ignore[assignment]
    before = serializers.CharField()
    after = serializers.CharField()


@extend_schema(tags=["Cases"])
class Scenarios(Endpoint):
    @operation("list_scenarios", "List a case's family of scenarios", {200: CASE_PAGE}, query=PageQuery)
    def get(self, request: Request, case_id: int) -> Response:
        """The original and all its copies that you may view, this case among them."""
        return case_list(self, family_of(user_of(request), get_case(request, case_id)))

    @operation("create_scenario", "Copy a case as a scenario", {201: CaseSerializer}, DescriptionSerializer)
    def post(self, request: Request, case_id: int) -> Response:
        """The copy is yours. Its name and notes are settings, and are changed like the others."""
        case = get_case(request, case_id)
        scenario = copy_as_scenario(user_of(request), case, **DescriptionSerializer.read(request.data))
        return Response(shown(request, scenario), 201)


@extend_schema(tags=["Cases"])
class Changes(Endpoint):
    @operation(
        "list_changes",
        "List what a scenario changes",
        {200: page_of("InputChange", InputChangeSerializer())},
        query=PageQuery,
    )
    def get(self, request: Request, case_id: int) -> Response:
        """Against the first case of `list_scenarios`, both as they are now."""
        case = get_case(request, case_id)
        return paged(self, changes_from(family_of(user_of(request), case)[0], case), lambda change: change._asdict())
