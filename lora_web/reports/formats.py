"""Figures as text. A figure that is not zero never shows as 0, and a share below 1 never as 100%."""

import math
from collections.abc import Sequence

BLANK = "–"
# What is left when two equal sums are subtracted.
_MONEY_NOISE = 1e-6
_SHARE_NOISE = 1e-12
_MOST_TYPED_DIGITS = 12


def money(value: float | None) -> str:
    if value is None:
        return BLANK
    if abs(value) < _MONEY_NOISE:
        return "0"
    if abs(value) < 10:
        return amount(value)
    return f"{value:,.0f}".replace("-", "−")


def roughly(value: float) -> str:
    """Money that is estimated, to two digits."""
    return money(float(f"{value:.2g}"))


def amount(value: float | None) -> str:
    """Three significant digits, or all whole digits: for flows, hours and backorders."""
    if value is None:
        return BLANK
    if value == 0:
        return "0"
    if abs(value) < 1e-6:
        return f"{value:.1e}".replace("-", "−")
    decimals = max(0, 2 - math.floor(math.log10(abs(value))))
    return _trimmed(f"{value:,.{decimals}f}").replace("-", "−")


def percent(share: float | None) -> str:
    if share is None:
        return BLANK
    if abs(share) < _SHARE_NOISE:
        return "0%"
    if 0.9995 <= share < 1 - 1e-9:
        return ">99.9%"
    if 0 < share < 1e-6:
        return "<0.0001%"
    if abs(share) < 0.001:
        return f"{amount(float(f'{100 * share:.1g}'))}%"
    return f"{_trimmed(f'{100 * share:,.1f}')}%".replace("-", "−")


def availability(share: float | None) -> str:
    """Rounded down, so that a plan just short of its target does not seem to reach it."""
    if share is None:
        return BLANK
    return f"{math.floor(share * 10_000 + 1e-6) / 100:.2f}%".replace("-", "−")


def reaches(reached: float, target: float) -> bool:
    """Allows for rounding in the last digits of a product over many LRUs."""
    return reached >= target - 1e-9


def duration(seconds: float | None) -> str:
    if seconds is None:
        return BLANK
    if seconds < 0.1:
        return "under 0.1 s"
    if seconds < 59.5:
        return f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"


def as_entered(value: object) -> str:
    """A case's own value, with nothing rounded."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,}".removesuffix(".0")
    return str(value)


def readable(value: object) -> str:
    """A case's own value for reading, never for editing. One that a conversion left with endless digits gets six."""
    if isinstance(value, float) and float(f"{value:.{_MOST_TYPED_DIGITS}g}") != value:
        value = round(value, max(2, 5 - math.floor(math.log10(abs(value)))))
    return as_entered(value)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str], most: int = 3) -> str:
    """'A, B and C', or 'A, B and 5 others'."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} others"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def _trimmed(digits: str) -> str:
    return digits.rstrip("0").rstrip(".") if "." in digits else digits
