"""The rule section of an ASSIST file: read once, then unrolled into rules."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from lambdatau.errors import Place, Problem
from lambdatau.formats.assist.syntax import ARITHMETIC, Node, Parser
from lambdatau.formats.assist.tokens import refuse
from lambdatau.formats.assist.typecheck import (
    BOOLEAN,
    INTEGER,
    MOST_REPEATS,
    REAL,
    Scalar,
    TypeChecker,
    Value,
    flattened,
    number,
)
from lambdatau.solvers.markov.rules import Rule, Test
from lambdatau.solvers.markov.terms import Term, applied

TESTS = {"DEATHIF": "DEATHIF", "PRUNEIF": "PRUNEIF", "PRUNIF": "PRUNEIF", "ASSERT": "ASSERT"}
OPENERS = "IF", "FOR", "TRANTO", *TESTS
_DEEPEST = 60


class Statement(NamedTuple):
    kind: str
    parts: tuple[Any, ...]
    place: Place


def skip_option(parser: Parser) -> bool:
    """C_OPTION and DEBUG$ steer only the original program."""
    found = parser.tokens.take("C_OPTION", "DEBUG$")
    while found and not parser.tokens.at(";", ""):
        parser.tokens.next()
    return bool(found)


def read_rules(parser: Parser, closers: Sequence[str], depth: int = 0) -> list[Statement]:
    tokens, rules = parser.tokens, []
    while not tokens.at(*closers):
        place = tokens.peek().place
        if depth > _DEEPEST:
            refuse(f"rules are nested more than {_DEEPEST} deep", "Flatten them.", place)
        if tokens.take(";") or skip_option(parser):
            continue
        word = tokens.take(*OPENERS) or tokens.unexpected(
            f"Write a rule{f', or {closers[-1]}' if depth else ''}; "
            "definitions come before all rules."
        )
        if word == "IF":
            condition = parser.expression()
            if tokens.expect("THEN", "TRANTO") == "TRANTO":
                rules.append(Statement(word, (condition, [_transition(parser, place)], []), place))
                continue
            first = read_rules(parser, ("ELSE", "ENDIF"), depth + 1)
            second = read_rules(parser, ["ENDIF"], depth + 1) if tokens.take("ELSE") else []
            tokens.next()
            rules.append(Statement(word, (condition, first, second), place))
        elif word == "FOR":
            name, ranges = tokens.name().text, _ranges(parser)
            rules.append(
                Statement(word, (name, ranges, read_rules(parser, ["ENDFOR"], depth + 1)), place)
            )
            tokens.next()
        elif word == "TRANTO":
            rules.append(_transition(parser, place))
        else:
            rules.append(Statement(TESTS[word], (parser.expression(),), place))
            tokens.expect(";")
    return rules


def _ranges(parser: Parser) -> list[tuple[Node, Node]]:
    tokens, ranges = parser.tokens, []
    if tokens.expect("IN", "=") == "=":
        low = parser.expression(ARITHMETIC)
        tokens.expect(",")
        return [(low, parser.expression(ARITHMETIC))]
    tokens.expect("[")
    while True:
        low = parser.expression()
        ranges.append((low, parser.expression() if tokens.take("..") else low))
        if tokens.expect(",", "]") == "]":
            return ranges


def _transition(parser: Parser, place: Place) -> Statement:
    tokens, changes, vector = parser.tokens, [], None
    if tokens.take("("):
        vector = Node("list", parser.items(")"), place)
    while vector is None:
        target = Node("name", (tokens.name().text,), place)
        while tokens.take("["):
            target = Node("index", (target, *parser.items("]")), place)
        if (sign := tokens.expect("=", "+", "-")) == "=":
            changes.append((target, parser.expression()))
        else:
            changes.append(
                (
                    target,
                    Node(
                        "chain", (target, tokens.expect(sign), Node("number", (1.0,), place)), place
                    ),
                )
            )
        if not tokens.take(","):
            break
    tokens.expect("BY")
    rate, fast = parser.rate()
    tokens.expect(";")
    return Statement("TRANTO", (vector, changes, rate, fast), place)


def vector_of(value: Value, types: Sequence[str], place: Place) -> list[Scalar | None]:
    items = list(flattened(value))
    if len(items) != len(types):
        refuse(
            f"this has {len(items)} values for {len(types)} state variables",
            "Match the SPACE statement.",
            place,
        )
    for i, (item, kind) in enumerate(zip(items, types, strict=True), 1):
        if item and item.type != kind:
            refuse(
                f"value {i} is {item.type}, where {kind} is needed",
                "Match the SPACE statement; assignments take no brackets.",
                place,
            )
    return items


class Unroller:
    def __init__(self, scope: TypeChecker, types: Sequence[str]) -> None:
        self._scope, self._types, self._count = scope, types, 0
        self.rules: list[Rule] = []
        self.warnings: dict[Problem, None] = {}
        self._tests: dict[int, tuple[Statement, list[Term]]] = {}

    def tests(self, kind: str) -> list[Test]:
        """One for each statement, however often a FOR repeats it."""
        joined = "MIN" if kind == "ASSERT" else "MAX"
        return [
            Test(applied(joined, float(kind == "ASSERT"), *terms), s.place)
            for s, terms in self._tests.values()
            if s.kind == kind
        ]

    def declare(self, statements: Sequence[Statement]) -> None:
        for each in statements:
            if each.kind in TESTS:
                self._tests[id(each)] = each, []
            elif each.kind != "TRANTO":
                self.declare(
                    [*each.parts[1], *each.parts[2]] if each.kind == "IF" else each.parts[2]
                )

    def unroll(
        self, statements: Sequence[Statement], when: Term, local: Mapping[str, Value]
    ) -> None:
        scope = self._scope
        for each in statements:
            kind, parts, place = each
            if kind == "IF":
                holds = scope.scalar(parts[0], local, BOOLEAN).term
                for branch, term in (parts[1], holds), (parts[2], applied("-", 1.0, holds)):
                    if term != 0:
                        self.unroll(branch, _within(when, term, 0.0), local)
                    else:
                        scope.used |= set(_names(branch))
            elif kind == "FOR":
                seen = set()
                for low, high in parts[1]:
                    for index in range(scope.whole(low, local), scope.whole(high, local) + 1):
                        if index in seen:
                            message = f"this loop takes {index} twice"
                            self.warnings[Problem(message, "Its rates add up.", place)] = None
                        seen.add(index)
                        self._count += 1
                        if self._count > MOST_REPEATS:
                            refuse(
                                f"the loops run over {MOST_REPEATS:,} times", "Shorten them.", place
                            )
                        self.unroll(parts[2], when, {**local, parts[0]: number(float(index))})
            elif kind == "TRANTO":
                self.rules.append(self._rule(each, when, local))
            else:
                holds = scope.scalar(parts[0], local, BOOLEAN).term
                self._tests[id(each)][1].append(_within(when, holds, float(kind == "ASSERT")))

    def _rule(self, statement: Statement, when: Term, local: Mapping[str, Value]) -> Rule:
        scope, place = self._scope, statement.place
        vector, assignments, rate, fast = statement.parts
        changes: dict[int, Term] = {}
        if vector:
            items = vector_of(scope.value(vector, local), self._types, place)
            changes = {column: item.term for column, item in enumerate(items) if item}
        for target, value in assignments:
            kind, term = scope.scalar(target, local)
            if isinstance(term, tuple) and term[0] == "state" and term[1] in changes:
                message = "this rule assigns one variable twice"
                self.warnings[Problem(message, "Only the last counts.", place)] = None
            self._assign(changes, term, scope.scalar(value, local, kind).term, 1.0, place)
        scope.in_rate = True
        speed = [scope.scalar(part, local, REAL, INTEGER).term for part in rate]
        scope.in_rate = False
        return Rule(when, changes, speed, fast, place)

    def _assign(
        self, changes: dict[int, Term], target: Term, value: Term, when: Term, place: Place
    ) -> None:
        """A subscript that depends on the state may reach any of the array's columns."""
        if isinstance(target, float) and target != target:
            changes[0] = target  # a subscript out of range: an error if the rule ever fires
        elif isinstance(target, float) or target[0] not in ("state", "PICK"):
            refuse("only a state variable can be assigned", "Check the name.", place)
        elif target[0] == "state":
            earlier = changes.get(target[1], target)
            changes[target[1]] = value if when == 1 else ("PICK", when, earlier, value)
        else:
            count = len(target) - 2
            for i, option in enumerate(target[2:]):
                chosen = "PICK", target[1], *(float(k == i) for k in range(count))
                self._assign(changes, option, value, applied("MIN", when, chosen), place)


def _within(when: Term, term: Term, otherwise: float) -> Term:
    """Unlike AND, an IF does not look inside where it does not hold."""
    return term if when == 1 else ("PICK", when, otherwise, term)


def _names(parts: Any) -> Iterator[str]:
    """Those in a branch that constants switch off; they are not slips."""
    if isinstance(parts, str):
        yield parts
    elif isinstance(parts, tuple | list) and not isinstance(parts, Place):
        for part in parts:
            yield from _names(part)
