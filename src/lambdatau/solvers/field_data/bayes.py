"""Updates a handbook's failure rate with the records, by Bayes' rule."""

from typing import NamedTuple, Self

import scipy  # which imports scipy.special only when that is used


class RateBelief(NamedTuple):
    """A gamma distribution of a rate. It is worth so many failures in so many hours."""

    failures: float
    hours: float

    @classmethod
    def of(cls, mean: float, error_factor: float | None, failures: float | None) -> Self:
        """By default it is worth half a failure: Atwood's constrained noninformative prior."""
        if error_factor:
            from scipy.optimize import brentq

            failures = brentq(
                lambda n: (
                    scipy.special.gammaincinv(n, 0.95) / scipy.special.gammaincinv(n, 0.5)
                    - error_factor
                ),
                0.02,
                1e6,
            )
        return cls(failures or 0.5, (failures or 0.5) / mean)

    @property
    def mean(self) -> float:
        return self.failures / self.hours

    def quantile(self, share: float) -> float:
        return float(scipy.special.gammaincinv(self.failures, share)) / self.hours

    def updated(self, failures: int, hours: float) -> "RateBelief":
        return RateBelief(self.failures + failures, self.hours + hours)

    def chance_of(self, failures: int, hours: float) -> float:
        """That of so many failures or more, or of so few or fewer, whichever is less."""
        own = self.hours / (self.hours + hours)
        at_least = (
            scipy.special.betainc(failures, self.failures, hours / (self.hours + hours))
            if failures
            else 1
        )
        return float(min(scipy.special.betainc(self.failures, failures + 1, own), at_least))
