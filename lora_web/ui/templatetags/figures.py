"""Filters and tags that every template has."""

from datetime import datetime
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from lora_web.reports import formats
from lora_web.reports.plain_words import in_words, split_warnings
from lora_web.reports.sections import Column, shown

register = template.Library()
for function in (formats.money, formats.amount, formats.percent, formats.availability, formats.duration):
    register.filter(function.__name__, function)
register.filter("readable", formats.readable)
register.filter("in_words", in_words)
register.filter("split_warnings", split_warnings)


@register.simple_tag
def bar(value: float, whole: float, tone: str = "accent") -> SafeString:
    """A bar beside a figure. It is SVG because the content security policy forbids a width in a style attribute."""
    width = min(100.0, max(0.0, 100 * value / whole)) if whole else 0.0
    markup = '<svg class="bar {}" aria-hidden="true"><rect width="{}%" height="100%" rx="2"/></svg>'
    return format_html(markup, tone, f"{width:.1f}")


@register.simple_tag
def cell_text(row: object, name: str, column: Column) -> str:
    return shown(getattr(row, name), column)


@register.simple_tag
def when(moment: datetime) -> SafeString:
    """app.js rewrites it to the browser's time zone."""
    return format_html('<time datetime="{}">{}</time>', moment.isoformat(), f"{moment:%Y-%m-%d %H:%M} UTC")


@register.inclusion_tag("ui/sort_header.html", takes_context=True)
def sort_header(
    context: template.Context, field: str, label: str, numeric: bool = True, unit: str = "", tip: str = ""
) -> Any:
    """A column header for `ui.listing`. Figures sort largest first, text from A."""
    order = context["order"]
    first, second = (f"-{field}", field) if numeric else (field, f"-{field}")
    parameters = context["request"].GET.copy()
    parameters.pop("page", None)
    parameters["sort"] = second if order == first else first
    state = {field: "ascending", f"-{field}": "descending"}.get(order)
    link = f"?{parameters.urlencode()}"
    return {"field": field, "label": label, "numeric": numeric, "unit": unit, "state": state, "link": link, "tip": tip}
