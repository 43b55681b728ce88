"""Simulated histories of a plant. kernel/plant_history.hpp has the event loop."""

import math
import zlib
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lambdatau import _kernel, optimisations
from lambdatau.executor import Executor
from lambdatau.model.arrays import Floats
from lambdatau.model.components import Clock, Component
from lambdatau.model.distributions import Exponential, Gamma, Lognormal, Normal, Repair, Weibull
from lambdatau.model.plant import YEAR, Equipment, Plant
from lambdatau.solvers.fault_tree.circuit import Circuit

DOWN_STATES = "awaiting_part", "awaiting_crew", "in_repair", "in_preventive_work"
STATES = *DOWN_STATES, "running", "waiting"
_OF_EQUIPMENT = *DOWN_STATES, "failures", "preventives", "stock_outs"
_OF_OUTPUTS = "down_time", "outages", "first_failure", "down_at_end"
_MOST_YEARS, _MOST_WARM_UP_EVENTS, _BATCHES = 100, 3e5, 48


class Window(NamedTuple):
    """A `Window` of kernel/plant.hpp."""

    warm_up: float
    spread: float
    year: float
    years: int
    rest: float
    most_steps: int = 2**62
    until_failure: bool = False

    @property
    def hours(self) -> float:
        return self.years * self.year + self.rest

    @classmethod
    def of(cls, hours: float, warm_up: float = 0.0) -> "Window":
        """If it is shorter than a year, the whole of it stands for one."""
        year = min(hours, YEAR)
        years = min(math.floor(hours / year * (1 + 1e-12)), _MOST_YEARS)
        return cls(warm_up, warm_up, year, years, max(hours - years * year, 0))


def can_be_simulated(component: Component) -> bool:
    plain = not (component.mode or component.unit or component.shock or component.other_tests)
    return plain and not (component.per_demand or component.cycle or component.uncounted)


def _cycle(each: Equipment) -> float:
    """Roughly, the hours from one stop of a running unit to the next."""
    own, work = each.component, each.preventive
    limits = [
        own.life.mean if own.life else math.inf,
        *(clock.period for clock in filter(None, [own.renewal])),
    ]
    limits += [work.after or work.calendar[0].period] if work else []
    return min(limits) + own.longest_down


def events_an_hour(plant: Plant) -> float:
    restored = (
        each for each in plant.equipment.values() if each.component.restored or each.preventive
    )
    return sum(3 * len(each.units) / _cycle(each) for each in restored) + 1e-12


def long_run(plant: Plant) -> Window:
    """Several cycles of all that has a memory go by first; then many more are counted."""
    memories = [1.0]
    for each in plant.equipment.values():
        own, crew, store = each.component, plant.crews.get(each.crew), plant.stores.get(each.store)
        waits = (crew.call_out.mean + 168 * bool(crew.shift) if crew else 0) + (
            store.mean_delay if store else 0
        )
        memories.append((own.longest_down + waits) * (2 + len(each.units) / each.running))
        if (own.ages or each.preventive or own.fails_for_good) and _cycle(each) < math.inf:
            memories.append(
                _cycle(each) * len(each.units) / each.running * (3 if own.fails_for_good else 1)
            )
    most = max(_MOST_WARM_UP_EVENTS / events_an_hour(plant), YEAR)
    warm_up = 2.0 ** math.ceil(
        math.log2(min(5 * max(memories), most))
    )  # so that a small change leaves it
    return Window.of(YEAR * math.ceil(max(4 * warm_up / YEAR, 10)), warm_up)


def _law(time: Repair | None) -> tuple[int, float, float, float]:
    match time:
        case Exponential(rate) if rate:
            return 1, 0, 1 / rate, 0
        case Weibull(shape, scale, shift):
            return 2, shift, scale, shape
        case Lognormal(mean, sigma):
            return 3, 0, mean * math.exp(-(sigma**2) / 2), sigma
        case Gamma(shape, scale):
            return 4, 0, scale, shape
        case Normal(centre, sd):
            return 5, centre, sd, 0
    return 0, time.mean if time else math.inf, 0, 0


def _clock(clock: Clock | None) -> tuple[float, float]:
    return clock or (math.inf, 1)


def _key(name: str) -> int:
    """A lone unit keeps its random numbers when it gets a twin."""
    text = name.removesuffix("[1]").encode("utf-8", "replace")
    return zlib.crc32(text) << 32 | zlib.adler32(text)


