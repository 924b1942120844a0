"""Files to tables and back. Nothing here touches Django, a database or the disk."""

from lora_web.spreadsheets.export import write_case_file, write_case_workbook, write_template
from lora_web.spreadsheets.findings import Finding, Place
from lora_web.spreadsheets.guesses import Choices, Guess
from lora_web.spreadsheets.preview import Branch, Change, ColumnPreview, SheetPreview
from lora_web.spreadsheets.reading import Reading, read_inputs
from lora_web.spreadsheets.saved_layout import SavedLayout
from lora_web.spreadsheets.source import MOST_BYTES, SUFFIXES, Source

__all__ = [
    "MOST_BYTES",
    "SUFFIXES",
    "Branch",
    "Change",
    "Choices",
    "ColumnPreview",
    "Finding",
    "Guess",
    "Place",
    "Reading",
    "SavedLayout",
    "SheetPreview",
    "Source",
    "read_inputs",
    "write_case_file",
    "write_case_workbook",
    "write_template",
]
