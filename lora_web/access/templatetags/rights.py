from typing import Any

from django import template
from django.conf import settings

from lora_web.access.rights import Right, cases_for
from lora_web.cases.models import Case

register = template.Library()


@register.simple_tag(takes_context=True)
def may(context: Any, right: Right) -> bool:
    """Whether the user has that right on the page's case."""
    case = context.get("case")
    return isinstance(case, Case) and cases_for(context["request"].user, right).filter(pk=case.pk).exists()


@register.simple_tag
def sign_in_is_on() -> bool:
    return bool(settings.SIGN_IN)
