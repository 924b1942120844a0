"""Spreadsheets and case files, read and saved in one request. Nothing is kept in between."""

from collections.abc import Iterator
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from lora_web.access.rights import get_case
from lora_web.accounts.guards import user_of
from lora_web.api.base import Endpoint, Input, operation
from lora_web.api.cases import CaseSerializer, ProblemSerializer, RevisionQuery, at_revision, require_revision, shown
from lora_web.api.errors import MOST_LISTED, Refusal, invalid
from lora_web.cases.findings import note_import
from lora_web.cases.models import Case
from lora_web.cases.storage import create_case, load_document, save_document
from lora_web.imports.forms import Refused, checked_sources
from lora_web.imports.models import Layout
from lora_web.imports.wording import for_the_page
from lora_web.spreadsheets import Reading, SavedLayout, Source, read_inputs
from lora_web.spreadsheets.case_file import parse_case_file
from lora_web.spreadsheets.guesses import QUESTION, UNUSED_CHOICE, listed
from lora_web.spreadsheets.source import Unreadable

_FORM = {
    "multipart/form-data": {
        "type": "object",
        "required": ["files"],
        "additionalProperties": False,
        "properties": {
            "files": {
                "type": "array",
                "items": {"type": "string", "format": "binary"},
                "description": "Read in order. The file of a saved layout may be among them.",
            },
            "choices": {"type": "string", "description": "A JSON object: the `key` of a guess, and the value to use."},
            "layout": {"type": "string", "description": "The name of a layout that you saved in a preview."},
        },
    }
}


class GuessSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(help_text="Names it in `choices`.")
    value = serializers.CharField(allow_null=True, help_text="Null while it is a question that `choices` must answer.")
    options = serializers.DictField(
        child=serializers.CharField(), help_text="Values with their meaning; empty if free."
    )
    reason = serializers.CharField()


class ReadingSerializer(serializers.Serializer[Any]):
    case = CaseSerializer(allow_null=True, help_text="As saved. Null in a preview.")
    can_save = serializers.BooleanField(help_text="There is no error and no open question.")
    guesses = GuessSerializer(many=True, help_text="How the files were read.")
    changes = serializers.DictField(
        child=serializers.DictField(child=serializers.IntegerField()),
        help_text="By table, how many rows are `added`, `changed` and `removed`. Empty unless `can_save`.",
    )
    layout = serializers.JSONField(
        allow_null=True, help_text="The choices that hold for other files with these headers, as a layout's file."
    )
    problem_count = serializers.IntegerField()
    problems = ProblemSerializer(many=True, help_text=f"The first {MOST_LISTED}, errors first.")


class PreviewQuery(Input):
    preview = serializers.BooleanField(default=False, help_text="Only say how the files are read; save nothing.")


class UploadQuery(PreviewQuery, RevisionQuery):
    pass


class _Upload(Endpoint):
    parser_classes = (parsers.MultiPartParser,)


@extend_schema(tags=["Uploads"])
class NewUpload(_Upload):
    @operation(
        "upload_case", "Make a case from files", {200: ReadingSerializer, 201: ReadingSerializer}, _FORM, PreviewQuery
    )
    def post(self, request: Request) -> Response:
        """Questions and errors give 400, unless it is a preview."""
        is_preview, sources = self.query()["preview"], _sources(request)
        reading = read_inputs(sources, _choices(request), layouts=_layouts(request))
        if is_preview:
            return _answer(request, reading)
        _require_sound(reading)
        case = create_case(user_of(request), reading.document, ", ".join(source.name for source in sources))
        return _answer(request, reading, case, 201)


@extend_schema(tags=["Uploads"])
class CaseUpload(_Upload):
    @operation("upload_into_case", "Change a case with files", {200: ReadingSerializer}, _FORM, UploadQuery)
    def post(self, request: Request, case_id: int) -> Response:
        """A table replaces the case's table; a list of ids with figures fills those columns."""
        case, query = get_case(request, case_id, "edit"), self.query()
        base = load_document(case)
        require_revision(case, query["revision"])
        reading = read_inputs(_sources(request), _choices(request), base, _layouts(request))
        if query["preview"]:
            return _answer(request, reading)
        _require_sound(reading)
        with at_revision(case, query["revision"]):
            if reading.changes:
                save_document(case, reading.document)
        return _answer(request, reading, case)


def _sources(request: Request) -> list[Source]:
    stray = [name for name in request.POST if name not in ("choices", "layout")]
    stray += [name for name in request.FILES if name != "files"]
    if stray:
        raise invalid(stray[0], "Send files as `files`, and text as `choices` or `layout`.")
    if not request.FILES:
        raise invalid("files", "Send at least one file.")
    try:
        return checked_sources(request.FILES.getlist("files"))
    except Refused as fault:
        raise Refusal(413, faults=[("files", str(fault))]) from None


def _layouts(request: Request) -> list[SavedLayout]:
    saved = (
        {each.name: each for each in Layout.objects.filter(owner=user_of(request))} if "layout" in request.POST else {}
    )
    names = request.POST.getlist("layout")
    if not saved.keys() >= set(names):
        raise invalid("layout", f"You have no layout of that name. Yours are: {listed(saved, most=50) or 'none'}.")
    return [saved[name].saved for name in names]


def _choices(request: Request) -> dict[str, str]:
    remedy = 'Send one JSON object of keys and texts, such as {"decimal": "comma"}.'
    try:
        [text] = request.POST.getlist("choices", ["{}"])
        choices = parse_case_file(text or "{}")
    except (Unreadable, ValueError):
        raise invalid("choices", remedy) from None
    if not all(isinstance(value, str) and (key + value).isprintable() for key, value in choices.items()):
        raise invalid("choices", remedy)
    return choices


def _require_sound(reading: Reading) -> None:
    if faults := list(_faults(reading)):
        raise Refusal(400, faults=faults)


def _faults(reading: Reading) -> Iterator[tuple[str, str]]:
    for question in reading.questions:
        yield f"choices.{question.key}", f"{question.reason} Choose {listed(question.options, 'or', 50)}."
    yield from (("files", str(error)) for error in reading.errors if error.kind != QUESTION)
    # A misspelt choice would leave the guess that it was to correct.
    yield from (("choices", str(warning)) for warning in reading.warnings if warning.kind == UNUSED_CHOICE)


def _answer(request: Request, reading: Reading, saved: Case | None = None, status: int = 200) -> Response:
    if saved:
        note_import(saved, for_the_page(reading.warnings, keep_options=False))
    problems, can_save = (*reading.errors, *reading.missing, *reading.warnings), not any(_faults(reading))
    changes: dict[str, dict[str, int]] = {}
    for change in reading.changes if can_save else ():
        changes.setdefault(change.table, dict.fromkeys(("added", "changed", "removed"), 0))[change.kind] += 1
    answer = {
        "case": saved and shown(request, saved),
        "can_save": can_save,
        "guesses": GuessSerializer(reading.guesses, many=True).data,
        "changes": changes,
        "layout": settled.as_data() if (settled := reading.layout("unnamed")).sheets else None,
        "problem_count": len(problems),
        "problems": ProblemSerializer(problems[:MOST_LISTED], many=True).data,
    }
    return Response(answer, status)
