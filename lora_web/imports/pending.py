"""Keeping an upload until it is saved, and saving all of it or nothing."""

from collections.abc import Sequence
from datetime import timedelta

from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Length
from django.utils import timezone

from lora_web.accounts.models import User
from lora_web.cases.findings import note_import
from lora_web.cases.models import Case
from lora_web.cases.storage import create_case, load_document, save_document
from lora_web.imports.forms import Refused
from lora_web.imports.models import Layout, Upload, UploadedFile
from lora_web.imports.wording import for_the_page
from lora_web.spreadsheets import Reading, SavedLayout, Source, read_inputs

KEPT_FOR = timedelta(days=1)
KEPT_PER_USER = 10
_RESHAPING = ("table", "header-row", "delimiter")


def uploads_of(owner: User) -> QuerySet[Upload]:
    """Also deletes everybody's uploads that were left for too long."""
    if (expired := Upload.objects.filter(changed__lt=timezone.now() - KEPT_FOR)).exists():
        expired.delete()
    return Upload.objects.filter(owner=owner)


@transaction.atomic
def begin(owner: User, case: Case | None, sources: Sequence[Source]) -> Upload:
    oldest = list(uploads_of(owner).order_by("-changed").values_list("pk", flat=True)[KEPT_PER_USER - 1 :])
    Upload.objects.filter(pk__in=oldest).delete()
    upload = Upload.objects.create(owner=owner, case=case)
    add_files(upload, sources)
    return upload


def file_sizes(upload: Upload) -> list[int]:
    return list(upload.files.values_list(Length("content"), flat=True))


@transaction.atomic
def add_files(upload: Upload, sources: Sequence[Source]) -> None:
    _lock(upload)
    for source in sources:
        UploadedFile.objects.create(upload=upload, name=source.name, content=source.content)
    _revise(upload, upload.choices)


@transaction.atomic
def remove_file(upload: Upload, file_id: int) -> None:
    _lock(upload)
    for name in upload.files.filter(pk=file_id).values_list("name", flat=True):
        upload.files.filter(pk=file_id).delete()
        # Files of one name are told apart by their order, so none of them keeps its corrections.
        _revise(upload, {key: value for key, value in upload.choices.items() if name not in key})


@transaction.atomic
def choose(upload: Upload, key: str, value: str | None) -> None:
    """None goes back to the guess. Corrections that rested on the old value go with it."""
    _lock(upload)
    topic, _, scope = key.partition(":")

    def is_outdated(other: str) -> bool:
        other_topic, _, other_scope = other.partition(":")
        if topic in _RESHAPING:
            return other_topic in ("column", "unit") and other_scope.startswith(f"{scope}/")
        return topic == "column" and other == f"unit:{scope}"

    kept = {other: chosen for other, chosen in upload.choices.items() if other != key and not is_outdated(other)}
    _revise(upload, kept | ({key: value} if value is not None else {}))


@transaction.atomic
def use_layout(upload: Upload, layout: Layout | None) -> None:
    _lock(upload)
    Upload.objects.filter(pk=upload.pk).update(layout=layout)
    _revise(upload, upload.choices)


@transaction.atomic
def forget_layout(layout: Layout) -> None:
    _outdate_previews(layout)
    layout.delete()


def _remember(owner: User, settled: SavedLayout) -> None:
    layout, is_new = Layout.objects.get_or_create(
        owner=owner, name=settled.name, defaults={"content": settled.as_data()}
    )
    if not is_new:
        _outdate_previews(layout)
        Layout.objects.filter(pk=layout.pk).update(content=settled.on_top_of(layout.saved).as_data())


def _outdate_previews(layout: Layout) -> None:
    Upload.objects.filter(layout=layout).update(revision=F("revision") + 1)


@transaction.atomic
def forget_choices(upload: Upload) -> None:
    _lock(upload)
    _revise(upload, {})


def _lock(upload: Upload) -> None:
    """Raises `Upload.DoesNotExist` if it has just been saved or discarded."""
    upload.choices = Upload.objects.select_for_update().get(pk=upload.pk).choices


def _revise(upload: Upload, choices: dict[str, str]) -> None:
    Upload.objects.filter(pk=upload.pk).update(choices=choices, revision=F("revision") + 1, changed=timezone.now())


def read(upload: Upload) -> Reading:
    """On top of the case as it is now, whose revision `upload.case` names afterwards."""
    sources = [Source(file.name, bytes(file.content)) for file in upload.files.all()]
    base = load_document(upload.case) if upload.case else None
    return read_inputs(sources, upload.choices, base, [upload.layout.saved] if upload.layout else [])


def save(
    upload: Upload, reading: Reading, revision: int, case_revision: int | None, name: str | None, layout_name: str = ""
) -> Case:
    """Raises `Refused` unless the reading is sound, and is the one that the preview of these revisions showed."""
    case = upload.case
    changed = "has changed since the preview. This is the preview as it is now: check it, then save again."
    if reading.errors:
        raise Refused("Answer the questions and mend the errors first.")
    origin = ", ".join(upload.files.values_list("name", flat=True))
    with transaction.atomic():
        _lock(upload)
        if revision != upload.revision or not Upload.objects.filter(pk=upload.pk, revision=revision).delete()[0]:
            raise Refused(f"The upload {changed}")
        if layout_name and (settled := reading.layout(layout_name)).sheets:
            _remember(upload.owner, settled)
        if case is None:
            settings = reading.document.get("settings", {}) | ({"name": name} if name else {})
            case = create_case(upload.owner, reading.document | {"settings": settings}, origin)
        else:
            current = Case.objects.select_for_update().filter(pk=case.pk, revision=case.revision)
            if case_revision != case.revision or not current.exists():
                raise Refused(f"The case {changed}")
            if not reading.changes:
                return case
            save_document(case, reading.document)
    note_import(case, for_the_page(reading.warnings, keep_options=False))
    return case
