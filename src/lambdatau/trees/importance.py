"""The six importance measures of every basic event."""

import math
from collections.abc import Sequence

from lambdatau.model.laws import Chance
from lambdatau.trees.diagram import Diagram
from lambdatau.trees.results import Importance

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
        diagram.kernel.sensitivity(chances),
        diagram.module_cut_sets.fussell_vesely(chances, steps),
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
    return tuple(sorted(rows, key=lambda row: (-float(f"{row.criticality or 0:.11e}"), row.event)))
