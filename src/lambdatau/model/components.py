"""How a component fails, how that is found, and how it is put right. Times are in hours."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from lambdatau.model.arrays import Flags, Floats
from lambdatau.model.distributions import (
    AT_ONCE,
    Exponential,
    Gamma,
    Life,
    Lognormal,
    Normal,
    Repair,
    Weibull,
)
from lambdatau.model.dynamics import Failure
from lambdatau.model.record import Record

SAME_INSTANT = 1e-14  # relative: 3 x 0.1 h and 0.3 h are one instant


class Clock(NamedTuple):
    """Something that happens at `first` and every `period` after."""

    first: float
    period: float

    def ticks_before(self, times: Floats) -> Floats:
        """How many there have been, not counting one at this very time."""
        return np.maximum(np.ceil((times * (1 - SAME_INSTANT) - self.first) / self.period), 0)

    def ticks_at(self, times: Floats) -> Flags:
        return self.ticks_before(times * (1 + 2 * SAME_INSTANT)) > self.ticks_before(times)

    def includes(self, other: "Clock") -> bool:
        """Whether it ticks whenever the other does."""
        steps = other.period / self.period, (other.first - self.first) / self.period + 1
        return all(x > 0.5 and abs(x - round(x)) <= x * SAME_INSTANT for x in steps)

    def since_tick(self, times: Floats) -> Floats:
        """The time since the last tick before, or since the start."""
        ticks = self.ticks_before(times)
        return times - np.where(ticks > 0, self.first + (ticks - 1) * self.period, 0)


class ModesOfUnit(Record):
    """The ways in which one unit can fail. While it is failed in one, it can fail in no other."""

    name: str
    whole: "Component"  # with all its failures, and its own tests and repairs
    shares: tuple[float, ...]
    modes: tuple["Component", ...]  # each as if it were alone

    def mode(self, number: int) -> "Component":
        return self.modes[number]._with(unit=self, number=number)


class Component(Record):
    probability: float = 0.0  # of being failed from the start
    per_demand: bool = False  # that probability is drawn afresh at each demand
    life: Life | None = None
    repair: Repair | None = None  # starts once the failure is known
    test: Clock | None = None  # if given, only this makes a failure known
    other_tests: tuple[Clock, ...] = ()  # which do so too, at other times
    overhaul: bool = False  # that test is an overhaul: the handbook counts half its period
    renewal: Clock | None = None  # makes it as new, failed or not
    cycle: Clock | None = None  # at each tick it occurs with `chance`, for an instant
    chance: float = 0.0
    shock: str = ""  # those with the same one fail together, as parts of one common cause
    mode: Any = None  # in place of all that: some states of a Markov chain
    unit: ModesOfUnit | None = None  # if it is a failure mode of a unit; `number` says which
    number: int = 0
    uncounted: bool = False  # a system failure that its own failure brings about is not counted
    tied: bool = False  # a crew, a store, standby or preventive work also governs it

    @property
    def with_other_modes(self) -> "tuple[Component, ...]":
        """Each mode of its unit as if it were alone; or else only itself."""
        return self.unit.modes if self.unit else (self,)

    def share(self, share: float) -> "Component":
        """The component that has this share of its failures. Its life is exponential or Weibull."""
        life = self.life
        if not share:
            return Component()
        if isinstance(life, Weibull):
            life = life._with(scale=life.scale * share ** (-1 / life.shape))
        elif isinstance(life, Exponential):
            life = Exponential(life.rate * share)
        return self._with(
            probability=self.probability * share, life=life, chance=self.chance * share
        )

    def changed(self, change: "Callable[[Component], Component]") -> "Component":
        """With a change to its distributions, which every mode of its unit then gets."""
        if not (unit := self.unit):
            return change(self)
        wholes = [
            each._with(life=unit.whole.life, probability=unit.whole.probability) if share else each
            for each, share in zip(unit.modes, unit.shares, strict=True)
        ]
        new = [*map(change, wholes)]
        if new == wholes:
            return self
        modes = tuple(each.share(share) for each, share in zip(new, unit.shares, strict=True))
        return unit._with(whole=max(new, key=lambda each: each.timed), modes=modes).mode(
            self.number
        )

    @property
    def timed(self) -> bool:
        return bool(self.life or self.cycle or self.mode)

    @property
    def tests(self) -> tuple[Clock, ...]:
        return (self.test, *self.other_tests) if self.test else ()

    def with_tests(self, tests: Iterable[Clock]) -> "Component":
        """Any of them reveals a failure. One that only ever meets another is left out."""
        kept: list[Clock] = []
        for clock in sorted(tests, key=lambda each: (each.period, each.first)):
            if not any(each.includes(clock) for each in kept):
                kept.append(clock)
        return self._with(test=kept[0] if kept else None, other_tests=(*kept[1:],))

    @property
    def clocks(self) -> list[Clock]:
        if self.unit:
            return [*dict.fromkeys(clock for each in self.unit.modes for clock in each.clocks)]
        return [clock for clock in (*self.tests, self.renewal, self.cycle) if clock]

    @property
    def restored(self) -> bool:
        """Whether a failure of it can end."""
        return bool(self.repair or self.renewal or self.cycle or self.mode)

    @property
    def fails_for_good(self) -> bool:
        if self.unit:
            return any(each.fails_for_good for each in self.unit.modes)
        return self.life is not None and not self.restored

    @property
    def ages(self) -> bool:
        return self.life is not None and not isinstance(self.life, Exponential)

    @property
    def longest_down(self) -> float:
        """A whole test interval, and the mean repair."""
        return (self.test.period if self.test else 0) + (self.repair.mean if self.repair else 0)

    @property
    def repair_rate(self) -> float:
        if self.repair is None:
            return 0.0
        return 1 / self.repair.mean if self.repair.mean else math.inf

    @property
    def constant_rate(self) -> float:
        """Its failure rate, or the handbook's constant rate in place of one that varies."""
        if self.unit and self.ages:
            return self.unit.shares[self.number] * self.unit.whole.constant_rate
        if self.cycle:
            return self.chance / self.cycle.period
        if self.life is None or isinstance(self.life, Exponential):
            return self.life.rate if self.life else 0.0
        if not self.renewal:
            return 1 / self.life.mean
        period = self.renewal.period
        if isinstance(self.life, Normal):
            return math.erfc((self.life.centre - period) / self.life.sd / math.sqrt(2)) / 2 / period
        worn = float(self.life.cumulative(np.array(period)))
        return (worn if isinstance(self.life, Weibull) else -math.expm1(-worn)) / period

    def as_failure(self) -> Failure | None:
        """As an event of a dynamic tree; None if that cannot say all of it."""
        life, repair = self.life, self.repair
        if self.mode or self.unit or self.shock or self.per_demand or self.tied:
            return None
        if self.clocks or self.uncounted or not isinstance(repair, Exponential | None):
            return None
        plain = Failure(probability=self.probability, repair_rate=self.repair_rate)
        if life is None or isinstance(life, Exponential):
            return plain._with(rate=life.rate if life else 0.0)
        if isinstance(life, Weibull) and not life.shift:
            return plain._with(rate=1 / life.scale, shape=life.shape)
        if isinstance(life, Lognormal):
            return plain._with(rate=math.exp(life.sigma**2 / 2) / life.mean, sigma=life.sigma)
        if isinstance(life, Gamma) and not life.shape % 1:
            return plain._with(rate=1 / life.scale, phases=int(life.shape))
        return None

    def memoryless(self) -> "Component":
        """The nearest component whose future does not depend on when it failed or was repaired."""
        if self.unit:  # all its modes lose their ageing if one does
            plain = all(each.memoryless() is each for each in self.unit.modes)
            return self if plain else self.changed(Component.with_constant_rates)
        if self.repair is None:
            return self
        timed = self.repair != AT_ONCE and not isinstance(self.repair, Exponential)
        if not timed and not self.ages:
            return self
        repair = Exponential(self.repair_rate) if timed else self.repair
        return self._with(life=Exponential(self.constant_rate), repair=repair, renewal=None)

    def with_constant_rates(self) -> "Component":
        """As `memoryless`, and with no ageing even where it is never repaired."""
        if self.unit:
            return self.changed(Component.with_constant_rates)
        plain = self.memoryless()
        if not plain.ages:
            return plain
        life, renewal = Exponential(plain.constant_rate), plain.renewal
        return plain._with(
            life=life, renewal=None, test=renewal, repair=AT_ONCE if renewal else None
        )
