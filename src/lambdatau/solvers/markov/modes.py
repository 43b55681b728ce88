"""A chain whose sets of states serve as events in other logic. Times are in hours."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from lambdatau import _kernel
from lambdatau.errors import LimitError
from lambdatau.model.arrays import Flags, Floats
from lambdatau.solvers.markov.chain import Chain
from lambdatau.solvers.markov.long_run import limiting_distribution
from lambdatau.solvers.markov.transient_solution import TransientSolution

TIMED_TRANSITIONS = "transitions given by a mean and a deviation are taken as exponential"
_MOST_HELD = 3000  # states


class Process:
    """If `at` is given, it is held as it is at that time.

    It is `approximate` if its chain has rates in place of times that are not exponential. If it
    stands for components, `worn_out` has those that are never repaired.
    """

    def __init__(
        self,
        name: str,
        chain: Chain,
        hours: float,
        at: float | None,
        approximate: bool,
        *,
        worn_out: Sequence[str] = (),
    ) -> None:
        self.name, self.chain, self.hours, self.at = name, chain, hours, at
        self.approximate, self.worn_out = approximate, worn_out
        self._long_run: Floats | None = None

    @cached_property
    def rates(self) -> sparse.csr_array:
        return self.chain.rates if self.hours == 1 else self.chain.rates / self.hours

    @property
    def can_be_joined(self) -> bool:
        return self.at is None or self.chain.size <= _MOST_HELD

    def as_in_logic(self, resources: _kernel.Resources) -> tuple[Floats, sparse.csr_array]:
        """Its start and its rates. One that is held starts as it is at its time, and stays so."""
        size = self.chain.size
        if self.at is None:
            return self.chain.start, self.rates
        if not self.can_be_joined:
            raise LimitError(
                f"'{self.name}' has 'at' and over {_MOST_HELD:,} states, so it cannot be followed "
                "together with other events. Remove 'at'."
            )
        return self.sums(np.eye(size), resources), sparse.csr_array((size, size))

    def sums(self, weights: Floats, resources: _kernel.Resources) -> Floats:
        """At its own time, or else in the long run."""
        if self.at is not None:
            return self.course(weights, self.at, resources).at(np.array([self.at]))[:, 0]
        if self._long_run is None:
            self._long_run = limiting_distribution(
                self.chain.rates, self.chain.start, resources
            ).probabilities
        return np.asarray(weights @ self._long_run)

    def settling(self, weights: Floats, resources: _kernel.Resources) -> float:
        """A round time by which these sums are near their long run, for a plot."""
        times = np.geomspace(1 / self.rates.data.max(), 100 / self.rates.data.min(), 60)
        sums = self.course(weights, float(times[-1]), resources).at(times)
        near = np.abs(sums - sums[:, -1:]) <= 0.01 * np.ptp(sums, axis=1, keepdims=True) + 1e-14
        return float(f"{1.5 * times[np.flatnonzero(~near.all(axis=0)).max(initial=0)]:.1g}")

    def course(
        self, weights: Floats, end: float, resources: _kernel.Resources
    ) -> TransientSolution:
        return TransientSolution(self.rates, self.chain.start, weights, [end], resources)


class Mode:
    """Some of a process's states."""

    def __init__(self, process: Process, members: Flags) -> None:
        self.process, self.members = process, members

    @cached_property
    def opposite(self) -> "Mode":
        return Mode(self.process, ~self.members)
