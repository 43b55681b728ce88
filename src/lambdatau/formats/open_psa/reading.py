"""What all parts of a model are read with: its names, labels, formulas and values."""

from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from lambdatau.errors import Place
from lambdatau.formats.open_psa.names import Names
from lambdatau.formats.open_psa.quantities import ExpressionReader
from lambdatau.formats.open_psa.syntax import Syntax
from lambdatau.formats.xml import Element
from lambdatau.model.expressions import Expression, constant
from lambdatau.model.logic import CONNECTIVES, Formula, Logic

_EVENT_KINDS = "gate", "basic-event", "house-event"
# The attributes that mean something: the customary symbols, and how a group is tested.
_MARKS = {
    ("gate", "flavor", "inhibit"): "inhibit",
    ("basic-event", "flavor", "undeveloped"): "undeveloped",
    ("basic-event", "flavor", "conditional"): "conditioning",
    ("CCF-group", "testing", "staggered"): "staggered",
    ("CCF-group", "testing", "non-staggered"): "",
}


class DefinitionParts(NamedTuple):
    label: str
    symbol: str
    body: list[Element]


class ReadingContext:
    """Gates may also use the names in `elsewhere`."""

    def __init__(self, elsewhere: Collection[str]) -> None:
        self._elsewhere, self.syntax = elsewhere, Syntax()
        self.events, self.parameters = Names(self.syntax), Names(self.syntax)
        self.mission_time: float | None = None
        self.members: set[str] = set()  # of common-cause groups
        self.tests: list[Element] = []  # of initiating and functional events
        self.loose: list[tuple[Logic, Place]] = []  # the formulas that are no gate's own
        self._draws = Counter[str]()
        self._noted_attributes: set[str] = set()

    def parts(self, element: Element) -> DefinitionParts:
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
        return DefinitionParts(" ".join(labels), symbol, body)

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
            if (kind, name, value) in _MARKS:
                symbol = _MARKS[kind, name, value]
            elif (kind, name) == ("opsa-mef", "mission-time"):
                self._set_mission_time(child)
            elif name not in self._noted_attributes:
                self._noted_attributes.add(name)
                message = f"the attribute '{name}' is only a note, here and wherever it stands"
                self.syntax.warn(child, message, "It has no effect on the results.")
        return symbol

    def _set_mission_time(self, attribute: Element) -> None:
        hours = self.syntax.number(attribute).value
        if hours < 0 or self.mission_time not in (None, hours):
            message = f"the mission time {hours:g} is negative, or not the one given before"
            self.syntax.error(attribute, message, "Give one, in hours.")
        self.mission_time = hours

    def _only(self, owner: Element, body: list[Element], what: str, remedy: str) -> Element | None:
        if len(body) == 1:
            return body[0]
        amount = (
            f"more than one {what} (<{body[0].tag}>, <{body[1].tag}>)" if body else f"no {what}"
        )
        kind, name = owner.tag.removeprefix("define-"), owner.attributes.get("name")
        who = f"{kind} '{name}'" if name else f"<{kind}>"
        self.syntax.error(owner, f"{who} has {amount}", remedy)
        return None

    def expression(
        self,
        owner: Element,
        body: list[Element],
        scope: tuple[str, ...],
        name: str,
        definition: Element | None = None,
    ) -> Expression:
        """Its random deviates go by `name`. Its unit is that of the `definition`."""
        only = self._only(owner, body, "value", 'Give one, such as <float value="0.001"/>.')
        if only is None:
            return constant(1)
        return self.expressions(definition or owner, scope, name).read(only)

    def expressions(self, owner: Element, scope: tuple[str, ...], name: str) -> ExpressionReader:
        def draw() -> str:
            self._draws[name] += 1
            return name + (f" ({self._draws[name]})" if self._draws[name] > 1 else "")

        return ExpressionReader(self.syntax, self.parameters, owner, scope, draw, self.tests)

    def state(self, owner: Element, body: list[Element]) -> bool:
        remedy = 'Give one <constant value="true"/> or <constant value="false"/>.'
        if not body and owner.tag == "define-house-event":
            name = owner.attributes.get("name")
            self.syntax.warn(owner, f"house event '{name}' is taken as false", remedy)
            return False
        only = self._only(owner, body, "value", remedy)
        if only and only.tag not in ("constant", "bool"):
            self.syntax.error(only, f"<{only.tag}> is not allowed in a house event", remedy)
            return False
        return only is not None and self.syntax.boolean(only)

    def formula(self, owner: Element, body: list[Element], scope: tuple[str, ...]) -> Logic:
        only = self._only(owner, body, "formula", "Give one, such as <or> ... </or>.")
        logic = self._logic(only, scope) if only else False
        if owner.tag != "define-gate":
            self.loose.append((logic, owner.place))
        return logic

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
        found = self.events.resolve(element, tag, scope, optional=name in self._elsewhere)
        return found.name if found else name in self._elsewhere and name
