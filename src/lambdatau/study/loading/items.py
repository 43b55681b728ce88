"""Checks the items of a study against their types."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, Generic, NamedTuple, TypeVar

from pydantic import TypeAdapter

from lambdatau.errors import Problem
from lambdatau.formats.yaml.fields import Spec, checked
from lambdatau.formats.yaml.nodes import Node
from lambdatau.formats.yaml.scope import Scope

_Value = TypeVar("_Value", covariant=True)
_adapter = cache(TypeAdapter)


class Checked(NamedTuple, Generic[_Value]):
    """What a stage returns. With errors, its value is only good for finding further ones."""

    value: _Value
    errors: Sequence[Problem] = ()
    warnings: Sequence[Problem] = ()


class CheckedItem(NamedTuple):
    node: Node
    uses: Mapping[tuple[str, str], object]  # of the scope
    spec: Any


def section_of(raw_study: Node, key: str) -> dict[str, Node]:
    """Its items as written; none if it is not in the right form."""
    items = raw_study.get(key)
    return items if isinstance(items, dict) else {}


class ItemReader:
    """An item of an `earlier` study is kept, if its text and all that it uses are the same."""

    def __init__(self, raw_study: Node, earlier: Mapping[tuple[Any, str], CheckedItem]) -> None:
        self.raw_study, self._earlier = raw_study, earlier
        self.checked: dict[tuple[Any, str], CheckedItem] = {}

    def item(self, kind: Any, parent: Node, key: str, scope: Scope) -> Checked[Any]:
        """Its value is None if it has errors."""
        known, errors = self._earlier.get((kind, key)), list[Problem]()
        if not known or known.node is not parent[key] or not scope.still_has(known.uses):
            scope.uses = {}
            spec = checked(_adapter(kind), kind, parent, key, scope, errors)
            known = CheckedItem(parent[key], scope.uses, spec)
            scope.uses = {}
        self.checked[kind, key] = known
        return Checked(known.spec, errors)

    def items(self, key: str, kind: type[Spec], scope: Scope) -> Checked[dict[str, Any]]:
        """Those of a section that have no errors."""
        section = section_of(self.raw_study, key)
        found = {name: self.item(kind, section, name, scope) for name in section}
        specs = {name: each.value for name, each in found.items() if each.value is not None}
        return Checked(specs, [error for each in found.values() for error in each.errors])
