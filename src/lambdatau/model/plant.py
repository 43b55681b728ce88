"""What ties a plant's units together: standby, crews, stores and preventive work. In hours."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from lambdatau.model.components import Clock, Component
from lambdatau.model.dependencies import Partition
from lambdatau.model.distributions import AT_ONCE, Repair
from lambdatau.model.record import Record

YEAR = 8760.0


class Shift(Record):
    start: float  # in the day
    length: float
    days: int  # of each week


class Crew(Record):
    size: int
    call_out: Repair = AT_ONCE
    shift: Shift | None = None

    @property
    def hands(self) -> float:
        """The mean number of its members who are at work."""
        return self.size * (self.shift.length * self.shift.days / 168 if self.shift else 1)


class Store(Record):
    stock: int
    lead_time: Repair = AT_ONCE
    turnaround: Repair = AT_ONCE
    scrap: float = 1.0  # the share of parts that are bought anew, not sent for repair

    @property
    def mean_delay(self) -> float:
        return self.scrap * self.lead_time.mean + (1 - self.scrap) * self.turnaround.mean


class Preventive(Record):
    takes: Repair
    after: float | None = None  # running hours
    calendar: tuple[Clock, ...] = ()  # one for each unit
    keeps_running: bool = False  # until its crew is ready


class Equipment(Record):
    """Like units, of which at most `running` run while the others wait."""

    name: str
    units: tuple[str, ...]
    component: Component
    running: int
    dormancy: float = 1.0
    start_failure: float = 0.0
    crew: str = ""
    store: str = ""
    priority: int = 0  # the lowest goes first
    preventive: Preventive | None = None
    stopped_by: str = ""  # the production with which it stands still

    @property
    def has_standby(self) -> bool:
        return self.running < len(self.units)

    def work_asked(self, call_out: float) -> float:
        """Roughly, how many of a crew it would keep busy if its units were always replaced."""
        own, work, running = self.component, self.preventive, min(self.running, len(self.units))
        if not own.life or not own.repair or own.life.mean == math.inf:
            return 0.0
        interval = (work.after or work.calendar[0].period) if work and self.units else math.inf
        ages = np.linspace(0, min(interval, 20 * own.life.mean), 400)
        survival = np.exp(-own.life.cumulative(ages))
        planned = float(survival[-1]) if work else 0.0
        hours = (
            call_out + (1 - planned) * own.repair.mean + planned * (work.takes.mean if work else 0)
        )
        wearing = running + (len(self.units) - running) * self.dormancy
        return wearing * hours / (float(survival.mean() * ages[-1]) if work else own.life.mean)


class Production(Record):
    design: float
    stages: Sequence[Mapping[str, float]]  # what each running unit gives
    stops_units: bool = False


class Plant(Record):
    equipment: Mapping[str, Equipment]
    crews: Mapping[str, Crew]
    stores: Mapping[str, Store]
    productions: Mapping[str, Production]

    @cached_property
    def equipment_of(self) -> dict[str, Equipment]:
        return {unit: each for each in self.equipment.values() for unit in each.units}

    @cached_property
    def _group_of(self) -> dict[str, tuple[Equipment, ...]]:
        ties = Partition[str]()  # all items of a study have names of their own
        for name, each in self.equipment.items():
            ties.join(name, filter(None, (each.crew, each.store, each.stopped_by)))
        members: dict[str, list[Equipment]] = {}
        for name, each in self.equipment.items():
            members.setdefault(ties.find(name), []).append(each)
        return {each.name: group for group in map(tuple, members.values()) for each in group}

    def groups(self, names: Iterable[str]) -> list[tuple[Equipment, ...]]:
        """This equipment with all that is tied to it, in independent groups."""
        return [*{self._group_of[name][0].name: self._group_of[name] for name in names}.values()]
