"""Public and private names, and the paths that lead to them."""

from typing import NamedTuple

from lambdatau.errors import MOST_SUGGESTIONS, did_you_mean
from lambdatau.formats.open_psa.syntax import Syntax
from lambdatau.formats.xml import Element


class Definition(NamedTuple):
    kind: str  # gate, basic-event, house-event or parameter
    name: str  # in results: the plain name if public, else the full path
    scope: tuple[str, ...]  # the fault tree and components around it
    element: Element


class Names:
    """One name space. Events have one, and parameters another."""

    def __init__(self, syntax: Syntax) -> None:
        self._syntax = syntax
        self.definitions: dict[str, Definition] = {}
        self._by_path: dict[str, Definition] = {}

    def define(self, element: Element, scope: tuple[str, ...], private: bool) -> None:
        plain = self._syntax.required(element, "name")
        path = ".".join((*scope, plain))
        kind = element.tag.removeprefix("define-")
        definition = Definition(kind, path if private else plain, scope, element)
        earlier = self.definitions.get(definition.name) or self._by_path.get(path)
        if earlier:
            self._syntax.error(
                element,
                f"'{plain}' is already defined, as a {earlier.kind} at {earlier.element.place}",
                "Rename one, or remove one.",
            )
        elif plain:
            self.definitions[definition.name] = self._by_path[path] = definition

    def resolve(
        self, reference: Element, kind: str, scope: tuple[str, ...], *, optional: bool = False
    ) -> Definition | None:
        """Looks in the innermost container first, then outwards, then among public names."""
        name = self._syntax.required(reference, "name")
        found = public = self.definitions.get(name)
        for depth in range(len(scope), -1, -1):
            if local := self._by_path.get(".".join((*scope[:depth], name))):
                if public and public is not local and depth < len(scope):
                    message = f"'{name}' is taken to mean '{local.name}', not the public '{name}'"
                    self._syntax.warn(reference, message, "Give the full path to be sure.")
                found = local
                break
        if found is None and name and not optional:
            self._undefined(reference, kind, name)
        elif found and kind not in ("event", found.kind):
            message = f"'{name}' is used as a {kind}, but {found.element.place} defines it"
            self._syntax.error(
                reference, f"{message} as a {found.kind}", f'Write <{found.kind} name="{name}"/>.'
            )
        return found

    def _undefined(self, reference: Element, kind: str, name: str) -> None:
        tag = "basic-event" if kind == "event" else kind
        remedy = f"Add a <define-{tag}> for it, or also name the file that defines it."
        if len(self._syntax.errors) < MOST_SUGGESTIONS:
            hidden = [path for path in self._by_path if path.endswith(f".{name}")]
            if hidden:
                remedy = f"From here, refer to it by its full path: '{hidden[0]}'."
            elif near := did_you_mean(name, self.definitions, ""):
                remedy = f"{near} If not: {remedy[0].lower()}{remedy[1:]}"
        self._syntax.error(reference, f"{kind} '{name}' is not defined", remedy)
