"""Adds a study's dependencies and spares to its fault tree, and checks that they can be solved."""

from collections.abc import Iterator, Mapping

from lambdatau.analyses.system_model import SystemModel
from lambdatau.errors import Assumption, InputError, Problem, place_of
from lambdatau.formats.study.dependencies import DependencySpec
from lambdatau.model.components import Component
from lambdatau.model.dynamics import Dependency, Dynamics, Restriction
from lambdatau.model.influences import Influences
from lambdatau.model.logic import DYNAMIC, Formula
from lambdatau.solvers.dynamic.groups import at_any_time
from lambdatau.study.loading.items import Checked


def with_dynamics(system: SystemModel, specs: Mapping[str, DependencySpec]) -> Checked[SystemModel]:
    """It needs a system with no errors."""
    rules = {name: spec.build(name) for name, spec in specs.items()}
    dormancy = {
        unit: own
        for unit in system.units
        if (own := system.specs[system.spec_of[unit]].dormancy) is not None
    }
    formulas = (
        each.logic for each in system.tree.gates.values() if isinstance(each.logic, Formula)
    )
    if not (rules or dormancy or any(each.connective in DYNAMIC[1:] for each in formulas)):
        return Checked(system)
    dynamics = Dynamics(
        {name: each for name, each in rules.items() if isinstance(each, Dependency)},
        {name: each for name, each in rules.items() if isinstance(each, Restriction)},
        dormancy,
    )
    system = system._with(tree=system.tree._with(dynamics=dynamics))
    influences = Influences(system.tree)
    return Checked(
        system, [*influences.errors()], [*influences.warnings(), *_about_spares(system, influences)]
    )


def _what_is_in_the_way(component: Component) -> str:
    if component.mode:
        return "is a mode of a chain"
    if component.tied:
        return "has standby, a crew, a store or preventive work"
    if component.unit:
        return "has failure modes"
    if component.per_demand or component.cycle:
        return "fails on demand or in cycles"
    if component.shock:
        return "is a common cause of components that are restored differently"
    if component.clocks:
        return "is tested or renewed on a schedule"
    if component._with(repair=None).as_failure():
        return "has a repair time that is not exponential"
    return "has a life that is not exponential, Erlang, lognormal or a Weibull without a shift"


def beyond_a_group(system: SystemModel) -> Iterator[Problem]:
    """The events that would be in a dependent group, and that it cannot hold."""
    if not system.tree.dynamics:
        return
    influences = system.influences
    tree, found = system.tree, dict[str, Problem]()
    for top in (name for name in tree.gates if name in influences.affected):
        if why := next(
            filter(None, map(system.only_probabilities.get, influences.bearing_on([top]))), ""
        ):
            message = f"'{top}' depends on the order of failures, but {why}"
            yield Problem(message, "Write that part of the model in the study.", place_of(top))
            return
    every = Formula("and", tuple(name for name in tree.gates if name in influences.affected))
    try:
        groups = at_any_time(*system.elements(every)).groups if every.inputs else ()
    except InputError as error:
        yield from error.problems
        return
    for event in (name for group in groups for name in group._events):
        [component] = system.components_of([event])
        if not component.as_failure():
            name = system.spec_of.get(cause := event.partition("`")[0], cause)
            message = (
                f"'{name}' {_what_is_in_the_way(component)}, so it cannot be in a dependent group"
            )
            remedy = (
                "A spare gate, a priority OR, a sequence or an exclusion needs plain lives and "
                "repairs, as does what triggers their inputs. Let a dependency fail the gate "
                "itself; or write like units as one component with 'count' and 'standby', which "
                "takes tests and any repair time."
            )
            place = (
                place_of(component.mode.process.name)
                if component.mode
                else tree.events[cause].place
            )
            found[name] = Problem(message, remedy, place)
    yield from found.values()


def _about_spares(system: SystemModel, influences: Influences) -> Iterator[Problem]:
    tree, dormancy, found = system.tree, influences.dynamics.dormancy, list[Problem]()
    spares = (name for inputs in influences.spare_gates.values() for name in inputs[1:])
    for unit in (each for each in tree.under(spares) if each in system.units):
        name, place = system.spec_of[unit], place_of(system.spec_of[unit])
        if unit not in dormancy and system.units[unit].life and unit in influences.modules:
            message = f"the spare '{name}' has no 'dormancy', so it fails as often while it waits"
            found.append(
                Assumption(message, "Give it 'dormancy: 0' if it is cold, or 1 if hot.", place)
            )
        if unit in tree.shared and dormancy.get(unit, 1) != 1:
            message = f"the common causes of '{name}' come at their full rate while it waits"
            found.append(Assumption(message, "Its dormancy acts only on its own failures.", place))
    used = {system.spec_of.get(each) for each in tree.under(influences.spare_gates)}
    for name in dict.fromkeys(
        system.spec_of[unit] for unit in dormancy if unit not in influences.modules
    ):
        if name not in used:
            message = f"'{name}' has a 'dormancy', but it is beneath no spare gate"
            remedy = (
                "So it always fails at its full rate. Write a gate with 'spare: [primary, spare]'."
            )
            found.append(Assumption(message, remedy, place_of(name)))
    yield from dict.fromkeys(found)
