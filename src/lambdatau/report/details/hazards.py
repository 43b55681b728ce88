"""The branches and cut sets of a hazard."""

from collections.abc import Iterator

from lambdatau.analyses.hazards import HazardDetails
from lambdatau.report.exhibits import Bars, Exhibit, table_of

_CHARTED = 15
_COLUMNS = {"Cause": "cause", "Safety constant": "safety_constant", "Share": "share"}


def hazard_exhibits(_: object, details: HazardDetails) -> Iterator[Exhibit]:
    if len(first := details.branches[:_CHARTED]) > 1:
        series = {"Alone": [each.safety_constant for each in first]}
        yield Bars(
            "What contributes most", [each.cause for each in first], series, "Safety constant"
        )
    for title, rows in ("Branches", details.branches), ("Cut sets of the hazard", details.cut_sets):
        if rows:
            note = (
                f"Each alone, and {rows[0]._method}. "
                "The share is of their summed chances for one unit."
            )
            yield table_of(title, rows, _COLUMNS, note)
