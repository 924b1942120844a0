"""Uploading files, checking their preview, and saving them."""

from collections.abc import Callable
from functools import wraps

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from lora_web.access.rights import get_case
from lora_web.accounts.guards import user_of
from lora_web.imports import pending
from lora_web.imports.forms import LIMITS, ChoiceForm, Refused, SaveForm, sources_in
from lora_web.imports.models import Layout, Upload
from lora_web.imports.preview import describe, preview_of
from lora_web.imports.wording import for_the_page
from lora_web.spreadsheets.csv_export import write_csv
from lora_web.ui.downloads import download


@require_http_methods(["GET", "HEAD", "POST"])
def start(request: HttpRequest, case_id: int | None = None) -> HttpResponse:
    case, refusal = None if case_id is None else get_case(request, case_id, "edit"), ""
    if request.method == "POST":
        try:
            return redirect(pending.begin(user_of(request), case, sources_in(request, [])))
        except Refused as fault:
            refusal = str(fault)
    waiting = [
        (upload, ", ".join(upload.files.values_list("name", flat=True)))
        for upload in pending.uploads_of(user_of(request)).filter(case=case).order_by("-changed")
    ]
    layouts = Layout.objects.filter(owner=user_of(request))
    context = {"case": case, "refusal": refusal, "waiting": waiting, "layouts": layouts, "limits": LIMITS}
    return render(request, "imports/upload.html", context, status=400 if refusal else 200)


def _with_upload(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Passes the user's own upload, provided that they may still edit its case."""

    @wraps(view)
    def wrapped(request: HttpRequest, upload_id: int, **more: int) -> HttpResponse:
        try:
            upload = pending.uploads_of(user_of(request)).get(pk=upload_id)
            if upload.case_id is not None:
                upload.case = get_case(request, upload.case_id, "edit")
            return view(request, upload, **more)
        except Upload.DoesNotExist:
            # With this header, a correction made on a stale page loads the explanation.
            response = render(request, "imports/gone.html", status=404)
            response["HX-Refresh"] = "true"
            return response

    return wrapped


def _show(request: HttpRequest, upload: Upload, refusal: str = "", status: int = 200) -> HttpResponse:
    reading = pending.read(upload)
    saved = Layout.objects.filter(owner=upload.owner)
    context = {
        "offered": [] if reading.layouts_used else [each.name for each in saved if each.saved.fits(reading.sheets)],
        **preview_of(reading, upload.case is None, request.GET.get("page")),
        "upload": upload,
        "case": upload.case,
        "files": upload.files.values_list("pk", "name"),
        "refusal": refusal,
        "limits": LIMITS,
    }
    return render(request, "imports/preview.html", context, status=status)


@require_safe
@_with_upload
def preview(request: HttpRequest, upload: Upload) -> HttpResponse:
    return _show(request, upload)


@require_POST
@_with_upload
def choose(request: HttpRequest, upload: Upload) -> HttpResponse:
    form = ChoiceForm(request.POST)
    if "reset" in request.POST:
        pending.forget_choices(upload)
    elif "layout" in request.POST:
        named = Layout.objects.filter(owner=upload.owner, name=request.POST["layout"].replace("\0", ""))
        pending.use_layout(upload, named.first())
    elif form.is_valid():
        pending.choose(upload, form.cleaned_data["key"], form.choice)
    else:
        return _show(request, upload, "That correction is too long, or is not plain text.", 400)
    return redirect(upload)


@require_POST
@_with_upload
def add_files(request: HttpRequest, upload: Upload) -> HttpResponse:
    try:
        pending.add_files(upload, sources_in(request, pending.file_sizes(upload)))
    except Refused as fault:
        return _show(request, upload, str(fault), 400)
    return redirect(upload)


@require_POST
@_with_upload
def remove_file(request: HttpRequest, upload: Upload, file_id: int) -> HttpResponse:
    pending.remove_file(upload, file_id)
    return redirect(upload) if upload.files.exists() else _discard(upload)


@require_POST
@_with_upload
def save(request: HttpRequest, upload: Upload) -> HttpResponse:
    form = SaveForm(request.POST)
    if not form.is_valid():
        return _show(request, upload, " ".join(str(error) for each in form.errors.values() for error in each), 400)
    try:
        return redirect(pending.save(upload, pending.read(upload), **form.cleaned_data))
    except Refused as fault:
        upload.refresh_from_db(fields=["choices", "revision", "layout"])
        return _show(request, upload, str(fault), 409)


@require_POST
@_with_upload
def discard(request: HttpRequest, upload: Upload) -> HttpResponse:
    return _discard(upload)


def _discard(upload: Upload) -> HttpResponse:
    upload.delete()
    return redirect("imports:into_case", upload.case_id) if upload.case_id else redirect("upload")


@require_safe
@_with_upload
def findings(request: HttpRequest, upload: Upload) -> HttpResponse:
    """Everything, where the page lists only the first of each kind."""
    reading = pending.read(upload)
    rows: list[tuple[object, ...]] = [("Severity", "Kind", "File", "Sheet", "Row", "Column", "Message", "Remedy")]
    for each in for_the_page((*reading.errors, *reading.missing, *reading.warnings)):
        at = each.place
        rows.append((each.severity, each.kind, at.file, at.sheet, at.row, at.column, each.message, each.remedy))
    if upload.case and not reading.errors:
        rows += [("change", each.kind, "", each.table, each.row, "", describe(each), "") for each in reading.changes]
    return download(write_csv(rows), "upload findings", "csv")


@require_http_methods(["GET", "HEAD", "POST"])
def layout(request: HttpRequest, layout_id: int) -> HttpResponse:
    """Its file; a POST deletes it."""
    found = get_object_or_404(Layout, owner=user_of(request), pk=layout_id)
    if request.method != "POST":
        return download(found.saved.as_file(), f"{found.name} layout", "json")
    pending.forget_layout(found)
    return redirect("upload")
