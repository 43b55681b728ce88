"""Puts sources with more than two outcomes into a diagram, whose events are independent.

Outcome j is "not switch 0, ..., not switch j - 1, and switch j". Each switch has the chance of its
outcome given that no earlier one holds.
"""

from collections.abc import Sequence
from itertools import accumulate

from lambdatau.solvers.fault_tree.circuit import Circuit


def switches(outcomes: int) -> int:
    return max(outcomes - 1, 0)


def port_literal(circuit: Circuit, first_switch: int, outcomes: Sequence[int], port: int) -> int:
    """One port's literal, given the pattern in each outcome. Switches are numbered as nodes."""
    literal = outcomes[-1] >> port & 1
    for j in reversed(range(len(outcomes) - 1)):
        switch = 2 * (first_switch + j)
        if outcomes[j] >> port & 1:
            literal = circuit.any_of((switch, literal))
        else:
            literal = circuit.all_of((switch ^ 1, literal))
    return literal


def chances_of_switches(weights: Sequence[float]) -> list[tuple[float, float]]:
    """Off and on. The outcomes' weights need not add up to 1."""
    rest = [*accumulate(reversed(weights))][::-1]
    return [
        (rest[j + 1] / rest[j], weights[j] / rest[j]) if rest[j] else (1, 0)
        for j in range(len(weights) - 1)
    ]
