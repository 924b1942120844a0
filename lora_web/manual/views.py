"""The manual holds nothing of any user, and tells how to get an account, so it needs no sign-in."""

import mimetypes

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from lora_web.manual.pages import FRONT_PAGE, Link, address_of, images, page_named, sources


@login_not_required
@require_safe
def page(request: HttpRequest, topic: str = FRONT_PAGE) -> HttpResponse:
    if topic not in sources():
        raise Http404
    contents = [Link("Overview", address_of(FRONT_PAGE)), *page_named(FRONT_PAGE).listed]
    return render(request, "manual/page.html", {"shown": page_named(topic), "contents": contents})


@login_not_required
@require_safe
def image(request: HttpRequest, image: str) -> HttpResponse:
    if image not in images():
        raise Http404
    return HttpResponse(images()[image].read_bytes(), content_type=mimetypes.guess_type(image)[0])
