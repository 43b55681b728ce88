"""Reads one or more files into one model."""

from collections.abc import Collection, Sequence

from lambdatau.errors import InputError, Place, Problem
from lambdatau.formats.files import noting
from lambdatau.formats.open_psa.includes import Includer
from lambdatau.formats.open_psa.reading import ReadingContext
from lambdatau.formats.xml import Element
from lambdatau.model.event_trees import Context
from lambdatau.model.expressions import constant
from lambdatau.model.fault_tree import BasicEvent, Gate, HouseEvent, Parameter, TreeModel
from lambdatau.model.validation import reviewed

_DATA = "define-basic-event", "define-house-event", "define-parameter"
_CONTEXT = (
    "define-event-tree",
    "define-initiating-event",
    "define-initiating-event-group",
    "define-consequence",
    "define-consequence-group",
    "define-rule",
    "define-alignment",
    "define-substitution",
)
_IN_TREES = *_DATA, "define-gate", "define-component", "define-CCF-group", "define-substitution"
_CONTENTS = {
    "opsa-mef": ("define-fault-tree", "model-data", "define-CCF-group", *_CONTEXT),
    "model-data": _DATA,
    "define-fault-tree": _IN_TREES,
    "define-component": _IN_TREES,
}
_Scope = tuple[str, ...]


def read_open_psa(
    paths: Sequence[str], elsewhere: Collection[str] = (), *, draft: bool = False
) -> TreeModel:
    """Gates may also use the names in `elsewhere`. Raises InputError with every error found.

    In a `draft`, basic events need no values.
    """
    roots, includer = [], Includer()
    broken: list[Problem] = []
    digests: dict[str, str] = {}
    for path in paths:
        try:
            with noting(digests):
                roots.append(includer.read(path))
        except InputError as error:
            broken += error.problems
    if broken:  # the names in those files would all be reported as undefined
        raise InputError(*broken)
    reader = _ModelReader(elsewhere)
    for root in roots:
        reader.declare_file(root)
    model = reader.model(digests)
    lacking = [*model.without_values.values()] if reader.syntax.errors or not draft else []
    return reviewed(model, [*reader.syntax.errors, *lacking], elsewhere, reader.loose)


class _ModelReader(ReadingContext):
    def __init__(self, elsewhere: Collection[str]) -> None:
        super().__init__(elsewhere)
        self._containers: dict[_Scope, Place] = {}
        self._groups: list[tuple[Element, _Scope, bool]] = []
        self._context: list[tuple[Element, _Scope]] = []
        self._title = ""

    def declare_file(self, root: Element) -> None:
        if root.tag != "opsa-mef":
            message = f"the file holds <{root.tag}>, not an Open-PSA model"
            raise InputError(
                Problem(message, "Its outermost element must be <opsa-mef>.", root.place)
            )
        self.syntax.check(root, "name")
        parts = self.parts(root)
        self._title = self._title or parts.label or root.attributes.get("name", "")
        self._declare(root.tag, parts.body, (), False)

    def _declare(
        self, tag: str, body: list[Element], scope: tuple[str, ...], private: bool
    ) -> None:
        syntax = self.syntax
        for element in body:
            if element.tag not in _CONTENTS[tag]:
                syntax.refuse(element, f"<{tag}>", _CONTENTS[tag])
            elif element.tag == "model-data":
                syntax.check(element)
                self._declare(element.tag, element.children, (), False)
            elif element.tag in _CONTEXT:
                self._context.append((element, scope))
            else:
                role = syntax.choice(element, "role", ("public", "private"))
                self._define(element, scope, role == "private" if role else private)

    def _define(self, element: Element, scope: tuple[str, ...], private: bool) -> None:
        if element.tag == "define-CCF-group":
            self._groups.append((element, scope, private))
            return
        if element.tag == "define-parameter":
            self.syntax.check(element, "name", "role", "unit")
            self.parameters.define(element, scope, private)
            return
        self.syntax.check(element, "name", "role")
        if element.tag not in _CONTENTS:
            self.events.define(element, scope, private)
            return
        scope = (*scope, self.syntax.required(element, "name"))
        if scope in self._containers:
            message = f"'{'.'.join(scope)}' is already defined at {self._containers[scope]}"
            self.syntax.error(element, message, "Rename one, or merge them.")
        self._containers[scope] = element.place
        self._declare(element.tag, self.parts(element).body, scope, private)

    def model(self, files: dict[str, str]) -> TreeModel:
        gates, events, houses, parameters, lacking = {}, {}, {}, {}, {}
        if self._groups:
            from lambdatau.formats.open_psa.common_causes import declare_group, expand_group
        groups = [declare_group(self, *each) for each in self._groups]
        for name, (kind, _, scope, element) in self.events.definitions.items():
            label, symbol, body = self.parts(element)
            if kind == "gate":
                gates[name] = Gate(self.formula(element, body, scope), label, element.place, symbol)
            elif kind == "basic-event" and not body and name not in self.members:
                remedy = 'Give one, such as <float value="0.001"/>.'
                lacking[name] = Problem(f"basic-event '{name}' has no value", remedy, element.place)
                events[name] = BasicEvent(constant(0.5), label, element.place, symbol)
            elif kind == "basic-event":
                own = name not in self.members
                chance = self.expression(element, body, scope, name) if own else constant(0)
                events[name] = BasicEvent(chance, label, element.place, symbol)
            else:
                houses[name] = HouseEvent(self.state(element, body), label, element.place)
        for name, (_, _, scope, element) in self.parameters.definitions.items():
            value = self.expression(element, self.parts(element).body, scope, name)
            parameters[name] = Parameter(value, element.place)
        shared: dict[str, list[str]] = {}
        models = [
            (g.element.attributes.get("name", ""), expand_group(self, g, events, shared), g.members)
            for g in groups
        ]
        context = Context()
        if self._context or self.tests:
            from lambdatau.formats.open_psa.event_trees import ContextReader

            context = ContextReader(self, self._context).context()
        trees = [*context.trees] or [scope[0] for scope in self._containers if len(scope) == 1]
        title = self._title or (trees[0] if len(trees) == 1 else "Fault trees")
        found = files, tuple(self.syntax.warnings), self.mission_time, shared, models, context
        return TreeModel(title, gates, events, houses, parameters, *found, lacking)
