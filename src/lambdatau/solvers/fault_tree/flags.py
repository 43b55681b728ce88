"""Folds flags, which are events of probability exactly 0 or 1, into the logic."""

from collections.abc import Mapping

from lambdatau.model.fault_tree import Gate, TreeModel
from lambdatau.model.logic import Formula, Logic


def folded(model: TreeModel, flags: Mapping[str, bool]) -> TreeModel:
    """Each flag becomes a constant gate, and no gate keeps an input that cannot matter."""
    known = {**flags, **{name: house.state for name, house in model.houses.items()}}
    gates = dict(model.gates)
    for name in model.under(model.gates):
        if name in gates:
            logic = _folded(gates[name].logic, known)
            gates[name] = Gate(logic, gates[name].label, gates[name].place)
            if isinstance(logic, bool):
                known[name] = logic
    gates |= {name: Gate(state) for name, state in flags.items()}
    events = {name: event for name, event in model.events.items() if name not in flags}
    return model._with(gates=gates, events=events)


def _folded(logic: Logic, known: Mapping[str, bool]) -> Logic:
    if not isinstance(logic, Formula):
        return known.get(logic, logic) if isinstance(logic, str) else logic
    inputs = [_folded(each, known) for each in logic.inputs]
    if logic.connective in ("and", "or"):
        decisive = logic.connective == "or"
        if any(each is decisive for each in inputs):
            return decisive
        inputs = [each for each in inputs if not isinstance(each, bool)]
        if len(inputs) < 2:
            return inputs[0] if inputs else not decisive
    elif logic.connective == "not" and isinstance(inputs[0], bool):
        return not inputs[0]
    return Formula(logic.connective, tuple(inputs), logic.least, logic.most, logic.place)
