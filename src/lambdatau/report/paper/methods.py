"""What a printed report says of its methods."""

from collections.abc import Iterator, Sequence

_LOGIC = (
    "Fault trees and block diagrams are solved with binary decision diagrams, which count a "
    "repeated "
    "event once and use no cut-off. Components start as new. They fail and are repaired "
    "independently, except where the model names a common cause or a dependency. Order, spares and "
    "the first failure of a repaired system are solved as Markov chains."
)
_PLANT = (
    "Units that share a crew or a store are solved as a Markov chain if all their times are "
    "exponential. Otherwise their histories are simulated, event by event."
)
_MARKOV = (
    "Markov chains are solved numerically, by methods that keep the digits of small probabilities."
)
_TRAFFIC = (
    "Traffic is simulated in each state of the airport's systems, and the states are weighted by "
    "how "
    "often the model finds them. The simulation is not validated against real traffic."
)
_BY_SECTION = {
    "gates": _LOGIC,
    "blocks": _LOGIC,
    "event_trees": (
        "Each sequence of an event tree is solved as a whole, with its successes as well as its "
        "failures."
    ),
    "safety_functions": (
        "PFDavg is the exact mean, over the life, of the chance that the function cannot act. The "
        "SIL "
        "is the least that this, the architecture (IEC 61508-2, route 1H) and the systematic "
        "capability allow."
    ),
    "failure_conditions": (
        "The probability per flight hour is the mean over all flights of the aircraft's life, with "
        "each latent failure reset at its own check, divided by the duration of a flight."
    ),
    "hazards": (
        "A safety constant is the chance of at least one event in the whole fleet over its life."
    ),
    "functions": (
        "The criticality of a function counts an outage only while it is in demand, and after any "
        "allowed delay."
    ),
    "spares": (
        "Spares are sized so that the chance of running out within the period stays below the "
        "stated limit."
    ),
    **dict.fromkeys(("production", "crews", "stores"), _PLANT),
    **dict.fromkeys(("chains", "capabilities"), _MARKOV),
    **dict.fromkeys(("cases", "risks"), _TRAFFIC),
}
_LABELS = (
    "Each figure says how it was obtained. Exact: the true value of the model as written, to the "
    "digits shown. Bounded: the true value lies within the interval shown. Sampled: an estimate "
    "from "
    "random trials or from data, with its confidence interval. Approximate: something was "
    "simplified, as its note says. A requirement counts as met only if it holds over the whole "
    "interval."
)


def method_paragraphs(sections: Sequence[str]) -> Iterator[str]:
    yield from dict.fromkeys(_BY_SECTION[each] for each in sections if each in _BY_SECTION)
    yield _LABELS
