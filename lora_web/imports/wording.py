"""The reader's remedies name options of the command line. A page names its own controls instead."""

import re
from collections.abc import Iterable
from dataclasses import replace

from lora_web.spreadsheets import Finding
from lora_web.spreadsheets.guesses import QUESTION, UNUSED_CHOICE

CONTROLS = {
    "table": "Table",
    "header-row": "Header row",
    "skip-rows": "Rows left out",
    "column": "Read as",
    "unit": "Unit",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
    "delimiter": "Delimiter",
    "hierarchy": "Hierarchy",
    "product": "Product",
    "system-row": "The top row",
    "mode": "Mode",
    "match": "Rows are matched by",
    "quantities": "Its quantities are",
    "blank-parents": "A blank parent means",
    "mode-rates": "A row's failure rate is that of",
    "pool-parts": "One part number is",
    "operating-hours": "Operating hours a year",
    "currency": "Currency",
}
_OPTION = re.compile(
    r"(?P<lead>, as in | as in |use an option such as |use |with )?"
    rf"--(?P<topic>{'|'.join(CONTROLS)})[ =]"
    r"""(?P<argument>"[^"]*"|'[^']*'|\S*[^\s.,])"""
)


def for_the_page(findings: Iterable[Finding], keep_options: bool = True) -> list[Finding]:
    """Questions have a place of their own. Without `keep_options`, as after saving, a remedy that needs one goes."""
    return [
        replace(finding, remedy=_reworded(finding.remedy, keep_options)) if "--" in finding.remedy else finding
        for finding in findings
        if finding.kind not in (QUESTION, UNUSED_CHOICE)
    ]


def _reworded(remedy: str, keep_options: bool) -> str:
    return _OPTION.sub(_control, remedy) if keep_options or not _OPTION.search(remedy) else ""


def _control(option: re.Match[str]) -> str:
    lead, control = option["lead"] or "", f"“{CONTROLS[option['topic']]}”"
    if lead == " as in ":
        return lead + option["argument"].strip("\"'").rpartition("=")[2]
    return f"change {control}" if lead.startswith("use") else f"{' ' * lead.startswith(',')}under {control}"
