"""What a dynamic fault tree has beyond its gates: dormancy, dependencies and restrictions."""

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal

from lambdatau.errors import Place
from lambdatau.model.laws import Chance, exponential, weibull
from lambdatau.model.record import Record


class Failure(Record):
    """How an event of a dynamic tree fails while it is active, and is repaired."""

    rate: float = 0.0  # of each phase; or 1 / the scale or the median of a life that ages
    phases: int = 1
    shape: float = 1.0  # of a Weibull life
    sigma: float = 0.0  # if not 0, the life is lognormal
    probability: float = 0.0  # of being failed from the start
    repair_rate: float = 0.0

    @property
    def ages(self) -> bool:
        return self.shape != 1 or self.sigma > 0

    def at(self, time: float) -> Chance:
        """Of one with a single phase that is never repaired."""
        if self.sigma and time:
            deviate = math.log(self.rate * time) / self.sigma / math.sqrt(2)
            worn = Chance(math.erfc(deviate) / 2, math.erfc(-deviate) / 2)
        elif self.shape != 1:
            worn = weibull(1 / self.rate, self.shape, 0, time)
        else:
            worn = exponential(self.rate, time if self.rate else 0)
        sound = 1 - self.probability
        return Chance(sound * worn.working, self.probability + sound * worn.failed)

    def cumulative_hazard(self, time: float) -> float:
        working, failed = self._with(probability=0.0).at(time)
        return -math.log1p(-failed) if failed < 0.5 else -math.log(max(working, 1e-300))


class Dependency(Record):
    """When the trigger fails, one coin says whether all the dependents fail too."""

    trigger: str
    dependents: tuple[str, ...]
    probability: float = 1.0
    label: str = ""
    place: Place | None = None


class Restriction(Record):
    """The members of a sequence can fail only in turn. Of exclusive ones, only one can fail."""

    kind: Literal["sequence", "exclusive"]
    members: tuple[str, ...]
    label: str = ""
    place: Place | None = None


class Dynamics(Record):
    dependencies: Mapping[str, Dependency] = MappingProxyType({})
    restrictions: Mapping[str, Restriction] = MappingProxyType({})
    dormancy: Mapping[str, float] = MappingProxyType({})  # of events; by default 1
    coverage: Mapping[str, float] = MappingProxyType({})  # an uncovered failure fails the top
    # These two come from a file of a dynamic tree. A study has components and tops of its own.
    failures: Mapping[str, Failure] = MappingProxyType({})
    top: str = ""

    def names(self) -> list[str]:
        """The triggers and the members, which are in use though no gate may read them."""
        members = (name for each in self.restrictions.values() for name in each.members)
        return [*(each.trigger for each in self.dependencies.values()), *members]
