"""Expressions, with ASSIST's precedence or with SURE's."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from lambdatau.errors import Place
from lambdatau.formats.assist.tokens import Tokens, refuse

# Loosest first.
_LEVELS = (
    ("OR", "|", "XOR"),
    ("AND", "&"),
    ("==",),
    ("<", "<=", ">", ">=", "=", "<>"),
    ("+", "-"),
    ("*", "/", "DIV", "MOD", "CYC"),
)
ARITHMETIC = 4
_DEEPEST = 60
RESERVED = {
    *(
        [
            "IF",
            "THEN",
            "ELSE",
            "ENDIF",
            "FOR",
            "ENDFOR",
            "IN",
            "OF",
            "BY",
            "TO",
            "TRANTO",
            "DEATHIF",
            "PRUNEIF",
            "ASSERT",
            "FAST",
        ]
    ),
    *sum(_LEVELS, ()),
}


# From the numbers of a run and of its point, to its bounds; None if there is no such one.
EarlierRuns: TypeAlias = Callable[[int, int], tuple[float, float] | None]


class Node(NamedTuple):
    """`kind`: number, name, call, index, list, array, all, empty, NOT, NEG, ^, OF, **, chain."""

    kind: str
    parts: tuple[Any, ...]
    place: Place


class Parser:
    def __init__(
        self, tokens: Tokens, *, sure: bool = False, earlier: EarlierRuns | None = None
    ) -> None:
        self.tokens, self._sure, self._depth, self._earlier = tokens, sure, 0, earlier

    def expression(self, level: int = 0) -> Node:
        if level == len(_LEVELS):
            return self._power()
        first = self.expression(level + 1)
        parts: list[Any] = [first]
        while sign := self.tokens.take(*_LEVELS[level]):
            parts += sign, self.expression(level + 1)
        return Node("chain", tuple(parts), first.place) if parts[1:] else first

    def _power(self) -> Node:
        """ASSIST takes -2**2 as 4, and SURE as -4."""
        place, signs = self.tokens.peek().place, []
        self._depth += 1
        while sign := self.tokens.take("-", "+", "NOT"):
            signs.append(sign)
        if self._depth + len(signs) > _DEEPEST:
            refuse(f"this is nested more than {_DEEPEST} deep", "Name some parts.", place)

        def signed(node: Node) -> Node:
            for sign in reversed(signs):
                node = node if sign == "+" else Node("NEG" if sign == "-" else sign, (node,), place)
            return node

        node = self._postfix() if self._sure else signed(self._postfix())
        if self.tokens.take("**"):
            node = Node("**", (node, self._power()), place)
        self._depth -= 1
        return signed(node) if self._sure else node

    def _postfix(self) -> Node:
        node = self._primary()
        while self.tokens.take("^"):
            node = Node("^", (node, self._primary()), node.place)
        return self._subscripted(node) if node.kind == "^" else node

    def _subscripted(self, node: Node) -> Node:
        while self.tokens.take("["):
            node = Node("index", (node, *self.items("]")), node.place)
        return node

    def _primary(self) -> Node:
        tokens = self.tokens
        kind, text, place, _ = tokens.peek()
        if kind == "number":
            return Node("number", (float(tokens.next().text.replace("D", "E")),), place)
        if self._sure and tokens.take("#"):
            return self._earlier_result(place)
        if opening := tokens.take("(", "["):
            items = self.items(")" if opening == "(" else "]")
            grouping = opening == "(" and len(items) == 1 and items[0].kind not in ("OF", "empty")
            return (
                items[0] if grouping else Node("list" if opening == "(" else "array", items, place)
            )
        if kind != "name" or (text in RESERVED and not (self._sure and tokens.at("(", ahead=1))):
            tokens.unexpected("Write a value here.")
        tokens.next()
        if tokens.take("("):
            return Node("call", (text, *self.items(")")), place)
        return self._subscripted(Node("name", (text,), place))

    def _earlier_result(self, place: Place) -> Node:
        """#L2 and #U2 are the bounds of the second run, and #U2[3] is for its third point."""
        found, point = re.fullmatch(r"([LU]?)(\d{1,6})", self.tokens.peek().text), "1"
        if not found:
            self.tokens.unexpected("Write #L2 or #U2 for the bounds of the second run.")
        self.tokens.next()
        if self.tokens.take("["):
            point = self.tokens.peek().text
            if not re.fullmatch(r"\d{1,6}", point):
                self.tokens.unexpected("Write the number of a point.")
            self.tokens.next()
            self.tokens.expect("]")
        if not self._earlier or not (ends := self._earlier(int(found[2]), int(point))):
            message = f"there is no earlier run {found[2]}" + (
                f" with a point {point}" if point != "1" else ""
            )
            refuse(message, "Runs and points are counted from 1.", place)
        return Node("number", (ends[found[1] != "L"],), place)

    def items(self, closing: str) -> tuple[Node, ...]:
        items = [self._item(closing)]
        while self.tokens.expect(",", closing) == ",":
            items.append(self._item(closing))
        return tuple(items)

    def _item(self, closing: str) -> Node:
        place = self.tokens.peek().place
        if self.tokens.at(",", closing):
            return Node("empty", (), place)
        if self.tokens.take("*"):
            return Node("all", (), place)
        node = self.expression()
        return Node("OF", (node, self._item(closing)), place) if self.tokens.take("OF") else node

    def bracketed(self) -> list[Node]:
        """The values up to a '>', after a '<'."""
        parts = [self.expression(ARITHMETIC)]
        while self.tokens.expect(",", ">") == ",":
            parts.append(self.expression(ARITHMETIC))
        return parts

    def rate(self) -> tuple[tuple[Node, ...], bool]:
        """A rate, or a mean, deviation and fraction; and whether it is fast."""
        if not self.tokens.take("<"):
            fast = bool(self.tokens.take("FAST"))
            return (self.expression(ARITHMETIC),), fast
        if len(parts := self.bracketed()) not in (2, 3):
            refuse(
                "this is not <mean, sd> or <mean, sd, fraction>",
                "A chance alone is Lee's form, which needs 'LEE;' first, in a SURE file.",
                parts[0].place,
            )
        return (*parts, Node("number", (1.0,), parts[0].place))[:3], True
