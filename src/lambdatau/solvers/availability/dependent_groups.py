"""Joins the engine for dependent groups, in solvers/dynamic, with systems of components.

A group's chain stands in a system as a process, and each of its outputs as a mode.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache

from lambdatau import _kernel
from lambdatau.errors import LimitError
from lambdatau.model.arrays import Integers
from lambdatau.model.components import Component
from lambdatau.model.dynamics import Failure
from lambdatau.results.measure import Measure, bounded
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.dynamic.arrays import as_chain, mean_time_to_absorption
from lambdatau.solvers.dynamic.chains import build_chain
from lambdatau.solvers.dynamic.elements import Element, Elements, Kind
from lambdatau.solvers.dynamic.groups import Group, as_one_group, at_any_time, until_first_failure
from lambdatau.solvers.dynamic.solver import DynamicSolver
from lambdatau.solvers.fault_tree.circuit import BEFORE, Circuit
from lambdatau.solvers.markov.chain import Chain
from lambdatau.solvers.markov.modes import Mode, Process

_MOST_STATES, _MOST_BYTES = 70_000, 2**31
_MOST_COMPONENTS, _MOST_PORTS = 24, 10  # beyond these, a chain is hopeless unless parts are alike


class NoChain(LimitError):
    """A dependent group cannot be followed through time; `why` says what prevents it."""

    def __init__(self, events: Sequence[str], why: str) -> None:
        listed = ", ".join(events[:4]) + (" and more" if events[4:] else "")
        super().__init__(
            f"The dependent group of {listed} has no Markov chain, since {why}. "
            "Use it in gates, blocks and production alone."
        )
        self.why = why


def nearest_failure(component: Component) -> Failure:
    """It tells which groups there are. Outside them, the component itself is used."""
    rate = component.constant_rate or float(bool(component.mode))
    return component.as_failure() or Failure(
        rate, probability=component.probability, repair_rate=float(component.restored)
    )


@lru_cache(32)
def _chain_of(group: Group) -> tuple[Chain, Integers] | str:
    """With each state's outputs; or why there is none."""
    if group.ageing:
        return "a failure rate in it changes with age"
    with suppress(_kernel.TooManyStates, MemoryError):
        built = build_chain(group, math.inf, _MOST_STATES, _kernel.Resources(_MOST_BYTES))
        if built.has_choices:
            return "the order of its simultaneous failures is open"
        if built.complete:
            return as_chain(built)
    return f"it has over {_MOST_STATES:,} states"


def modes_of(group: Group) -> list[Mode]:
    """One for each output. Raises NoChain."""
    if isinstance(found := _chain_of(group), str):
        raise NoChain([*group._events], found)
    failures = {name: group.failures[number] for name, number in group._events.items()}
    worn_out = [name for name, each in failures.items() if each.rate and not each.repair_rate]
    process = Process(", ".join(failures), found[0], 1, None, False, worn_out=worn_out)
    return [Mode(process, found[1] >> i & 1 == 1) for i in range(len(group.outputs))]


def system_of(elements: Elements, top: str, component_of: Callable[[str], Component]) -> System:
    """`component_of` is asked for each event outside the groups. Raises NoChain."""
    parts, components, names = at_any_time(elements, top), dict[str, Component](), list[str]()
    for name in parts.alone:
        own = parts.elements[name]
        given = component_of(own.event) if own.event else None
        # An event's failure may have been changed, to see what it does.
        same = given and nearest_failure(given) == own.failure
        components[name] = given if given and same else Component(own.failure.probability)
        names.append(own.event or "the chance that a dependency acts")
    for group in parts.groups:
        for name, mode in zip(group._output_names, modes_of(group), strict=True):
            components[name] = Component(mode=mode)
            names.append(f"the group of {mode.process.name}" if "`" in name else name)
    circuit = Circuit(len(components))
    literals = {
        name: int(each.probability) if each in (Component(0), Component(1)) else 2 * node
        for node, (name, each) in enumerate(components.items(), 1)
    }
    circuit.output = parts.add_to(circuit, literals)
    return System(circuit, names, [*components.values()]).whole()


def _elements(system: System, literals: Sequence[int]) -> Elements | None:
    """Each is named by its literal. None unless all that is beneath has constant rates alone."""
    circuit, elements, pending = system.circuit, dict[str, Element](), [*literals]
    for literal in pending:
        if str(literal) in elements:
            continue
        (needed, inputs), negated = circuit.nodes[node := literal >> 1], literal & 1
        if node > circuit.events and needed != BEFORE:
            inputs = tuple(each ^ negated for each in inputs)
            own = Element(Kind.VOTE, needed=len(inputs) + 1 - needed if negated else needed)
        elif negated:
            inputs, own = (literal ^ 1,), Element(Kind.NOT)
        elif needed == BEFORE:
            own = Element(Kind.PRIORITY_AND)
        else:
            failure = system.components[node - 1].as_failure() if node else None
            if not failure or failure.ages or failure.probability or failure.phases > 1:
                return None
            own = Element(Kind.EVENT, failure=failure, event=system.names[node - 1])
        elements[str(literal)] = own._replace(inputs=tuple(map(str, inputs)))
        pending += inputs
    return elements if _within_reach(elements) else None


def _within_reach(elements: Mapping[str, Element]) -> bool:
    events = [each.failure for each in elements.values() if each.kind == Kind.EVENT]
    return len({*events}) <= _MOST_COMPONENTS and len(events) <= 4 * _MOST_COMPONENTS


def modes_as_a_group(system: System, ports: Sequence[int]) -> list[Mode] | None:
    """These nodes, with all beneath them, as the modes of one chain; if they can be."""
    literals = [2 * each for each in ports]
    if len(ports) <= _MOST_PORTS and (elements := _elements(system, literals)):
        with suppress(NoChain):
            return modes_of(as_one_group(elements, [*map(str, literals)]))
    return None


def unreliability_as_a_group(system: System, end: float, diagram_cache: DiagramCache) -> Measure:
    """Exact; or bounded, from the likeliest states or else by 0 and 1."""
    if not (elements := _elements(system, [system.circuit.output])):
        return bounded(0, 1, "")
    solver = DynamicSolver(elements, str(system.circuit.output), diagram_cache.groups, share=0.1)
    return solver.unreliability(end, quickly=True).as_measure()


def mttf_as_a_group(system: System, diagram_cache: DiagramCache) -> Measure | None:
    """None unless it is exact."""
    if not (elements := _elements(system, [system.circuit.output])):
        return None
    [group] = until_first_failure(elements, str(system.circuit.output), whole=True).groups
    # The work for each state grows with the square of the events, so a vain attempt ends sooner.
    events = sum(each.kind == Kind.EVENT for each in elements.values())
    most = int(_MOST_STATES * min(_MOST_COMPONENTS / max(events, 1), 1) ** 2)
    with suppress(LimitError, _kernel.TooManyStates):
        chain = diagram_cache.groups.chain(group, math.inf, most)
        if chain.complete:
            lasting = any(
                may and not f for may, (f, _) in zip(chain.lasting(), chain.patterns, strict=True)
            )
            return Measure(
                math.inf if lasting else mean_time_to_absorption(chain, diagram_cache.resources)
            )
    return None
