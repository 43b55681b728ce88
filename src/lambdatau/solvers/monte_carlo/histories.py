"""Random histories of one component, many at once, with a failure forced where asked."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lambdatau.model.arrays import Flags, Floats, Integers
from lambdatau.model.components import Clock, Component, ModesOfUnit
from lambdatau.model.distributions import Exponential

NEVER = math.inf


class Outages(NamedTuple):
    run: Integers
    begin: Floats
    end: Floats


class Forcing(NamedTuple):
    """For each run: when the component must fail, and the time by which it must not be mended."""

    at: Floats  # NEVER where nothing is forced; 0 for failed from the start
    until: Floats
    weight: Floats  # 1 / the density with which `at` was drawn


def tick(clock: Clock, number: Floats) -> Floats:
    """Rounded, so that the ticks of two clocks that should meet do."""
    return np.round(clock.first + clock.period * number, 9)


def next_tick(clock: Clock, times: Floats) -> Floats:
    return tick(clock, np.maximum(np.floor((times + 1e-9 - clock.first) / clock.period) + 1, 0))


def last_tick(clock: Clock, times: Floats) -> Floats:
    number = np.ceil((times - 1e-9 - clock.first) / clock.period) - 1
    return np.where(number < 0, 0, tick(clock, number))


def simulate(
    component: Component, forcing: Forcing, end: float, random: np.random.Generator
) -> tuple[Outages, Floats]:
    """The outages up to `end`, and each run's likelihood ratio: 0 where forcing was impossible."""
    if component.cycle:
        return _chances(component, component.cycle, forcing, end, random)
    forced = forcing.at < NEVER
    weights = np.where(forced, 0.0, 1.0)
    runs = np.arange(len(forced))
    now = np.zeros(len(runs))
    pending = forcing.at.copy()
    found = []
    for cycle in range(2**62):
        begin = _next_failure(component, now, random)
        at = pending[runs]
        if cycle == 0:
            begin[random.random(len(runs)) < component.probability] = 0
        force = (at < begin) & (at >= now) | (at == 0) & (cycle == 0)
        begin[force] = at[force]
        inside = begin <= end
        runs, now, begin, force = runs[inside], now[inside], begin[inside], force[inside]
        until = np.where(force, forcing.until[runs], 0)
        mended, survival = _mended(component, begin, until, random)
        chosen = runs[force]
        pending[chosen] = NEVER
        hazard, start = _hazard(component, begin[force], now[force]), forcing.at[chosen] == 0
        density = np.where(start, component.probability, hazard)
        weights[chosen] = density * forcing.weight[chosen] * survival[force]
        found.append(Outages(runs, begin, mended))
        runs, now = runs[mended < end], mended[mended < end]
        if not len(runs):
            break
    return Outages(*map(np.concatenate, zip(*found, strict=True))), weights


def simulate_together(
    parts: Sequence[Component], count: int, end: float, random: np.random.Generator
) -> list[Outages]:
    """The outages of the parts of one common cause. Each shock fails all that are working."""
    runs, now = np.arange(count), np.zeros(count)
    working_from = np.zeros((len(parts), count))
    found = [[Outages(runs[:0], now[:0], now[:0])] for _ in parts]
    while len(runs):
        now = now + random.standard_exponential(len(runs)) / parts[0].constant_rate
        runs, now = runs[now <= end], now[now <= end]
        for own, part, since in zip(found, parts, working_from, strict=True):
            struck = since[runs] <= now
            since[runs[struck]] = _mended(part, now[struck], 0 * now[struck], random)[0]
            own.append(Outages(runs[struck], now[struck], since[runs[struck]]))
    return [Outages(*map(np.concatenate, zip(*own, strict=True))) for own in found]


def simulate_modes(
    unit: ModesOfUnit, count: int, end: float, random: np.random.Generator
) -> list[Outages]:
    """The outages in each mode of one unit. A mode is drawn at each failure."""
    runs, now = np.arange(count), np.zeros(count)
    found = [[Outages(runs[:0], now[:0], now[:0])] for _ in unit.modes]
    begin = _next_failure(unit.whole, now, random)
    begin[random.random(count) < unit.whole.probability] = 0
    while (inside := begin <= end).any():
        runs, begin = runs[inside], begin[inside]
        drawn = random.choice(
            len(unit.modes), len(runs), p=np.array(unit.shares) / sum(unit.shares)
        )
        now = np.empty(len(runs))
        for number, mode in enumerate(unit.modes):
            own = drawn == number
            now[own] = _mended(mode, begin[own], 0 * begin[own], random)[0]
            found[number].append(Outages(runs[own], begin[own], now[own]))
        runs = runs[now < end]
        begin = _next_failure(unit.whole, now[now < end], random)
    return [Outages(*map(np.concatenate, zip(*own, strict=True))) for own in found]


def _hazard(component: Component, times: Floats, new_at: Floats) -> Floats:
    if component.life is None:
        return np.zeros_like(times)
    if component.renewal:
        new_at = np.maximum(new_at, last_tick(component.renewal, times))
    return component.life.hazard(times - new_at)


def _next_failure(component: Component, now: Floats, random: np.random.Generator) -> Floats:
    life, renewal = component.life, component.renewal
    if life is None:
        return np.full_like(now, NEVER)
    wear = random.standard_exponential(len(now))
    if renewal is None:
        return now + life.age_at(wear)
    renewed = next_tick(renewal, now)
    left = wear - life.cumulative(renewed - now)
    each = max(float(life.cumulative(np.array(renewal.period))), 1e-200)
    periods, rest = np.divmod(np.maximum(left, 0), each)
    later = renewed + periods * renewal.period + life.age_at(rest)
    return np.where(left < 0, now + life.age_at(wear), later)


