"""Writes minimal cut sets as a short Boolean equation, with their common factors drawn out."""

from collections import Counter
from collections.abc import Sequence

from lambdatau.model.logic import Formula, Logic


def _joined(connective: str, parts: Sequence[Logic]) -> Logic:
    inputs = [
        each
        for part in parts
        for each in (
            part.inputs if isinstance(part, Formula) and part.connective == connective else [part]
        )
    ]
    return (
        inputs[0]
        if len(inputs) == 1
        else Formula(connective, tuple(inputs))
        if inputs
        else connective == "and"
    )


def factored(sets: Sequence[Sequence[str]]) -> Logic:
    """The OR of these sets, none of which holds another."""
    left, terms = sorted(map(sorted, sets), key=lambda each: (len(each), each)), list[Logic]()
    while left:
        counts = Counter(event for each in left for event in each)
        event = max(left[0], key=counts.__getitem__, default="")
        sharing = [each for each in left if event in each] or left[:1]
        common = sorted(set(sharing[0]).intersection(*sharing))
        rest = (
            [factored([[e for e in each if e not in common] for each in sharing])]
            if sharing[1:]
            else []
        )
        terms.append(_joined("and", [*common, *rest]))
        left = [each for each in left if each not in sharing]
    return _joined("or", terms)
