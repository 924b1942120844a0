"""The page on which an owner shares a case or hands it over."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from lora_web.access import sharing
from lora_web.access.forms import ShareForm
from lora_web.access.rights import get_case
from lora_web.accounts.guards import needs_accounts
from lora_web.cases.frame import case_frame


@needs_accounts
@require_http_methods(["GET", "HEAD", "POST"])
def sharing_page(request: HttpRequest, case_id: int) -> HttpResponse:
    case = get_case(request, case_id, "own")
    form = ShareForm(case, request.POST if request.method == "POST" else None)
    if form.is_valid():
        sharing.give_role(case, **form.cleaned_data)
        return redirect("case" if form.cleaned_data["role"] == sharing.OWNER else "case-sharing", case.pk)
    context = {
        **case_frame(case, ""),
        "form": form,
        "candidates": sharing.candidates(case),
        "shares": case.shares.select_related("user").order_by("user__username"),
    }
    return render(request, "accounts/sharing.html", context, status=400 if form.errors else 200)


@needs_accounts
@require_POST
def unshare(request: HttpRequest, case_id: int, share_id: int) -> HttpResponse:
    get_object_or_404(get_case(request, case_id, "own").shares, pk=share_id).delete()
    return redirect("case-sharing", case_id)
