"""Logic as the study file spells it."""

import re
from functools import cache, lru_cache
from typing import NoReturn

from lark import Lark, Token, Tree, UnexpectedInput

from lambdatau.errors import InputError, place_of
from lambdatau.formats.yaml.arithmetic import NUMBER
from lambdatau.formats.yaml.field_errors import FieldError, place_in, unreadable
from lambdatau.formats.yaml.nodes import Parsed
from lambdatau.formats.yaml.scope import Scope
from lambdatau.model.logic import DEEPEST_NESTING, Formula, Logic, names_in, renamed

_GRAMMAR = r"""
?start: or | or "when"i or -> when
?or: xor ("or"i xor)*
?xor: and ("xor"i and)*
?and: before ("and"i before)*
?before: unary ("before"i unary)*
?unary: "not"i unary -> not | name | "(" or ")" | "true"i -> true | "false"i -> false | vote
    | COMPARISON -> comparison
vote: (WORD | ALL | ANY) "of"i (name | "(" or ("," or)* ")")
name: WORD
ALL: "all"i
ANY: "any"i
WORD: /`[^`]+`|[^\s(),`\[\]]+(\[[0-9]+\](\.[^\s(),`\[\]]+)?)?/i
SIDE: /[\w.]+(\s*[-+*]\s*[\w.]+)*/
COMPARISON.2: SIDE /\s*(<=|>=|<>|!=|=|<|>)\s*/ SIDE
%ignore /\s+/
"""
EMPTY = re.compile(r"\s*(\w+)\s+of\s*\(\s*\)\s*", re.IGNORECASE)  # as a new gate is written


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic")


@lru_cache(100_000)
def syntax_tree(text: str) -> Tree[Token]:
    return _parser().parse(text)


def read_logic(text: str, scope: Scope) -> Logic:
    """An inhibit gate comes back with the connective "when"."""
    if isinstance(text, Parsed):
        units = {name: scope.members(name, several=False)[0] for name in names_in(text.meaning)}
        return renamed(text.meaning, units)
    try:
        return _read(text, scope)
    except FieldError:
        if not (voting := re.search(r"(?<![\w.-])(\d{1,3})oo(\d{1,3})\b", text, re.IGNORECASE)):
            raise
        needed, count = map(int, voting.groups())
        remedy = (
            f"It means that {needed} of {count} must work. Write '{needed} of (a, b, ...)' in a "
            "block"
        )
        if 0 < needed <= count:
            remedy += f", or '{count - needed + 1} of (a, b, ...)' in a gate, which counts failures"
        remedy += f". Under 'safety_functions', a subsystem takes 'voting: {voting[0]}'."
        place = place_in(text, voting.start())
        raise FieldError(f"'{voting[0]}' cannot stand in logic", remedy, place) from None


def _read(text: str, scope: Scope) -> Logic:
    try:
        tree = syntax_tree(str(text))
    except UnexpectedInput as error:
        if EMPTY.fullmatch(text):
            raise FieldError("this gate has no inputs", "Give it one or more.") from None
        remedy = (
            "Join names with and, or, xor, not, before, or as in '2 of (a, b, c)'. "
            "Put a name that holds spaces in `backticks`."
        )
        raise unreadable(text, error, remedy) from None
    reader = _LogicReader(text, scope)
    logic = reader.read(tree, 0)
    if reader.field_error.problems:
        raise reader.field_error
    return logic


def read_static_logic(text: str, names: set[str]) -> Logic:
    """Logic over these names alone, with no order and no chains. Raises InputError."""

    def refuse(words: str, _: object = None) -> NoReturn:
        raise FieldError(f"'{words}' needs a study", "Use Study in place of FaultTree.")

    def static(logic: Logic) -> Logic:
        if not isinstance(logic, Formula):
            return logic
        if logic.connective == "before":
            refuse("before")
        connective = "and" if logic.connective == "when" else logic.connective
        return logic._with(connective=connective, inputs=tuple(map(static, logic.inputs)))

    try:
        return static(read_logic(text, Scope(events=names, compare=refuse)))
    except FieldError as field_error:
        raise InputError(*field_error.problems) from None


class _LogicReader:
    def __init__(self, text: str, scope: Scope) -> None:
        self._text, self._scope = text, scope
        self._place = place_of(text)
        self.field_error = FieldError()  # gathers every unknown name

    def _note(self, token: Token, field_error: FieldError) -> None:
        place = place_in(self._text, token.start_pos or 0)
        self.field_error.problems += [
            problem._replace(place=place) for problem in field_error.problems
        ]

    def read(self, tree: Tree[Token], depth: int) -> Logic:
        if depth > DEEPEST_NESTING:
            raise FieldError(f"this is nested more than {DEEPEST_NESTING} deep", "Name some parts.")
        trees = [child for child in tree.children if isinstance(child, Tree)]
        if tree.data in ("true", "false"):
            return tree.data == "true"
        if tree.data == "comparison":
            return self._comparison(tree)
        if tree.data == "name":
            return self._names(tree, several=False)[0]
        if tree.data != "vote":
            inputs = tuple([self.read(each, depth + 1) for each in trees])
            return Formula(str(tree.data), inputs, place=self._place)
        members: list[Logic] = []
        for each in trees:
            members += (
                self._names(each, several=True)
                if each.data == "name"
                else [self.read(each, depth + 1)]
            )
        word = tree.children[0]
        assert isinstance(word, Token)
        if word.type != "WORD":
            return Formula("and" if word.type == "ALL" else "or", tuple(members), place=self._place)
        return Formula("atleast", tuple(members), self._needed(word, members), place=self._place)

    def _comparison(self, tree: Tree[Token]) -> Logic:
        token = tree.children[0]
        assert isinstance(token, Token)
        try:
            return self._scope.comparison(str(token))
        except FieldError as field_error:
            self._note(token, field_error)
            return False

    def _names(self, tree: Tree[Token], *, several: bool) -> list[str]:
        token = tree.children[0]
        assert isinstance(token, Token)
        name = token.strip("`")
        try:
            return self._scope.members(name, several=several)
        except FieldError as field_error:
            self._note(token, field_error)
            return [name]

    def _needed(self, word: Token, members: list[Logic]) -> int:
        try:
            value, dimension = (
                (float(word), NUMBER) if word.isdecimal() else self._scope.parameter(word)
            )
            if dimension or value % 1 or value < 0:
                raise FieldError(
                    f"'{word}' is not a whole number", "Count the inputs, as in '2 of'."
                )
            unsure = self.field_error.problems or self._scope.miscounted.intersection(members)
            if value > len(members) and not unsure:
                raise FieldError(
                    f"this needs {value:g} of {len(members)} inputs",
                    f"Ask for 1 to {len(members)}.",
                )
            return min(int(value), len(members))
        except FieldError as field_error:
            self._note(word, field_error)
            return 1
