"""Units of measure as they stand in headings, such as `MTBF (hrs)` or `kilocycles`."""

import re
from collections.abc import Collection
from functools import lru_cache

HOURS_IN = {
    "seconds": 1 / 3600,
    "minutes": 1 / 60,
    "hours": 1.0,
    "kilohours": 1000.0,
    "days": 24.0,
    "weeks": 168.0,
    "months": 730.0,
    "years": 8760.0,
}
_SPELLINGS = {
    "seconds": "s sec secs second",
    "minutes": "min mins minute",
    "hours": "h hr hrs hour operating_hours running_hours run_hours flight_hours fh",
    "kilohours": "kh khr khrs kilohour thousand_hours thousands_of_hours 1000_h 1000_hours",
    "days": "d day",
    "weeks": "wk wks week",
    "months": "mo mth mths month",
    "years": "y yr yrs year",
    "cycles": "cycle cyc flight_cycles",
    "kilocycles": "kcycles thousand_cycles thousands_of_cycles 1000_cycles",
    "megacycles": "mcycles million_cycles millions_of_cycles",
    "km": "kms kilometres kilometers",
    "miles": "mi mile",
    "kilomiles": "thousand_miles thousands_of_miles",
    "revolutions": "revs",
    "million revolutions": "million_revolutions millions_of_revolutions million_revs",
    **dict.fromkeys(("landings", "starts", "operations", "demands", "shots", "rounds"), ""),
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}
LIFE_UNITS = tuple(_SPELLINGS)


@lru_cache(4096)
def plain(heading: str) -> str:
    """In lower case, with its words joined by underscores."""
    return "_".join(re.findall(r"[^\W_]+", heading.casefold()))


@lru_cache(4096)
def words_of(heading: str) -> str:
    """As `plain`, but `StartDate` is two words."""
    return plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))


def in_hours(text: str) -> float | None:
    """Of a length of time with its unit, such as '6 weeks'."""
    found = re.fullmatch(r"(\d+(?:\.\d{1,2})?) ?([A-Za-z]+)\.?", text)
    unit = UNITS.get(found[2].casefold(), "") if found else ""
    return float(found[1]) * HOURS_IN[unit] if found and unit in HOURS_IN else None


def split_unit(heading: str, allowed: Collection[str]) -> tuple[str, str]:
    """The heading without the unit at its start or end, and that unit; or the whole, and ''."""
    if not allowed:
        return words_of(heading), ""
    words = words_of(heading).split("_")
    for size in range(min(len(words), 3), 0, -1):
        for rest, end in (words[:-size], words[-size:]), (words[size:], words[:size]):
            unit = UNITS.get("_".join(end), "")
            if unit in allowed and (rest == words[:-size] or len(end[0]) > 3):
                return "_".join(rest).removesuffix("_in"), unit
    return "_".join(words), ""
