"""Boolean formulas over named events. A name means "has failed"."""

import re
from collections.abc import Iterator, Mapping
from typing import TypeAlias

from lambdatau.errors import Place
from lambdatau.model.record import Record

# Each connective, with the number of inputs it must have (None: one or more).
CONNECTIVES: dict[str, int | None] = {
    **dict.fromkeys(("and", "or", "xor", "iff", "nand", "nor", "atleast", "cardinality")),
    "not": 1,
    "imply": 2,
}
# These have a memory. In a strict one, inputs that fail at the same instant are out of order.
PRIORITIES = "before", "strict_before", "priority_or", "strict_priority_or"
DYNAMIC = *PRIORITIES, "spare"
# Formulas and expressions are walked recursively. Chains of named gates have no such limit.
DEEPEST_NESTING = 200


class Formula(Record):
    connective: str
    inputs: tuple["Logic", ...]
    least: int = 0  # of atleast and cardinality
    most: int = 0  # of cardinality
    place: Place | None = None

    def __bool__(self) -> bool:
        raise TypeError("Use all_of, any_of and not_ in place of Python's 'and', 'or' and 'not'.")


Logic: TypeAlias = Formula | str | bool


def all_of(*inputs: Logic) -> Formula:
    """AND: every input has failed. Each is a name or a formula.

    >>> from lambdatau import FaultTree
    >>> tree = FaultTree({"g": all_of("a", "b")}, {"a": 0.5, "b": 0.25})
    >>> tree.run()["g"].probability
    0.125
    """
    return Formula("and", inputs)


def any_of(*inputs: Logic) -> Formula:
    """OR: one or more of the inputs have failed. Each is a name or a formula.

    >>> from lambdatau import FaultTree
    >>> tree = FaultTree({"g": any_of("a", "b")}, {"a": 0.5, "b": 0.25})
    >>> tree.run()["g"].probability
    0.625
    """
    return Formula("or", inputs)


def at_least(count: int, *inputs: Logic) -> Formula:
    """k of n: `count` or more of the inputs have failed. Each is a name or a formula.

    >>> from lambdatau import FaultTree
    >>> tree = FaultTree({"g": at_least(2, "a", "b", "c")}, {"a": 0.5, "b": 0.25, "c": 0.5})
    >>> tree.run()["g"].probability
    0.375
    """
    return Formula("atleast", inputs, count.__index__() if hasattr(count, "__index__") else count)


def not_(logic: Logic) -> Formula:
    """NOT: the input has not failed. It is a name or a formula.

    >>> from lambdatau import FaultTree
    >>> tree = FaultTree({"g": not_("b")}, {"b": 0.25})
    >>> tree.run()["g"].probability
    0.75
    """
    return Formula("not", (logic,))


def xor(*inputs: Logic) -> Formula:
    """XOR: an odd number of the inputs have failed. Each is a name or a formula.

    >>> from lambdatau import FaultTree
    >>> tree = FaultTree({"g": xor("a", "b")}, {"a": 0.5, "b": 0.25})
    >>> tree.run()["g"].probability
    0.5
    """
    return Formula("xor", inputs)


def names_in(logic: Logic) -> Iterator[str]:
    pending = [logic]
    for item in pending:
        if isinstance(item, str):
            yield item
        elif isinstance(item, Formula):
            pending.extend(item.inputs)


def renamed(logic: Logic, new: Mapping[str, Logic]) -> Logic:
    if isinstance(logic, Formula):
        inputs = tuple([renamed(each, new) for each in logic.inputs])
        return Formula(logic.connective, inputs, logic.least, logic.most, logic.place)
    return new.get(logic, logic) if isinstance(logic, str) else logic


KEYWORDS = "and", "or", "xor", "not", "before", "when", "of", "all", "any", "true", "false"


def as_text(logic: Logic, *, nested: bool = False) -> str:
    """As a study file spells it."""
    if isinstance(logic, bool):
        return str(logic).lower()
    if isinstance(logic, str):
        plain = (
            re.fullmatch(r"[^\s(),`\[\]<>=]+(\[\d+\](\.[^\s(),`\[\]<>=]+)?)?", logic)
            and logic.lower() not in KEYWORDS
        )
        return logic if plain else f"`{logic}`"
    logic = _in_plain_connectives(logic)
    if logic.connective == "atleast":
        return f"{logic.least} of ({', '.join(map(as_text, logic.inputs))})"
    if logic.connective in DYNAMIC[1:]:  # a study gives each a key of its own
        return f"{logic.connective}({', '.join(map(as_text, logic.inputs))})"
    inputs = [as_text(each, nested=True) for each in logic.inputs]
    if logic.connective == "not":
        return f"not {inputs[0]}"
    text = f" {logic.connective} ".join(inputs)
    return f"({text})" if nested and len(inputs) > 1 else text


def _in_plain_connectives(formula: Formula) -> Formula:
    inputs = formula.inputs
    match formula.connective:
        case "nand" | "nor":
            return not_(Formula(formula.connective[1:], inputs))
        case "iff":
            return xor(*inputs) if len(inputs) % 2 else not_(xor(*inputs))
        case "imply":
            return any_of(not_(inputs[0]), inputs[1])
        case "cardinality" if formula.most < len(inputs):
            return all_of(
                at_least(formula.least, *inputs), not_(at_least(formula.most + 1, *inputs))
            )
        case "cardinality":
            return at_least(formula.least, *inputs)
    return formula


def with_plain_connectives(logic: Logic) -> Logic:
    """With only those that a study can spell."""
    if not isinstance(logic, Formula):
        return logic
    return _in_plain_connectives(
        logic._with(inputs=tuple(map(with_plain_connectives, logic.inputs)))
    )


def failure_logic(success: Logic) -> Logic:
    """From logic in which a name means "works" to the logic of its failure."""
    if not isinstance(success, Formula):
        return success if isinstance(success, str) else not success
    inputs = tuple(map(failure_logic, success.inputs))
    match success.connective:
        case "atleast" if success.least == 0:
            return False
        case "atleast":
            return Formula("atleast", inputs, len(inputs) - success.least + 1, place=success.place)
        case "xor" if len(inputs) % 2 == 0:
            return not_(xor(*inputs))
    swapped = {"and": "or", "or": "and"}.get(success.connective, success.connective)
    return Formula(swapped, inputs, place=success.place)
