"""How long a simulated history must run before it stands for the long run."""

import math

import numpy as np

from lambdatau import _kernel
from lambdatau.model.arrays import Floats
from lambdatau.model.components import Component
from lambdatau.model.distributions import Repair
from lambdatau.solvers.availability.schedule import common_period
from lambdatau.solvers.availability.system import RISES, System
from lambdatau.solvers.monte_carlo.chain_paths import memory_of

_LEFT = 1e-4  # of the effect of the start
_HAZARDS = np.geomspace(1e-6, 200, 4000)
_SHARES = np.exp(-_HAZARDS) * np.gradient(_HAZARDS)


def long_run_window(system: System, resources: _kernel.Resources) -> tuple[float, float]:
    """A whole number of periods, once the start has been forgotten."""
    memory = max((_memory(each) for each in system.all_components), default=0) or 1e-3
    for nodes in system.chains:
        modes = [system.components[node - 1].mode for node in nodes]
        memory += memory_of(modes, resources)
    if system.ordered_gates and not _ends_with_repairs(system):
        # The order in which two things last worked is forgotten only when each has failed.
        cycles = (
            1 / c.constant_rate + c.longest_down for c in system.components if c.constant_rate
        )
        memory += max(cycles, default=0) * -math.log(_LEFT)
    period = common_period(system.clocks)[0] if system.clocks else memory
    since = memory * 1.000123  # off any tick
    return since, since + period * math.ceil(memory / period)


def _ends_with_repairs(system: System) -> bool:
    """Whether every input of `before` is false again once the components are mended."""
    inputs = [each for gate in system.ordered_gates for each in system.circuit.nodes[gate][1]]
    return all(system.trend(each) == RISES for each in inputs)


def _ages(law: Repair) -> Floats:
    return law.age_at(_HAZARDS)


def _longest(law: Repair) -> float:
    """The age past which its spells hold only a trace of all the time that they last."""
    ages = _ages(law)
    beyond = np.cumsum((ages * _SHARES)[::-1])[::-1]
    return float(ages[np.argmax(beyond <= _LEFT * beyond[0])])


def _memory(component: Component) -> float:
    life, repair = component.life, component.repair
    if component.renewal:
        return component.renewal.period
    if component.cycle:
        return component.cycle.first
    if not life or not repair:
        return 0.0
    tests = component.test.first + 2 * component.test.period if component.test else 0
    memory = _longest(repair) + tests
    if not component.ages and component.constant_rate * component.longest_down < 0.05:
        return memory  # it is nearly always working, and then has no memory
    # Cycles of nearly equal length stay in step for a long time.
    cycle = life.mean + component.longest_down
    variance = sum(float((_ages(law) - law.mean) ** 2 @ _SHARES) for law in (life, repair))
    in_step = cycle**3 / (2 * math.pi**2 * variance) * -math.log(_LEFT)
    return memory + max(in_step, 3 * cycle, _longest(life) if component.ages else 0)
