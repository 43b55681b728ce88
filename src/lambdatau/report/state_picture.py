"""A small chain as a picture of its states."""

from collections.abc import Sequence

import numpy as np

from lambdatau.model.number_format import shown
from lambdatau.report.exhibits import StatePicture
from lambdatau.solvers.markov.chain import CUT, LIVE, Chain

_MOST_STATES, _MOST_ARROWS = 16, 44


def state_picture(title: str, chain: Chain, labels: Sequence[str] = ()) -> list[StatePicture]:
    """None, if it would be a tangle."""
    if chain.size > _MOST_STATES or chain.rates.nnz > _MOST_ARROWS:
        return []
    rates = chain.rates.toarray()
    labels = labels or [
        "pruned" if kind >= CUT else ",".join(map(str, values))
        for values, kind in zip(chain.vectors.T.tolist(), chain.kinds, strict=True)
    ]
    arrows = [(a, b, shown(float(rates[a, b]), 3)) for a, b in np.argwhere(rates).tolist()]
    note = (
        f"Each state shows {', '.join(chain.names)}. "
        if len(chain.names) > 1 or not labels[0].isidentifier()
        else ""
    )
    return [
        StatePicture(
            title,
            labels,
            (chain.kinds != LIVE).tolist(),
            int(chain.start.argmax()),
            arrows,
            f"{note}It starts at the left.",
        )
    ]
