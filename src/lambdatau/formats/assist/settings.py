"""SURE's constants, in order, of which one may be swept."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from lambdatau.errors import Place
from lambdatau.formats.assist.syntax import ARITHMETIC, Node, Parser
from lambdatau.formats.assist.tokens import Tokens, refuse
from lambdatau.formats.assist.typecheck import INTEGER, REAL, TypeChecker, number

SPECIAL = [
    "TIME",
    "START",
    "POINTS",
    "LIST",
    "PRUNE",
    "AUTOPRUNE",
    "TRUNC",
    "QTCALC",
    "WARNDIG",
    "ECHO",
    "AUTOFAST",
    "TRIMOMEGA",
]
_COMMANDS = "RUN", "PLOT", "PLOTINIT", "SHOW", "CALC", "EXIT", "LINEAR", "ORPROB", "CLEAR"
_MOST_POINTS = 1000
DEFAULT_TIME, DEFAULT_POINTS = 10.0, 25


class Sweep(NamedTuple):
    name: str
    first: float
    last: float
    geometric: bool
    step: float | None
    place: Place

    def values(self, points: float) -> list[float]:
        scale: Callable[[float], float] = math.log if self.geometric else float
        try:
            start, span = scale(self.first), scale(self.last) - scale(self.first)
            step = span / max(points - 1, 1) if self.step is None else scale(self.step)
            count = (
                math.floor(span / step + 1e-9) + 1
                if span and (self.step is not None or points > 1)
                else 1
            )
        except (ArithmeticError, ValueError):
            count = 0
        if not 0 < count <= _MOST_POINTS:
            refuse(
                f"the range of {self.name} has no points, or over {_MOST_POINTS}",
                "Check its ends and step.",
                self.place,
            )
        values = start + step * np.arange(count)
        return [float(f"{each:.14g}") for each in (np.exp(values) if self.geometric else values)]


def rest_of_command(tokens: Tokens, place: Place) -> str:
    """As it is written, without spaces. A command may end with its line."""
    words = []
    while not tokens.at(";", "") and tokens.peek().place[:2] == place[:2]:
        words.append(tokens.next().written)
    return "".join(words)


class SureConstants:
    """One pass over the definitions. `given` outranks the text; the swept name is among them."""

    def __init__(self, given: Mapping[str, float]) -> None:
        self.given, self.scope = given, TypeChecker()
        self.values: dict[str, float] = {}
        self.sweep: Sweep | None = None

    def define(self, name: str, value: float) -> None:
        self.values[name] = float(self.given.get(name, value))
        self.scope.names[name] = number(self.values[name])
        if name == "POINTS" and self.sweep:  # the later of POINTS and BY rules
            self.sweep = self.sweep._replace(step=None)

    def number(self, node: Node) -> float:
        term = self.scope.scalar(node, {}, REAL, INTEGER).term
        if not isinstance(term, float) or not math.isfinite(term):
            refuse("this value is undefined", "Check for a division by 0.", node.place)
        return term

    def read(self, text: str, start: Place) -> None:
        tokens = Tokens(text, start)
        parser = Parser(tokens, sure=True)
        while tokens.peek().kind != "end":
            if not tokens.take(";"):
                self.statement(parser)

    def statement(self, parser: Parser) -> None:
        tokens = parser.tokens
        _, name, place, _ = tokens.name()
        if name == "IF":
            holds = self.scope.scalar(parser.expression(), {}).term
            tokens.expect("THEN")
            while not holds and not tokens.at(";", ""):
                tokens.next()
        elif name == "INPUT":
            while tokens.peek().kind == "name":
                self.define(asked := tokens.next().text, 0)
                if asked not in self.given:
                    refuse(f"the model asks for {asked}", f"Give --set {asked}=VALUE.", place)
                tokens.take(",")
        elif name in _COMMANDS and not tokens.at("="):
            rest_of_command(tokens, place)
        elif tokens.take("="):
            self._definition(name, parser, place)
        else:
            refuse(
                f"the SURE statement '{name}' is not supported here",
                "Remove it, or write 'NAME = value;'.",
                place,
            )

    def _definition(self, name: str, parser: Parser, place: Place) -> None:
        tokens = parser.tokens
        first = self.number(parser.expression(ARITHMETIC))
        if tokens.take("TO"):
            if self.sweep and self.sweep.name != name:
                refuse(f"both {self.sweep.name} and {name} are swept", "Sweep one.", place)
            geometric = tokens.take("*", "+") == "*"
            last = self.number(parser.expression(ARITHMETIC))
            step = self.number(parser.expression(ARITHMETIC)) if tokens.take("BY") else None
            self.sweep = Sweep(name, first, last, geometric, step, place)
        elif self.sweep and self.sweep.name == name:
            self.sweep = None
        if tokens.peek().kind != "end":
            tokens.expect(";")
        self.define(name, first)
