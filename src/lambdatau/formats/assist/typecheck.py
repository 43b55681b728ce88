"""Checks the types of ASSIST expressions, and turns them into terms over the state variables."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from lambdatau.errors import Place, did_you_mean
from lambdatau.formats.assist.syntax import Node
from lambdatau.formats.assist.tokens import refuse
from lambdatau.solvers.markov.terms import OPERATIONS, Term, applied

INTEGER, REAL, BOOLEAN = "a whole number", "a real number", "a truth value"
MOST_REPEATS = 100_000
_LOGIC = {"AND": "MIN", "&": "MIN", "OR": "MAX", "|": "MAX", "XOR": "<>", "==": "="}
_OVER_LISTS = {"SUM": "SUM", "MIN": "MIN", "MAX": "MAX", "COUNT": "SUM", "ANY": "MAX", "ALL": "MIN"}
_OF_TWO = "COMB", "PERM", "DIV", "MOD", "CYC"


class Scalar(NamedTuple):
    type: str
    term: Term


class Array(NamedTuple):
    low: int
    items: Sequence[Any]  # of Value


class Macro(NamedTuple):
    parameters: Sequence[str]
    body: Node


Value: TypeAlias = Scalar | Array


def number(value: float) -> Scalar:
    return Scalar(INTEGER if value.is_integer() else REAL, value)


def flattened(value: Value | None) -> Iterator[Scalar | None]:
    if isinstance(value, Array):
        for item in value.items:
            yield from flattened(item)
    else:
        yield value


class TypeChecker:
    """In a rate, the names in `late` stay names: SURE gives their values, and may sweep one."""

    def __init__(self) -> None:
        self.names: dict[str, Value | Macro] = {
            "TRUE": Scalar(BOOLEAN, 1.0),
            "FALSE": Scalar(BOOLEAN, 0.0),
        }
        self.late: set[str] = set()
        self.used: set[str] = set()
        self.in_rate = False
        self.left_open: dict[str, Place] | None = None  # gathers the undefined names in rates
        self.remedy = "Define it before this."
        self._expanding: list[str] = []

    def scalar(self, node: Node, local: Mapping[str, Value], *types: str) -> Scalar:
        return _as(self.value(node, local), node.place, *types)

    def whole(self, node: Node, local: Mapping[str, Value]) -> int:
        in_rate, self.in_rate = self.in_rate, False
        term, self.in_rate = self.scalar(node, local, INTEGER, REAL).term, in_rate
        if not isinstance(term, float) or not term.is_integer():
            refuse(
                "this must be a constant whole number", "Use constants and FOR indexes.", node.place
            )
        return int(term)

    def value(self, node: Node, local: Mapping[str, Value]) -> Value:
        kind, parts, place = node
        match kind:
            case "number":
                return number(parts[0])
            case "^" if self.in_rate and (pasted := self._pasted(node, local)):
                return pasted
            case "name" | "^":
                return self._named(self._name(node, local), (), local, place)
            case "call":
                return self._call(parts[0], parts[1:], local, place)
            case "index":
                return self._indexed(self.value(parts[0], local), parts[1:], local)
            case "list" | "array":
                return Array(1, [each for part in parts for each in self._repeated(part, local)])
            case "NEG":
                return _joined("-", number(0.0), self.scalar(parts[0], local), place)
            case "NOT":
                inner = self.value(parts[0], local)
                if isinstance(inner, Scalar) and inner.type != BOOLEAN:
                    refuse(
                        f"NOT is applied to {inner.type}",
                        "It binds tightly: write NOT (N > 0).",
                        place,
                    )
                return Scalar(BOOLEAN, applied("-", 1.0, _as(inner, place, BOOLEAN).term))
            case "**":
                return _joined(
                    kind, self.scalar(parts[0], local), self.scalar(parts[1], local), place
                )
            case "chain":
                result = self.scalar(parts[0], local)
                for sign, part in zip(parts[1::2], parts[2::2], strict=True):
                    result = _joined(sign, result, self.scalar(part, local), part.place)
                return result
        return refuse("a value is missing here", "Write one.", place)

    def _repeated(self, node: Node, local: Mapping[str, Value]) -> list[Value | None]:
        if node.kind != "OF":
            return [None if node.kind == "empty" else self.value(node, local)]
        times, once = self.whole(node.parts[0], local), self._repeated(node.parts[1], local)
        if not 0 <= times * len(once) <= MOST_REPEATS:
            refuse(f"this repeats {times} times", f"Keep from 0 to {MOST_REPEATS:,}.", node.place)
        return once * times

    def _pasted(self, node: Node, local: Mapping[str, Value]) -> Value | None:
        """In a rate, NAME^N with N a state variable picks among NAME0, NAME1 and so on."""
        self.in_rate = False
        index, self.in_rate = self.scalar(node.parts[1], local, INTEGER, REAL).term, True
        if isinstance(index, float):
            return None
        stem = self._name(node.parts[0], local)
        names = {
            int(n[len(stem) :]): n
            for n in self.late
            if re.fullmatch(rf"{re.escape(stem)}(0|[1-9]\d{{0,3}})", n)
        }
        options = [
            self._named(names[i], (), local, node.place) if i in names else Scalar(REAL, math.nan)
            for i in range(max(names, default=0) + 1)
        ]
        return _picked(index, options)

    def _name(self, node: Node, local: Mapping[str, Value]) -> str:
        if node.kind == "^":
            return f"{self._name(node.parts[0], local)}{self.whole(node.parts[1], local)}"
        return (
            str(node.parts[0])
            if node.kind == "name"
            else refuse("only a name can take '^'", "For a power, write **.", node.place)
        )

    def _named(
        self, name: str, arguments: Sequence[Value], local: Mapping[str, Value], place: Place
    ) -> Value:
        self.used |= {name} - local.keys()
        found = local.get(name) or self.names.get(name)
        if self.in_rate and name in self.late and name not in local and not arguments:
            return Scalar(found.type if isinstance(found, Scalar) else REAL, ("constant", name))
        if found is None and self.in_rate and self.left_open is not None and not arguments:
            self.left_open.setdefault(name, place)
            return Scalar(REAL, ("constant", name))
        if found is None:
            otherwise = "Quoted text serves only rates." if name in self.late else self.remedy
            refuse(f"'{name}' is not defined", did_you_mean(name, self.names, otherwise), place)
        wanted = found.parameters if isinstance(found, Macro) else ()
        if len(arguments) != len(wanted) or name in self._expanding:
            refuse(
                f"'{name}' takes {len(wanted)} arguments, and cannot use itself",
                "Correct the call.",
                place,
            )
        if not isinstance(found, Macro):
            return found
        self._expanding.append(name)
        result = self.value(found.body, dict(zip(wanted, arguments, strict=True)))
        self._expanding.pop()
        return result

    def _call(
        self, name: str, nodes: Sequence[Node], local: Mapping[str, Value], place: Place
    ) -> Value:
        nodes = () if [each.kind for each in nodes] == ["empty"] else nodes
        whole = self.value(Node("list", tuple(nodes), place), local)
        assert isinstance(whole, Array)
        if name == "ARRAY":
            return whole
        if name in self.names or name not in (*OPERATIONS, *_OVER_LISTS, "SIZE") or name == "PICK":
            return self._named(name, whole.items, local, place)
        types = (
            [BOOLEAN]
            if name in ("COUNT", "ANY", "ALL")
            else []
            if name == "SIZE"
            else [INTEGER, REAL]
        )
        items = [_as(each, place, *types) for each in flattened(whole)]
        if name == "SIZE":
            return number(float(len(items)))
        if not items or (name not in _OVER_LISTS and len(items) != 1 + (name in _OF_TWO)):
            refuse(f"{name} has {len(items)} arguments", "Correct the call.", place)
        exact = name in (*_OVER_LISTS, *_OF_TWO, "ABS", "FACT") and all(
            each.type != REAL for each in items
        )
        kind = BOOLEAN if name in ("ANY", "ALL") else INTEGER if exact else REAL
        return Scalar(kind, applied(_OVER_LISTS.get(name, name), *(each.term for each in items)))

    def _indexed(self, array: Value, nodes: Sequence[Node], local: Mapping[str, Value]) -> Value:
        if not nodes:
            return array
        if not isinstance(array, Array) or not array.items:
            refuse("this has too many subscripts", "Check its definition.", nodes[0].place)
        if nodes[0].kind == "all":
            return array._replace(
                items=[self._indexed(each, nodes[1:], local) for each in array.items]
            )
        in_rate, self.in_rate = self.in_rate, False
        index = applied("-", self.scalar(nodes[0], local, INTEGER).term, float(array.low))
        self.in_rate = in_rate
        return self._indexed(_picked(index, array.items), nodes[1:], local)


def _picked(index: Term, options: Sequence[Value]) -> Value:
    if isinstance(index, float) and 0 <= index < len(options):
        return options[int(index)]
    if isinstance(first := options[0], Array):
        columns = zip(*(each.items for each in options if isinstance(each, Array)), strict=False)
        return first._replace(items=[_picked(index, column) for column in columns])
    scalars = [each for each in options if isinstance(each, Scalar)]
    kind = REAL if any(each.type == REAL for each in scalars) else first.type
    return Scalar(
        kind,
        math.nan if isinstance(index, float) else ("PICK", index, *(each.term for each in scalars)),
    )


def _as(value: Value | None, place: Place, *types: str) -> Scalar:
    while isinstance(value, Array) and len(value.items) == 1:  # [a + b] only groups
        value = value.items[0]
    if not isinstance(value, Scalar):
        refuse("a single value is needed here", "Give a subscript, or use SUM or the like.", place)
    if types and value.type not in types:
        hint = (
            "Convert with COUNT(b) or N <> 0."
            if BOOLEAN in (value.type, *types)
            else "Use DIV in place of '/'."
        )
        refuse(f"this is {value.type}, where {types[0]} is needed", hint, place)
    return value


def _joined(sign: str, a: Scalar, b: Scalar, place: Place) -> Scalar:
    if sign in _LOGIC or (sign in ("=", "<>") and a.type == b.type == BOOLEAN):
        return Scalar(
            BOOLEAN,
            applied(
                _LOGIC.get(sign, sign), _as(a, place, BOOLEAN).term, _as(b, place, BOOLEAN).term
            ),
        )
    compares = sign in ("<", "<=", ">", ">=", "=", "<>")
    whole = sign in _OF_TWO or (compares and not isinstance(applied("+", a.term, b.term), float))
    terms = [_as(each, place, INTEGER, *([] if whole else [REAL])).term for each in (a, b)]
    kind = BOOLEAN if compares else REAL if sign == "/" or REAL in (a.type, b.type) else INTEGER
    if (
        sign in ("+", "-") and isinstance(terms[0], tuple) and terms[0][0] == "SUM"
    ):  # kept flat, however long
        return Scalar(kind, (*terms[0], terms[1] if sign == "+" else applied("-", 0.0, terms[1])))
    return Scalar(kind, applied("SUM" if sign == "+" else sign, *terms))
