"""Delete terms, recovery rules and exchange events."""

from collections.abc import Iterator, Sequence

from lambdatau.errors import LimitError, Problem
from lambdatau.model.event_trees import Substitution
from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.logic import Formula, Logic, all_of, any_of, names_in
from lambdatau.solvers.fault_tree.circuit import circuit_of
from lambdatau.solvers.fault_tree.cut_sets import CutSetFamily
from lambdatau.solvers.fault_tree.diagram import Diagram
from lambdatau.solvers.fault_tree.simplify import simplify
from lambdatau.solvers.fault_tree.supervision import Supervisor

_MOST_REWRITTEN = 200_000
REWRITTEN = "from the cut sets, as the substitutions rewrite them"


def events_in(substitutions: Sequence[Substitution]) -> list[str]:
    return [
        name
        for each in substitutions
        for name in (*names_in(each.hypothesis), *each.source, *each.target)
        if isinstance(name, str)
    ]


def unrelated(model: TreeModel, logic: Logic, name: str) -> Iterator[Problem]:
    own = set(model.under(names_in(logic)))
    for rule in model.context.substitutions:
        if not rule.source and own.isdisjoint(model.under(names_in(rule.hypothesis))):
            message = f"a substitution also lowers '{name}', which shares no event with it"
            yield Problem(message, "Without a source, it rules its hypothesis out everywhere.")


def substituted(model: TreeModel, logic: Logic, supervisor: Supervisor) -> tuple[Logic, str, bool]:
    """The logic, a note on how it was found, and whether it is faithful.

    Without a source, a substitution is the constraint "if the hypothesis, then the target".
    """
    rules = model.context.substitutions
    circuit, events = circuit_of(model, logic)
    if not any(set(rule.source) & set(events) for rule in rules):
        constraints = [
            Formula("imply", (rule.hypothesis, all_of(*rule.target)))
            for rule in rules
            if not rule.source
        ]
        return (
            all_of(logic, *constraints),
            "with the substitutions as constraints" if constraints else "",
            True,
        )
    diagram = Diagram(simplify(circuit), supervisor)
    family = CutSetFamily(diagram.cut_sets, events, [1.0] * len(events))
    if (count := sum(family.by_order().values())) > _MOST_REWRITTEN:
        raise LimitError(
            f"Substitutions with a source would rewrite {count:,} cut sets, and the limit is "
            f"{_MOST_REWRITTEN:,}. Write them into the gates or the event tree."
        )
    tests = [(rule, *circuit_of(model, rule.hypothesis)) for rule in rules]
    terms: list[Logic] = [False]
    for cut_set in family.listed():
        supervisor.resources.check()
        failed = set(cut_set.events)
        applying = [rule for rule, test, names in tests if test.holds([n in failed for n in names])]
        kept = sorted(failed.difference(*(rule.source for rule in applying)))
        terms.append(all_of(True, *kept, *(each for rule in applying for each in rule.target)))
    return any_of(*terms), REWRITTEN, diagram.coherent
