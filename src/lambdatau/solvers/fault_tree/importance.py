"""The six importance measures of every basic event."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from lambdatau.model.laws import Chance
from lambdatau.results.fault_tree import Importance
from lambdatau.solvers.fault_tree.diagram import Diagram

# For each module: about a fifth of a second. Counted in steps so that results repeat.
_FUSSELL_VESELY_STEPS = 2_000_000


class Dependence(NamedTuple):
    """How the probability `top` depends on each event."""

    top: float
    slopes: Sequence[Sequence[float]]  # Birnbaum's; the top's chance if it works, and if it fails
    shares: Sequence[Sequence[float]]  # the bounds of its Fussell-Vesely importance


def importance_of(
    diagram: Diagram,
    events: Sequence[str],
    chances: Sequence[Chance],
    top: float,
    *,
    insist_on_exact: bool = False,
) -> tuple[Importance, ...]:
    """By falling criticality. `top` is the top event's probability."""
    steps = 2**63 if insist_on_exact else _FUSSELL_VESELY_STEPS
    return _of_one_case(events, chances, _dependence(diagram, chances, top, steps))


def _of_one_case(
    events: Sequence[str], chances: Sequence[Chance], found: Dependence
) -> tuple[Importance, ...]:
    top, rows = found.top, []
    for event, (_, failed), (birnbaum, if_working, if_failed), (low, high) in zip(
        events, chances, found.slopes, found.shares, strict=True
    ):
        if top == 0:
            rows.append(Importance(event, failed, birnbaum, None, None, None, None, None, None))
            continue
        rows.append(
            Importance(
                event,
                failed,
                birnbaum,
                criticality=min(birnbaum / top * failed, 1.0) + 0.0,
                fussell_vesely=high,
                fussell_vesely_bounds=(low, high),
                diagnostic=min(if_failed / top * failed, 1.0),
                raw=if_failed / top,
                rrw=top / if_working if if_working else math.inf,
            )
        )
    return _ranked(rows)


def dependence(diagram: Diagram, chances: Sequence[Chance]) -> Dependence:
    """Of independent events."""
    return _dependence(
        diagram, chances, diagram.kernel.probability(chances)[1], _FUSSELL_VESELY_STEPS
    )


def _dependence(diagram: Diagram, chances: Sequence[Chance], top: float, steps: int) -> Dependence:
    slopes = diagram.kernel.sensitivity(chances)
    if top and (steps > _FUSSELL_VESELY_STEPS or diagram.cut_sets_in_reach):
        return Dependence(top, slopes, diagram.module_cut_sets.fussell_vesely(chances, steps))
    return Dependence(top, slopes, bounded_shares(top, slopes, chances, diagram.coherent))


def bounded_shares(
    top: float, slopes: Sequence[Sequence[float]], chances: Sequence[Chance], coherent: bool
) -> list[list[float]]:
    """Fussell-Vesely importance lies between criticality and diagnostic importance."""
    ends = (
        [q * max(birnbaum, 0) if coherent else 0, q * if_failed]
        for (_, q), (birnbaum, _, if_failed) in zip(chances, slopes, strict=True)
    )
    return [sorted(min(end / (top or 1), 1) for end in each) for each in ends]


def _ranked(rows: Sequence[Importance]) -> tuple[Importance, ...]:
    return tuple(sorted(rows, key=lambda row: (-float(f"{row.criticality or 0:.11e}"), row.event)))


def mean_importance(
    work: Callable[[Sequence[Chance]], Dependence],
    events: Sequence[str],
    cases: Sequence[tuple[float, Sequence[Chance]]],
) -> tuple[Importance, ...]:
    """For the top event's mean probability over several cases, each with its weight."""
    found = [work(chances) for _, chances in cases]
    mean = sum(weight * each.top for (weight, _), each in zip(cases, found, strict=True))
    if len(cases) == 1 or not mean:
        return _of_one_case(events, cases[0][1], found[0]) if cases else ()
    sums = [[0.0] * 8 for _ in events]
    for (weight, chances), (top, slopes, shares) in zip(cases, found, strict=True):
        rows = zip(sums, chances, slopes, shares, strict=True)
        for own, (_, q), (birnbaum, if_working, if_failed), (low, high) in rows:
            terms = (
                q,
                birnbaum,
                birnbaum * q,
                low * top,
                high * top,
                if_failed * q,
                if_failed,
                if_working,
            )
            own[:] = [total + weight * term for total, term in zip(own, terms, strict=True)]
    means = []
    for event, (q, birnbaum, *over_top, if_working) in zip(events, sums, strict=True):
        critical, low, high, diagnostic, raw = (each / mean for each in over_top)
        rrw = mean / if_working if if_working else math.inf
        means.append(
            Importance(event, q, birnbaum, critical, high, (low, high), diagnostic, raw, rrw)
        )
    return _ranked(means)
