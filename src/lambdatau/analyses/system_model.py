"""A study's components, gates and blocks as one fault tree."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType

from lambdatau.errors import InputError, Place, Problem, place_of
from lambdatau.formats.study.components import ComponentSpec
from lambdatau.model.components import Component
from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.influences import Influences
from lambdatau.model.logic import Logic, as_text, names_in
from lambdatau.model.plant import Plant
from lambdatau.model.record import Record
from lambdatau.model.sequences import Path, Term
from lambdatau.solvers.availability.chain_modes import with_opposite_modes
from lambdatau.solvers.availability.dependent_groups import nearest_failure, system_of
from lambdatau.solvers.availability.system import RISES, System, below
from lambdatau.solvers.dynamic.elements import Elements, elements_of
from lambdatau.solvers.fault_tree.circuit import circuit_of
from lambdatau.solvers.fault_tree.flags import folded
from lambdatau.solvers.markov.chain import CUT
from lambdatau.solvers.plant.exact import with_plant_chains

OWN_TREE = "`"  # starts the name of each of the study's own event trees; no Open-PSA name can
TOTAL = "total"  # the one end state of a consequence in an Open-PSA model


class SystemModel(Record):
    """A unit is one component; a counted entry under `components` has several."""

    tree: TreeModel
    specs: Mapping[str, ComponentSpec]
    counted: Mapping[str, Sequence[str]]  # the units of each entry that has a count
    spec_of: Mapping[str, str]  # the entry of each unit and of each common cause
    units: Mapping[str, Component]  # before common causes are split off
    components: Mapping[str, Component]  # of every basic event
    cause_parts: Mapping[str, Mapping[str, Component]]  # by member, where they are restored apart
    # Of each event of a common-cause group: the members that it fails, and its share of each's.
    cause_shares: Mapping[str, tuple[Sequence[str], float]] = MappingProxyType({})
    # The events of each unit that has several: its failure modes, or its parts by test.
    modes: Mapping[str, Sequence[str]] = MappingProxyType({})
    found_by: Mapping[str, str] = MappingProxyType({})  # the test of each such part, or cause
    failed: Sequence[str] = ()  # the units that are held failed
    flags: Mapping[str, bool] = MappingProxyType({})  # events that are folded into the logic
    intact: "SystemModel | None" = None  # the same with nothing held failed, if anything is
    # Of each event tree: its paths, and the weighted formulas that each end state adds up.
    paths: Mapping[str, Sequence[Path]] = MappingProxyType({})
    sequences: Mapping[str, Mapping[str, Sequence[Term]]] = MappingProxyType({})
    # The events and gates whose probability at one time is all that is known, each with the reason.
    only_probabilities: Mapping[str, str] = MappingProxyType({})
    laws: Collection[str] = ()  # those of them that are events with a law of the mission time
    as_included: Collection[str] = ()  # the events that keep the expression of their own file
    plant: Plant | None = None

    def why_only_probability(self, logic: Logic) -> str:
        """Empty if the logic can be followed through time."""
        known = self.only_probabilities
        return next((known[name] for name in names_in(logic) if name in known), "") if known else ""

    def unit(self, name: str) -> str:
        """A lone unit is both 'link' and 'link[1]'."""
        if (first := name.replace("[1].", ".", 1)) in self._units_of:
            return first
        whole, _, mode = name.rpartition(".")
        if len(self.counted.get(whole, ())) == 1 and f"{whole}[1].{mode}" in self._units_of:
            return f"{whole}[1].{mode}"
        own = name.removesuffix("[1]")
        units = self.counted.get(own, [own])
        return units[0] if len(units) == 1 else name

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
        if why := self.why_only_probability(logic):
            message = f"'{as_text(logic)}' has only a probability at one time, since {why}"
            remedy = "Use it in gates and event trees alone, or write that part in the study."
            raise InputError(Problem(message, remedy, place_of(logic)))
        if self.is_dynamic(logic):
            system = self.system_of(*self.elements(logic))
        else:
            system = self.static_system(logic)
        return with_opposite_modes(with_plant_chains(system, self.plant) if self.plant else system)

    def static_system(self, logic: Logic) -> System:
        """Of logic that is not dynamic. Its tied units still stand as single components."""
        tree, parts = self._solved
        circuit, events = circuit_of(self._static_tree if tree.dynamics else tree, logic)
        names = [parts[name][0] if name in parts else name for name in events]
        # What can never occur is left out, so that it is in no cut set.
        absent = {i: 0 for i, name in enumerate(events, 1) if name in self.negligible}
        whole = System(circuit, names, self.components_of(events))
        return whole.part(circuit.output, absent)

    @cached_property
    def _static_tree(self) -> TreeModel:
        """For logic that is known not to be dynamic."""
        return self.solved_tree._with(dynamics=None)

    @cached_property
    def influences(self) -> Influences:
        return Influences(self.solved_tree)

    def is_dynamic(self, logic: Logic) -> bool:
        """Whether a spare gate, a priority OR, a strict priority or a dependency bears on it."""
        return bool(self.tree.dynamics) and not self.influences.affected.isdisjoint(names_in(logic))

    @cached_property
    def _tied(self) -> set[str]:
        units = (name for name, each in self.components.items() if each.tied)
        return self.influences.above(units)

    def is_tied(self, logic: Logic) -> bool:
        """Whether standby, a crew, a store or preventive work bears on it."""
        return bool(self.plant) and not self._tied.isdisjoint(names_in(logic))

    def elements(self, logic: Logic) -> tuple[Elements, str]:
        """For the engine for dependent groups; and the name of the logic's own element."""
        return elements_of(
            self.influences, logic, lambda name: nearest_failure(self._component(name))
        )

    def system_of(self, elements: Elements, top: str) -> System:
        system = system_of(elements, top, self._component)
        return system._with(names=[name.partition("`")[0] for name in system.names])

    def _component(self, event: str) -> Component:
        return Component() if event in self.negligible else self.components_of([event])[0]

    @property
    def solved_tree(self) -> TreeModel:
        return self._solved[0]

    def components_of(self, events: Sequence[str]) -> list[Component]:
        """Of events of the solved tree."""
        parts = self._solved[1]
        return [parts[name][1] if name in parts else self.components[name] for name in events]

    @cached_property
    def negligible(self) -> frozenset[str]:
        """The events of the solved tree that are taken never to occur."""
        specs = {name for name, spec in self.specs.items() if spec.negligible}
        own = {name for name, spec in self.spec_of.items() if spec in specs} if specs else set()
        return frozenset(
            own | {part for part, (cause, _) in self._solved[1].items() if cause in own}
        )

    @cached_property
    def tops(self) -> frozenset[str]:
        return frozenset(self.tree.tops) - self.modes.keys()

    @cached_property
    def _units_of(self) -> dict[str, str]:
        return {event: unit for unit, events in self.modes.items() for event in events}

    def unit_of(self, event: str) -> str:
        """The unit that it is a failure mode of; or else itself."""
        return self._units_of.get(event, event)

    @cached_property
    def has_demands(self) -> bool:
        return any(each.per_demand for each in self.components.values())

    def chain_errors(
        self, system: System, place: Place | None, *, by_cut_sets: bool
    ) -> Iterator[Problem]:
        for nodes in system.chains:
            process = system.components[nodes[0] - 1].mode.process
            if (process.chain.kinds >= CUT).any() or process.chain.start_bounds:
                why = "has bounds on its start" if process.chain.start_bounds else "is pruned"
                yield Problem(
                    f"'{process.name}' {why}, so its modes are only bounded",
                    "Use them in no logic.",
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
