"""Requirements: comparisons of measures with limits."""

import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from itertools import product

from lambdatau.analyses.base import Address, Analyses, address_of
from lambdatau.analyses.model import StudyModel
from lambdatau.formats.study.settings import RequirementSpec
from lambdatau.formats.yaml.arithmetic import (
    RATE,
    TIME,
    UNITS,
    Quantity,
    distributions_in,
    evaluate,
    kind_of,
    names_used,
    unit_of,
)
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.scope import Scope
from lambdatau.results.base import Result
from lambdatau.results.measure import Measure, Method, weakest

_COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "≤": operator.le,
    "≥": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
}
_MOST_MEASURES = 10


class Verdict(Result):
    """Whether a requirement holds.

    Attributes:
        text, description: as they are written.
        met: true only if it holds throughout the bounds of its measures.
        decided: false if it holds in a part of them.
        value, limit: its two sides, in hours or per hour. The value's holds the measure.
        method: the weakest of its measures'.
    """

    text: str
    met: bool
    decided: bool
    value: float
    limit: float
    method: Method
    description: str
    _unit: tuple[str, float]  # that of the limit as written, and its size
    _interval: tuple[float, float]  # of the value
    _addresses: Sequence[Address]
    _true: float | None = None  # if `value` is a handbook's figure


def in_words(met: bool, decided: bool) -> str:
    return "met" if met else "not met" if decided else "not shown to be met"


def jointly(verdicts: Sequence[Verdict]) -> tuple[bool, bool]:
    """Whether all are met, and whether that is decided: one sure miss decides it."""
    missed = [each.decided for each in verdicts if not each.met]
    return not missed, not missed or any(missed)


def _unit_in(limit: str, dimension: int) -> tuple[str, float]:
    word = re.split(r"[\W\d]", limit.strip())[-1]
    if dimension and (unit := UNITS.get(word)) and abs(dimension) == 1:
        return (word, unit.value) if unit.dimension == dimension else (f"/{word}", 1 / unit.value)
    return unit_of(dimension), 1


class Requirement:
    """One comparison. Making it raises FieldError if it cannot be read."""

    def __init__(
        self, spec: RequirementSpec, analyses: Analyses, study: StudyModel, scope: Scope
    ) -> None:
        self.spec, self.text = spec, " ".join(spec.text.split())
        self._analyses, self._study, self._scope = analyses, study, scope

        def quoted(found: re.Match[str]) -> str:  # a name such as pump-a is no subtraction
            return f"`{found[1]}`." if found[1] in self._analyses else found[0]

        parts = re.split(
            f"({'|'.join(_COMPARISONS)})", re.sub(r"([^\s`()<>=≤≥*/+]+)\.", quoted, self.text)
        )
        if len(parts) != 3:
            remedy = "Write one comparison, as in radar.unavailability <= 1e-4."
            raise FieldError(f"'{self.text}' is not a requirement", remedy)
        if any(map(distributions_in, parts[::2])):
            raise FieldError("a distribution is not sampled here", "Name it under 'parameters'.")
        self._sides, self._compare = parts[::2], _COMPARISONS[parts[1]]
        parameters = self._scope.parameters
        names = [
            [name for name in names_used(side) if name not in parameters] for side in self._sides
        ]
        for name in (*names[0], *names[1]):
            if "." not in name and name not in study.analysis_names:
                self._scope.parameter(name)
        self.measures: list[Address] = list(
            dict.fromkeys(
                address_of(name, self._analyses, self._study) for name in (*names[0], *names[1])
            )
        )
        self._measure_side = 0 if names[0] else 1
        if not 0 < len(self.measures) <= _MOST_MEASURES:
            raise FieldError(
                f"'{self.text}' names {len(self.measures)} measures", f"Name 1 to {_MOST_MEASURES}."
            )
        left, right = self._values({each: 1 / (math.e + i) for i, each in enumerate(self.measures)})
        self._unit = _unit_in(self._sides[1 - self._measure_side], left.dimension)
        if left.dimension != right.dimension:
            example = {TIME: "5000 h", RATE: "1e-6 /h"}.get(left.dimension or right.dimension)
            message = f"this compares {kind_of(left.dimension)} with {kind_of(right.dimension)}"
            raise FieldError(message, f"Give both the same kind of unit, as in {example}.")

    def _values(self, measures: Mapping[Address, float]) -> list[Quantity]:
        def lookup(name: str) -> Quantity:
            if name in self._scope.parameters:
                return self._scope.parameter(name)
            analysis, measure = address = address_of(name, self._analyses, self._study)
            return Quantity(measures[address], self._analyses[analysis].dimensions()[measure])

        return [evaluate(side, lookup) for side in self._sides]

    def _numbers(self, values: tuple[float, ...]) -> list[float]:
        try:
            return [
                side.value for side in self._values(dict(zip(self.measures, values, strict=True)))
            ]
        except FieldError:  # as from dividing by a measure that is 0
            return [math.nan, math.nan]

    def judge(self, read: Callable[[str, str], Measure]) -> Verdict:
        """A handbook's figure meets it only if the true figure does too."""
        measures = [read(*address) for address in self.measures]
        stated, true = self._outcomes([m.interval for m in measures]), set[bool]()
        if all(truths := [each._truth for each in measures]):
            true = self._outcomes([each for each in truths if each])
        by_handbook = any(each.exact for each in measures)
        met = stated == true == {True}
        decided = met or true == {False} or (by_handbook and stated == {False})
        if not met and stated == {True}:  # then it is the true figure that shows why
            measures = [each.exact or each for each in measures]
        sides = self._numbers(tuple(measure.value for measure in measures))
        corners = [self._numbers(each) for each in product(*({*m.interval} for m in measures))]
        decided = decided and not any(map(math.isnan, sides))
        value, limit = sides[:: -1 if self._measure_side else 1]
        ends = [corner[self._measure_side] for corner in corners]
        true_value = self._numbers(tuple((m.exact or m).value for m in measures))[
            self._measure_side
        ]
        met, method = met and decided, weakest(measures)
        return Verdict(
            self.text,
            met,
            decided,
            value,
            limit,
            method,
            self.spec.description,
            self._unit,
            (min(ends), max(ends)),
            self.measures,
            true_value if any(each.exact for each in measures) else None,
        )

    def _outcomes(self, intervals: Sequence[tuple[float, float]]) -> set[bool]:
        """Whether it holds, at each corner of the measures' intervals."""
        return {self._holds(*self._numbers(each)) for each in product(*map(set, intervals))}

    def _holds(self, left: float, right: float) -> bool:
        # Equal but for rounding is equal: 0.1 x 0.1 <= 0.01.
        return bool(
            self._compare(left, left if math.isclose(left, right, rel_tol=1e-14) else right)
        )
