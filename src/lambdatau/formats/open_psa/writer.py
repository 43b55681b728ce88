"""A study's components and logic as an Open-PSA file."""

import re
from collections.abc import Iterable, Mapping
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from lambdatau.errors import InputError, Problem
from lambdatau.model.components import Component
from lambdatau.model.distributions import AT_ONCE, Exponential, Gamma, Lognormal, Normal, Weibull
from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.influences import Influences
from lambdatau.model.logic import Formula, Logic

LONG_RUN = 1e30  # hours: a law evaluated this late has forgotten its start
_FLAVORS = {"conditioning": "conditional"}


def as_open_psa(
    tree: TreeModel, components: Mapping[str, Component], sources: Mapping[str, str]
) -> tuple[str, list[Problem]]:
    """The file's text, and warnings. Raises InputError naming all that it cannot hold."""
    if tree.dynamics and (bound := Influences(tree).affected):
        message = (
            "Open-PSA cannot hold the spares, priorities or dependencies that bear on "
            f"'{min(bound)}'"
        )
        raise InputError(Problem(message, "Convert it to a Galileo file (.dft)."))
    writer = _Writer(tree, sources)
    root = Element("opsa-mef")
    time = {} if tree.mission_time is None else {"mission-time": repr(tree.mission_time)}
    _describe(root, tree.title, time)
    gates, data = (
        SubElement(root, "define-fault-tree", name="study"),
        SubElement(root, "model-data"),
    )
    for name, gate in tree.gates.items():
        writer.logic(
            writer.define(gates, "gate", name, gate.label, gate.symbol),
            tree.spelled_out(gate.logic),
            name,
        )
    for name, house in tree.houses.items():
        element = writer.define(data, "house-event", name, house.label, "")
        SubElement(element, "constant", value=str(house.state).lower())
    for name, event in tree.events.items():
        element = writer.define(data, "basic-event", name, event.label, event.symbol)
        if refusal := _refusal(components[name], tree.mission_time):
            what, remedy = refusal
            message = f"Open-PSA cannot hold {what} of '{name.partition('[')[0]}'"
            writer.errors.append(Problem(message, remedy, event.place))
        else:
            _law(element, components[name], tree.mission_time)
        if components[name].per_demand:
            message = (
                f"the per-demand event '{name.partition('[')[0]}' is written as a fixed probability"
            )
            writer.warnings.append(Problem(message, "Its unavailability is the same.", event.place))
    if writer.errors:
        raise InputError(*writer.errors)
    indent(root)
    text = re.sub(r"[\0-\x08\x0b-\x1f]", " ", tostring(root, "unicode"))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n', list(dict.fromkeys(writer.warnings))


def _describe(element: Element, label: str, attributes: Mapping[str, str]) -> None:
    if label.strip():
        SubElement(element, "label").text = " ".join(label.split())
    if attributes:
        holder = SubElement(element, "attributes")
        for name, value in attributes.items():
            SubElement(holder, "attribute", name=name, value=" ".join(value.split()))


class _Writer:
    def __init__(self, tree: TreeModel, sources: Mapping[str, str]) -> None:
        self._tree, self._sources = tree, sources
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []
        self._names = _identifiers([*tree.gates, *tree.events, *tree.houses])
        for name, new in self._names.items():
            if name != new and name in sources and "[" not in name:
                self.warnings.append(
                    Problem(f"'{name}' is written as '{new}'", "Open-PSA's names are stricter.")
                )

    def define(self, parent: Element, kind: str, name: str, label: str, symbol: str) -> Element:
        element = SubElement(parent, f"define-{kind}", name=self._names[name])
        attributes = {"flavor": _FLAVORS.get(symbol, symbol), "source": self._sources.get(name, "")}
        _describe(element, label, {key: value for key, value in attributes.items() if value})
        return element

    def logic(self, parent: Element, logic: Logic, gate: str) -> None:
        tree = self._tree
        if isinstance(logic, bool):
            SubElement(parent, "constant", value=str(logic).lower())
        elif isinstance(logic, str):
            kind = (
                "gate"
                if logic in tree.gates
                else "house-event"
                if logic in tree.houses
                else "basic-event"
            )
            SubElement(parent, kind, name=self._names[logic])
        elif logic.connective == "before":
            message = f"Open-PSA cannot hold the 'before' in '{gate}'"
            self.errors.append(
                Problem(message, "'and' in its place is an upper bound.", logic.place)
            )
        elif not isinstance(plain := _plainest(logic), Formula) or plain is not logic:
            self.logic(parent, plain, gate)
        else:
            limit = {"min": str(logic.least)} if logic.connective == "atleast" else {}
            element = SubElement(parent, logic.connective, limit)
            for each in logic.inputs:
                self.logic(element, each, gate)


