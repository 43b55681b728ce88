"""The failure modes of one unit as one source of change, and their place in a decision diagram."""

from collections.abc import Sequence

import numpy as np

from lambdatau.model.arrays import Floats
from lambdatau.model.components import Component
from lambdatau.solvers.availability.sources import ComponentSource, Source


def restored_alike(mode: Component) -> Component | None:
    """Its whole unit as one component, if every mode is found and repaired in the same way."""
    assert mode.unit
    ways = {
        each._with(life=None, probability=0.0)
        for each, share in zip(mode.unit.modes, mode.unit.shares, strict=True)
        if share
    }
    whole = mode.unit.whole
    return (
        None if len(ways) > 1 else ways.pop()._with(life=whole.life, probability=whole.probability)
    )


class ModesSource(Source):
    """Modes that are restored alike: the unit's state, and a mode that is drawn at each failure."""

    def __init__(self, whole: Component, modes: Sequence[Component], long_run: bool) -> None:
        self._whole = ComponentSource(whole, long_run)
        self.clocks, self.fastest = self._whole.clocks, self._whole.fastest
        unit = modes[0].unit
        assert unit
        seen = [each.number for each in modes]
        self._shares = np.array([unit.shares[i] for i in seen])[:, None]
        self._unseen = sum(share for i, share in enumerate(unit.shares) if i not in seen)
        bits = [1 << i for i in range(len(modes))]
        self.patterns = [*bits, 0] if bits[1:] else [0, 1]
        self.moves = [*((0, bit) for bit in bits), *((bit, 0) for bit in bits)]
        if self._whole.steps:
            self.steps = [(0, 0), *((bit, 0) for bit in bits), *((bit, bit) for bit in bits)]

    def at(self, times: Floats) -> Floats:
        working, failed, *flows = self._whole.at(times)
        chances = [self._shares * failed, working + self._unseen * failed]
        rates = (self._shares * each for each in flows)
        return np.vstack([*(chances if self.patterns[0] else chances[::-1]), *rates])

    def jump(self, stage: int, times: Floats) -> Floats:
        working, _, mended, failed = self._whole.jump(stage, times)
        unseen = working + self._unseen * (mended + failed)
        return np.vstack([unseen, self._shares * mended, self._shares * failed])


def switch_rates(source: Source, values: Floats) -> Floats:
    """How fast failures alone raise the chance of each switch of `encoding`, whose outcomes are
    the source's patterns. `values` are as from its `at`.

    Logic with no negation fails only when a unit does. Its failure intensity is then the rate at
    which failures raise its probability, which the diagram gives from these.
    """
    count = len(source.patterns)
    weights, slopes = values[:count], np.zeros_like(values[:count])
    for (before, after), flow in zip(source.moves, values[count:], strict=True):
        if not before:
            slopes[source.patterns.index(after)] += flow
            slopes[source.patterns.index(before)] -= flow
    rest = np.cumsum(weights[::-1], axis=0)[::-1][:-1]
    earlier = np.cumsum(slopes, axis=0) - slopes
    with np.errstate(all="ignore"):
        rates = (slopes[:-1] + weights[:-1] / rest * earlier[:-1]) / rest
    return np.where(rest > 1e-290, rates, 0)
