"""The six importance measures of every basic event."""

import math
from collections.abc import Sequence

from lambdatau.model.laws import Chance
from lambdatau.results.fault_tree import Importance
from lambdatau.solvers.fault_tree.diagram import Diagram

# For each module: about a fifth of a second. Counted in steps so that results repeat.
_FUSSELL_VESELY_STEPS = 2_000_000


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
    rows = []
    for event, (_, failed), (birnbaum, if_working, if_failed), (low, high) in zip(
        events,
        chances,
        *_slopes_and_shares(diagram, chances, top, steps),
        strict=True,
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


def _slopes_and_shares(
    diagram: Diagram, chances: Sequence[Chance], top: float, steps: int
) -> tuple[list[list[float]], list[list[float]]]:
    """Each event's Birnbaum importance and the top's chances given it; and its Fussell-Vesely."""
    slopes = diagram.kernel.sensitivity(chances)
    if not top:
        return slopes, [[0, 0]] * len(slopes)
    if steps > _FUSSELL_VESELY_STEPS or diagram.cut_sets_in_reach:
        return slopes, diagram.module_cut_sets.fussell_vesely(chances, steps)
    # With no cut sets, it is still known to lie between criticality and diagnostic importance.
    ends = (
        [q * max(b, 0) * diagram.coherent, q * if_failed]
        for (_, q), (b, _, if_failed) in zip(chances, slopes, strict=True)
    )
    return slopes, [sorted(min(end / top, 1) for end in each) for each in ends]


def _ranked(rows: Sequence[Importance]) -> tuple[Importance, ...]:
    return tuple(sorted(rows, key=lambda row: (-float(f"{row.criticality or 0:.11e}"), row.event)))


def mean_importance(
    diagram: Diagram, events: Sequence[str], cases: Sequence[tuple[float, Sequence[Chance]]]
) -> tuple[Importance, ...]:
    """For the top event's mean probability over several cases, each with its weight."""
    tops = [diagram.kernel.probability(chances)[1] for _, chances in cases]
    mean = sum(weight * top for (weight, _), top in zip(cases, tops, strict=True))
    if len(cases) == 1 or not mean:
        return importance_of(diagram, events, cases[0][1], tops[0]) if cases else ()
    sums = [[0.0] * 8 for _ in events]
    for (weight, chances), top in zip(cases, tops, strict=True):
        found = _slopes_and_shares(diagram, chances, top, _FUSSELL_VESELY_STEPS)
        rows = zip(sums, chances, *found, strict=True)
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
