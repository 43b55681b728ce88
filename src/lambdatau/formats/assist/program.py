"""An ASSIST file: its definitions, its state space and its rules."""

import math
from collections.abc import Iterator, Mapping

from lambdatau.errors import Place, Problem
from lambdatau.formats.assist.settings import SPECIAL, SureConstants
from lambdatau.formats.assist.statements import (
    OPENERS,
    Unroller,
    read_rules,
    skip_option,
    vector_of,
)
from lambdatau.formats.assist.syntax import ARITHMETIC, RESERVED, Node, Parser
from lambdatau.formats.assist.tokens import Token, Tokens, refuse
from lambdatau.formats.assist.typecheck import (
    BOOLEAN,
    INTEGER,
    MOST_REPEATS,
    Array,
    Macro,
    Scalar,
    TypeChecker,
    Value,
    number,
)
from lambdatau.solvers.markov.rules import Rules, Variable

_OPTIONS = "ONEDEATH", "COMMENT", "ECHO", "TRIM"
_LEVELS = "OFF", "ON", "FULL"


class Program:
    """`given` answers its INPUTs and outranks its constants.

    `undefined` has the names in its rates that are left for SURE to define.
    """

    def __init__(self, text: str, file: str, given: Mapping[str, float]) -> None:
        self.scope, self.settings = TypeChecker(), SureConstants(given)
        self.preamble: list[str] = []  # for a SURE file
        self._tokens = tokens = Tokens(text, Place(file, 1))
        self._parser = Parser(tokens)
        self._places: dict[str, Place] = {}
        self._elements: dict[str, float] = {}  # of arrays, as SURE names them
        self._variables: list[Variable] = []
        self._types: list[str] = []
        self._start: list[int] | None = None
        self.options = {"ONEDEATH": 1, "COMMENT": 1, "TRIM": 0}
        while not tokens.at(*OPENERS, ""):
            self._definition()
        if not self._variables or self._start is None:
            refuse("SPACE and START must come before the rules", "Add them.", tokens.peek().place)
        self.scope.late = set(self.settings.values)
        for name, value in self._elements.items():
            sweep = self.settings.sweep
            if self.settings.values[name] != value or (sweep and sweep.name == name):
                remedy = "Name that value as a constant of its own, and use it in the rate."
                refuse(f"the array element {name} is changed afterwards", remedy, Place(file))
        self.undefined: dict[str, Place] = {}
        self.scope.left_open = self.undefined
        statements, unroller = read_rules(self._parser, [""]), Unroller(self.scope, self._types)
        unroller.declare(statements)
        unroller.unroll(statements, 1.0, {})
        self.scope.left_open = None
        for name in self.undefined.keys() & given.keys():
            self.settings.define(name, given[name])
            self.preamble.append(f"{name} = {given[name]!r};")
            del self.undefined[name]
        if self.options["TRIM"] and not self.settings.values.get("TRIMOMEGA", 0) > 0:
            refuse(
                "TRIM has no rate", "Write TRIM ON WITH a rate, or define TRIMOMEGA.", Place(file)
            )
        self.warnings: list[Problem] = list(unroller.warnings)
        self.rules: Rules = self._assembled(unroller)

    def _assembled(self, unroller: Unroller) -> Rules:
        deaths, prunes, assertions = map(unroller.tests, ("DEATHIF", "PRUNEIF", "ASSERT"))
        rules = sorted(unroller.rules, key=lambda rule: not rule.fast)
        options = (
            bool(self.options["ONEDEATH"]),
            self.options["TRIM"],
            self.settings.values.get("TRIMOMEGA", 0),
        )
        return Rules(
            self._variables, self._start or [], rules, deaths, prunes, assertions, *options
        )

    @property
    def constants(self) -> set[str]:
        return {
            *self.settings.values,
            *(name for name in self._places if isinstance(self.scope.names[name], Scalar)),
        }

    def unused(self) -> Iterator[Problem]:
        used = {*self.scope.used, *self.settings.scope.used, *SPECIAL}
        for name, place in self._places.items():
            if name not in used:
                yield Problem(
                    f"the constant {name} is never used", "Was another written in its place?", place
                )

    def _definition(self) -> None:
        tokens, parser = self._tokens, self._parser
        if tokens.take(";") or skip_option(parser):
            return
        if tokens.peek().kind == "quoted":
            _, text, place, _ = tokens.next()
            self.settings.read(text, place)
            self.preamble.append(text)
            return
        token = tokens.name()
        if token.text == "INPUT":
            self._input()
        elif token.text in _OPTIONS:
            self._option(token)
        elif token.text in ("IMPLICIT", "FUNCTION", "VARIABLE"):
            self._macro()
        else:
            tokens.expect("=")
            if token.text == "SPACE" and not self._variables:
                tokens.expect("(")
                self._space()
            elif token.text == "START" and self._variables and self._start is None:
                self._set_start(parser.expression())
            else:
                tokens.take("BOOLEAN")
                self._constant(token, self.scope.value(parser.expression(), {}))
        if tokens.at("TO"):
            tokens.unexpected('Put a range in quotes, as "TIME = 1 TO 10;".')
        tokens.expect(";")

    def _claim(self, token: Token, value: Value | Macro) -> None:
        if token.text in (*self.scope.names, *RESERVED, "SPACE", "START"):
            refuse(
                f"'{token.text}' is already defined, reserved, or out of order",
                "Rename or move it.",
                token.place,
            )
        self.scope.names[token.text] = value

    def _constant(self, token: Token, value: Value) -> None:
        name, given = token.text, self.settings.given
        if isinstance(value, Scalar) and name in given:
            value = (
                Scalar(BOOLEAN, float(bool(given[name])))
                if value.type == BOOLEAN
                else number(float(given[name]))
            )
        self._claim(token, self._settled(name, value, token.place))
        self._places[name] = token.place

    def _settled(
        self, name: str, value: Value | None, place: Place, element: bool = False
    ) -> Value:
        """Each number is whole or real by its value, and is handed on to SURE."""
        if isinstance(value, Array):
            return value._replace(
                items=[
                    self._settled(f"{name}_{i}", each, place, True)
                    for i, each in enumerate(value.items, 1)
                ]
            )
        if value is None or not isinstance(value.term, float) or not math.isfinite(value.term):
            refuse(
                f"{name} is not a defined constant",
                "Check for a state variable, or a division by 0.",
                place,
            )
        if value.type == BOOLEAN:
            return value
        self.settings.define(name, value.term)
        self._elements |= {name: value.term} if element else {}
        self.preamble.append(f"{name} = {f'{value.term!r}'.removesuffix('.0')};")
        return number(value.term)

    def _input(self) -> None:
        tokens = self._tokens
        while True:
            boolean = tokens.take("BOOLEAN")
            if tokens.peek().kind == "quoted":
                tokens.next()
                tokens.expect(":")
            boolean, token = tokens.take("BOOLEAN") or boolean, tokens.name()
            if token.text not in self.settings.given:
                refuse(
                    f"the model asks for {token.text}",
                    f"Give --set {token.text}=VALUE.",
                    token.place,
                )
            self._constant(token, Scalar(BOOLEAN if boolean else INTEGER, 0.0))
            if not tokens.take(","):
                return

    def _option(self, token: Token) -> None:
        tokens = self._tokens
        tokens.take("=")
        word = tokens.take(*_LEVELS)
        level = (
            _LEVELS.index(word)
            if word
            else 1
            if tokens.at(";", "WITH")
            else self.scope.whole(self._parser.expression(), {})
        )
        self.options[token.text] = min(max(level, 0), 2)
        if tokens.take("WITH"):
            self._constant(
                token._replace(text="TRIMOMEGA"), self.scope.value(self._parser.expression(), {})
            )

    def _macro(self) -> None:
        tokens, token, parameters = self._tokens, self._tokens.name(), []
        if tokens.take("["):
            self._parser.items("]")  # the state variables that it uses are found as it is expanded
        if tokens.take("(") and not tokens.take(")"):
            parameters.append(tokens.name().text)
            while tokens.expect(",", ")") == ",":
                parameters.append(tokens.name().text)
        tokens.expect("=")
        tokens.take("BOOLEAN")
        self._claim(token, Macro(parameters, self._parser.expression()))

    def _range(self) -> tuple[int, int]:
        node = self._parser.expression(ARITHMETIC)
        self._tokens.expect("..")
        low, high = (
            self.scope.whole(node, {}),
            self.scope.whole(self._parser.expression(ARITHMETIC), {}),
        )
        if not 0 <= low <= high <= 32767:
            refuse(
                f"the range {low}..{high} is not allowed",
                "Keep within 0..32767, the lower first.",
                node.place,
            )
        return low, high

    def _space(self) -> None:
        tokens, depth = self._tokens, 1
        while depth:
            while tokens.take("("):
                depth += 1
            token, shape, kind, limits = tokens.name(), [], INTEGER, (0, 255)
            typed = bool(tokens.take(":"))
            if typed and tokens.take("ARRAY"):
                tokens.expect("[")
                shape.append(self._range())
                while tokens.expect(",", "]") == ",":
                    shape.append(self._range())
                typed = bool(tokens.take("OF"))
            if typed:
                kind, limits = (
                    (BOOLEAN, (0, 1)) if tokens.take("BOOLEAN") else (INTEGER, self._range())
                )
            if math.prod(high - low + 1 for low, high in shape) > MOST_REPEATS:
                refuse(f"{token.text} has too many elements", "Make it smaller.", token.place)
            self._claim(token, self._declared(token.text, [], shape, kind, limits))
            while depth and tokens.expect(",", ")") == ")":
                depth -= 1

    def _declared(
        self,
        name: str,
        at: list[int],
        shape: list[tuple[int, int]],
        kind: str,
        limits: tuple[int, int],
    ) -> Value:
        if shape:
            low, high = shape[0]
            return Array(
                low,
                [
                    self._declared(name, [*at, i], shape[1:], kind, limits)
                    for i in range(low, high + 1)
                ],
            )
        self._variables.append(Variable(name + (str(at).replace(" ", "") if at else ""), *limits))
        self._types.append(kind)
        return Scalar(kind, ("state", len(self._types) - 1))

    def _set_start(self, node: Node) -> None:
        self._start = []
        items = vector_of(self.scope.value(node, {}), self._types, node.place)
        for item, (name, low, high) in zip(items, self._variables, strict=True):
            if not item or not isinstance(item.term, float) or not low <= item.term <= high:
                refuse(
                    f"{name} does not start within {low}..{high}",
                    "Give a constant in that range.",
                    node.place,
                )
            self._start.append(int(item.term))
