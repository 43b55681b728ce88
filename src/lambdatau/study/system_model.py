"""Builds one fault tree from a study's components, gates and blocks."""

from collections.abc import Container, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from lambdatau.errors import Assumption, InputError, Place, Problem, did_you_mean, place_of
from lambdatau.formats.study.common_causes import CommonCauseSpec
from lambdatau.formats.study.components import ComponentSpec
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.model.common_causes import described
from lambdatau.model.components import Component
from lambdatau.model.distributions import Normal
from lambdatau.model.expressions import constant
from lambdatau.model.fault_tree import BasicEvent, Gate, HouseEvent, TreeModel
from lambdatau.model.logic import Formula, Logic, names_in
from lambdatau.model.validation import reviewed
from lambdatau.solvers.availability.diagram_cache import MOST_COMPONENTS
from lambdatau.solvers.availability.system import RISES, System, below
from lambdatau.solvers.fault_tree.circuit import circuit_of
from lambdatau.solvers.fault_tree.flags import folded
from lambdatau.solvers.markov.chain import CUT
from lambdatau.study.common_causes import split

if TYPE_CHECKING:
    from lambdatau.study.study_model import StudyModel


def define_events(study: "StudyModel", components: Mapping[str, ComponentSpec]) -> None:
    """Tells the scope every name that logic may use."""
    scope = study.scope
    if sum(spec.count or 1 for spec in components.values()) > MOST_COMPONENTS:
        message = f"the study has more than {MOST_COMPONENTS:,} components"
        raise InputError(*study.errors, Problem(message, "Join like parts in series into one."))
    for section in "components", "gates", "blocks":
        for name in study.section(section):
            if "`" in name or "[" in name or not name.strip():
                message, remedy = (
                    f"'{name}' cannot be a name",
                    "Leave out ` and [; 'count' numbers units.",
                )
                study.errors.append(Problem(message, remedy, place_of(name)))
            count = (
                components[name].count if section == "components" and name in components else None
            )
            if count:
                scope.groups[name] = [f"{name}[{i + 1}]" for i in range(count)]
            scope.events.update(scope.groups[name] if count else [name])
    scope.miscounted = set(study.section("components")) - set(components)


def numbered(name: str) -> str:
    """The name of one unit, in the form that outlasts a change of its count."""
    return name if "[" in name else f"{name}[1]"


