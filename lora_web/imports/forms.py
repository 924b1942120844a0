from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest

from lora_web.spreadsheets import MOST_BYTES, SUFFIXES, Source
from solver.facade.inputs import LONGEST_TEXT, SETTINGS, BadValue

MOST_FILES = 20
MOST_BYTES_IN_ALL = 2 * MOST_BYTES
MOST_PASTED_BYTES = 2_000_000
"""Just under what Django accepts of a request's text."""
LIMITS = {
    "accept": ",".join(SUFFIXES),
    "file_mb": MOST_BYTES // 10**6,
    "all_mb": MOST_BYTES_IN_ALL // 10**6,
    "pasted_mb": MOST_PASTED_BYTES // 10**6,
}


class Refused(Exception):
    """The message gives the cause and the remedy."""


def sources_in(request: HttpRequest, sizes_before: list[int]) -> list[Source]:
    """The files and the pasted cells of a request, to join files of the given sizes."""
    files, text = request.FILES.getlist("files"), request.POST.get("pasted", "")
    pasted = [Source.pasted(text)] if text.strip() else []
    if not files and not pasted:
        raise Refused("Choose a file or paste some cells first.")
    return checked_sources(files, pasted, sizes_before)


def checked_sources(
    files: Sequence[UploadedFile], pasted: Sequence[Source] = (), sizes_before: Sequence[int] = ()
) -> list[Source]:
    for file in files:
        if (file.size or 0) > MOST_BYTES:
            remedy = "Remove the sheets and pictures that the analysis does not need, or split it."
            raise Refused(f"{file.name} is larger than the limit of {LIMITS['file_mb']} MB. {remedy}")
    sizes = [*sizes_before, *(file.size or 0 for file in files), *(len(source.content) for source in pasted)]
    if len(sizes) > MOST_FILES or sum(sizes) > MOST_BYTES_IN_ALL:
        limit = f"One upload holds at most {MOST_FILES} files, of {LIMITS['all_mb']} MB together."
        raise Refused(f"{limit} Save some of them first, then upload the others into that case.")
    return [*(Source(file.name or "upload", file.read()) for file in files), *pasted]


class ChoiceForm(forms.Form):
    key = forms.CharField(max_length=LONGEST_TEXT, strip=False)
    value = forms.CharField(max_length=100_000, required=False)
    blank = forms.BooleanField(required=False)
    """A cell is to be left blank, whereas a blank value goes back to the guess."""

    @property
    def choice(self) -> str | None:
        return "" if self.cleaned_data["blank"] else self.cleaned_data["value"] or None


class SaveForm(forms.Form):
    """The revisions are those that the preview showed."""

    revision = forms.IntegerField(min_value=0, max_value=2**31 - 1)
    case_revision = forms.IntegerField(min_value=0, max_value=2**31 - 1, required=False)
    name = forms.CharField(required=False)
    layout_name = forms.CharField(max_length=200, required=False)

    def clean_name(self) -> Any:
        try:
            return SETTINGS["name"].parse(self.cleaned_data["name"])
        except BadValue as fault:
            raise forms.ValidationError(f"The name cannot be used. {fault}") from None
