"""Dates and times as instruments write them."""

import math
import re
from datetime import date, datetime, timedelta
from functools import lru_cache

DAY = 86_400
# Spreadsheets and Windows programs count days from 30 December 1899.
DAYS_TO_1970 = 25_569
_EPOCH = datetime(1970, 1, 1)
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MOMENT = re.compile(
    r"(?i)(?:[a-z]{3,6}day,? )?"
    r"((?:\d{1,4}|[a-z]{3,9})[-/. 年]{1,2}(?:\d\d?|[a-z]{3,9})[-/., 月]{1,2}\d{1,4})日?"
    r"(?:(?:T|[ ,_]{1,4})(\d\d?):(\d\d)(?::(\d\d(?:[.,:]\d{1,9})?))? ?(?:([ap])\.? ?m\.?)?"
    r"(?:Z|([+-]\d\d):?(\d\d))?)?",
    re.ASCII,
)

_MONTH = rf"(?:{'|'.join(_MONTHS)})"
# A date in a file's name, and the time of day after it. Six digits could be any number, so they
# count only from 2015 to 2039.
_NAMED = re.compile(
    r"(?i)(?<!\d)(?:(20\d\d|1[5-9]|[23]\d)([01]\d)([0-3]\d)"
    r"|(\d{4}|\d\d?)(?P<gap>[-_.])(\d\d?)(?P=gap)(\d{4}|\d\d)"
    rf"|(\d{{4}}|\d\d?)[-_. ]?({_MONTH})[a-z]{{0,6}}[-_. ]?(\d{{4}}|\d\d))"
    r"(?:[-_ T](?!20\d\d[-_.]\d\d[-_.]\d\d)"
    r"([01]\d|2[0-3])[-_.h]?([0-5]\d)(?:[-_.m]?([0-5]\d))?(?![a-z]))?(?!\d)",
    re.ASCII,
)


def dates_in_name(name: str) -> list[tuple[slice, list[float], float]]:
    """For each: its place, its midnight read year, day and month first, and its time of day."""
    found = []
    for match in _NAMED.finditer(name):
        groups = match.groups("")
        first, second, third = filter(None, (*groups[:4], *groups[5:10]))
        orders = (first, second, third), (third, second, first), (third, first, second)
        # Run together, only the year comes first.
        days = [_midnight(year, month.lower(), day) for year, month, day in orders]
        days = [days[0], math.nan, math.nan] if groups[0] else days
        hours, minutes, seconds = (int(each or 0) for each in groups[10:])
        if any(map(math.isfinite, days)):
            found.append((slice(*match.span()), days, 3600.0 * hours + 60 * minutes + seconds))
    return found


def moments_of(text: str) -> tuple[float, float]:
    """Seconds since 1970, read month first and day first. NaN where that is no date."""
    match = _MOMENT.fullmatch(text.strip())
    if match is None:
        return math.nan, math.nan
    day, hours, minutes, seconds, half, zone, zone_minutes = match.groups("")
    clock = 3600 * hour_of_day(int(hours or 0), half) + 60 * int(minutes or 0)
    if zone:
        clock -= 3600 * int(zone) + 60 * int(zone[0] + zone_minutes)
    since_midnight = clock + float(seconds.replace(",", ".").replace(":", ".") or 0)
    month_first, day_first = _midnights(day)
    return month_first + since_midnight, day_first + since_midnight


def hour_of_day(hours: int, half: str) -> int:
    """`half` is the a of AM, the p of PM, or empty."""
    return hours % 12 + 12 * (half.lower() == "p") if half else hours


def moment_text(seconds: float) -> str:
    """The form that cannot be misread; empty for a number that is no date of a measurement."""
    return str(_EPOCH + timedelta(seconds=round(seconds))) if 0 < seconds < 1e10 else ""


@lru_cache(maxsize=1024)
def _midnights(text: str) -> tuple[float, float]:
    first, second, third = re.findall(r"\d+|[a-z]+", text.lower())
    if len(first) == 4 and first.isdigit():
        orders = [(first, second, third)] * 2
    elif first.isalpha():
        orders = [(third, first, second)] * 2
    elif second.isalpha() or "." in text:
        orders = [(third, second, first)] * 2
    else:
        orders = [(third, first, second), (third, second, first)]
    return _midnight(*orders[0]), _midnight(*orders[1])


def _midnight(year: str, month: str, day: str) -> float:
    try:
        number = int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1
        found = date(int(year) + 2000 * (len(year) == 2), number, int(day))
    except ValueError:
        return math.nan
    return (found - _EPOCH.date()).days * DAY if len(year) in (2, 4) else math.nan
