"""The report for the customer. `report.typ` lays it out, and gets all text as data, never as markup."""

import json
from importlib.resources import files
from typing import Any, NamedTuple

import typst

from lora_web.reports import fonts, formats
from lora_web.reports.chapters import advice, answer, money, plan, premises, service
from lora_web.reports.pdf_charts import split_chart
from lora_web.reports.pdf_tables import lay_out
from lora_web.reports.pdf_text import cut, wrappable
from lora_web.reports.sections import Section, shown
from lora_web.reports.subject import Subject

_UPRIGHT, _SIDEWAYS = (millimetres * 72 / 25.4 for millimetres in (174, 261))
"""The points between a page's margins."""
_FEW_COLUMNS = 5
# In ems: what fits across a page in the title's type, in its footer, and in the box of a key figure.
_WIDEST_WORD = 18
_LONGEST_FOOTER = 52
_LONGEST_UNIT = 7


class Printed(NamedTuple):
    content: bytes
    warning: str
    """Names the characters that no font has, if any. The report's first page does too."""


def write_pdf(subject: Subject) -> Printed:
    upright = [advice.what_to_do(subject)] if subject.has_plan else []
    upright += [answer.recommendation(subject), *money.life_cycle(subject)]
    upright += [service.availability_reached(subject), *advice.sisters(subject)] if subject.has_plan else []
    upright.append(premises.scenario(subject))
    appendices = [premises.exclusions(subject)] if subject.result["analysis"] != "lru" else []
    appendices += [plan.decisions(subject), plan.holdings(subject)] if subject.has_plan else []
    appendices += money.logistics(subject)
    sideways = [plan.charts(subject)] if subject.has_plan else []
    sideways += [Section("Studies", parts=subject.studies)] if subject.studies else []
    sideways.append(premises.inputs(subject))
    report = {
        "title": _prose(subject.title),
        "footer": cut(subject.title, _LONGEST_FOOTER),
        "subtitle": f"{subject.analysis_title} · {subject.solved_on.day} {subject.solved_on:%B %Y}",
        "figures": [
            {"title": column.title, "value": shown(value, column), "unit": cut(column.unit, _LONGEST_UNIT)}
            for column, value in answer.key_figures(subject)
        ],
        "remarks": [_prose(remark) for remark in subject.notices],
        "upright": [_section(section, _UPRIGHT) for section in upright],
        "appendices": [_section(section, _UPRIGHT) for section in appendices],
        "sideways": [_section(section, _SIDEWAYS) for section in sideways],
        "closing": _section(answer.method(subject), _UPRIGHT),
        "fonts": fonts.families(),
    }
    data = json.dumps(report, ensure_ascii=False)
    codes = {letter: fonts.code_of(letter) for letter in sorted(set(data)) if not fonts.is_printable(letter)}
    warning = ""
    if codes:
        warning = (
            f"The report's fonts lack {formats.counted(len(codes), 'character')} of this case: "
            f"{formats.listed(list(codes.values()), 12)}. Each is printed as its code in brackets. "
            "The workbook has the original text."
        )
        data = data.translate({ord(letter): f"[{code}]" for letter, code in codes.items()})
    content = typst.compile(
        files(__package__).joinpath("report.typ").read_bytes(),
        font_paths=fonts.fonts(),
        ignore_system_fonts=True,
        sys_inputs={"report": data, "warning": warning},
    )
    return Printed(content, warning)


def _section(section: Section, room: float) -> dict[str, Any]:
    # On a sideways page, few columns stay together.
    rooms = (room if len(table.columns) > _FEW_COLUMNS else _UPRIGHT for table in section.tables)
    return {
        "title": _prose(section.title),
        "paragraphs": [_prose(paragraph) for paragraph in section.paragraphs],
        "tables": [
            part | {"title": _prose(part["title"]), "note": _prose(part["note"])}
            for parts in map(lay_out, section.tables, rooms)
            for part in parts
        ],
        "chart": split_chart(section.chart) if section.chart else None,
        "parts": [_section(part, room) for part in section.parts],
    }


def _prose(text: str) -> str:
    return wrappable(text, _WIDEST_WORD)
