"""Reads the fault-tree layer of one or more files into one model."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.open_psa.names import Definition, Names
from lambdatau.formats.open_psa.quantities import ExpressionReader
from lambdatau.formats.open_psa.syntax import Syntax
from lambdatau.formats.xml import Element, read_xml
from lambdatau.model.expressions import Expression, constant
from lambdatau.model.fault_tree import BasicEvent, Gate, HouseEvent, Parameter, TreeModel
from lambdatau.model.logic import CONNECTIVES, Formula, Logic
from lambdatau.model.validation import reviewed

_EVENT_KINDS = "gate", "basic-event", "house-event"
_DATA = "define-basic-event", "define-house-event", "define-parameter"
_CONTENTS = {
    "opsa-mef": ("define-fault-tree", "model-data"),
    "model-data": _DATA,
    "define-fault-tree": (*_DATA, "define-gate", "define-component"),
    "define-component": (*_DATA, "define-gate", "define-component"),
}
# The customary values of the attribute "flavor", and the symbols they ask for.
_SYMBOLS = {
    "gate": {"inhibit": "inhibit"},
    "basic-event": {"undeveloped": "undeveloped", "conditional": "conditioning"},
}


def read_open_psa(paths: Sequence[str], elsewhere: Collection[str] = ()) -> TreeModel:
    """Gates may also use the names in `elsewhere`. Raises InputError with every error found."""
    roots = []
    broken: list[Problem] = []
    for path in paths:
        try:
            roots.append(read_xml(path))
        except InputError as error:
            broken += error.problems
    if broken:  # the names in those files would all be reported as undefined
        raise InputError(*broken)
    reader = _Reader(elsewhere)
    for root in roots:
        reader.declare_file(root)
    return reviewed(reader.model(tuple(paths)), reader.syntax.errors, elsewhere)


class _Parts(NamedTuple):
    label: str
    symbol: str
    body: list[Element]


class _Reader:
    def __init__(self, elsewhere: Collection[str]) -> None:
        self._elsewhere = elsewhere
        self._mission_time: float | None = None
        self.syntax = Syntax()
        self._events = Names(self.syntax)
        self._parameters = Names(self.syntax)
        self._containers: dict[tuple[str, ...], Place] = {}
        self._noted_attributes: set[str] = set()
        self._title = ""

    def declare_file(self, root: Element) -> None:
        if root.tag != "opsa-mef":
            message = f"the file holds <{root.tag}>, not an Open-PSA model"
            raise InputError(
                Problem(message, "Its outermost element must be <opsa-mef>.", root.place)
            )
        self.syntax.check(root, "name")
        parts = self._parts(root)
        self._title = self._title or parts.label or root.attributes.get("name", "")
        self._declare(root.tag, parts.body, (), False)

    def _declare(
        self, tag: str, body: list[Element], scope: tuple[str, ...], private: bool
    ) -> None:
        syntax = self.syntax
        for element in body:
            if element.tag not in _CONTENTS[tag]:
                syntax.refuse(element, f"<{tag}>", _CONTENTS[tag])
            elif element.tag == "model-data":
                syntax.check(element)
                self._declare(element.tag, element.children, (), False)
            else:
                role = syntax.choice(element, "role", ("public", "private"))
                self._define(element, scope, role == "private" if role else private)

    def _define(self, element: Element, scope: tuple[str, ...], private: bool) -> None:
        if element.tag == "define-parameter":
            self.syntax.check(element, "name", "role", "unit")
            self._parameters.define(element, scope, private)
            return
        self.syntax.check(element, "name", "role")
        if element.tag not in _CONTENTS:
            self._events.define(element, scope, private)
            return
        scope = (*scope, self.syntax.required(element, "name"))
        if scope in self._containers:
            message = f"'{'.'.join(scope)}' is already defined at {self._containers[scope]}"
            self.syntax.error(element, message, "Rename one, or merge them.")
        self._containers[scope] = element.place
        self._declare(element.tag, self._parts(element).body, scope, private)

    def model(self, files: tuple[str, ...]) -> TreeModel:
        gates, events, houses, parameters = {}, {}, {}, {}
        for name, definition in self._events.definitions.items():
            place = definition.element.place
            label, symbol, body = self._parts(definition.element)
            if definition.kind == "gate":
                only = self._only(definition, body, "formula", "Give one, such as <or> ... </or>.")
                logic = self._logic(only, definition.scope) if only else False
                gates[name] = Gate(logic, label, place, symbol)
            elif definition.kind == "basic-event":
                events[name] = BasicEvent(self._expression(definition, body), label, place, symbol)
            else:
                houses[name] = HouseEvent(self._state(definition, body), label, place)
        for name, definition in self._parameters.definitions.items():
            value = self._expression(definition, self._parts(definition.element).body)
            parameters[name] = Parameter(value, definition.element.place)
        trees = [scope[0] for scope in self._containers if len(scope) == 1]
        title = self._title or (trees[0] if len(trees) == 1 else "Fault trees")
        warnings = tuple(self.syntax.warnings)
        return TreeModel(
            title, gates, events, houses, parameters, files, warnings, self._mission_time
        )

    def _parts(self, element: Element) -> _Parts:
        labels, symbol, body = [], "", []
        for child in element.children:
            if child.tag == "label":
                labels += child.text.split()
                child.text = ""
                self.syntax.check(child, empty=True)
            elif child.tag == "attributes":
                symbol = self._attributes(child, element.tag.removeprefix("define-")) or symbol
            else:
                body.append(child)
        return _Parts(" ".join(labels), symbol, body)

    def _attributes(self, element: Element, kind: str) -> str:
        """The symbol that they ask for. The standard gives attributes no other meaning."""
        self.syntax.check(element)
        symbol = ""
        for child in element.children:
            if child.tag != "attribute":
                self.syntax.refuse(child, "<attributes>", ["attribute"])
                continue
            self.syntax.check(child, "name", "value", "type", empty=True)
            name, value = self.syntax.required(child, "name"), child.attributes.get("value", "")
            if name == "flavor" and value in _SYMBOLS.get(kind, ()):
                symbol = _SYMBOLS[kind][value]
            elif (kind, name) == ("opsa-mef", "mission-time"):
                self._set_mission_time(child)
            elif name not in self._noted_attributes:
                self._noted_attributes.add(name)
                message = f"the attribute '{name}' is only a note, here and wherever it stands"
                self.syntax.warn(child, message, "It has no effect on the results.")
        return symbol

    def _set_mission_time(self, attribute: Element) -> None:
        hours = self.syntax.number(attribute).value
        if hours < 0 or self._mission_time not in (None, hours):
            message = f"the mission time {hours:g} is negative, or not the one given before"
            self.syntax.error(attribute, message, "Give one, in hours.")
        self._mission_time = hours

    def _only(
        self, owner: Definition, body: list[Element], what: str, remedy: str
    ) -> Element | None:
        if len(body) == 1:
            return body[0]
        amount = (
            f"more than one {what} (<{body[0].tag}>, <{body[1].tag}>)" if body else f"no {what}"
        )
        self.syntax.error(owner.element, f"{owner.kind} '{owner.name}' has {amount}", remedy)
        return None

    def _expression(self, owner: Definition, body: list[Element]) -> Expression:
        only = self._only(owner, body, "value", 'Give one, such as <float value="0.001"/>.')
        if only is None:
            return constant(1)
        return ExpressionReader(self.syntax, self._parameters, owner).read(only)

    def _state(self, owner: Definition, body: list[Element]) -> bool:
        remedy = 'Give one <constant value="true"/> or <constant value="false"/>.'
        if not body:
            self.syntax.warn(owner.element, f"house event '{owner.name}' is taken as false", remedy)
        only = self._only(owner, body, "value", remedy) if body else None
        if only and only.tag != "constant":
            self.syntax.error(only, f"<{only.tag}> is not allowed in a house event", remedy)
            return False
        return only is not None and self.syntax.boolean(only)

    def _logic(self, element: Element, scope: tuple[str, ...]) -> Logic:
        syntax, tag = self.syntax, element.tag
        if tag in _EVENT_KINDS:
            syntax.check(element, "name", empty=True)
        elif tag == "event":
            syntax.check(element, "name", "type", empty=True)
            tag = syntax.choice(element, "type", _EVENT_KINDS) or tag
        elif tag == "constant":
            return syntax.boolean(element)
        elif tag in CONNECTIVES:
            limits = {"atleast": ("min",), "cardinality": ("min", "max")}.get(tag, ())
            syntax.check(element, *limits)
            least, most = [*(syntax.integer(element, key) for key in limits), 0, 0][:2]
            inputs = tuple([self._logic(child, scope) for child in element.children])
            return Formula(tag, inputs, least, most, element.place)
        else:
            syntax.refuse(element, "a formula", (*CONNECTIVES, *_EVENT_KINDS, "event", "constant"))
            return False
        name = element.attributes.get("name", "").strip()
        found = self._events.resolve(element, tag, scope, optional=name in self._elsewhere)
        return found.name if found else name in self._elsewhere and name
