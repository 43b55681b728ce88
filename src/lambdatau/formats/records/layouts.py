"""The tables of a set of records, and the headings and words that are understood."""

from collections.abc import Mapping

from lambdatau.errors import InputError, Problem, did_you_mean, place_of
from lambdatau.formats.tables.sheet import Layout, plain

_UNIT = {
    "type": ("equipment type", "model"),
    "location": ("site", "station"),
    "serial": (
        "serial no",
        "serial number",
        "s/n",
        "sn",
        "unit",
        "unit id",
        "asset",
        "asset id",
        "equipment",
        "tag",
    ),
}
_TIME = {
    "time": ("timestamp", "datetime", "date time", "when", "failed at", "failure time"),
    "date": ("day",),
}
_PART = {"part": ("part no", "part number")}
_WORDS = {"description": ("symptom", "fault", "failure mode", "problem")}
_WORK = {
    **_WORDS,
    **_PART,
    "repair_hours": ("repair time", "repair time h", "active repair hours", "downtime hours"),
    "man_hours": ("manhours", "labour hours", "labor hours"),
    "action": ("action taken", "remedy"),
}
LAYOUTS = {
    "status": Layout(
        {**_UNIT, **_TIME, "status": ("state",)}, [["serial"], ["time", "date"], ["status"]]
    ),
    "failures": Layout(
        {**_UNIT, **_TIME, **_WORK}, [["serial"], ["time", "date"], ["repair_hours"]]
    ),
    "outages": Layout(
        {
            **_UNIT,
            **_WORK,
            "down_at": ("down", "start", "from", "outage start", "failed at"),
            "up_at": ("up", "end", "to", "outage end", "restored", "restored at"),
            "status": ("kind", "category"),
        },
        [["serial"], ["down_at"], ["up_at"]],
    ),
    "screening": Layout(
        {**_UNIT, **_TIME, "reason": ("why",)}, [["serial"], ["time", "date"], ["reason"]]
    ),
    "part_failures": Layout(
        {**_UNIT, **_TIME, **_PART, **_WORDS, "disposition": ()},
        [["type"], ["part"], ["disposition"]],
    ),
    "parts": Layout(
        {
            "type": _UNIT["type"],
            **_PART,
            "description": (),
            "per_unit": ("installed", "quantity", "qty", "parts per unit"),
            "failures_per_million_hours": ("fpmh",),
            "unit_cost": ("cost", "price"),
        },
        [["type"], ["part"], ["per_unit"]],
    ),
}
TIMES = "time", "down_at", "up_at"
_STATUS_WORDS = {
    "U": "u, up, running, operating, operational, in service, available, ok",
    "C": "c, down, failed, failure, fault, repair, corrective, corrective maintenance, unplanned",
    "E": "e, engineering, engineering change, modification, upgrade",
    "O": "o, other, off, power off, shutdown, planned",
}
# Words that no type of equipment is called by.
OUTAGE_KINDS = {
    *(word for words in _STATUS_WORDS.values() for word in words.split(", ") if len(word) > 3),
    *("scheduled", "unscheduled", "forced", "preventive", "preventative", "breakdown"),
    *("maintenance", "planned maintenance", "preventive maintenance"),
    *("planned outage", "unplanned outage", "forced outage"),
} - {"other"}
DISPOSITION_WORDS = {
    **dict(
        zip("abcde", ("repaired", "adjusted", "cleaned", "thrown away", "shipped"), strict=True)
    ),
    **{plain(word): word for word in ("repaired", "adjusted", "cleaned", "thrown away", "shipped")},
    **dict.fromkeys(("scrapped", "discarded"), "thrown away"),
}


def status_words(own: Mapping[str, str]) -> dict[str, str]:
    known = {word: status for status, words in _STATUS_WORDS.items() for word in words.split(", ")}
    return known | {word.casefold(): status for word, status in own.items()}


def layouts(own: Mapping[str, str]) -> dict[str, Layout]:
    """With the site's headings, each of which then means nothing else."""
    known = {name for layout in LAYOUTS.values() for name in layout.columns}
    for column in own.values():
        if column not in known:
            remedy = did_you_mean(
                column, sorted(known), "Write the site's heading first, as 'Zeit: time'."
            )
            raise InputError(Problem(f"there is no column '{column}'", remedy, place_of(column)))
    taken = {*map(plain, own)}

    def spellings(name: str, usual: tuple[str, ...]) -> list[str]:
        return [
            *(each for each in usual if plain(each) not in taken),
            *(h for h, c in own.items() if c == name),
        ]

    return {
        kind: layout._replace(
            columns={name: spellings(name, (*usual,)) for name, usual in layout.columns.items()}
        )
        for kind, layout in LAYOUTS.items()
    }