class SystemModel:
    def __init__(
        self,
        study: "StudyModel",
        specs: Mapping[str, ComponentSpec],
        sections: Mapping[str, Mapping[str, Any]],
        failed: Sequence[str],
    ) -> None:
        self.specs, self._counted = specs, study.scope.groups
        self.components: dict[str, Component] = {}
        self.spec_of: dict[str, str] = {}  # the name under 'components' of each unit
        gates, conditions = _gates({**sections["gates"], **sections["blocks"]})
        events, houses = {}, {}
        for name, spec in specs.items():
            place, component = place_of(name), spec.build()
            study.warnings += _cautions(name, component)
            for unit in study.scope.groups.get(name, [str(name)]):
                self.spec_of[unit] = name
                if spec.house is not None and not spec.negligible:
                    houses[unit] = HouseEvent(spec.house, spec.description, place)
                    continue
                symbol = "conditioning" if spec.conditioning or unit in conditions else ""
                symbol = symbol or ("undeveloped" if spec.undeveloped or spec.negligible else "")
                events[unit] = BasicEvent(
                    constant(component.probability), spec.description, place, symbol
                )
                self.components[unit] = component
        self.units = dict(self.components)  # before common causes are split off
        shared = self._split(study, sections["common_causes"], events)
        self.failed = [*dict.fromkeys(self._held_failed(study, failed))]
        for unit in self.failed:
            event = events.pop(unit)
            houses[unit] = HouseEvent(True, event.label, event.place)
            shared.pop(unit, None)
            del self.components[unit]
        choice = study.raw_study.get("flags") or ("fold" if sections["event_trees"] else "keep")
        self.flags = {
            unit: each.probability == 1
            for unit, each in self.components.items()
            if choice == "fold" and each in (Component(0), Component(1)) and unit not in shared
        }
        for name, mode in study.chains.modes.items():
            events[name] = BasicEvent(constant(0), "a mode of a chain", symbol="undeveloped")
            self.components[name] = Component(mode=mode)
        self.tree = TreeModel("", gates, events, houses, shared=shared, groups=self._groups)
        study.errors += _modes_in_blocks(sections["blocks"], study.chains.modes)
        study.warnings += _houses_in_blocks(sections["blocks"], houses.keys() - {*self.failed})
        try:
            known = {
                name for names in self.tree.inputs.values() for name in names
            }  # checked as read
            study.warnings += reviewed(self.tree, elsewhere=known).warnings
        except InputError as error:
            study.errors += error.problems

    def unit(self, name: str) -> str:
        """A lone unit is both 'link' and 'link[1]'."""
        own = name.removesuffix("[1]")
        units = self._counted.get(own, [own])
        return units[0] if len(units) == 1 else name

    def _held_failed(self, study: "StudyModel", names: Sequence[str]) -> Iterator[str]:
        for name in dict.fromkeys(names):
            if self.unit(name) in self.units:
                yield self.unit(name)
            elif name.partition("[")[0] not in study.scope.miscounted:
                remedy = "Name single units of components, in quotes if numbered, as 'pump[1]'."
                remedy = remedy if name in self._counted else did_you_mean(name, self.units, remedy)
                message = f"'{name}' under 'failed' is not a single component"
                study.errors.append(Problem(message, remedy, place_of(name)))

    def _split(
        self,
        study: "StudyModel",
        groups: Mapping[str, CommonCauseSpec],
        events: dict[str, BasicEvent],
    ) -> dict[str, list[str]]:
        shared: dict[str, list[str]] = {}
        self._groups, taken = [], set[str]()
        self.cause_parts: dict[str, Mapping[str, Component]] = {}
        for name, spec in groups.items():
            members = [u for each in spec.members for u in study.scope.groups.get(each, [each])]
            place = place_of(name)
            try:
                if study.scope.miscounted.intersection(members):
                    raise FieldError
                if len(taken | {*members}) < len(taken) + len(members):
                    raise FieldError(
                        f"a member of '{name}' is listed twice, or in two groups", "Keep one."
                    )
                causes = list(split(name, spec, members, self.units))
            except FieldError as field_error:
                study.errors += [each._replace(place=place) for each in field_error.problems]
                continue
            taken.update(members)
            self._groups.append((name, described(spec.kind, staggered=spec.staggered), members))
            for cause, some, component, parts in causes:
                self.cause_parts |= {cause: parts} if parts else {}
                self.components[cause], self.spec_of[cause] = component, self.spec_of[some[0]]
                for member in some if some[1:] else ():
                    shared.setdefault(member, []).append(cause)
                    events[cause] = BasicEvent(constant(0), f"Common cause in {name}", place)
        return shared

    @cached_property
    def _solved(self) -> tuple[TreeModel, dict[str, tuple[str, Component]]]:
        """The tree as it is solved, and the cause and component of each part of a common cause.

        A cause has one part for each way in which its members are tested and repaired.
        """
        tree = folded(self.tree, self.flags) if self.flags else self.tree
        if not self.cause_parts:
            return tree, {}
        events, shared, parts = dict(tree.events), dict(tree.shared), {}
        for cause, by_member in self.cause_parts.items():
            ways = [*dict.fromkeys(by_member.values())]
            for member in by_member.keys() & shared.keys():
                part = f"{cause}`{ways.index(by_member[member])}"  # no name can hold a backtick
                events[part], parts[part] = events[cause], (cause, by_member[member])
                shared[member] = [part if each == cause else each for each in shared[member]]
        return tree._with(events=events, shared=shared), parts

    def system(self, logic: Logic) -> System:
        tree, parts = self._solved
        circuit, events = circuit_of(tree, logic)
        names = [parts[name][0] if name in parts else name for name in events]
        components = [parts[name][1] if name in parts else self.components[name] for name in events]
        # What can never occur is left out, so that it is in no cut set.
        absent = {
            i: 0
            for i, name in enumerate(names, 1)
            if name in self.spec_of and self.specs[self.spec_of[name]].negligible
        }
        return System(circuit, names, components).part(circuit.output, absent)

    @cached_property
    def tops(self) -> frozenset[str]:
        return frozenset(self.tree.tops)

    def chain_errors(
        self, system: System, place: Place | None, *, by_cut_sets: bool
    ) -> Iterator[Problem]:
        ordered = (
            below(system.circuit, [2 * gate for gate in system.ordered_gates])
            if system.chains
            else []
        )
        for nodes in system.chains:
            process = system.components[nodes[0] - 1].mode.process
            if (process.chain.kinds >= CUT).any():
                yield Problem(
                    f"'{process.name}' is pruned, so its modes are only bounded",
                    "Use them in no logic.",
                    place,
                )
            elif set(nodes) & set(ordered):
                yield Problem(
                    f"a mode of '{process.name}' is under 'before'",
                    "Put the order into the chain.",
                    place,
                )
            elif by_cut_sets and nodes[1:]:
                message = (
                    f"sums over cut sets would take the modes of '{process.name}' as independent"
                )
                yield Problem(message, "Give the chain one mode that joins them.", place)

    def demand_errors(self, system: System) -> Iterator[Problem]:
        """What a demand is would be unclear under negation or order."""
        ordered = below(system.circuit, [2 * gate for gate in system.ordered_gates])
        for event, literals in system.demands.items():
            if literals and (system.senses[event] != RISES or event in ordered):
                name = system.names[event - 1]
                message = f"the per-demand event '{name}' is used under 'not', 'xor' or 'before'"
                remedy = "Give it a 'probability' instead, which is drawn once."
                yield Problem(message, remedy, self.tree.events[name].place)


