"""The details of a production."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lambdatau.results.base import Details, Result


class Loss(Result):
    """The output that is lost for want of one `component`, as a `share` of the design's output.

    It is the sum of `in_repair`, `awaiting_crew`, `awaiting_part` and `in_preventive_work`. All are
    sampled, and `bounds` is the 95 % interval of the sum.
    """

    component: str
    share: float
    bounds: tuple[float, float] | None
    in_repair: float
    awaiting_crew: float
    awaiting_part: float
    in_preventive_work: float


class History(NamedTuple):
    """One simulated history. A unit's spell is a state, with the hours of its start and end."""

    hours: float
    spells: Mapping[str, Sequence[tuple[str, float, float]]]
    output: Sequence[tuple[float, float]]  # each time at which it changes, with its new value
    units_left_out: int


class ProductionDetails(Details):
    """Who is to blame for the output that is lost.

    Attributes:
        losses: by component, the greatest first.
        short_of_capacity: the share of the design's output that is missing with nothing failed.
    """

    losses: Sequence[Loss]
    short_of_capacity: float
    _years: tuple[Sequence[float], Sequence[float], Mapping[str, float]]  # a histogram, with marks
    _history: History
    _method: str  # in words
