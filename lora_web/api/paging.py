"""Lists come a page at a time."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from django.core.paginator import Paginator
from drf_spectacular.utils import inline_serializer
from rest_framework import serializers
from rest_framework.response import Response

from lora_web.api.base import Endpoint, Input, whole


class PageQuery(Input):
    page = whole("From 1. A page past the end is empty.", 1, default=1)
    page_size = whole("How many to a page.", 1, 1000, default=100)


def page_of(name: str, item: Any, **more: Any) -> Any:
    fields: dict[str, Any] = {
        "count": serializers.IntegerField(help_text="On all pages together."),
        "next": serializers.CharField(allow_null=True, help_text="The path and query of the next page."),
        "results": serializers.ListField(child=item),
    }
    return inline_serializer(f"{name}Page", fields | more)


def paged(view: Endpoint, items: Any, show: Callable[[Any], Any], **more: Any) -> Response:
    query = view.query()
    pages, number = Paginator(items, query["page_size"]), query["page"]
    following = f"{view.request.path}?{urlencode(query | {'page': number + 1})}" if number < pages.num_pages else None
    results = [show(item) for item in pages.page(number)] if number <= pages.num_pages else []
    return Response({"count": pages.count, "next": following, "results": results, **more})