def _mended(
    component: Component, begin: Floats, until: Floats, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """When each failure ends, given that it lasts to `until`; and the chance that it does."""
    mended, survival = np.full_like(begin, NEVER), np.ones_like(begin)
    if component.repair:
        known = np.min([next_tick(each, begin) for each in component.tests] or [begin], axis=0)
        spent = np.where(
            until > known, component.repair.cumulative(np.maximum(until - known, 0)), 0
        )
        survival = np.exp(-spent)
        wear = np.minimum(spent, 700) + random.standard_exponential(len(begin))
        mended = known + component.repair.age_at(wear)
    if component.renewal:
        renewed = next_tick(component.renewal, begin)
        mended, survival = np.minimum(mended, renewed), survival * (renewed >= until)
    return mended, survival


def _chances(
    component: Component, cycle: Clock, forcing: Forcing, end: float, random: np.random.Generator
) -> tuple[Outages, Floats]:
    forced = forcing.at < NEVER
    runs = np.arange(len(forced))
    number = np.full(len(runs), -1.0)
    found = [(runs[forced], forcing.at[forced])]
    while len(runs) and component.chance:
        number = number + random.geometric(component.chance, len(runs))
        times = tick(cycle, number)
        runs, number, times = runs[times <= end], number[times <= end], times[times <= end]
        natural = times != forcing.at[runs]
        found.append((runs[natural], times[natural]))
    runs, times = map(np.concatenate, zip(*found, strict=True))
    return Outages(runs, times, times), np.where(forced, forcing.weight * component.chance, 1)


def failure_times(
    component: Component, count: int, end: float, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """Times at which to make it fail, and 1 / their density."""
    if component.cycle:
        ticks = math.floor((end + 1e-9 - component.cycle.first) / component.cycle.period) + 1
        numbers = np.floor(random.random(count) * ticks)
        return np.minimum(tick(component.cycle, numbers), end), np.full(count, float(ticks))
    period = min(component.renewal.period if component.renewal else end, end)
    periods = math.ceil(end / period)
    age, weight = _by_hazard(component, np.full(count, period), random)
    times = period * random.integers(periods, size=count) + age
    return np.minimum(times, end), weight * periods * (times <= end)


def down_at(component: Component, times: Floats, random: np.random.Generator) -> Forcing:
    """Failures placed so as to be likely still there at `times`. Any earlier time can be drawn."""
    if component.cycle:
        ticking = next_tick(component.cycle, times - 1e-8) == times
        return Forcing(times, times, ticking.astype(float))
    if component.life is None or not times.any():
        return Forcing(np.zeros_like(times), times, np.ones_like(times))
    clock = component.test or component.renewal
    last = last_tick(clock, times) if clock else np.zeros_like(times)
    if component.repair:
        at, weight = _before_repair(component, last if component.test else times, times, random)
    else:
        age, weight = _by_hazard(component, times - last, random)
        at = last + age
    if not component.probability:
        return Forcing(at, times, weight)
    from_start = random.random(len(times)) < 0.5
    return Forcing(np.where(from_start, 0, at), times, 2 * np.where(from_start, 1, weight))


def _by_hazard(
    component: Component, spans: Floats, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """Ages within `spans`: half spread evenly, half as a new component's failures are."""
    life, share = component.life, 1 - random.random(len(spans))
    if life is None:
        return share * spans, spans
    failed = -np.expm1(-life.cumulative(spans))
    natural: Flags = (random.random(len(spans)) < 0.5) & (failed > 0)
    ages = life.age_at(-np.log1p(-share * failed * (1 - 1e-16)))
    ages = np.clip(np.where(natural, ages, share * spans), 1e-290, spans)
    density = life.hazard(ages) * np.exp(-life.cumulative(ages)) / np.maximum(failed, 1e-300)
    return ages, np.where(failed > 0, 2 * spans / (1 + spans * density), spans)


def _before_repair(
    component: Component, known: Floats, times: Floats, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """From a mixture: since the last test, a little before it, well before it, or at any time."""
    assert component.repair
    repair, count = component.repair, len(times)
    interval = component.test.period if component.test else 0.0
    near = max(interval + repair.mean, 1e-9)
    far = near if isinstance(repair, Exponential) else near + float(repair.age_at(np.array(9.0)))
    unnoticed = times - known
    mending = (known > 0) * near * np.exp(-repair.cumulative(unnoticed))
    total = unnoticed + mending + 1e-300
    shares = np.array([0.96 * unnoticed, 0.76 * mending, 0.2 * mending, 0.04 * total]) / total
    shares /= shares.sum(axis=0)
    part = (random.random(count) > np.cumsum(shares, axis=0)[:-1]).sum(axis=0)
    u = 1 - random.random(count)
    reach = [np.maximum(-np.expm1(-known / scale), 1e-300) for scale in (near, far)]
    lags = [
        -scale * np.log1p(-u * r * (1 - 1e-16)) for scale, r in zip((near, far), reach, strict=True)
    ]
    at = np.choose(part, [known + u * unnoticed, known - lags[0], known - lags[1], u * times])
    at = np.clip(at, 1e-290, times)
    lag = np.maximum(known - at, 0)
    earlier = sum(
        shares[i + 1] * np.exp(-lag / scale) / (scale * reach[i])
        for i, scale in enumerate((near, far))
    )
    recent = shares[0] / np.maximum(unnoticed, 1e-300)
    return at, 1 / (np.where(at > known, recent, earlier) + shares[3] / times)
