"""Boolean formulas over named events. A name means "has failed"."""

from collections.abc import Iterator
from typing import TypeAlias

from lambdatau.errors import Place
from lambdatau.model.record import Record

# Each connective, with the number of inputs it must have (None: one or more).
CONNECTIVES: dict[str, int | None] = {
    **dict.fromkeys(("and", "or", "xor", "iff", "nand", "nor", "atleast", "cardinality")),
    "not": 1,
    "imply": 2,
}
# Formulas and expressions are walked recursively. Chains of named gates have no such limit.
DEEPEST_NESTING = 200


class Formula(Record):
    connective: str
    inputs: tuple["Logic", ...]
    least: int = 0  # of atleast and cardinality
    most: int = 0  # of cardinality
    place: Place | None = None


Logic: TypeAlias = Formula | str | bool


def all_of(*inputs: Logic) -> Formula:
    """AND: every input has failed."""
    return Formula("and", inputs)


def any_of(*inputs: Logic) -> Formula:
    """OR: one or more of the inputs have failed."""
    return Formula("or", inputs)


def at_least(count: int, *inputs: Logic) -> Formula:
    """k of n: `count` or more of the inputs have failed."""
    return Formula("atleast", inputs, count)


def not_(logic: Logic) -> Formula:
    """NOT: the input has not failed."""
    return Formula("not", (logic,))


def xor(*inputs: Logic) -> Formula:
    """XOR: an odd number of the inputs have failed."""
    return Formula("xor", inputs)


def names_in(logic: Logic) -> Iterator[str]:
    pending = [logic]
    for item in pending:
        if isinstance(item, str):
            yield item
        elif isinstance(item, Formula):
            pending.extend(item.inputs)
