"""How a sheet is printed."""

import math
from collections.abc import Sequence
from typing import Any

_A4 = 9
# In characters: what fits across a page, upright and sideways, while the type stays legible.
_UPRIGHT = 145
_SIDEWAYS = 270


def set_up_printing(sheet: Any, widths: Sequence[float], has_header: bool = True) -> None:
    """For an XlsxWriter sheet with columns of these widths. Every page names its sheet, its columns and its rows."""
    across = math.ceil(sum(widths) / _SIDEWAYS)
    sheet.set_paper(_A4)
    sheet.set_margins(left=0.4, right=0.4, top=0.5, bottom=0.7)
    sheet.set_footer("&L&A&RPage &P of &N")
    sheet.fit_to_pages(across, 0)
    if sum(widths) > _UPRIGHT:
        sheet.set_landscape()
    if has_header:
        sheet.repeat_rows(0)
        sheet.hide_gridlines(0)
    if across > 1:
        sheet.repeat_columns(0)
        sheet.print_across()
