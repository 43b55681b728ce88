"""Switches for the optimisations, so that tests and benchmarks can compare with and without each.

The environment variable LAMBDATAU_WITHOUT lists those to leave out, separated by commas.
"""

import os
from typing import Literal, TypeAlias

Optimisation: TypeAlias = Literal[
    "vectors",  # several times side by side in the processor's vector registers
    "threads",
    "shared_diagram",  # one diagram for all the gates that are not reported in detail
    "interpolation",  # over long runs of equal test intervals
    "implicit_steps",  # for stiff chains
    "numbers_only",  # a sample or a sweep does not load the study again
    "samples_at_once",
    "reverse_sweep",  # for elasticities
    "importance_sampling",  # of blunders
    "symmetry",  # within a group of dynamic gates
]


def enabled(name: Optimisation) -> bool:
    return name not in os.environ.get("LAMBDATAU_WITHOUT", "").split(",")


def threads() -> int:
    """How many to use: one for each core that this process may run on."""
    if not enabled("threads"):
        return 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
