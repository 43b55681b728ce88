"""The attributes of a basic event in a Galileo file. Each is used, or refused by name."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from lambdatau.errors import Assumption, InputError, Problem, did_you_mean
from lambdatau.formats.galileo.statements import Word
from lambdatau.model.dynamics import Failure

MOST_PHASES = 4000
_ANY, _SHARE, _POSITIVE = (
    (0, 1e300, "a number, 0 or more"),
    (0, 1, "a number from 0 to 1"),
    (1e-300, 1e300, "a number above 0"),
)
_RANGES = {
    **dict.fromkeys(("lambda", "dorm", "repair", "interval"), _ANY),
    **dict.fromkeys(("prob", "cov", "res"), _SHARE),
    **dict.fromkeys(("rate", "shape", "stddev"), _POSITIVE),
    **dict.fromkeys(
        ("phases", "repl"), (1, MOST_PHASES, f"a whole number from 1 to {MOST_PHASES}")
    ),
    "mean": (-600, 600, "the mean of the life's logarithm"),
}
_LAWS = {"lambda"}, {"prob"}, {"rate", "shape"}, {"mean", "stddev"}
_HINTS = {
    (
        "scale",
        "eta",
        "alpha",
    ): "For a Weibull life, write 'rate', which is 1 / the scale, and 'shape'.",
    ("mu", "mttr"): "Write 'repair', with the repair rate.",
    ("mtbf", "mttf"): "Write 'lambda', with the failure rate.",
}
_READINGS = {
    "rate": (
        "a Weibull event's 'rate' is read as 1 / its scale: F(t) = 1 - exp(-(rate * t)^shape)",
        "Some tools take it as the scale itself. If this file does, write its inverse.",
    ),
    "mean": (
        "a lognormal event's 'mean' and 'stddev' are read as those of the logarithm of its life",
        "If they are those of the life itself, convert them.",
    ),
    "res": (
        "'res' is read as the share of failures that have no effect, and 'cov' as a share of the "
        "rest",
        "Check that the file means it so.",
    ),
}


class Event(NamedTuple):
    failure: Failure
    dormancy: float | None
    coverage: float
    copies: int
    readings: list[Problem]  # of what tools read differently


def _values(words: Sequence[Word]) -> dict[str, float]:
    values, problems = {}, []
    for word in words:
        key, equals, text = word.text.partition("=")
        key = key.lower()
        if word.quoted or not equals:
            problems.append(
                Problem(
                    f"'{word.text}' is not an attribute", "Is a ';' missing before it?", word.place
                )
            )
        elif key not in _RANGES:
            remedy = did_you_mean(key, _RANGES, f"The attributes are {', '.join(_RANGES)}.")
            remedy = next((text for keys, text in _HINTS.items() if key in keys), remedy)
            problems.append(Problem(f"the attribute '{key}' is not supported", remedy, word.place))
        elif key in values:
            problems.append(Problem(f"'{key}' is given twice", "Remove one.", word.place))
        else:
            low, high, wanted = _RANGES[key]
            try:
                values[key] = float(text.replace("_", " "))
            except ValueError:
                values[key] = math.nan
            if not low <= values[key] <= high or (low == 1 and values[key] % 1):
                point = " Write decimals with a point." if "," in text else ""
                problems.append(
                    Problem(f"'{key}' is '{text}'", f"Give {wanted}.{point}", word.place)
                )
    if problems:
        raise InputError(*problems)
    return values


def read_event(name: Word, words: Sequence[Word]) -> Event:
    values = _values(words)

    def refuse(message: str, remedy: str) -> InputError:
        return InputError(Problem(f"'{name.text}' {message}", remedy, name.place))

    if (law := values.keys() & set().union(*_LAWS)) not in _LAWS:
        what = f"has {' with '.join(sorted(law))}" if law else "does not say how it fails"
        raise refuse(what, "Give lambda; or prob; or rate and shape; or mean and stddev.")
    phases, repair, coverage = (
        int(values.get("phases", 1)),
        values.get("repair", 0),
        values.get("cov", 1),
    )
    if (phases > 1 and "lambda" not in law) or (
        values.get("res") and ("lambda" not in law or phases > 1)
    ):
        raise refuse(
            f"has '{'res' if values.get('res') else 'phases'}' with another law",
            "It goes with a plain 'lambda'.",
        )
    if repair and coverage < 1:
        raise refuse(
            "has both 'cov' and 'repair'", "Write its uncovered failures as an event of their own."
        )
    failure = Failure(
        math.exp(-values["mean"])
        if "mean" in law
        else values.get("rate", values.get("lambda", 0)) * (1 - values.get("res", 0)),
        phases,
        values.get("shape", 1.0),
        values.get("stddev", 0.0),
        values.get("prob", 0.0),
        repair,
    )
    readings: list[Problem] = [
        Assumption(*text, name.place)
        for key, text in _READINGS.items()
        if key in law or values.get(key)
    ]
    return Event(failure, values.get("dorm"), coverage, int(values.get("repl", 1)), readings)
