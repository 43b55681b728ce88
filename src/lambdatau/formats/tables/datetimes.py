"""Dates and times as people write them, as whole seconds since 1970 in UTC."""

import re
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from lambdatau.formats.tables.options import DATE_ORDERS
from lambdatau.formats.tables.workbooks import Number

BLANK = -(2**62)
DAY, _EPOCH = 86_400, datetime(1970, 1, 1)
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
NUMERIC_DATE = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)")
_CLOCK = re.compile(
    r"[tT]?(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(?i:([ap])\.?m\b\.?|uhr\b|hrs?\b|h\b)?"
    r" ?(?i:(?:utc|gmt)?([+-])(\d\d?)(?::?(\d\d))?)? ?[(\[]?([A-Za-z][\w/+-]*)?[)\]]?"
)
_NO_COLONS = r"(?:(\d\d)(\d\d)(\d\d)?|(\d\d?)(?: ?h ?|\.)(\d\d)(?:\.(\d\d))?)( ?[A-Za-z+-].*)?"
# Only after a whole date: in '5 Jan 2023', 2023 is no time of day.
_DATE_AND_CLOCK = re.compile(rf"(\d{{8}}|[^\W_]+[-/. ]+[^\W_]+[-/., ]+\d+)[T ,]+({_NO_COLONS})")
# Hours ahead of UTC. Names with several meanings, such as CST and IST, are left out.
_ZONE_NAMES = {
    **dict.fromkeys(("Z", "UT", "UTC", "GMT", "WET"), 0),
    **dict.fromkeys(("CET", "MEZ", "BST", "WEST", "WAT"), 1),
    **dict.fromkeys(("CEST", "MESZ", "EET", "SAST"), 2),
    **dict.fromkeys(("EEST", "MSK", "EAT"), 3),
    **dict.fromkeys(("AWST", "SGT", "HKT"), 8),
    "JST": 9,
    "KST": 9,
    "ACST": 9.5,
    "AEST": 10,
    "AEDT": 11,
    "NZST": 12,
    "NZDT": 13,
    "EDT": -4,
    "EST": -5,
    "CDT": -5,
    "MDT": -6,
    "MST": -7,
    "PDT": -7,
    "PST": -8,
    "AKDT": -8,
    "AKST": -9,
    "HST": -10,
}


class TimeOfDay(NamedTuple):
    seconds: int  # since midnight
    zone: tzinfo | None  # None if it names none; UTC once an offset has been taken off


def split_datetime(text: str) -> tuple[str, str]:
    """Its date, and its time of day written with colons. Either may be empty."""
    if (colon := text.find(":")) > 0:
        cut = colon - 2 if text[colon - 2 : colon].isdecimal() else colon - 1
        return text[:cut].rstrip(" ,").removesuffix("T"), text[cut:]
    if len(text) < 60 and (found := _DATE_AND_CLOCK.fullmatch(text)):
        return found[1], with_colons(found[2])
    if re.fullmatch(r"\d{9,10}(\.\d+)?|\d{12,13}", text) and not _is_compact(text):
        seconds = float(text) / (1000 if len(text) > 11 and "." not in text else 1)
        return split_datetime(f"{_EPOCH + timedelta(seconds=round(seconds))}Z")
    if _is_compact(text):
        return text[:8], with_colons(text[8:])
    return text, ""


