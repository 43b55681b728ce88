"""Reads expressions: numbers, parameters, arithmetic and the built-in laws.

The standard's laws are in hours, and it does not say how other units convert. They are converted
where only one reading is possible, and refused elsewhere.
"""

from collections.abc import Callable

from lambdatau.formats.open_psa.names import Definition, Names
from lambdatau.formats.open_psa.syntax import Syntax
from lambdatau.formats.xml import Element
from lambdatau.model.deviates import RULES
from lambdatau.model.expressions import (
    LAWS,
    OPERATORS,
    Constant,
    Deviate,
    Expression,
    MissionTime,
    Operation,
    Reference,
    StateTest,
    constant,
)

# What each unit measures, and how many hours, or per hour, it is.
UNITS = {
    **dict.fromkeys(("bool", "int", "float", "demands"), ("", 1.0)),
    "hours": ("time", 1.0),
    "years": ("time", 8760.0),
    "hours-1": ("rate", 1.0),
    "years-1": ("rate", 1 / 8760),
    "fit": ("rate", 1e-9),
}
_NO_UNIT = "", 1.0
_TAGS = "float", "int", "bool", "parameter", "system-mission-time", "ite", "switch"
_DEVIATES = [f"{kind}-deviate" for kind in ("uniform", "normal", "lognormal", "gamma", "beta")]
_STAND_IN = constant(1)  # for what could not be read; the model is then never returned