def _described(
    plant: Plant, circuit: Circuit, events: Sequence[str], outputs: Sequence[int]
) -> tuple[object, ...]:
    """A `Plant` of kernel/plant.hpp."""
    places = {
        name: i
        for own in (plant.crews, plant.stores, plant.productions)
        for i, name in enumerate(own)
    }
    kinds, units, numbers = [], list[object](), {}
    for index, each in enumerate(plant.equipment.values()):
        own, work = each.component, each.preventive
        laws = map(_law, (own.life, own.repair, work.takes if work else None))
        standby = each.running, each.dormancy, each.start_failure
        crew, store, stops = (
            places.get(name, -1) for name in (each.crew, each.store, each.stopped_by)
        )
        after = (work.after if work else None) or math.inf
        runs_on = bool(work and work.keeps_running and each.crew)
        kinds.append(
            (*laws, own.probability, *standby, crew, store, each.priority, after, runs_on, stops)
        )
        for number, unit in enumerate(each.units):
            calendar = work.calendar[number] if work and work.calendar else None
            numbers[unit] = len(units)
            units.append((index, _key(unit), *map(_clock, (calendar, own.renewal, own.test))))
    nodes = [0, *(numbers.get(name, -1) + 1 for name in events)]
    nodes += range(len(units) + 1, len(units) + len(circuit.nodes) - len(events))

    def renumbered(literals: Sequence[int]) -> list[int]:
        return [2 * nodes[each >> 1] + (each & 1) for each in literals]

    return (
        kinds,
        units,
        [
            (
                c.size,
                _law(c.call_out),
                *((c.shift.start, c.shift.length, c.shift.days) if c.shift else (0, 0, 7)),
            )
            for c in plant.crews.values()
        ],
        [
            (s.stock, _law(s.lead_time), _law(s.turnaround), s.scrap, _key(name))
            for name, s in plant.stores.items()
        ],
        [
            (
                p.design,
                p.stops_units,
                [[(numbers[u], x) for u, x in stage.items()] for stage in p.stages],
            )
            for p in plant.productions.values()
        ],
        [
            (max(needed, 1), renumbered(literals))
            for needed, literals in circuit.nodes[len(events) + 1 :]
        ],
        renumbered(outputs),
    )


class _Job(NamedTuple):
    description: tuple[object, ...]
    window: Window
    seed: int
    width: int

    def rows(self, numbers: range, threads: int, resources: _kernel.Resources) -> Floats:
        rows = np.empty((len(numbers), self.width))
        _kernel.plant_histories(
            resources, self.description, self.window, self.seed, numbers.start, threads, rows
        )
        return rows


def _elsewhere(job: _Job, batches: Sequence[range]) -> list[Floats]:
    return [job.rows(each, 1, _kernel.Resources(2**32)) for each in batches]


class Histories:
    """History n depends only on the seed and n. `outputs` are literals of the circuit over
    `events`.

    `rows` has one row of totals for each history so far.
    """

    def __init__(
        self,
        plant: Plant,
        circuit: Circuit,
        events: Sequence[str],
        outputs: Mapping[str, int],
        window: Window,
        seed: int,
    ) -> None:
        self.plant, self.window = plant, window
        keys = [
            ("events", ""),
            ("steps", ""),
            *((key, name) for name in plant.equipment for key in _OF_EQUIPMENT),
        ]
        keys += (("busy", name) for name in plant.crews)
        keys += ((key, name) for name in outputs for key in _OF_OUTPUTS)
        self._columns = {key: i for i, key in enumerate(keys)}
        each = window.years + 1 + len(DOWN_STATES) * len(plant.equipment)
        self._productions = {
            name: slice(len(keys) + i * each, len(keys) + (i + 1) * each)
            for i, name in enumerate(plant.productions)
        }
        width = len(keys) + each * len(plant.productions)
        self._job = _Job(
            _described(plant, circuit, events, [*outputs.values()]), window, seed % 2**64, width
        )
        self.rows: Floats = np.empty((0, width))

    def extend(self, count: int, executor: Executor, resources: _kernel.Resources) -> None:
        """Until there are so many."""
        wanted = range(len(self.rows), count)
        if executor.parallel:
            size = len(wanted) // _BATCHES + 1
            batches = [wanted[i : i + size] for i in range(0, len(wanted), size)]
            new = executor.map(_elsewhere, self._job, batches, "Histories")
        else:
            new = [self._job.rows(wanted, optimisations.threads(), resources)]
        self.rows = np.vstack([self.rows, *new])

    def column(self, key: str, name: str = "") -> Floats:
        return self.rows[:, self._columns[key, name]]

    def lost(self, production: str) -> Floats:
        """Histories x (each year, and the rest), as output times hours."""
        return self.rows[:, self._productions[production]][:, : self.window.years + 1]

    def blame(self, production: str) -> Floats:
        """Histories x equipment x DOWN_STATES."""
        own = self.rows[:, self._productions[production]][:, self.window.years + 1 :]
        return own.reshape(len(own), -1, len(DOWN_STATES))

    def changes(self, hours: float, resources: _kernel.Resources) -> list[tuple[float, int, float]]:
        """Of one history from new: each a `Change` of kernel/plant_history.hpp."""
        return _kernel.plant_changes(
            resources, self._job.description, Window.of(hours), self._job.seed
        )
