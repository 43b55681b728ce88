"""Checks that hold for a fault-tree model wherever it came from."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping

from lambdatau.errors import (
    MOST_SUGGESTIONS,
    Assumption,
    InputError,
    Place,
    Problem,
    did_you_mean,
    in_file_order,
)
from lambdatau.model.dependencies import inputs_first
from lambdatau.model.evaluation import DEFAULT_TIME, ExpressionEvaluator
from lambdatau.model.expressions import parameters_in
from lambdatau.model.fault_tree import Gate, Parameter, TreeModel
from lambdatau.model.logic import CONNECTIVES, DEEPEST_NESTING, DYNAMIC, Formula, Logic

_MOST_LOOPS = 20  # one wrong input can close thousands
_LONGEST_LOOP_SHOWN = 60


def reviewed(
    model: TreeModel,
    known_errors: Iterable[Problem] = (),
    elsewhere: Iterable[str] = (),
    loose: Iterable[tuple[Logic, Place]] = (),
) -> TreeModel:
    """The model with its warnings. Raises all errors together, in events used or not."""
    review = _Review(model, elsewhere)
    for logic, place in loose:
        review.check("", logic, place, 0)
    errors = [*known_errors, *review.errors]
    if not review.parameters_loop:
        errors += ExpressionEvaluator(model, DEFAULT_TIME).timeless_problems()
    if errors:
        raise InputError(*errors)
    return model._with(warnings=in_file_order([*model.warnings, *review.warnings]))


class _Review:
    """A model's structural errors and warnings."""

    def __init__(self, model: TreeModel, elsewhere: Iterable[str]) -> None:
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []
        self._defined = {*model.gates, *model.events, *model.houses, *elsewhere}
        for name, gate in model.gates.items():
            self.check(name, gate.logic, gate.place, 0)
        self._find_loops("gate", model.gates, lambda name: model.inputs.get(name, ()))
        parameters = model.parameters
        self.parameters_loop = self._find_loops(
            "parameter", parameters, lambda p: parameters_in(parameters[p].value)
        )

    def check(self, gate: str, logic: Logic, place: Place | None, depth: int) -> None:
        def error(message: str, remedy: str) -> None:
            self.errors.append(Problem(f"{_owner(gate)} {message}", remedy, place))

        if isinstance(logic, str) and logic not in self._defined:
            error(f"uses '{logic}', which is not defined", self._remedy_for(logic))
        if isinstance(logic, str | bool):
            return
        if not isinstance(logic, Formula) or logic.connective not in (*CONNECTIVES, *DYNAMIC):
            error(f"holds {logic!r}", "Give names and formulas, each as its own argument.")
            return
        if depth > DEEPEST_NESTING:
            error(f"is nested more than {DEEPEST_NESTING} deep", "Name some parts as gates.")
            return
        place = logic.place or place
        count, wanted = len(logic.inputs), CONNECTIVES.get(logic.connective)
        if count != wanted if wanted else not count:
            error(f"has {count} inputs to '{logic.connective}'", f"Give {wanted or 'at least 1'}.")
        elif not isinstance(logic.least, int) or not 0 <= logic.least <= count:
            error(f"needs {logic.least!r} of {count} inputs", f"Ask for 1 to {count}.")
        elif logic.connective == "cardinality" and logic.most < logic.least:
            error(f"has min {logic.least} above max {logic.most}", "Swap or correct them.")
        self._warn_of_slips(gate, logic, place)
        for item in logic.inputs:
            if not isinstance(item, str) or item not in self._defined:
                self.check(gate, item, place, depth + 1)

    def _remedy_for(self, name: str) -> str:
        return did_you_mean(
            name, self._defined if len(self.errors) < MOST_SUGGESTIONS else (), "Define it."
        )

    def _warn_of_slips(self, gate: str, formula: Formula, place: Place | None) -> None:
        def warn(message: str, remedy: str) -> None:
            self.warnings.append(Problem(f"{_owner(gate)} {message}", remedy, place))

        names = [item for item in formula.inputs if isinstance(item, str)]
        if len(set(names)) < len(names):
            counting = formula.connective in ("atleast", "cardinality", "xor", "iff")
            effect = "It is counted each time" if counting else "It is one event"
            for name, times in Counter(names).items():
                if times > 1:
                    message = f"{_owner(gate)} lists '{name}' {times} times"
                    self.warnings.append(
                        Assumption(message, f"{effect}; was another meant?", place)
                    )
        if formula.connective == "atleast" and formula.least == 0:
            warn("needs 0 of its inputs", "That is always true.")
        if formula.connective == "iff" and len(formula.inputs) > 2:
            warn(
                "has more than two inputs to 'iff'",
                "It is read as (a iff b) iff c, as the standard says, not as 'all are equal'.",
            )

    def _find_loops(
        self,
        kind: str,
        items: Mapping[str, Gate | Parameter],
        inputs_of: Callable[[str], Iterable[str]],
    ) -> bool:
        found: list[Problem] = []

        def report(loop: list[str]) -> None:
            if len(found) == _MOST_LOOPS:
                return
            place = items[loop[-2]].place
            if len(loop) > _LONGEST_LOOP_SHOWN:
                half = _LONGEST_LOOP_SHOWN // 2
                loop = [*loop[:half], f"({len(loop) - 2 * half} more)", *loop[-half:]]
            message = f"{kind} '{loop[0]}' depends on itself: {' -> '.join(loop)}"
            found.append(Problem(message, "Remove one of these links.", place))

        inputs_first(items, inputs_of, report)
        self.errors += found
        return bool(found)


def _owner(gate: str) -> str:
    return f"gate '{gate}'" if gate else "this formula"