def _is_compact(text: str) -> bool:
    """Whether it is like 202401151828, and so no count of milliseconds."""
    return bool(re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d[0-2]\d[0-5]\d([0-5]\d)?", text))


def with_colons(text: str) -> str:
    """A time of day from 1828, 930, 18h28 or 18.28, or from a workbook's fraction of a day."""
    if isinstance(text, Number) and 0 <= float(text) < 1:
        return str(timedelta(seconds=min(round(float(text) * DAY), DAY - 1)))
    found = re.fullmatch(_NO_COLONS, text.zfill(4) if text.isdecimal() and text[2:] else text)
    if not found:
        return text
    *parts, zone = found.groups()
    return ":".join(filter(None, parts)) + (zone or "")


def parse_date(text: str, order: str) -> int | None:
    """Seconds since 1970; BLANK for no text, and None for what is no date."""
    if not (text := text.lower()):
        return BLANK
    if re.fullmatch(r"[1-7]\d{4}([.,]\d+)?", text):  # a spreadsheet's days since 1899
        return round((float(text.replace(",", ".")) - 25_569) * DAY)
    named = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+", "", text)
    compact = re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
    if found := compact or re.fullmatch(r"(\d{4})[-/. ](\d\d?|[a-z]{3})[-/. ](\d\d?)", text):
        year, month, day = found.groups()
    elif found := NUMERIC_DATE.fullmatch(text):
        places = {"day-first": (3, 2, 1), "month-first": (3, 1, 2), "year-first": (1, 2, 3)}
        year, month, day = found.group(*places[order])
    elif found := re.fullmatch(
        r"(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3})[a-z]*[-/ ,.]*(\d{4}|\d\d)", named
    ):
        day, month, year = found.groups()
        if order == "year-first" and len(year) == 2:
            year, day = day, year
    elif found := re.fullmatch(r"([a-z]{3})[a-z]*\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})", named):
        month, day, year = found.groups()
    else:
        return None
    try:
        century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
        number = int(month) if month.isdecimal() else _MONTHS.index(month) + 1
        when = date(century + int(year), number, int(day))
    except ValueError:
        return None
    return (when - _EPOCH.date()).days * DAY if 1800 < when.year < 3000 else None


def parse_clock(text: str, local: tzinfo = UTC) -> TimeOfDay | None:
    """None for what is no time of day. A zone's short name is first looked for in `local`."""
    if not text:
        return TimeOfDay(0, None)
    if not (found := _CLOCK.fullmatch(text)):
        return None
    hours, minutes, seconds, half, sign, ahead, ahead_minutes, name = found.groups()
    hour = int(hours)
    if half:
        hour = hour % 12 + 12 * (half in "pP") if hour <= 12 else 99
    total = hour * 3600 + int(minutes) * 60 + round(float((seconds or "0").replace(",", ".")))
    if total > DAY:
        return None
    if sign:
        offset = int(ahead) * 3600 + int(ahead_minutes or 0) * 60
        return TimeOfDay(total - int(f"{sign}1") * offset, UTC)
    if name and "/" in name:
        try:
            return TimeOfDay(total, ZoneInfo(name))
        except (KeyError, ValueError, OSError):
            return None
    if name:
        hours_ahead = _zone_names(local).get(name.upper())
        return None if hours_ahead is None else TimeOfDay(total - round(hours_ahead * 3600), UTC)
    return TimeOfDay(total, None)


@lru_cache
def _zone_names(local: tzinfo) -> dict[str, float]:
    seasons = [datetime(2020, month, 15, tzinfo=local) for month in (1, 7)]
    own = {str(t.tzname()): (t.utcoffset() or timedelta()) / timedelta(hours=1) for t in seasons}
    return {**_ZONE_NAMES, **own}


def is_clock(text: str) -> bool:
    """Whether it is a time of day alone."""
    return bool(text) and parse_clock(with_colons(text)) is not None


def is_datetime(text: str) -> bool:
    """Whether it holds a date, in any order."""
    day = split_datetime(text)[0]
    return bool(day) and any(parse_date(day, order) is not None for order in DATE_ORDERS)


def parse_year_first(text: str, zone: tzinfo) -> int | None:
    """One date, with or without a time of day, as in an option."""
    date_text, clock_text = split_datetime(text.strip())
    day, clock = parse_date(date_text, "year-first"), parse_clock(clock_text, zone)
    if day is None or day == BLANK or clock is None or not re.match(r"\d{4}\D", text):
        return None
    return day + clock.seconds - utc_offset(day + clock.seconds, clock.zone or zone, 0)


def utc_offset(local: int, zone: tzinfo, fold: int) -> int:
    """In seconds. In an hour that came twice, `fold` is 0 for the first time and 1 for the next."""
    offset = zone.utcoffset((_EPOCH + timedelta(seconds=local)).replace(fold=fold))
    return int(offset.total_seconds()) if offset else 0
