"""Builds one fault tree from a study's components, gates and blocks."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from lambdatau.analyses.system_model import SystemModel
from lambdatau.errors import Assumption, InputError, Problem, did_you_mean, place_of
from lambdatau.formats.study.components import ComponentSpec
from lambdatau.formats.study.failure_modes import REMAINDER
from lambdatau.formats.study.proof_tests import PARTIAL, PROOF, UNTESTED
from lambdatau.formats.yaml.nodes import Node
from lambdatau.model.components import Component
from lambdatau.model.distributions import Normal
from lambdatau.model.expressions import constant
from lambdatau.model.fault_tree import BasicEvent, Gate, HouseEvent, TreeModel
from lambdatau.model.logic import Formula, any_of, names_in
from lambdatau.model.validation import reviewed
from lambdatau.solvers.availability.diagram_cache import MOST_COMPONENTS
from lambdatau.solvers.markov.modes import Mode
from lambdatau.study.loading.items import Checked, section_of
from lambdatau.study.loading.opposites import with_opposites
from lambdatau.study.loading.sections import LOGIC_SECTIONS

_FOUND = {
    PARTIAL: "Found by the partial test",
    PROOF: "Found by the proof test",
    UNTESTED: "Missed by the tests",
}


class EventNames(NamedTuple):
    events: set[str]  # all that logic may name
    counted: dict[str, list[str]]  # the units of each component that has a count


def event_names(
    raw_study: Node, components: Mapping[str, ComponentSpec], implied: Sequence[str]
) -> Checked[EventNames]:
    """`implied` has the names of the components and gates that analyses add."""
    if sum(spec.count or 1 for spec in components.values()) > MOST_COMPONENTS:
        message = f"the study has more than {MOST_COMPONENTS:,} components"
        raise InputError(Problem(message, "Join like parts in series into one."))
    counted = {
        name: [f"{name}[{i + 1}]" for i in range(spec.count)]
        for name, spec in components.items()
        if spec.count
    }
    names = [name for key in ("components", *LOGIC_SECTIONS) for name in section_of(raw_study, key)]
    remedy = "Leave out ` and [; 'count' numbers units."
    errors = [
        Problem(f"'{name}' cannot be a name", remedy, place_of(name))
        for name in names
        if "`" in name or "[" in name or not name.strip()
    ]
    for name, count in Counter([*dict.fromkeys(names), *implied]).items():
        if count > 1:
            message = f"'{name}' is also the name of a part of another item"
            errors.append(Problem(message, "Rename one.", place_of(name)))
    events = {unit for name in (*names, *implied) for unit in counted.get(name, [name])}
    for name, spec in components.items():
        for part in (PARTIAL, PROOF, UNTESTED) if spec.proof_test or spec.partial_test else ():
            if f"{name}.{part}" in events:
                message = f"'{name}.{part}' is also the name of a part of '{name}'"
                errors.append(Problem(message, "Rename one.", place_of(name)))
        for mode in spec.modes or ():
            if f"{name}.{mode}" in events:
                message = f"'{name}.{mode}' is the name of a mode and of another item"
                errors.append(Problem(message, "Rename one.", place_of(mode)))
            events |= {f"{unit}.{mode}" for unit in counted.get(name, [name])}
    return Checked(EventNames(events, counted), errors)


def mode_groups(
    components: Mapping[str, ComponentSpec], counted: Mapping[str, Sequence[str]]
) -> dict[str, list[str]]:
    """One mode of all the units of a component, as in 'any of pump.leak'."""
    return {
        f"{name}.{mode}": [f"{unit}.{mode}" for unit in units]
        for name, units in counted.items()
        for mode in components[name].modes or ()
    }


def numbered(name: str, system: SystemModel) -> str:
    """The name of one unit or its mode, in the form that outlasts a change of its count."""
    if "[" in name:
        return name
    unit = system.unit_of(name)
    return f"{unit}[1]{name.removeprefix(unit)}"


def build_system(
    specs: Mapping[str, ComponentSpec],
    counted: Mapping[str, Sequence[str]],
    sections: Mapping[str, Mapping[str, Any]],
    modes: Mapping[str, Mode],
) -> Checked[SystemModel]:
    """From the components, the gates and blocks among the `sections`, and the chains' modes."""
    gates, conditions = _gates(
        {n: each for key in LOGIC_SECTIONS for n, each in sections[key].items()}
    )
    if modes:
        in_blocks = {
            name for owner, block in sections["blocks"].items() for name in block.gates(owner)
        }
        gates, modes = with_opposites(gates, in_blocks, modes)
    events, houses, units, spec_of, warnings = {}, {}, {}, {}, list[Problem]()
    of_units, failure_modes, found_by = dict[str, list[str]](), dict[str, Component](), {}
    for name, spec in specs.items():
        place, component = place_of(name), spec.build()
        warnings += _cautions(name, component)
        if REMAINDER in (shares := spec.shares()):
            message = f"the modes of '{name}' leave {100 * shares[REMAINDER]:.6g} % of its failures"
            remedy = (
                f"Those stand as a mode '{REMAINDER}', which logic sees only as '{name}' itself."
            )
            warnings.append(Assumption(message, remedy, place))
        for number, unit in enumerate(counted.get(name, [str(name)]), 1):
            spec_of[unit] = name
            if spec.proof_test or spec.partial_test:
                parts = spec.build_parts(number)
                if len(parts) == 1:
                    [(found_by[unit], component)] = parts.items()
                else:
                    of_units[unit] = [f"{unit}.{part}" for part in parts]
                    for event, part in zip(of_units[unit], parts, strict=True):
                        events[event] = BasicEvent(constant(0), _FOUND[part], place)
                        spec_of[event], found_by[event] = name, part
                        failure_modes[event] = parts[part]
                    gates[unit] = Gate(any_of(*of_units[unit]), spec.description, place)
                    units[unit] = component
                    continue
            if spec.modes:
                own = {f"{unit}.{mode}": each for mode, each in spec.build_modes(unit).items()}
                for (event, each), mode in zip(own.items(), shares, strict=True):
                    label = spec.modes[mode].description if mode in spec.modes else ""
                    events[event] = BasicEvent(
                        constant(each.probability), label, place_of(mode) or place
                    )
                    spec_of[event] = name
                gates[unit] = Gate(any_of(*own), spec.description, place)
                units[unit], of_units[unit] = component, [*own]
                failure_modes |= own
                continue
            if spec.house is not None and not spec.negligible:
                houses[unit] = HouseEvent(spec.house, spec.description, place)
                continue
            symbol = "conditioning" if spec.conditioning or unit in conditions else ""
            symbol = symbol or ("undeveloped" if spec.undeveloped or spec.negligible else "")
            events[unit] = BasicEvent(
                constant(component.probability), spec.description, place, symbol
            )
            units[unit] = component
    events |= dict.fromkeys(
        modes, BasicEvent(constant(0), "a mode of a chain", symbol="undeveloped")
    )
    components = {unit: each for unit, each in units.items() if unit not in of_units}
    components |= failure_modes | {name: Component(mode=mode) for name, mode in modes.items()}
    tree, errors = TreeModel("", gates, events, houses), list[Problem]()
    warnings += _houses_in_blocks(sections["blocks"], houses)
    try:
        known = {name for names in tree.inputs.values() for name in names}  # checked as read
        warnings += reviewed(tree._with(events={}), elsewhere=known).warnings
    except InputError as error:
        errors += error.problems
    return Checked(
        SystemModel(
            tree, specs, counted, spec_of, units, components, {}, modes=of_units, found_by=found_by
        ),
        errors,
        warnings,
    )


