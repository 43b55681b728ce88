"""A failure mode analysis as a sheet. Rates are per hour, times in hours, and None is unknown."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lambdatau.errors import Place, Problem

SEVERITY_CLASSES = {"I": "catastrophic", "II": "critical", "III": "marginal", "IV": "minor"}
LEVELS = {
    "A": "frequent",
    "B": "reasonably probable",
    "C": "occasional",
    "D": "remote",
    "E": "extremely unlikely",
}
SAFE, DANGEROUS, NO_EFFECT = "safe", "dangerous", "no effect"


class Ratings(NamedTuple):
    """With the risk priority number and the action priority that the sheet has stored."""

    severity: int | None = None
    occurrence: int | None = None
    detection: int | None = None
    rpn: float | None = None
    action_priority: str = ""


class SheetRow(NamedTuple):
    """One cause of one failure mode. `cells` has the row as it was written."""

    place: Place | None
    item: str
    mode: str
    cells: Sequence[str] = ()
    number: str = ""
    description: str = ""
    function: str = ""
    phase: str = ""
    cause: str = ""
    local_effect: str = ""
    end_effect: str = ""
    detection_method: str = ""
    provisions: str = ""
    single_point: bool | None = None
    before: Ratings = Ratings()
    after: Ratings = Ratings()  # after the recommended action
    severity_class: str = ""
    level: str = ""
    failure_rate: float | None = None  # of one unit of the item
    mode_ratio: float | None = None
    mode_rate: float | None = None  # of one unit, in this mode
    quantity: float = 1
    effect_probability: float | None = None
    time: float | None = None
    # Of an FMEDA. `split` has the mode's rate by kind, where the sheet gives it so.
    kind: str = ""
    coverage: float | None = None
    split: Mapping[str, float] = {}
    safety_goal: str = ""
    safety_related: bool | None = None
    violates_goal: bool | None = None
    multi_point: bool | None = None
    latent_coverage: float | None = None
    # For a study.
    probability: float | None = None
    mttr: float | None = None
    repair_rate: float | None = None
    tested_every: float | None = None
    # Figures that the sheet has worked out for itself, each with the half unit of its last digit.
    stored: Mapping[str, tuple[float, float]] = {}

    @property
    def name(self) -> str:
        return ": ".join(filter(None, [self.item, self.mode]))

    @property
    def key(self) -> tuple[str, str, str, str]:
        """The same in all the rows of one mode."""
        return self.item, self.mode, self.phase, self.safety_goal


class Sheet(NamedTuple):
    rows: Sequence[SheetRow]
    headings: Sequence[str]  # of the `cells`
    roles: Mapping[str, str]  # each with the heading that was taken as it
    warnings: Sequence[Problem] = ()
