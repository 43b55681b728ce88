"""A dynamic fault tree as the sections of a study."""

import math

from lambdatau.errors import Assumption, InputError, Place, Problem
from lambdatau.formats.yaml.nodes import Node, Text, from_python
from lambdatau.model.dynamics import Failure
from lambdatau.model.fault_tree import Gate, TreeModel
from lambdatau.model.influences import Influences
from lambdatau.model.logic import DYNAMIC, Formula, as_text


def in_hours(model: TreeModel) -> Problem:
    message = "a Galileo file has no units, and its rates are taken as per hour"
    return Assumption(message, "If they are not, convert them.", Place(next(iter(model.files))))


def dynamic_sections(model: TreeModel) -> Node:
    """An uncovered failure becomes a dependency that fails the top."""
    dynamics, dormant = model.dynamics, Influences(model).modules
    assert dynamics
    for name in (each for each in (*model.events, *model.gates) if {*"[]"} & {*each}):
        place = (model.events.get(name) or model.gates[name]).place
        raise InputError(
            Problem(f"'{name}' cannot be a name in a study", "Leave out [ and ].", place)
        )
    components, rules = {}, dict[Text, Node]()
    for name, event in model.events.items():
        keys = _component(failure := dynamics.failures[name])
        if name in dormant and failure.rate:
            keys["dormancy"] = dynamics.dormancy.get(name, 1.0)
        components[Text(name, event.place)] = from_python(keys, event.place)
    gates = {Text(name, gate.place): _gate(gate) for name, gate in model.gates.items()}
    if (top := dynamics.top) in model.events:
        gates[Text(top := f"{top}_fails")] = Text(as_text(dynamics.top))
    for name, each in dynamics.dependencies.items():
        keys = {"trigger": each.trigger, "fails": [*each.dependents]}
        keys |= {"probability": each.probability} if each.probability < 1 else {}
        rules[Text(name, each.place)] = from_python(keys, each.place)
    for name, rule in dynamics.restrictions.items():
        rules[Text(name, rule.place)] = from_python({rule.kind: [*rule.members]}, rule.place)
    bearing = Influences(model).bearing_on(model.tops)
    for name in (each for each in dynamics.coverage if each in bearing):
        keys = {"trigger": name, "fails": [top], "probability": f"1 - {dynamics.coverage[name]!r}"}
        rules[Text(f"{name}_not_covered")] = from_python(keys, model.events[name].place)
    sections = {"components": components, "gates": gates, "dependencies": rules}
    return {Text(key): items for key, items in sections.items() if items}


def _component(failure: Failure) -> dict[str, object]:
    if failure.probability and failure.repair_rate:
        return {
            "failure_rate": "0 /h",
            "failed_at_start": failure.probability,
            "repair_rate": f"{failure.repair_rate!r} /h",
        }
    if not failure.rate:
        return {"probability": failure.probability}
    keys: dict[str, object] = {"failure_rate": f"{failure.rate!r} /h"}
    if failure.sigma:
        keys = {"lognormal": {"mu": -math.log(failure.rate), "sigma": failure.sigma}}
    elif failure.shape != 1:
        keys = {"weibull": {"shape": failure.shape, "scale": f"{1 / failure.rate!r} h"}}
    elif failure.phases > 1:
        keys = {"gamma": {"shape": failure.phases, "scale": f"{1 / failure.rate!r} h"}}
    return keys | ({"repair_rate": f"{failure.repair_rate!r} /h"} if failure.repair_rate else {})


def _gate(gate: Gate) -> Node:
    logic = gate.logic
    if not isinstance(logic, Formula) or logic.connective not in DYNAMIC:
        return Text(as_text(logic), gate.place)
    key = logic.connective.removeprefix("strict_").replace("before", "priority_and")
    strict = {"strict": True} if logic.connective.startswith("strict_") else {}
    return from_python({key: [*logic.inputs], **strict}, gate.place)