def with_failed_units(
    system: SystemModel, names: Sequence[str], miscounted: Container[str]
) -> Checked[SystemModel]:
    """Each becomes a house event that is true."""
    single = {
        name for name in system.components if name in system.units or system.unit_of(name) != name
    }
    # A unit that is split by its tests is down if any one part is.
    split = {unit: own[0] for unit, own in system.modes.items() if own[0] in system.found_by}
    meant = {name: split.get(system.unit(name), system.unit(name)) for name in names}
    failed, errors = {each: None for each in meant.values() if each in single}, []
    # While a unit is held in one mode, it is in no other.
    modes = (system.modes.get(system.unit_of(name), ()) for name in failed)
    excluded = [each for own in modes for each in own if each not in failed]
    for unit, count in Counter(map(system.unit_of, failed)).items():
        if count > 1:
            message = f"two modes of '{unit}' are under 'failed', but they exclude each other"
            errors.append(Problem(message, "Keep one.", place_of(names[0])))
    for name in dict.fromkeys(names):
        if meant[name] not in failed and name.partition("[")[0] not in miscounted:
            remedy = "Name single units of components, in quotes if numbered, as 'pump[1]'."
            remedy = remedy if name in system.counted else did_you_mean(name, single, remedy)
            if own := system.modes.get(system.unit(name)):
                remedy = f"Name the mode in which it has failed, as '{own[0]}'."
            errors.append(
                Problem(
                    f"'{name}' under 'failed' is not a single component", remedy, place_of(name)
                )
            )
    if not failed:
        return Checked(system, errors)

    def others(items: Mapping[str, Any]) -> dict[str, Any]:
        return {name: each for name, each in items.items() if name not in houses}

    tree = system.tree
    houses = {
        unit: HouseEvent(unit in failed, tree.events[unit].label, tree.events[unit].place)
        for unit in (*failed, *excluded)
    }
    tree = tree._with(
        events=others(tree.events), houses={**tree.houses, **houses}, shared=others(tree.shared)
    )
    held = system._with(
        tree=tree, components=others(system.components), failed=[*failed], intact=system
    )
    return Checked(held, errors)


def with_flags(system: SystemModel) -> SystemModel:
    """Events of probability 0 or 1 are to be folded into the logic."""
    certain = Component(0), Component(1)
    flags = {
        unit: each.probability == 1
        for unit, each in system.components.items()
        if each in certain and unit not in system.tree.shared and unit not in system.laws
    }
    return system._with(flags=flags, intact=system.intact and with_flags(system.intact))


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