def _plainest(formula: Formula) -> Logic:
    """Other tools refuse gates of one input, votes of one or of all, and an XOR of three."""
    inputs = formula.inputs
    if formula.connective == "atleast" and formula.least in (0, 1, len(inputs)):
        return formula.least == 0 or Formula("or" if formula.least == 1 else "and", inputs)
    if formula.connective == "xor" and len(inputs) > 2:
        half = len(inputs) // 2
        return Formula("xor", (Formula("xor", inputs[:half]), Formula("xor", inputs[half:])))
    return inputs[0] if len(inputs) == 1 and formula.connective != "not" else formula


def _identifiers(names: Iterable[str]) -> dict[str, str]:
    wanted = {name: re.sub(r"^(?=\d|$)", "_", "-".join(re.findall(r"\w+", name))) for name in names}
    result = {name: name for name, new in wanted.items() if name == new}
    taken = set(result)
    for name, new in wanted.items():
        if name not in result:
            while new in taken:
                new += "_"
            taken.add(new)
            result[name] = new
    return result


def _refusal(component: Component, time: float | None) -> tuple[str, str] | None:
    constant_rate = "Give it a constant failure rate and a mean repair time."
    if component.mode:
        return "the mode", "Give it as a component."
    if component.tied:
        return "the standby, crew, store or preventive work", "Remove those keys."
    if component.cycle:
        return "the chance once a cycle", "Give it a 'probability' instead."
    if component.shock:
        remedy = "Give the group's members the same tests and repairs."
        return "the separate tests or repairs", remedy
    if isinstance(component.life, Lognormal | Gamma):
        return f"the {type(component.life).__name__.lower()} life", "Give a Weibull life instead."
    if isinstance(component.life, Normal):
        return "the wear-out", constant_rate
    if component.ages and component.restored:
        return "the repair or renewal", constant_rate
    if component.memoryless() is not component:
        return "the 'repair_time'", "Give 'mttr' instead."
    if component.repair == AT_ONCE and not component.test:
        return "the repair in no time", "Give 'mttr' a value above 0."
    if component.test and time is None:
        return "the long-run mean over the tests", "Give --time, for the value at that time."
    return None


def _law(parent: Element, component: Component, time: float | None) -> None:
    life, rate = component.life, component.constant_rate
    if life is None:
        SubElement(parent, "float", value=repr(component.probability))
        return
    values: list[float]
    if isinstance(life, Weibull):
        tag, values = "Weibull", [life.scale, life.shape, life.shift]
    elif component.test:
        repair = [component.repair.rate] if isinstance(component.repair, Exponential) else []
        tag, values = "periodic-test", [rate, *repair, component.test.period, component.test.first]
    elif component.repair or component.probability:
        repair = [component.repair.rate if isinstance(component.repair, Exponential) else 0.0]
        tag, values = "GLM", [component.probability, rate, *repair]
    else:
        tag, values = "exponential", [rate]
    law = SubElement(parent, tag)
    for value in values + ([LONG_RUN] if time is None else []):
        SubElement(law, "float", value=repr(float(value)))
    if time is not None:
        SubElement(law, "system-mission-time")
