"""The units in which a figure may be given, how people write them, and how they convert."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

from solver.facade.inputs import DAYS_A_YEAR, MTBF, BadValue, Column, HourlyRate

CURRENCY_SIGNS = {
    "€": ("EUR",),
    "£": ("GBP",),
    "$": ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"),
    "¥": ("JPY", "CNY"),
    "₹": ("INR",),
    "₩": ("KRW",),
    "kr": ("SEK", "NOK", "DKK", "ISK"),
    "zł": ("PLN",),
    "kč": ("CZK",),
    "us$": ("USD",),
    "r$": ("BRL",),
    "euro": ("EUR",),
    "euros": ("EUR",),
}
CURRENCY_SIGNS |= {code.lower(): (code,) for codes in (*CURRENCY_SIGNS.values(), ("CHF", "ZAR")) for code in codes}
CURRENCY = "|".join(re.escape(sign) for sign in sorted(CURRENCY_SIGNS, key=len, reverse=True))


@dataclass(frozen=True)
class Unit:
    name: str
    label: str
    spelling: str
    """A pattern for its words, joined as `squeezed` joins them."""
    times: int = 1
    over: int = 1
    hourly: str = ""
    """For a rate in operating hours, its unit as the case keeps it."""
    inverse: bool = False

    def convert(self, figure: float) -> float | HourlyRate:
        if self.inverse and not 0 < figure < float("inf"):
            raise BadValue(f"An MTBF of {figure:g} gives no failure rate.", "Enter one above 0, or leave it blank.")
        if self.hourly:
            return HourlyRate(figure, self.hourly)
        return self.times / figure if self.inverse else scaled(figure, self.times, self.over)


def scaled(figure: float, times: int, over: int) -> float:
    """In decimal arithmetic, so that 1.1% is exactly what 0.011 is."""
    return figure if times == over else float(Decimal(repr(figure)) * times / over)


_HOURS = "(op|operating|flight|flying|running)?(h|hrs?|hours?|fh)"
_YEARS, _MONTHS = "(y|yrs?|years?|a|annum)", "(mos?|mths?|mnths?|months?)"
_DAYS = "(calendar|cal)?(d|days?)"
_PER = "(no|1|f|failures?|removals?)?(peritem|perunit)?(per|a)"
_YEARLY = f"({_PER}{_YEARS}|annual|yearly|pa)"
_EACH = "(ea|each|pcs?|pieces?|units?|per(unit|item|piece|each|ea)|(excl?|excluding|ex)vat|net)"
PERCENT = Unit("percent", "percent", "%|percent|pct|percentage", over=100)

_RATES = (
    Unit("per-year", "failures a year", _YEARLY),
    Unit("per-million-hours", "failures per million hours",
         f"fpmh|{_PER}(1?m|1?million|mio|mln|1e0?6|106|10e6|1000000){_HOURS}", hourly="per million h"),
    Unit("per-thousand-hours", "failures per 1,000 hours",
         f"{_PER}(1?k|thousand|1000){_HOURS}", hourly="per 1000 h"),
    Unit("per-hour", "failures per hour", f"{_PER}{_HOURS}", hourly="per h"),
    Unit("fit", "failures per billion hours (FIT)",
         f"fits?|{_PER}(billion|1e0?9|109){_HOURS}", hourly="FIT"),
    Unit("mtbf-hours", "MTBF in operating hours", _HOURS, hourly=MTBF, inverse=True),
    Unit("mtbf-years", "MTBF in years", _YEARS, inverse=True),
    Unit("mtbf-months", "MTBF in months", _MONTHS, times=12, inverse=True),
    Unit("mtbf-days", "MTBF in calendar days", _DAYS, times=DAYS_A_YEAR, inverse=True),
)  # fmt: skip
_TIMES = (
    Unit("days", "days", _DAYS),
    Unit("weeks", "weeks", "w|wks?|weeks?", times=7),
    Unit("months", "months", _MONTHS, times=DAYS_A_YEAR, over=12),
    Unit("years", "years", _YEARS, times=DAYS_A_YEAR),
    Unit("hours", "hours", _HOURS, over=24),
    Unit("working-days", "working days, five a week", "(working|work|business)days?|wd", times=7, over=5),
)


def _money(period: str) -> tuple[Unit, ...]:
    sign, tail = f"({CURRENCY})?", f"{_EACH}?({period})?"
    return (
        Unit("money", "not scaled", f"{sign}{tail}"),
        Unit("thousands", "thousands", f"{sign}(k|x?1000s?|000s?|thousands?){sign}{tail}", times=1000),
        Unit("millions", "millions", f"{sign}(m|mio|mln|millions?){sign}{tail}", times=10**6),
    )


_BY_UNIT = {
    "per item a year": _RATES,
    "days": _TIMES,
    "hours": (Unit("hours", "hours", _HOURS), Unit("minutes", "minutes", "mins?|minutes?", over=60)),
    "hours a year": (Unit("hours", "hours a year", f"{_HOURS}?{_YEARLY}?"),),
    "a year": (Unit("per-year", "a year", _YEARLY),),
    "share": (Unit("share", "a share, from 0 to 1", "share|fraction|01|0to1"), PERCENT),
    "share of the price a year": (Unit("share", "a share of the price", f"share|fraction|{_YEARLY}"), PERCENT),
    "factor": (Unit("factor", "a factor", "factor|x"), PERCENT),
    "money": _money(""),
    "money a year": _money(_YEARLY),
    "money an hour": _money(f"(per|an){_HOURS}"),
}
_COUNTS = (Unit("count", "a number of items", f"{_EACH}|per(parent|assy|assembly|nha)"),)


def units_of(column: Column) -> tuple[Unit, ...]:
    """The column's own unit comes first."""
    return _BY_UNIT.get(column.unit, _COUNTS) if column.kind in ("number", "integer") else ()


def find_unit(column: Column, text: str, inverse: bool = False) -> Unit | None:
    """The unit that squeezed text names. A time is a unit of a failure rate only under a header such as MTBF."""
    spelled = text.removeprefix("in")
    return next((u for u in units_of(column) if u.inverse == inverse and re.fullmatch(u.spelling, spelled)), None)


def words(text: str) -> list[str]:
    """Without case, punctuation or the many spellings of "number"."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("/", " per ").replace("#", " no ")
    found = re.findall(r"[^\W_]+|[%$€£¥₹₩]", text)
    return ["no" if word in ("number", "num", "nr", "nbr") else word for word in found]


def squeezed(text: str) -> str:
    return "".join(words(text))
