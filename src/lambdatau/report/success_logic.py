"""Failure logic redrawn as success logic, for a block diagram."""

from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.logic import Formula, Logic, failure_logic

_MOST_BLOCKS = 30


def success_logic(logic: Logic, tree: TreeModel) -> Logic:
    """Gates are opened level by level, while the picture stays readable."""
    while (opened := _opened(logic, tree)) != logic and _blocks(opened) <= _MOST_BLOCKS:
        logic = opened
        if _depth(logic) > 12:
            break
    return failure_logic(logic)  # the dual of the dual


def _opened(logic: Logic, tree: TreeModel) -> Logic:
    if isinstance(logic, Formula):
        return logic._with(inputs=tuple(_opened(each, tree) for each in logic.inputs))
    if not isinstance(logic, str) or logic not in tree.gates or f"{logic}/1" in tree.gates:
        return logic  # a network is drawn apart
    inner = tree.gates[logic].logic
    return inner if _drawable(inner) else logic


def _drawable(logic: Logic) -> bool:
    if isinstance(logic, Formula):
        return logic.connective in ("and", "or", "atleast") and all(map(_drawable, logic.inputs))
    return True


def _blocks(logic: Logic) -> int:
    return sum(map(_blocks, logic.inputs)) if isinstance(logic, Formula) else 1


def _depth(logic: Logic) -> int:
    return 1 + max(map(_depth, logic.inputs)) if isinstance(logic, Formula) else 0
