"""The tables of a set of records, and the headings and words that are understood."""

from collections.abc import Mapping

from lambdatau.formats.tables.layout import Layout, Role, Sample
from lambdatau.formats.tables.options import TableOptions, matches
from lambdatau.formats.tables.units import HOURS_IN, plain

_MACHINES = "machine", "vehicle", "truck", "turbine", "engine", "aircraft", "device", "node", "host"
_UNIT = {
    "type": Role(("equipment type", "model"), "name", ("asset type", "unit type")),
    "location": Role(("site", "station"), "name"),
    "serial": Role(
        (
            *("serial no", "serial number", "s/n", "sn", "unit", "unit id"),
            *("asset", "asset id", "equipment", "tag"),
        ),
        "name",
        [
            f"{thing} {suffix}"
            for thing in ("equipment", "asset", "unit", "tag", "tail", *_MACHINES)
            for suffix in ("id", "no", "number", "num", "tag", "code", "", "name")
        ]
        + ["nodenum", "assetnum", "registration", "functional location"],
    ),
}
_MOMENTS = "timestamp", "datetime", "date time", "when"
_TIME = {
    "time": Role((*_MOMENTS, "failed at", "failure time"), "date"),
    "date": Role(("day",), "date"),
}
_PART = {"part": Role(("part no", "part number"), "name")}
_WORDS = {
    "description": Role(
        ("symptom", "fault", "failure mode", "problem"),
        "note",
        ("short text", "shorttext", "work", "work done", "summary"),
        ("description", "shorttext"),
    )
}
_WORK = {
    **_WORDS,
    **_PART,
    "repair_hours": Role(
        ("repair time", "repair time h", "active repair hours", "downtime hours"),
        "number",
        ("ttr", "time to repair", "repair"),
        units=HOURS_IN,
    ),
    "man_hours": Role(("manhours", "labour hours", "labor hours"), "number", units=["hours"]),
    "action": Role(("action taken", "remedy"), "note"),
}
_STATUS_WORDS = {
    "U": "u, up, running, operating, operational, in service, available, ok",
    "C": "c, down, failed, failure, fault, repair, corrective, corrective maintenance, unplanned, "
    "cm, em, breakdown, unscheduled, forced, emergency, reactive, unplanned outage, forced outage, "
    "unplanned maintenance, unscheduled maintenance",
    "E": "e, engineering, engineering change, modification, upgrade",
    "O": "o, other, off, power off, shutdown, planned, pm, preventive, preventative, scheduled, "
    "inspection, planned outage, planned maintenance, preventive maintenance, "
    "preventative maintenance, scheduled maintenance",
}
STATUS_WORDS = {word: key for key, words in _STATUS_WORDS.items() for word in words.split(", ")}
# Words that no type of equipment is called by.
OUTAGE_KINDS = {"maintenance", *(word for word in STATUS_WORDS if len(word) > 3)} - {
    *("other", "emergency", "reactive", "inspection")
}
_DISPOSITIONS = "repaired", "adjusted", "cleaned", "thrown away", "shipped"
DISPOSITION_WORDS = {
    **dict(zip("abcde", _DISPOSITIONS, strict=True)),
    **{plain(word): word for word in _DISPOSITIONS},
    **dict.fromkeys(("scrapped", "discarded"), "thrown away"),
}


class StatusWords:
    """The known words, the site's `statuses`, and the words and patterns of the options."""

    def __init__(self, options: TableOptions, statuses: Mapping[str, str]) -> None:
        options.check_meanings(STATUS_WORDS, "failure, planned, up, or one of U, C, E and O")
        self._options = options
        self._usual = STATUS_WORDS | {word.casefold(): key for word, key in statuses.items()}

    def status(self, text: str) -> str | None:
        return self._options.meaning(text, self._usual)

    def usual_status(self, text: str) -> str | None:
        return self._usual.get(text.casefold()) if text[1:] else None

    def names_planned_work(self, sample: Sample) -> bool:
        planned = [text for text in sample.values if self.usual_status(text) == "O"]
        return sample.is_category and any(text.casefold() != "other" for text in planned)

    def tell_kinds_of_outage(self, sample: Sample) -> bool:
        """Whether a column sorts outages into failures and planned work, whatever its heading."""
        own = [word for word in self._options.words if word != "*"]
        if any(matches(word, text) for word in own for text in sample.values):
            return True
        found = {*map(self.usual_status, sample.values)}
        return "C" in found and bool(found & {"E", "O"}) and not found & {None, "U"}


