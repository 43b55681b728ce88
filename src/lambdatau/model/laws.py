"""Failure laws: the chance that a component is failed at a time.

Each returns that chance and its complement, worked out separately and without cancellation, so
that both keep their relative precision. Rates are per hour and times in hours.
"""

import math
from typing import NamedTuple, TypeAlias


class Chance(NamedTuple):
    working: float
    failed: float


def exponential(rate: float, time: float) -> Chance:
    return Chance(math.exp(-rate * time), -math.expm1(-rate * time))


def glm(on_demand: float, rate: float, repair_rate: float, time: float) -> Chance:
    """Failed at the start with chance `on_demand`, then failing and being repaired."""
    total = rate + repair_rate
    if total == 0:
        return Chance(1 - on_demand, on_demand)
    fresh, settled = exponential(total, time)
    return Chance(
        fresh * (1 - on_demand) + settled * repair_rate / total,
        fresh * on_demand + settled * rate / total,
    )


def weibull(scale: float, shape: float, shift: float, time: float) -> Chance:
    try:
        return exponential(1, math.pow(max(time - shift, 0) / scale, shape))
    except OverflowError:
        return Chance(0, 1)


# Chances of moving between three states: working, failed unnoticed, and under repair.
_Row: TypeAlias = tuple[float, ...]
_Matrix: TypeAlias = tuple[_Row, ...]


def periodic_test(
    rate: float,
    test_rate: float,
    repair_rate: float,
    interval: float,
    first_test: float,
    test_breaks: float,
    test_duration: float,
    available_in_test: float,
    coverage: float,
    bad_restart: float,
    time: float,
) -> Chance:
    """A component whose failures only a test reveals.

    At the very instant that a test starts or ends, the value is the one just before.
    """
    if test_duration > interval:
        raise ValueError("the test lasts longer than the interval between tests")
    tests = (time - first_test) / interval
    if tests <= 1e-12:
        return exponential(rate, time)
    earlier_tests = math.ceil(tests * (1 - 1e-12)) - 1
    since_start = time - first_test - earlier_tests * interval

    def running(hours: float) -> _Matrix:
        repair = _repair(rate, repair_rate, bad_restart, hours)
        return (*exponential(rate, hours), 0), (0, 1, 0), repair

    def testing(hours: float) -> _Matrix:
        working, failed = exponential(test_rate, hours)
        tested = (1 - test_breaks) * working, test_breaks + (1 - test_breaks) * failed, 0
        return tested, (0, 1, 0), running(hours)[2]  # a component under repair is not tested

    verdict = (1 - bad_restart, bad_restart, 0), (0, 1 - coverage, coverage)
    during = testing(test_duration)
    test = (*_product(tuple(row[:2] for row in during[:2]), verdict), during[2])
    cycle = _product(test, running(interval - test_duration))
    state = _product(running(first_test)[:1], _power(cycle, earlier_tests))
    if since_start > test_duration * (1 + 1e-12):
        state = _product(_product(state, test), running(since_start - test_duration))
    else:
        now = testing(since_start)
        state = _product(state, now if available_in_test else ((0, 1, 0), (0, 1, 0), now[2]))
    working, unnoticed, in_repair = state[0]
    total = working + unnoticed + in_repair
    return Chance(working / total, (unnoticed + in_repair) / total)


def _repair(rate: float, repair_rate: float, bad_restart: float, time: float) -> _Row:
    """Where a component under repair is after `time`."""
    if math.isinf(repair_rate):
        unrepaired, repaired = 0.0, 1.0
        working, failed_again = exponential(rate, time)
    else:
        unrepaired, repaired = exponential(repair_rate, time)
        slow, fast = sorted((rate * time, repair_rate * time))
        overlap = math.exp(-slow) * (-math.expm1(slow - fast) / (fast - slow) if fast > slow else 1)
        working = repair_rate * time * overlap
        failed_again = -math.expm1(-slow) - slow * overlap if fast > 1 else _both_over(slow, fast)
    good = 1 - bad_restart
    return good * working, bad_restart * repaired + good * failed_again, unrepaired


def _both_over(x: float, y: float) -> float:
    """The chance that two exponential stages in a row are over, for rate x time of at most 1."""
    total, powers = 0.0, 0.0
    for k in range(22):
        powers = powers * y + x**k
        total += (-1) ** k * powers / math.factorial(k + 2)
    return x * y * total


def _product(left: _Matrix, right: _Matrix) -> _Matrix:
    columns = list(zip(*right, strict=True))
    return tuple(
        tuple(sum(a * b for a, b in zip(row, column, strict=True)) for column in columns)
        for row in left
    )


def _power(matrix: _Matrix, exponent: int) -> _Matrix:
    result: _Matrix = (1, 0, 0), (0, 1, 0), (0, 0, 1)
    for bit in f"{exponent:b}":
        result = _product(result, result)
        if bit == "1":
            result = _product(result, matrix)
        result = tuple(tuple(x / sum(row) for x in row) for row in result)  # stops drift
    return result
