"""A gate as it is written: a kind and inputs, whether or not their names are defined yet."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from lark import Token, Tree, UnexpectedInput

from lambdatau.formats.yaml.logic import EMPTY, syntax_tree
from lambdatau.formats.yaml.nodes import Node
from lambdatau.model.logic import as_text

# The kinds that can be chosen. Others are "name", "matrix", and "text" for what is not understood.
KINDS = {
    "or": "OR",
    "and": "AND",
    "atleast": "Voting: k of n",
    "xor": "Exclusive OR",
    "not": "NOT",
    "when": "Inhibit",
    "before": "Priority AND",
    "priority_or": "Priority OR",
    "spare": "Spare",
}
# Kinds that are written as a list under a key of their own, and the keys.
LISTED = {"spare": "spare", "before": "priority_and", "priority_or": "priority_or"}
LOGIC_KEYS = "logic", "matrix", *LISTED.values()
_WORDS = {"any": "or", "all": "and"}


@dataclass(eq=False)
class WrittenLogic:
    kind: str
    text: str = ""  # a name, or how many inputs a vote needs
    inputs: list["WrittenLogic"] = field(default_factory=list)
    as_list: bool = False  # "any of (a, b)", and not "a or b"

    def walk(self) -> Iterator["WrittenLogic"]:
        pending = [self]
        for each in pending:
            yield each
            pending += each.inputs

    def names(self) -> list[str]:
        return [each.text for each in self.walk() if each.kind == "name"]

    def spelled(self, counted: Collection[str], *, nested: bool = False) -> str:
        """Only a list can take a counted component by its name."""
        if self.kind in ("name", "text"):
            return as_text(self.text) if self.kind == "name" else self.text
        groups = any(each.text in counted for each in self.inputs if each.kind == "name")
        word = {"or": "any", "and": "all", "atleast": self.text}.get(self.kind)
        if word and groups and len(self.inputs) == 1:
            return f"{word} of {self.inputs[0].spelled(counted)}"
        if word and (self.as_list or groups or self.kind == "atleast" or len(self.inputs) < 2):
            return f"{word} of ({', '.join(each.spelled(counted) for each in self.inputs)})"
        inputs = [each.spelled(counted, nested=True) for each in self.inputs]
        if self.kind == "not":
            return f"not {inputs[0]}"
        text = f" {self.kind} ".join(inputs)
        return f"({text})" if nested else text


def written_logic(gate: Node) -> WrittenLogic:
    """Of an item under `gates`. A gate that only names another is an OR with one input."""
    gate = gate if isinstance(gate, dict) else {"logic": gate}
    for kind, key in LISTED.items():
        if isinstance(names := gate.get(key), list):
            return WrittenLogic(kind, "", [WrittenLogic("name", str(n)) for n in names], True)
    if isinstance(matrix := gate.get("matrix"), dict):
        inputs = matrix.get("inputs")
        return WrittenLogic("matrix", "", [*map(_read, inputs if isinstance(inputs, list) else ())])
    logic = _read(gate.get("logic") or "any of ()")
    return WrittenLogic("or", "", [logic]) if logic.kind == "name" else logic


def with_logic(gate: Node, logic: WrittenLogic, counted: Collection[str]) -> Node:
    """The item with new logic, and its other keys as they were."""
    only_names = all(each.kind == "name" for each in logic.inputs)
    key, value = "logic", None
    in_words = logic.kind == "before" and not logic.as_list and len(logic.inputs) > 1
    if logic.kind in LISTED and only_names and not in_words:
        key, value = LISTED[logic.kind], [each.text for each in logic.inputs]
    new = {key: logic.spelled(counted) if value is None else value}
    if not isinstance(gate, dict):
        return new.get("logic", new)
    result: dict[str, Node] = {}
    for name, each in gate.items():
        if name in LOGIC_KEYS:
            result |= new
        elif name != "strict" or key.startswith("priority"):
            result[name] = each
    return result | new


def _read(text: Node) -> WrittenLogic:
    if empty := EMPTY.fullmatch(str(text)):
        return _vote(empty[1], [])
    try:
        return _from_tree(syntax_tree(str(text)))
    except (UnexpectedInput, RecursionError):
        return WrittenLogic("text", str(text))


def _vote(word: str, inputs: list[WrittenLogic]) -> WrittenLogic:
    kind = _WORDS.get(word.lower(), "atleast")
    return WrittenLogic(kind, word if kind == "atleast" else "", inputs, True)


def _from_tree(tree: Tree[Token]) -> WrittenLogic:
    word = next((str(each) for each in tree.children if isinstance(each, Token)), str(tree.data))
    if tree.data == "name":
        return WrittenLogic("name", word.strip("`"))
    if tree.data in ("true", "false", "comparison"):
        return WrittenLogic("text", word)
    inputs = [_from_tree(each) for each in tree.children if isinstance(each, Tree)]
    return _vote(word, inputs) if tree.data == "vote" else WrittenLogic(str(tree.data), "", inputs)
