"""A chain whose fast transitions are known only by their moments, as SURE takes them."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import NamedTuple, NoReturn

import numpy as np

from lambdatau.model.arrays import Flags, Floats, Integers

SLOW, FAST, GENERAL = range(3)  # the first two are exponential
_TOLERANCE = 1e-6  # of a sum of fractions


class Transitions(NamedTuple):
    """`value` is a rate; or for a general one the chance that it wins, with `mean` and `sd` given
    that it does.
    """

    source: Integers
    target: Integers
    kind: Integers
    value: Floats
    mean: Floats
    sd: Floats


class Holding(NamedTuple):
    """For Lee's bounds: a state's fast holding time is under `limit` with this `chance`, and then
    has this `mean`.
    """

    mean: float
    limit: float
    chance: float


class SemiMarkov:
    """`refuse` takes the number of a transition, what is wrong, and the remedy.

    A state with no general way out is Markov, so all its rates count as slow, however large. With
    `holding`, the general transitions have no moments, and Lee's bounds apply.
    """

    def __init__(
        self,
        size: int,
        transitions: Transitions,
        refuse: Callable[[int, str, str], NoReturn],
        holding: Mapping[int, Holding] = MappingProxyType({}),
    ) -> None:
        self.size, self.source, self.target, self.holding = size, *transitions[:2], holding
        _, _, kind, value, mean, sd = transitions
        general = kind == GENERAL

        def check(wrong: Flags, message: str, remedy: str) -> None:
            if (wrong := wrong[self.source] & general).any():
                first = int(wrong.argmax())
                refuse(first, message.format(total[self.source[first]]), remedy)

        self.has_general = self._sums(general) > 0
        total = self._sums(value * general)
        whole = np.abs(total - 1) <= _TOLERANCE
        # Fractions that add up to 1 leave nothing for a FAST rate, which then races as a slow one.
        shares = (kind == FAST) & (self.has_general & ~whole)[self.source] & (value > 0)
        self.fast_as_slow = np.flatnonzero((kind == FAST) & whole[self.source])
        fast_rate = self._sums(value * shares)
        check(
            ~whole & ((total > 1) | (fast_rate == 0)),
            "the fractions add up to {:g}",
            "Make them add up to 1, or to less beside a FAST rate. A fraction that is left out is "
            "1.",
        )
        self.fast = general | shares
        chance = np.where(general, value / np.where(whole, total, 1)[self.source], 0)
        square = np.where(general, mean**2 + sd**2, 0)
        first, second = self._sums(chance * mean * general), self._sums(chance * square)
        with np.errstate(all="ignore"):
            mixed = fast_rate > 0
            # The first two moments of the holding time, were there no slow way out.
            self.h1: Floats = np.where(mixed, (1 - total) / fast_rate, first)
            self.h2: Floats = np.where(mixed, 2 * (self.h1 - first) / fast_rate, second)
            own_mean = self.h2 / (2 * self.h1)
            own_square = (2 * own_mean - second / self.h1) / fast_rate
        check(
            mixed & ((self.h2 < 0) | (own_square < 0)),
            "the FAST rate is too fast for the means beside it",
            "A general transition's mean and fraction are for the times that it wins the race.",
        )
        for state, (short, limit, within) in holding.items():
            self.h1[state] = within * short + (1 - within) * limit
        self.chance: Floats = np.where(shares, value * self.h1[self.source], chance)
        self.mean: Floats = np.where(shares, own_mean[self.source], mean)
        self.square: Floats = np.where(shares, own_square[self.source], square)
        loops = (self.source == self.target) & ~self.has_general[self.source]
        self.rate: Floats = np.where(self.fast | loops, 0, value)
        self.slow_rate = self._sums(self.rate)  # of each state

    def _sums(self, values: Floats | Flags) -> Floats:
        return np.bincount(self.source, values, self.size).astype(float)

    def exponential_rates(self) -> Floats:
        """Rates that keep each state's branching and its mean stay, for a point figure."""
        stays = np.where(self.has_general, self.h1, 1)
        return np.where(self.fast, self.chance / stays[self.source], self.rate)
