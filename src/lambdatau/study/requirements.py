"""Requirements: comparisons of measures with limits."""

import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING

from lambdatau.errors import did_you_mean, place_of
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
from lambdatau.results.base import Result
from lambdatau.results.measure import Measure, Method, weakest

if TYPE_CHECKING:
    from lambdatau.study.study_model import StudyModel

Address = tuple[str, str]  # a subject's name, and one of its measures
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
    """`met` only if it holds throughout the bounds. If it holds in part, `decided` is false."""

    text: str
    met: bool
    decided: bool
    value: float  # of the side that holds the measure, in hours or per hour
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


def address_of(text: str, study: "StudyModel") -> Address:
    """Raises FieldError unless `text` names a measure."""
    name, _, measure = text.rpartition(".")
    name = name if name in study.analyses else name.strip("`")
    if name not in study.analyses:
        if study.defines(name):
            raise FieldError  # it has errors of its own
        remedy = "Write name.measure, as in radar.unavailability, for a gate, a block or the like."
        raise FieldError(
            f"'{name or text}' has no measures", did_you_mean(name, study.analyses, remedy)
        )
    known = study.analyses[name].dimensions()
    if measure not in known:
        remedy = did_you_mean(measure, known, f"It has {', '.join(known)}.")
        if measure in ("unreliability", "mean_unavailability", "expected_failures"):
            remedy = "That needs a gate or block, and a 'mission_time'."
        raise FieldError(f"'{name}' has no measure '{measure}'", remedy)
    return name, measure


def _unit_in(limit: str, dimension: int) -> tuple[str, float]:
    word = re.split(r"[\W\d]", limit.strip())[-1]
    if dimension and (unit := UNITS.get(word)) and abs(dimension) == 1:
        return (word, unit.value) if unit.dimension == dimension else (f"/{word}", 1 / unit.value)
    return unit_of(dimension), 1


class Requirement:
    def __init__(self, spec: RequirementSpec, study: "StudyModel") -> None:
        self.spec, self._study = spec, study
        self.text = " ".join(spec.text.split())
        self.measures: list[Address] = []
        try:
            self._read()
        except FieldError as field_error:
            place = place_of(spec.text)
            study.errors += [problem._replace(place=place) for problem in field_error.problems]

    def _read(self) -> None:
        def quoted(found: re.Match[str]) -> str:  # a name such as pump-a is no subtraction
            return f"`{found[1]}`." if found[1] in self._study.analyses else found[0]

        parts = re.split(
            f"({'|'.join(_COMPARISONS)})", re.sub(r"([^\s`()<>=≤≥*/+]+)\.", quoted, self.text)
        )
        if len(parts) != 3:
            remedy = "Write one comparison, as in radar.unavailability <= 1e-4."
            raise FieldError(f"'{self.text}' is not a requirement", remedy)
        if any(map(distributions_in, parts[::2])):
            raise FieldError("a distribution is not sampled here", "Name it under 'parameters'.")
        self._sides, self._compare = parts[::2], _COMPARISONS[parts[1]]
        parameters = self._study.scope.parameters
        names = [
            [name for name in names_used(side) if name not in parameters] for side in self._sides
        ]
        for name in (*names[0], *names[1]):
            if "." not in name and not self._study.defines(name):
                self._study.scope.parameter(name)
        self.measures = list(
            dict.fromkeys(address_of(name, self._study) for name in (*names[0], *names[1]))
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
            if name in self._study.scope.parameters:
                return self._study.scope.parameter(name)
            analysis, measure = address = address_of(name, self._study)
            return Quantity(measures[address], self._study.analyses[analysis].dimensions()[measure])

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
