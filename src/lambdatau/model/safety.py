"""A safety instrumented function as subsystems of voted channels. Times are in hours."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Device(NamedTuple):
    """One element of a channel, with its dangerous undetected, dangerous detected and safe rates.

    `tests` has the coverage and interval of each test, the least thorough first.
    """

    name: str
    du: float
    dd: float
    safe: float
    beta: float
    beta_d: float
    mttr: float
    tests: Sequence[tuple[float, float]]
    type: str | None
    systematic_capability: int | None

    @property
    def safe_failure_fraction(self) -> float:
        total = self.du + self.dd + self.safe
        return (self.dd + self.safe) / total if total else 1.0


class Subsystem(NamedTuple):
    """`needed` of its `installed` channels must work. Like channels are listed once, under ''."""

    name: str
    needed: int
    installed: int
    channels: Mapping[str, Sequence[Device]]

    @property
    def voting(self) -> str:
        return f"{self.needed}oo{self.installed}"

    @property
    def fault_tolerance(self) -> int:
        return self.installed - self.needed

    @property
    def devices(self) -> list[Device]:
        return [device for channel in self.channels.values() for device in channel]
