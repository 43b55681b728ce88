"""Decides from an event's type and figures how it fails, and refuses those that disagree."""

import math
import re
from collections.abc import Mapping

from lambdatau.errors import Assumption, InputError, Place, Problem
from lambdatau.formats.tree_tables.kinds import kind_of
from lambdatau.formats.yaml.arithmetic import evaluate
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.scope import Scope

_ORDER = "failure_rate", "mtbf", "probability", "exposure", "tested_every", "mttr", "repair_rate"
_FIXED, _HIDDEN = "fixed|probability", "dormant|latent|tested"
_EVIDENT = "^rate|repairable|evident|monitored|mttf"
_LASTING = "mission|non.?repairable"
_AGREES = 2.2  # a stored unavailability may be the worst or the mean, and rounded


def _value(text: str) -> float:
    try:
        return evaluate(text, Scope().parameter).value
    except FieldError:
        return math.nan  # the study's own checks tell of it


class Events:
    """Gathers what has to be assumed, with the events that each assumption is about."""

    def __init__(self) -> None:
        self._assumed: dict[tuple[str, str], list[tuple[str, Place]]] = {}

    def assumptions(self) -> list[Problem]:
        found: list[Problem] = []
        for (message, remedy), events in self._assumed.items():
            names = ", ".join(name for name, _ in events[:4])
            more = f" and {len(events) - 4:,} more" if events[4:] else ""
            found.append(Assumption(f"for {names}{more}, {message}", remedy, events[0][1]))
        return found

    def component(self, name: str, given: Mapping[str, str], place: Place) -> dict[str, object]:
        """`given` has the cells by their roles. Raises InputError."""
        text = given.get("type", "")
        keys, kind = {role: given[role] for role in _ORDER if role in given}, kind_of(text)
        self._event = name, place
        if text and not kind:
            self._assume(
                f"the type '{text}' is taken as a basic event", "Its figures say how it fails."
            )
        if (forced := self.state(name, given, place)) is not None:
            return {"house": forced}
        if kind == "house" and keys.get("probability") in ("0", "1"):
            return {"house": keys["probability"] == "1"}
        symbol = {kind: True} if kind in ("undeveloped", "conditioning") else {}
        return {**self._figures(keys, text), **symbol}

    def state(
        self, name: str, given: Mapping[str, str], place: Place, has_inputs: bool = False
    ) -> bool | None:
        """Of an event or a gate that is set true or false."""
        state, self._event = given.get("state", "").lower(), (name, place)
        if state in ("", "basic", "normal", "-"):
            return None
        if state not in ("true", "false", "t", "f", "1", "0"):
            raise self._refusal(
                f"has the logic mode '{given['state']}'", "Write True or False, or leave it empty."
            )
        forced = state in ("true", "t", "1")
        if has_inputs or given.keys() & _ORDER:
            effect = f"it is taken as {'always' if forced else 'never'} failed"
            own = "inputs" if has_inputs else "own figures"
            self._assume(
                f"the logic mode is {forced}, so {effect}",
                f"Clear that cell if its {own} should count.",
            )
        return forced

    def _assume(self, message: str, remedy: str) -> None:
        self._assumed.setdefault((message, remedy), []).append(self._event)

    def _refusal(self, message: str, remedy: str) -> InputError:
        return InputError(
            Problem(f"the event '{self._event[0]}' {message}", remedy, self._event[1])
        )

    def _figures(self, given: Mapping[str, str], text: str) -> dict[str, str]:
        def has_type(pattern: str) -> bool:
            return bool(re.search(pattern, text, re.IGNORECASE))

        # Programs write 0 in the columns that an event does not use.
        keys = {k: v for k, v in given.items() if k == "mttr" or _value(v) != 0}
        life = next((key for key in ("failure_rate", "mtbf") if key in keys), "")
        if has_type(_FIXED) or not life:
            if "probability" in given:
                return {"probability": given["probability"]}
            if life:
                raise self._refusal(
                    f"is of the type '{text}', but has no probability",
                    "Give one, or change its type.",
                )
            if "failure_rate" in given:
                return {"probability": "0"}
            raise self._refusal("has no value", "Give its probability, or its failure rate.")
        if "tested_every" not in keys and _value(keys.get("mttr", "1")) == 0:
            if keys.keys() & {"exposure", "probability", "repair_rate"} or has_type(_LASTING):
                del keys["mttr"]
            else:
                self._assume(
                    "an MTTR of 0 is taken as a repair that takes no time",
                    "If it is never repaired, clear that cell.",
                )
        repaired = keys.keys() & {"mttr", "repair_rate"}
        if has_type(_HIDDEN) and repaired and "tested_every" not in keys:
            raise self._refusal(
                f"is of the type '{text}', but has no test interval",
                "Give one under 'Test interval (h)'.",
            )
        if has_type(_LASTING) and repaired:
            raise self._refusal(
                f"is of the type '{text}', but has a repair time or rate",
                "Clear that cell, or change its type.",
            )
        if has_type("^repairable|monitored") and not repaired:
            raise self._refusal(
                f"is of the type '{text}', but has no MTTR", "Give one, or change its type."
            )
        if has_type(_EVIDENT) and "tested_every" in keys:
            remedy = (
                "Clear the interval; or if only a test finds its failure, make its type Dormant."
            )
            raise self._refusal(f"is of the type '{text}', but has a test interval", remedy)
        rate = _value(keys[life]) if life == "failure_rate" else 1 / _value(keys[life])
        mtbf = keys.pop("mtbf", "") if life == "failure_rate" else ""
        if mtbf and not 0.9 < rate * _value(mtbf) < 1.1:
            raise self._refusal("has a rate and an MTBF that disagree", "Clear one of them.")
        stored, exposure = keys.pop("probability", ""), keys.pop("exposure", "")
        if repaired or "tested_every" in keys:
            hours = _value(keys.get("tested_every", "0")) / 2 + _value(keys.get("mttr", "0"))
            hours += 1 / _value(keys["repair_rate"]) if "repair_rate" in keys else 0
            own = rate * hours / (1 + rate * hours)
            if exposure:
                self._assume(
                    "the exposure or mission time is not used, since there is a repair or a test",
                    "Clear the one that should not count.",
                )
        elif exposure:
            own = -math.expm1(-rate * _value(exposure))
            worn = f"{exposure} {'*' if life == 'failure_rate' else '/'} ({keys[life]})"
            keys = {"probability": f"1 - exp(-{worn})"}
        elif stored:
            self._assume(
                "the probability is used, and not the rate",
                "To use the rate, give an MTTR, a test interval or an exposure time; or clear the "
                "probability.",
            )
            return {"probability": stored}
        if stored:
            if not own / _AGREES <= _value(stored) <= own * _AGREES:
                message = f"has the probability {stored}, but its rate gives about {own:.2g}"
                remedy = "Clear one. If it can also fail on demand, make that an event of its own."
                raise self._refusal(message, remedy)
            self._assume(
                "the probability is taken to have been worked out from the rate, and is not used",
                "If it is a further chance of failing on demand, make that an event of its own.",
            )
        return keys
