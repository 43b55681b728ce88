"""Life distributions and growth, fitted to the uptimes of each type in a set of records."""

from lambdatau.errors import Problem
from lambdatau.life.analysis import LifeAnalysis
from lambdatau.life.data import Recurrences
from lambdatau.records.assessment import LogAssessment
from lambdatau.report.document import Section


def fit_sections(
    assessment: LogAssessment,
) -> tuple[list[Section], dict[str, object], list[Problem]]:
    """The sections, their data by type, and the warnings."""
    sections, data, warnings = [], dict[str, object](), []
    for name, group in (
        (name, group) for name, group in assessment.types.items() if group.failures
    ):
        histories = [history for _, history in group.members]
        record = Recurrences(
            [h.ages for h in histories],
            [float(h.hours[0]) for h in histories],
            [h.ended_at_failure for h in histories],
        )
        analysis = LifeAnalysis(record, (), {}, assessment.terms.confidence)
        sections.append(Section(f"Uptimes of {name}", "in hours", blocks=analysis.exhibits))
        warnings += [
            each._replace(message=f"for {name}, {each.message}") for each in analysis.warnings
        ]
        data[name] = analysis.data
    return sections, data, warnings
