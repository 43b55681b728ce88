"""The details of a failure condition."""

from collections.abc import Sequence

from lambdatau.analyses.gates.results import GateDetails
from lambdatau.results.base import Result


class LatentFailure(Result):
    """A failure that can stay hidden from one flight to the next. Times are in flight hours.

    Attributes:
        name: of its component, or of its mode; or of the members of one common cause.
        interval: between checks; None if it is latent for the aircraft's life.
        probability: the greatest chance that one unit of it is failed.
        longest_interval: with which the condition meets its class, all else being as it is. It is
            the life if no check is needed, and None if no interval would do or none is required.
    """

    name: str
    interval: float | None
    probability: float
    longest_interval: float | None


class LatentCutSet(Result):
    """A cut set's `latent` events and its `evident` one, if it has one.

    Attributes:
        latent_probability: the mean chance that all the latent ones have failed as a flight ends.
        per_flight_hour: of this set alone.
    """

    latent: Sequence[str]
    evident: str | None
    latent_probability: float
    per_flight_hour: float


class FailureConditionDetails(GateDetails):
    """As a gate's, with these.

    Attributes:
        single_failures: the events that cause it with no other failure; at most 200.
        latent_failures: each with its interval, and the longest that it could have.
        one_failure_away: the leading cut sets of latent failures and one evident one.
        latent_only: the leading cut sets that have latent failures alone.
        counted_in_every_flight: per flight hour, if it counted in each flight that it is present
            in.
    """

    single_failures: Sequence[str]
    latent_failures: Sequence[LatentFailure]
    one_failure_away: Sequence[LatentCutSet]
    latent_only: Sequence[LatentCutSet]
    counted_in_every_flight: float
    _counts: tuple[float, float]  # of all such cut sets: one failure away, and latent alone
    _by_flight: tuple[Sequence[float], Sequence[float]]  # flight hours, and per flight hour
    _mean: float
    _method: str
