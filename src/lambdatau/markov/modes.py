"""A chain whose sets of states serve as events in other logic. Times are in hours."""

from functools import cached_property

import numpy as np
from scipy import sparse

from lambdatau import _kernel
from lambdatau.markov.chain import Chain
from lambdatau.markov.course import Course
from lambdatau.markov.long_run import fate
from lambdatau.model.arrays import Flags, Floats


class Process:
    """If `at` is given, it is held as it is at that time."""

    def __init__(self, name: str, chain: Chain, hours: float, at: float | None) -> None:
        self.name, self.chain, self.hours, self.at = name, chain, hours, at
        self._long_run: Floats | None = None

    @cached_property
    def rates(self) -> sparse.csr_array:
        return self.chain.rates if self.hours == 1 else self.chain.rates / self.hours

    def sums(self, weights: Floats, resources: _kernel.Resources) -> Floats:
        """At its own time, or else in the long run."""
        if self.at is not None:
            return self.course(weights, self.at, resources).at(np.array([self.at]))[:, 0]
        if self._long_run is None:
            self._long_run = fate(self.chain.rates, self.chain.start, resources).probabilities
        return np.asarray(weights @ self._long_run)

    def course(self, weights: Floats, end: float, resources: _kernel.Resources) -> Course:
        return Course(self.rates, self.chain.start, weights, [end], resources)


class Mode:
    """Some of a process's states."""

    def __init__(self, process: Process, members: Flags) -> None:
        self.process, self.members = process, members
