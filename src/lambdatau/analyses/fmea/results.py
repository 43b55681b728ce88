"""What a failure mode analysis finds. Rates are per hour, and what is not known is None."""

from collections.abc import Mapping, Sequence

from lambdatau.errors import Place
from lambdatau.model.fmea import Sheet
from lambdatau.results.base import Details, Result


class ModeRow(Details):
    """One row of the sheet.

    Attributes:
        line: its row in the file, if it was read from one.
        rpn, action_priority: from its ratings; with `_after`, from those after action.
        mode_rate: of all the item's units in this mode.
        mode_criticality: β α λ t of MIL-STD-1629A, a plain number; `level` is from A to E.
        single_point: whether it alone fails a top gate, as the logic or else the sheet says.
        order, birnbaum: from logic: its smallest cut set's size, and its greatest importance.
        with_others: the top gates that it fails only together with other failures.
    """

    line: int | None
    item: str
    mode: str | None
    local_effect: str | None
    end_effect: str | None
    detection_method: str | None
    provisions: str | None
    severity: int | None
    occurrence: int | None
    detection: int | None
    rpn: int | None
    action_priority: str | None
    rpn_after: int | None
    action_priority_after: str | None
    severity_class: str | None
    mode_rate: float | None
    effect_probability: float | None
    mode_criticality: float | None
    level: str | None
    single_point: bool | None
    order: int | None = None
    birnbaum: float | None = None
    with_others: Sequence[str] | None = None


class SheetFinding(Result):
    """Something in the sheet to look into. `kind` is a letter from a to h if it differs from the
    trees, "stored" if it differs from a figure that is worked out here, or else "unknown".
    """

    kind: str
    item: str
    mode: str | None
    message: str
    line: int | None
    _place: Place | None


class ItemCriticality(Result):
    """The summed `criticality` of an item's modes of one severity class, in one phase."""

    item: str
    phase: str | None
    severity_class: str
    criticality: float


class Iec61508(Result):
    """The rates by kind, and `highest_sil` by route 1H: for each type, with a hardware fault
    tolerance of 0, 1 and 2.
    """

    safe_detected: float
    safe_undetected: float
    dangerous_detected: float
    dangerous_undetected: float
    no_effect: float
    safe_failure_fraction: float
    diagnostic_coverage: float
    highest_sil: Mapping[str, Sequence[int]]


class Iso26262(Result):
    """The rates by kind and the metrics for one safety goal. `pmhf` is approximate, and needs a
    lifetime. `asil` is the highest level whose targets the known metrics meet.
    """

    safety_goal: str | None
    total: float
    single_point: float
    residual: float
    latent: float
    detected: float
    safe: float
    spfm: float
    lfm: float
    pmhf: float | None
    asil: str | None


class TopTolerance(Result):
    """How many failures a top gate always survives, common causes aside."""

    gate: str
    severity_class: str | None
    fault_tolerance: int | None
    single_points: int


class FmeaResult(Details):
    """The `rows` in the sheet's order, the `findings`, and the totals that the sheet allows.

    `columns` has the heading that was taken for each role, and `tops` the gates of a study.
    """

    rows: Sequence[ModeRow]
    findings: Sequence[SheetFinding]
    item_criticality: Sequence[ItemCriticality]
    iec_61508: Iec61508 | None
    iso_26262: Sequence[Iso26262]
    columns: Mapping[str, str] | None = None
    tops: Sequence[TopTolerance] | None = None
    _sheet: Sheet
    _importance_caveat: str = ""
