"""What is asked of a fault-tree analysis."""

import math
import sys
from collections.abc import Sequence

from lambdatau.errors import InputError, Problem
from lambdatau.model.record import Record
from lambdatau.solvers.latin_hypercube import FEWEST_SAMPLES, MOST_SAMPLES


class Request(Record):
    """What to work out. `FaultTree.run` describes each field."""

    tops: Sequence[str] = ()
    time: float | None = None
    cut_sets: int | None = None
    max_order: int | None = None
    cutoff: float | None = None
    approximations: bool = False
    importance: bool = False
    exact_importance: bool = False
    budget: float | None = None
    memory: float | None = None
    samples: int | None = None
    seed: int = 0
    flags: str | None = None
    alignment: str | None = None
    mttf: bool = False
    sequences_only: bool = False  # for a study, which has its own way with gates

    def check(self) -> None:
        largest, whole = sys.float_info.max, "a whole number, 0 or more"
        some = f"a whole number from {FEWEST_SAMPLES} to {MOST_SAMPLES:,}"
        problems = [
            Problem(f"{name} is {value!r}", f"Give {wanted}.")
            for name, value, kind, low, high, wanted in (
                ("the mission time", self.time, float, 0, largest, "hours, 0 or more"),
                ("the number of cut sets", self.cut_sets, int, 0, math.inf, whole),
                ("the greatest order", self.max_order, int, 0, math.inf, whole),
                ("the cutoff", self.cutoff, float, 0, 1, "a probability from 0 to 1"),
                ("the budget", self.budget, float, 1e-300, math.inf, "seconds, more than 0"),
                ("the memory limit", self.memory, float, 1e-300, math.inf, "GB, more than 0"),
                ("the number of samples", self.samples, int, FEWEST_SAMPLES, MOST_SAMPLES, some),
                ("the seed", self.seed, int, 0, math.inf, whole),
            )
            if value is not None and not (isinstance(value, int | kind) and low <= value <= high)
        ]
        if self.flags not in (None, "fold", "keep"):
            problems.append(Problem(f"flags is {self.flags!r}", "Give 'fold' or 'keep'."))
        if problems:
            raise InputError(*problems)

    @property
    def limits_cut_sets(self) -> bool:
        return self.max_order is not None or self.cutoff is not None

    @property
    def wants_cut_sets(self) -> bool:
        return self.cut_sets is not None or self.limits_cut_sets or self.approximations

    @property
    def wants_importance(self) -> bool:
        return self.importance or self.exact_importance
