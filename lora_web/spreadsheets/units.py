"""The units in which a figure may be given, how people write them, and how they convert."""

import re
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
    "rmb": ("CNY",),
    "euro": ("EUR",),
    "euros": ("EUR",),
}
_OTHER_CODES = ("CHF", "ZAR", "HUF", "RON", "BGN", "TRY", "ILS", "AED", "SAR", "TWD", "THB", "MYR", "IDR", "RUB", "UAH")
CURRENCY_SIGNS |= {code.lower(): (code,) for codes in (*CURRENCY_SIGNS.values(), _OTHER_CODES) for code in codes}
CURRENCY = "|".join(re.escape(sign) for sign in sorted(CURRENCY_SIGNS, key=len, reverse=True))


@dataclass(frozen=True)
class Unit:
    name: str
    label: str
    spelling: str
    """A pattern for its words, in English and joined."""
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


_HOURS = "(of)?(op|operating|flight|flying|running|betriebs?)?(h|hrs?|hours?|fh|betriebsstunden)"
_YEARS, _MONTHS = "(y|yrs?|years?|a|an|annum)", "(mos?|mon|mths?|mnths?|months?)"
_DAYS = "(calendar|cal)?(d|days?)"
_PER = "(no|1|f|failures?|removals?)?(peritem|perunit)?(per|a)"
_YEARLY = f"({_PER}{_YEARS}|annual|pa)"
_ONE = "(each|pcs|parts?|units?|items?|st|un|u)"
_EACH = f"((per)?{_ONE}|(excl?|excluding|ex)vat|net|netto|ht){{1,2}}"
PERCENT = Unit("percent", "percent", "%|percent|pct|percentage", over=100)

_RATES = (
    Unit("per-year", "failures a year", _YEARLY),
    Unit("percent-a-year", "percent a year", f"(%|percent|pct){_YEARLY}|{_YEARLY}(in)?(%|percent)", over=100),
    Unit("per-million-hours", "failures per million hours",
         f"fpmh|(1e|10e?)0?6per{_HOURS}|{_PER}(1?m|1?million|mio|mln|1e0?6|106|10e6|1000000){_HOURS}",
         hourly="per million h"),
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
    Unit("days", "days", f"j|{_DAYS}"),
    Unit("weeks", "weeks", "w|wks?|weeks?", times=7),
    Unit("months", "months", f"m|{_MONTHS}", times=DAYS_A_YEAR, over=12),
    Unit("years", "years", _YEARS, times=DAYS_A_YEAR),
    Unit("hours", "hours", _HOURS, over=24),
    Unit(
        "working-days",
        "working days, five a week",
        "(working|work|business)days?|wd|days(ouvres|ouvrables|habiles|laborables|lavorativi)",
        times=7,
        over=5,
    ),
)


def _money(period: str) -> tuple[Unit, ...]:
    sign, tail = f"({CURRENCY})?", f"({_EACH})?({period})?"
    # "Price @1000" is the price of one in an order of 1,000. A bare 1000 could be that, a scale or a divisor.
    price_break = rf"(at(quantity)?\d+k?{_ONE}?|20[1-9]\d)?"
    thousands = f"{sign}(k|x1000|1000s|000s?|thousands?){sign}|(t|1000)({CURRENCY})"
    per = {"hundred": 100, "thousand": 1000} if not period else {}
    return (
        Unit("money", "not scaled", f"({_EACH})?{sign}{price_break}{sign}{tail}"),
        Unit("thousands", "thousands", f"({thousands}){tail}", times=1000),
        Unit("millions", "millions", f"{sign}(m|mio|mln|millions?){sign}{tail}", times=10**6),
        *(
            Unit(f"per-{count}", f"for {count:,} items", f"{sign}per({count}|{word}){_ONE}?{sign}", over=count)
            for word, count in per.items()
        ),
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
    "kg": (
        Unit("kg", "kilograms", f"(kgs?|kilos?|kilograms?)({_EACH})?"),
        Unit("g", "grams", f"(g|gr|grams?)({_EACH})?", over=1000),
        Unit("lb", "pounds", f"(lbs?|pounds?)({_EACH})?", times=45_359_237, over=10**8),
        Unit("t", "tonnes", "t|tonnes?", times=1000),
    ),
    "money": _money(""),
    "money a year": _money(_YEARLY),
    "money an hour": _money(f"(per|an){_HOURS}"),
}
_PER_PARENT = "per(parent|assembly|nha|system|board|brd|pcb|product|machine|set|ship|aircraft|vehicle|equipment)"
_COUNTS = (Unit("count", "a number of items", f"{_EACH}|x|off|cun|b?uom|[bk]?me|{_PER_PARENT}"),)


def units_of(column: Column) -> tuple[Unit, ...]:
    """The column's own unit comes first."""
    return _BY_UNIT.get(column.unit, _COUNTS) if column.kind in ("number", "integer") else ()


def find_unit(column: Column, text: str, inverse: bool = False) -> Unit | None:
    """The unit that joined terms name. A time is a unit of a failure rate only under a header such as MTBF."""
    spelled = re.sub("^(in|en)", "", text)
    return next((u for u in units_of(column) if u.inverse == inverse and re.fullmatch(u.spelling, spelled)), None)
