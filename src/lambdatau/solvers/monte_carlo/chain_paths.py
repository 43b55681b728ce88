"""Random paths of a Markov chain, as the outages of its modes."""

from collections.abc import Sequence

import numpy as np

from lambdatau import _kernel
from lambdatau.model.arrays import Floats
from lambdatau.solvers.markov.modes import Mode, Process
from lambdatau.solvers.monte_carlo.histories import NEVER, Outages


def simulate_chain(
    modes: Sequence[Mode],
    count: int,
    end: float,
    random: np.random.Generator,
    resources: _kernel.Resources,
) -> list[Outages]:
    start, rates = modes[0].process.as_in_logic(resources)
    exits = rates @ np.ones(len(start))
    # Each row's chances are added up from its own number, so that one search serves all states.
    rows = np.repeat(np.arange(len(start)), np.diff(rates.indptr))
    totals = np.cumsum(rates.data / exits[rows])
    before = np.append(0, totals)[rates.indptr[:-1]]
    runs, now = np.arange(count), np.zeros(count)
    states = random.choice(len(start), count, p=start / start.sum())
    since = [np.where(mode.members[states], 0, NEVER) for mode in modes]
    found = [list[Outages]() for _ in modes]
    while len(runs):
        with np.errstate(divide="ignore"):
            now = now + random.standard_exponential(len(runs)) / exits[states]
        runs, states, now = (each[now <= end] for each in (runs, states, now))
        moves = np.searchsorted(totals, before[states] + random.random(len(runs)), side="right")
        states = rates.indices[np.clip(moves, rates.indptr[states], rates.indptr[states + 1] - 1)]
        for mode, began, own in zip(modes, since, found, strict=True):
            inside, was = mode.members[states], began[runs] < NEVER
            left, entered = was & ~inside, inside & ~was
            own.append(Outages(runs[left], began[runs[left]], now[left]))
            began[runs[left]], began[runs[entered]] = NEVER, now[entered]
    for began, own in zip(since, found, strict=True):
        lasting = np.flatnonzero(began < NEVER)
        own.append(Outages(lasting, began[lasting], np.full(len(lasting), NEVER)))
    return [Outages(*map(np.concatenate, zip(*own, strict=True))) for own in found]


def expected_jumps(process: Process, end: float, resources: _kernel.Resources) -> float:
    exits: Floats = process.rates @ np.ones(process.chain.size)
    if process.at is not None or not exits.any():
        return 0.0
    return float(process.course(exits[None], end, resources).integrals([end])[0, 0])


def memory_of(modes: Sequence[Mode], resources: _kernel.Resources) -> float:
    """The time after which the start no longer shows in these modes."""
    process = modes[0].process
    if process.at is not None or not process.rates.nnz:
        return 0.0
    return 2 * process.settling(np.array([mode.members for mode in modes], dtype=float), resources)
