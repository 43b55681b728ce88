"""Checks that the results for a fault tree agree with each other."""

import math

from lambdatau.errors import InternalError
from lambdatau.results.fault_tree import DynamicTopEvent, TopEvent, TreeAnalysis

_SLACK = 1e-9  # relative


def check_outcomes(analysis: TreeAnalysis) -> None:
    """Raises InternalError, naming the first that is at fault."""
    for each in (*analysis.tops, *analysis.sequences, *analysis.consequences):
        if broken := _broken(each, is_gate=each in analysis.tops):
            raise InternalError(f"For '{each.name}', {broken}.")


def _broken(top: TopEvent, *, is_gate: bool) -> str:
    if math.isnan(top.probability) or top.method == "approximate":
        return ""
    low, high = top.bounds
    if not 0 <= low <= high * (1 + _SLACK):
        return "the bounds on the probability are out of order"
    if not is_gate or not top.exact:
        return ""
    if abs(top.probability + top.complement - 1) > _SLACK:
        return "the probability and its complement do not add up to 1"
    sets = top.cut_sets
    # A cut sequence is solved with no other failure, which might have made the top fail-safe.
    if (
        top.coherent
        and not isinstance(top, DynamicTopEvent)
        and sets
        and sets.leading
        and sets.leading[0].probability > high * (1 + _SLACK)
    ):
        return "a cut set is likelier than the probability"
    return ""
