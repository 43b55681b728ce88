"""The columns of a table of lives, and the words that say how each life ended."""

from lambdatau.formats.tables.cells import FLAGS
from lambdatau.formats.tables.layout import Layout, Role, Sample
from lambdatau.formats.tables.units import LIFE_UNITS, UNITS, plain

FAILED, CENSORED, LEFT, INTERVAL = "failed", "censored", "left", "interval"
# Words that can only mean that a life has not ended, in whatever column they stand.
PLAINLY_CENSORED = {
    *("censored", "suspended", "suspension", "survived", "survivor", "unfailed", "not failed"),
    *("no failure", "right censored", "right-censored", "still running", "runout", "run-out"),
}
_WORDS = {
    FAILED: "failed, failure, fail, f, 1, yes, y, true, exact, dead, died, broken, event, repair, "
    "repaired, replacement, corrective, cm, unplanned, unscheduled, breakdown",
    CENSORED: "s, c, 0, no, n, false, running, end, right, alive, working, ok, in service, "
    "operating, susp, cens, passed, pass, preventive, preventative, pm, planned, scheduled",
    LEFT: "left, left censored, left-censored, l",
    INTERVAL: "interval, interval censored, interval-censored, i",
}
EVENT_WORDS = {word: meaning for meaning, words in _WORDS.items() for word in words.split(", ")}
EVENT_WORDS |= dict.fromkeys(PLAINLY_CENSORED, CENSORED)
_HEADS_FAILURES = "dead", "died", "failure", "is_failed", "is_failure", "event_observed", "broke"
_EVENT_KEYWORDS = "event", "status", "state", "result", "outcome", "cens", "fail", "susp"


def suggests_event(heading: str) -> bool:
    return any(word in heading.casefold() for word in _EVENT_KEYWORDS)


def _holds_events(sample: Sample) -> bool:
    """Whether its words say how lives ended. Yes and no, or left and right, could mean anything."""
    words = {each.casefold().removesuffix(".0") for each in sample.values}
    if len(words) > 12 or not words:
        return False
    if words & PLAINLY_CENSORED:
        return True
    if words <= FLAGS.keys():
        return plain(sample.heading) in _HEADS_FAILURES
    # What has not been removed has no reason for its removal.
    if not words <= EVENT_WORDS.keys() or (
        sample.has_blanks and "remov" not in plain(sample.heading)
    ):
        return False
    meanings = {EVENT_WORDS[each] for each in words}
    if suggests_event(sample.heading) or plain(sample.heading) == "type":
        return True
    return len(meanings) > 1 and not meanings.isdisjoint({FAILED, INTERVAL})


def holds_units_of_measure(sample: Sample) -> bool:
    """Machines called H and D are not hours and days."""
    single = all(len(each) == 1 for each in sample.values) and len(sample.values) > 1
    return bool(sample.values) and not single and all(plain(v) in UNITS for v in sample.values)


_OLD_UNITS = "h", "hours", "hour", "day", "days", "months", "years", "cycles", "km", "miles"


def _time(*names: str, also: tuple[str, ...] = (), **more: tuple[str, ...]) -> Role:
    spellings = *names, *(f"{name} {unit}" for name in names for unit in _OLD_UNITS), *also
    hints, keywords, unless = (more.get(key, ()) for key in ("hints", "keywords", "unless"))
    return Role(spellings, "number", hints, keywords, LIFE_UNITS, unless=unless)


LAYOUT = Layout(
    {
        "lower": _time(
            "lower", "left", hints=("last inspected", "last good", "from"), unless=("time",)
        ),
        "upper": _time(
            "upper", "right", hints=("found failed", "state end time", "to"), unless=("time",)
        ),
        "time": _time(
            *("time", "age", "life", "lifetime", "duration"),
            also=(*_OLD_UNITS[1:], "time to failure"),
            hints=("ttf", "failure time", *(word for word in UNITS if len(word) > 2), "t", "h"),
            keywords=("time", "age", "life", "hours", "hrs", "cycles", "miles", "mileage", "km"),
            unless=("lower", "upper"),
        ),
        "entry": _time("entry", "entered", also=("entry age", "entry time")),
        "installed": Role(
            kind="date",
            hints=("install", "installation", "fitted", "in service", "commissioned", "start"),
            keywords=("installed", "install"),
            unless=("time", "lower"),
        ),
        "removed": Role(
            kind="date",
            hints=("removal", "replaced", "failure", "retired", "end", "last seen"),
            keywords=("removed", "removal"),
            unless=("time", "lower"),
        ),
        "event": Role(("status", "state", "failed"), recognises=_holds_events, unless=["censored"]),
        "censored": Role(("suspended",), hints=("is censored", "suspension"), unless=["event"]),
        "count": Role(
            ("n", "quantity", "qty", "number"),
            "number",
            ("frequency", "freq", "number in state", "number in group", "number of units"),
        ),
        "unit": Role(
            ("id", "serial", "system", "aircraft", "engine", "machine", "vehicle", "asset"), "name"
        ),
        "time_unit": Role(hints=("uom", "unit of measure", "time units")),
        "mode": Role(kind="name", hints=("failure mode", "cause", "failure cause")),
        "group": Role(kind="name"),
        "temperature": Role(kind="number", on_request=True),
        "stress": Role(kind="number", on_request=True),
    },
    [["time", "lower", "installed", "removed"]],
    nameless=True,
)
