"""Relations that results must keep. One that is broken is a fault here, and is never printed."""

import math
from collections.abc import Iterable, Mapping

from lambdatau.errors import InternalError
from lambdatau.results.measure import Measure, derived

_SLACK, _TINY = 1e-6, 1e-250  # relative, for figures that come from integrals; and absolute


def _known(measure: Measure) -> tuple[float, float] | None:
    """Where it is sure to lie. A sample may miss its own interval."""
    true = measure.exact or measure
    return None if true.method == "sampled" or math.isnan(true.value) else true._truth


def check_bounds(address: str, measure: Measure) -> None:
    if (ends := _known(measure)) and not math.isnan(sum(ends)):
        value = (measure.exact or measure).value
        slack = _SLACK * abs(value) + _TINY if math.isfinite(value) else 0
        if not ends[0] - slack <= value <= ends[1] + slack:
            raise InternalError(f"{address} lies outside its own bounds.")


def check_order(name: str, measures: Mapping[str, Measure]) -> None:
    """Each must be at least 0, and at most the next."""
    least, earlier = 0.0, "0"
    for key, measure in measures.items():
        if ends := _known(measure):
            if ends[1] < least * (1 - _SLACK) - _TINY:
                raise InternalError(f"For '{name}', {key} is less than {earlier}, which cannot be.")
            least, earlier = (ends[0], key) if ends[0] > least else (least, earlier)


def check_shares(name: str, shares: Iterable[Measure], *, whole: bool) -> None:
    """Chances that exclude each other add up to at most 1; to 1 itself, if they are the `whole`."""
    ends = [*map(_known, shares)]
    low, high = (math.fsum(each[i] for each in ends if each) for i in (0, 1))
    if low > 1 + _SLACK or (whole and all(ends) and high < 1 - _SLACK):
        raise InternalError(f"The chances of '{name}' that should add up to 1 do not.")


def plus(measure: Measure, more: float) -> Measure:
    return derived(lambda value: value + more, measure.exact or measure)