def layouts(words: StatusWords) -> dict[str, Layout]:
    """By the name of the table."""
    starts = "failure", "failed", "fail", "breakdown", "stopped", "out of service", "occurred"
    # Those of SAP and Maximo, the truest first.
    orders = "malfunction {0}", "malfunct {0}", "actual {0}", "act{0}", "act {0}"
    begun = [each.format("start") for each in orders]
    over = [each.format(word) for each in orders for word in ("end", "finish")]
    ends = "ended", "finish", "finished", "fixed", "repaired", "completed", "back in service"
    return {
        "status": Layout(
            {**_UNIT, **_TIME, "status": Role(("state",))},
            [["serial"], ["time", "date"], ["status"]],
        ),
        "failures": Layout(
            {**_UNIT, **_TIME, **_WORK}, [["serial"], ["time", "date"], ["repair_hours"]]
        ),
        "outages": Layout(
            {
                **_UNIT,
                **_WORK,
                "down_at": Role(
                    ("down", "start", "from", "outage start", "failed at"),
                    "date",
                    (*begun, *starts, "date of failure", "begin", "started", "reported", "opened"),
                    ("start", "started", "begin", "failed", "failure", "down"),
                ),
                "up_at": Role(
                    ("up", "end", "to", "outage end", "restored", "restored at"),
                    "date",
                    (*over, *ends, "returned to service", "resolved", "closed"),
                    ("end", "restored", "up", *ends),
                ),
                "duration": Role(
                    kind="number",
                    hints=("downtime", "down time", "down", "outage", "outage duration", "length"),
                    keywords=("duration", "downtime"),
                    units=HOURS_IN,
                ),
                "date": Role(("day",), "date", ("event", "work order", "wo", "created")),
                "time": Role(_MOMENTS, "date"),
                "status": Role(("kind", "category"), recognises=words.tell_kinds_of_outage),
            },
            [["serial"], ["down_at", "date", "time"]],
        ),
        "screening": Layout(
            {**_UNIT, **_TIME, "reason": Role(("why",), "note")},
            [["serial"], ["time", "date"], ["reason"]],
        ),
        "part_failures": Layout(
            {**_UNIT, **_TIME, **_PART, **_WORDS, "disposition": Role()},
            [["type"], ["part"], ["disposition"]],
        ),
        "parts": Layout(
            {
                "type": _UNIT["type"],
                **_PART,
                "description": Role(kind="note"),
                "per_unit": Role(("installed", "quantity", "qty", "parts per unit"), "number"),
                "failures_per_million_hours": Role(("fpmh",), "number"),
                "unit_cost": Role(("cost", "price"), "number"),
            },
            [["type"], ["part"], ["per_unit"]],
        ),
        "totals": Layout(
            {
                "type": _UNIT["type"],
                "serial": _UNIT["serial"],
                "failures": Role(
                    ("number of failures", "no of failures", "failure count", "breakdowns"),
                    "number",
                    keywords=("failures",),
                ),
                "uptime": Role(
                    ("up time", "operating hours", "operating time", "running hours", "run hours"),
                    "number",
                    ("hours", "total hours", "unit hours", "total uptime", "time in service"),
                    units=HOURS_IN,
                ),
                "uptime_per_unit": Role(
                    [
                        f"{name} {each}"
                        for name in ("hours", "uptime", "operating hours", "running hours")
                        for each in ("per unit", "each")
                    ],
                    "number",
                    units=HOURS_IN,
                ),
                "downtime": Role(
                    ("down time", "repair hours", "repair time"),
                    "number",
                    ("total downtime",),
                    units=HOURS_IN,
                ),
                "units": Role(("population", "number of units"), "number", ("qty", "quantity")),
            },
            [["failures"], ["uptime", "uptime_per_unit"]],
        ),
        "register": Layout(
            {
                **_UNIT,
                "in_service": Role(
                    ("installed", "commissioned"),
                    "date",
                    ("install", "installation", "commissioning", "start", "from", "since"),
                    ("in service", "installed", "install", "commissioned"),
                ),
                "retired": Role(
                    ("retirement", "decommissioned"),
                    "date",
                    ("removed", "removal", "disposed", "sold", "out of service", "end", "to"),
                    ("retired", "retirement", "decommissioned"),
                ),
            },
            [["serial"]],
        ),
    }