class ExpressionReader:
    """Reads the expression of one basic event or parameter."""

    def __init__(
        self,
        syntax: Syntax,
        parameters: Names,
        owner: Element,
        scope: tuple[str, ...],
        draw: Callable[[], str],
        tests: list[Element],
    ) -> None:
        """`draw` names a random deviate. `tests` gathers what can be checked only later."""
        self._syntax, self._parameters, self._scope = syntax, parameters, scope
        self._draw, self._tests = draw, tests
        self._own_unit = syntax.choice(owner, "unit", UNITS)

    def read(self, element: Element) -> Expression:
        syntax, tag = self._syntax, element.tag
        if tag in ("float", "int"):
            syntax.check(element, "value", empty=True)
            whole = tag == "int"
            return (
                constant(float(syntax.integer(element, "value")))
                if whole
                else syntax.number(element)
            )
        if tag == "bool":
            return constant(float(syntax.boolean(element)))
        if tag in ("parameter", "system-mission-time"):
            expression, unit = self.with_unit(element)
            converts = UNITS.get(unit, _NO_UNIT)[1] != 1
            if converts and (unit != self._own_unit or tag != "parameter"):
                syntax.error(
                    element,
                    f"a value in '{unit}' is used where it is unclear whether to convert it",
                    "Give it in hours or per hour, or drop the unit to use the number as written.",
                )
            return expression
        if tag in ("test-initiating-event", "test-functional-event"):
            keys = ("name", "state")[: 1 + ("functional" in tag)]
            syntax.check(element, *keys, empty=True)
            self._tests.append(element)
            return StateTest(*(syntax.required(element, key) for key in keys))
        if tag in (*_DEVIATES, "histogram"):
            return self._deviate(element)
        if tag == "share" or (tag not in OPERATORS and tag not in LAWS and tag not in _TAGS):
            syntax.refuse(element, "an expression", (*_TAGS, *_DEVIATES, *OPERATORS, *LAWS))
            return _STAND_IN
        syntax.check(element)
        if tag in LAWS:
            return self._law(element)
        if tag == "switch":
            return self._switch(element)
        wanted = 3 if tag == "ite" else OPERATORS[tag].arguments
        count = len(element.children)
        if not count if wanted is None else count != wanted:
            return self._miscounted(element, "at least 1" if wanted is None else str(wanted))
        return Operation(tag, tuple(map(self.read, element.children)), element.place)

    def _deviate(self, element: Element) -> Expression:
        syntax, kind, parts = self._syntax, element.tag.removesuffix("-deviate"), element.children
        syntax.check(element)
        if kind == "histogram":
            bins = parts[1:]
            if not bins or any(each.tag != "bin" or len(each.children) != 2 for each in bins):
                remedy = "Give a lower bound, then each <bin> with its upper bound and its value."
                syntax.error(element, "<histogram> is incomplete", remedy)
                return _STAND_IN
            for each in bins:
                syntax.check(each)
            remedy = "That is the standard's reading; SCRAM takes the two the other way round."
            syntax.warn_once(
                element, "a bin's width is its weight, for the value beside it", remedy
            )
            kind, parts = "mixture", [parts[0], *(part for each in bins for part in each.children)]
        elif len(parts) not in (2, 2 + (kind == "lognormal")):
            return self._miscounted(element, RULES[kind])
        elif kind == "lognormal" and len(parts) == 2:
            message = "a lognormal of two arguments has the mean and deviation of its logarithm"
            remedy = "If they are a mean and an error factor, add the level, 0.95, as a third."
            syntax.warn_once(element, message, remedy)
        return Deviate(kind, tuple(map(self.read, parts)), element.place, self._draw())

    def _miscounted(self, element: Element, wanted: str) -> Expression:
        message = f"<{element.tag}> has {len(element.children)} arguments"
        self._syntax.error(element, message, f"Give {wanted}.")
        return _STAND_IN

    def _switch(self, element: Element) -> Expression:
        cases, default = element.children[:-1], element.children[-1:]
        regular = all(case.tag == "case" and len(case.children) == 2 for case in cases)
        if not regular or not default or default[0].tag == "case":
            remedy = "Give each <case> a condition and a value, and end with a default value."
            self._syntax.error(element, "<switch> is incomplete", remedy)
            return _STAND_IN
        for case in cases:
            self._syntax.check(case)
        parts = [part for case in cases for part in case.children] + default
        return Operation("ite", tuple(map(self.read, parts)), element.place)

    def with_unit(self, element: Element) -> tuple[Expression, str]:
        """Unconverted."""
        syntax = self._syntax
        if element.tag == "system-mission-time":
            syntax.check(element, "unit", empty=True)
            return MissionTime(), syntax.choice(element, "unit", ("hours", "years")) or "hours"
        if element.tag != "parameter":
            return self.read(element), ""
        syntax.check(element, "name", "unit", empty=True)
        stated = syntax.choice(element, "unit", UNITS)
        found = self._parameters.resolve(element, "parameter", self._scope)
        if found is None:
            return _STAND_IN, ""
        defined = found.element.attributes.get("unit", "").strip()
        if stated and defined and stated != defined:
            message = f"parameter '{found.name}' is used in '{stated}' but defined in '{defined}'"
            syntax.error(element, message, "Make the units agree.")
        unit = defined or stated
        if UNITS.get(unit, _NO_UNIT)[1] != 1 and (other := self._units_within(found) - {unit}):
            message = (
                f"parameter '{found.name}' is in '{unit}' but comes from a value in '{min(other)}'"
            )
            syntax.error(element, message, "Give them all in hours or per hour.")
        return Reference(found.name), unit

    def _units_within(self, parameter: Definition) -> set[str]:
        """The units of time and rate that its value is worked out from, at any remove."""
        units, seen = set(), {parameter.name}
        pending = [(parameter.element, parameter.scope)]
        for element, scope in pending:
            is_time = element.tag == "system-mission-time"
            units.add("hours" if is_time else element.attributes.get("unit", "").strip())
            pending += [(child, scope) for child in element.children]
            found = element.tag == "parameter" and self._parameters.resolve(
                element, "parameter", scope
            )
            if found and found.name not in seen:
                seen.add(found.name)
                pending.append((found.element, found.scope))
        return {unit for unit in units if UNITS.get(unit, _NO_UNIT)[0]}

    def _law(self, element: Element) -> Expression:
        forms = LAWS[element.tag]
        law = forms.get(len(element.children))
        if law is None:
            ways = (f"{n} ({', '.join(a.name for a in f.arguments)})" for n, f in forms.items())
            return self._miscounted(element, " or ".join(ways))
        arguments, unlabelled, converted = [], [], ""
        for wanted, child in zip(law.arguments, element.children, strict=True):
            expression, unit = self.with_unit(child)
            dimension, factor = UNITS.get(unit, _NO_UNIT)
            if dimension and dimension != wanted.dimension:
                message = f"the {wanted.name} of <{element.tag}> is given in '{unit}'"
                self._syntax.error(child, message, "Check the order of the arguments.")
            elif factor != 1:
                converted = unit
                if not isinstance(expression, MissionTime):  # that is always held in hours
                    expression = Operation("mul", (expression, constant(factor)), child.place)
            elif wanted.dimension and not dimension and expression != Constant(0, 1):
                unlabelled.append(wanted.name)
            arguments.append(expression)
        if converted and unlabelled:
            self._syntax.error(
                element,
                f"<{element.tag}> mixes '{converted}' with a {unlabelled[0]} that has no unit",
                "Make that a parameter with a unit, or give everything in hours.",
            )
        return Operation(element.tag, tuple(arguments), element.place)
