"""Writes a study's fault tree as a Galileo file, with rates per hour."""

import math
from collections.abc import Mapping
from itertools import count

from lambdatau.errors import InputError, Place, Problem
from lambdatau.model.components import Component
from lambdatau.model.dynamics import Dynamics
from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.influences import RULE, Influences
from lambdatau.model.logic import Formula, Logic, any_of, with_plain_connectives

_KINDS = {
    "and": "and",
    "or": "or",
    "spare": "wsp",
    "before": "pand",
    "strict_before": "pand-excl",
    "priority_or": "por",
    "strict_priority_or": "por-excl",
}


def as_galileo(
    tree: TreeModel, components: Mapping[str, Component], sources: Mapping[str, str]
) -> tuple[str, list[Problem]]:
    """The file's text, and warnings. Raises InputError naming all that it cannot hold."""
    if len(tree.tops) != 1:
        message = f"a Galileo file has one top event, and the study has {len(tree.tops)}"
        raise InputError(
            Problem(message, "Name one gate under 'analyse', or with --set 'analyse=[NAME]'.")
        )
    writer = _Writer(tree, components)
    if writer.errors:
        raise InputError(*dict.fromkeys(writer.errors))
    return "".join(f"{line}\n" for line in ["// Rates are per hour.", *writer.lines]), []


class _Writer:
    def __init__(self, tree: TreeModel, components: Mapping[str, Component]) -> None:
        self._tree, self._dynamics = tree, tree.dynamics or Dynamics()
        self.errors: list[Problem] = []
        self.lines: list[str] = []
        self._taken = {
            *tree.gates,
            *tree.events,
            *tree.houses,
            *self._dynamics.dependencies,
            *self._dynamics.restrictions,
        }
        self._add("toplevel", tree.tops[0], quoted=False)
        influences = Influences(tree)
        names = influences.bearing_on(tree.tops)
        # Spare gates keep their order, which decides who gets a spare that two want at once.
        spare_gates = iter([each for each in influences.spare_gates if each in names])
        for name in (next(spare_gates) if n in influences.spare_gates else n for n in names[::-1]):
            if name in tree.gates:
                self._gate(
                    name, with_plain_connectives(tree.gates[name].logic), tree.gates[name].place
                )
            elif name.startswith(RULE):
                self._rule(name.removeprefix(RULE), names)
        for name in names:
            if name in tree.houses:
                self._add(name, kind=f"prob={tree.houses[name].state:d}")
            elif name in tree.events:
                self._event(name, components[name])

    def _add(self, name: str, *inputs: str, kind: str = "", quoted: bool = True) -> None:
        if {*'"“”'} & {*name}:
            self.errors.append(
                Problem(f"'{name}' cannot be a name in a Galileo file", "Leave out its quotes.")
            )
        words = [f'"{name}"' if quoted else name, kind, *(f'"{each}"' for each in inputs)]
        self.lines.append(" ".join(filter(None, words)) + ";")

    def _new_name(self, stem: str) -> str:
        name = next(each for i in count(1) if (each := f"{stem}_{i}") not in self._taken)
        self._taken.add(name)
        return name

    def _gate(self, name: str, logic: Logic, place: Place | None) -> None:
        if isinstance(logic, Formula) and logic.connective == "atleast" and not logic.least:
            logic = True
        if isinstance(logic, bool):
            self._add(name, kind=f"prob={logic:d}")
            return
        logic = logic if isinstance(logic, Formula) else any_of(logic)
        if logic.connective not in (*_KINDS, "atleast"):
            message = f"a Galileo file cannot hold the '{logic.connective}' in '{name}'"
            self.errors.append(Problem(message, "It has no negation.", place))
            return
        inputs = [each if isinstance(each, str) else self._new_name(name) for each in logic.inputs]
        self._add(name, *inputs, kind=_KINDS.get(logic.connective, f"{logic.least}of{len(inputs)}"))
        for own, each in zip(inputs, logic.inputs, strict=True):
            if not isinstance(each, str):
                self._gate(own, each, place)

    def _rule(self, name: str, written: list[str]) -> None:
        if rule := self._dynamics.restrictions.get(name):
            self._add(name, *rule.members, kind="seq" if rule.kind == "sequence" else "mutex")
            return
        each = self._dynamics.dependencies[name]
        kind = "fdep" if each.probability == 1 else f"pdep={each.probability!r}"
        self._add(
            name, each.trigger, *(own for own in each.dependents if own in written), kind=kind
        )

    def _event(self, name: str, component: Component) -> None:
        failure, place = component.as_failure(), self._tree.events[name].place
        shared = self._tree.shared.get(name)
        if not failure or (failure.probability and failure.rate):
            message = (
                f"a Galileo file cannot hold how '{name.partition('[')[0]}' fails or is restored"
            )
            remedy = "It has no tests or failure modes, and its repairs have a constant rate."
            self.errors.append(Problem(message, remedy, place))
            return
        if failure.sigma:
            words = f"mean={-math.log(failure.rate)!r} stddev={failure.sigma!r}"
        elif failure.shape != 1:
            words = f"rate={failure.rate!r} shape={failure.shape!r}"
        elif failure.probability:
            words = f"prob={failure.probability!r}"
        else:
            words = f"lambda={failure.rate!r}" + (
                f" phases={failure.phases}" if failure.phases > 1 else ""
            )
        words += f" repair={failure.repair_rate!r}" if failure.repair_rate else ""
        words += f" dorm={self._dynamics.dormancy.get(name, 1.0)!r}"
        if shared and self._tree.dynamics and Influences(self._tree).affected:
            message = (
                f"a Galileo file cannot hold the common causes of '{name}' beside dynamic gates"
            )
            self.errors.append(
                Problem(message, "Write each as the trigger of a dependency.", place)
            )
        elif shared:
            self._add(name, own := self._new_name(name), *shared, kind="or")
            name = own
        self._add(name, kind=words)
