"""The cut sets of a tree whose events have no probabilities yet."""

import math

from lambdatau.errors import Assumption, InputError
from lambdatau.model.expressions import constant
from lambdatau.model.fault_tree import TreeModel
from lambdatau.results.fault_tree import CutSet, TopEvent, TreeAnalysis
from lambdatau.solvers.fault_tree.analysis import analyse
from lambdatau.solvers.fault_tree.request import Request

NO_VALUES = "some events have no value"


def check_answerable(model: TreeModel, request: Request) -> None:
    """Refuses a request that needs the values which the model lacks."""
    numbers = request.cutoff, request.approximations, request.importance, request.exact_importance
    wants_sets = request.cut_sets is not None or request.max_order is not None
    if model.without_values and (
        any((*numbers, request.samples, model.context.trees)) or not wants_sets
    ):
        more = " Or ask for the cut sets alone, with --cut-sets N."
        raise InputError(
            *(p._replace(remedy=p.remedy + more) for p in model.without_values.values())
        )


def cut_sets_alone(model: TreeModel, request: Request) -> TreeAnalysis:
    """The shortest come first. Every probability is NaN."""
    check_answerable(model, request)
    alike = {name: each._with(probability=constant(0.5)) for name, each in model.events.items()}
    found = analyse(model._with(events=alike, without_values={}), request)
    names = ", ".join([*model.without_values][:5])
    remedy = "So there are no probabilities, and the cut sets are ranked by their order."
    warning = Assumption(f"{NO_VALUES}, such as {names}", remedy)
    return found._with(
        tops=tuple(map(_without_numbers, found.tops)),
        probabilities={},
        warnings=(warning, *found.warnings),
    )


def _without_numbers(top: TopEvent) -> TopEvent:
    def blank(each: CutSet) -> CutSet:
        return CutSet(each.events, math.nan, math.nan)

    sets = top.cut_sets
    listed = sets and sets._with(
        leading=tuple(map(blank, sets.leading)), _list=lambda: map(blank, sets or ())
    )
    parts = tuple((weight, _without_numbers(part)) for weight, part in top.parts)
    return top._with(
        probability=math.nan,
        complement=math.nan,
        cut_sets=listed,
        parts=parts,
        note=NO_VALUES,
        _faithful=False,
    )