def _modes_in_blocks(blocks: Mapping[str, Any], modes: Container[str]) -> Iterator[Problem]:
    """In a block a name means "has not occurred", which would turn 'pumps.up' on its head."""
    for name, spec in blocks.items():
        if any(n in modes for logic in spec.gates(name).values() for n in names_in(logic)):
            message = f"the block '{name}' names a mode or a variable of a chain"
            remedy = "Write a gate that says when the chain has failed, and name that gate here."
            yield Problem(message, remedy, place_of(name))


def _houses_in_blocks(blocks: Mapping[str, Any], houses: Container[str]) -> Iterator[Problem]:
    for name, spec in blocks.items():
        used = (each for logic in spec.gates(name).values() for each in names_in(logic))
        for house in dict.fromkeys(each for each in used if each in houses):
            message = (
                f"in the block '{name}', the house event '{house}' counts as working "
                "when it is false"
            )
            remedy = (
                "A house event that is true has failed. If true should mean present, "
                f"write 'not {house}'."
            )
            yield Assumption(message, remedy, place_of(name))


def _gates(specs: Mapping[str, Any]) -> tuple[dict[str, Gate], set[str]]:
    """The gates, and the events that are conditions of inhibit gates."""
    gates, conditions = {}, set()
    for owner, spec in specs.items():
        for name, logic in spec.gates(str(owner)).items():
            symbol = ""
            if isinstance(logic, Formula) and logic.connective == "when":
                conditions |= {each for each in logic.inputs[1:] if isinstance(each, str)}
                logic, symbol = logic._with(connective="and"), "inhibit"
            label = spec.description if name == owner else ""
            gates[name] = Gate(logic, label, place_of(owner), symbol)
    return gates, conditions


def _cautions(name: str, component: Component) -> Iterator[Problem]:
    life, place = component.life, place_of(name)
    if (
        isinstance(life, Normal)
        and component.renewal
        and component.renewal.period > life.centre - 3 * life.sd
    ):
        message = f"'{name}' is renewed later than 3 standard deviations before its mean life"
        yield Problem(message, "The handbook's constant rate does not hold there.", place)
    if life and component.repair and component.repair.mean > life.mean:
        message = f"'{name}' takes longer to repair than to fail"
        yield Problem(message, "Check that the two are not swapped.", place)
