"""Turns "not in this mode" into a mode of its own, which a cut set can hold."""

from collections.abc import Container, Mapping

import numpy as np

from lambdatau.model.fault_tree import Gate
from lambdatau.model.logic import Formula, Logic, names_in, not_, renamed
from lambdatau.solvers.markov.modes import Mode


def with_opposites(
    gates: Mapping[str, Gate], in_blocks: Container[str], given: Mapping[str, Mode]
) -> tuple[dict[str, Gate], dict[str, Mode]]:
    """In a block, a mode's name means that the chain is in it, so its failure is the opposite."""
    modes, negated = dict(given), {name: not_(name) for name in given}

    def outside(names: list[str]) -> str:
        """The mode that is none of these. It keeps its own name, if it has one."""
        process, members = (
            given[names[0]].process,
            ~np.any([given[n].members for n in names], axis=0),
        )
        same = (
            n for n, m in modes.items() if m.process is process and (m.members == members).all()
        )
        modes.setdefault(name := next(same, f"not {' or '.join(names)}"), Mode(process, members))
        return name

    def negates(logic: Logic) -> str:
        is_not = isinstance(logic, Formula) and logic.connective == "not"
        own = logic.inputs[0] if isinstance(logic, Formula) and is_not else ""
        return own if isinstance(own, str) and own in given else ""

    def rewritten(logic: Logic) -> Logic:
        if not isinstance(logic, Formula) or negates(logic):
            return outside([negates(logic)]) if negates(logic) else logic
        if logic.connective != "and":
            return logic._with(inputs=tuple(map(rewritten, logic.inputs)))
        by_chain: dict[object, list[str]] = {}
        for name in filter(None, map(negates, logic.inputs)):
            by_chain.setdefault(given[name].process, []).append(name)
        others = (rewritten(each) for each in logic.inputs if not negates(each))
        inputs = *others, *map(outside, by_chain.values())
        return logic._with(inputs=inputs) if inputs[1:] or not by_chain else inputs[0]

    found = dict(gates)
    for name, gate in gates.items():
        if any(each in given for each in names_in(gate.logic)):
            logic = renamed(gate.logic, negated) if name in in_blocks else gate.logic
            found[name] = gate._with(logic=rewritten(logic))
    return found, modes
