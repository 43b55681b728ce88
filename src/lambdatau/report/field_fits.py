"""Life distributions and growth, fitted to the uptimes of each type in a set of records."""

from lambdatau.errors import Problem
from lambdatau.model.exhibits import Note, Scatter
from lambdatau.report.document import Section
from lambdatau.solvers.field_data.assessment import LogAssessment
from lambdatau.solvers.life_data.analysis import LifeAnalysis
from lambdatau.solvers.life_data.data import LifeData, Recurrences
from lambdatau.solvers.life_data.request import LifeRequest

_MOST_DRAWN = 3  # types; charts take far more time and room than tables


def fit_sections(
    assessment: LogAssessment,
) -> tuple[list[Section], dict[str, object], list[Problem]]:
    """The sections, their data by type, and the warnings."""
    sections, data, warnings = [], dict[str, object](), []
    failing = {name: group for name, group in assessment.types.items() if group.failures}
    drawn = sorted(failing, key=lambda name: -len(failing[name].failures))[:_MOST_DRAWN]
    request = LifeRequest(confidence=assessment.terms.confidence)
    for name, group in failing.items():
        analysis = LifeAnalysis(
            LifeData(Recurrences.of(group), "h"), request, brief=len(failing) > 1
        )
        blocks = analysis.exhibits
        if name not in drawn:
            blocks = [each for each in blocks if not isinstance(each, Scatter)]
            blocks.append(
                Note("Only the types with most failures have charts. For these, give --type.")
            )
        sections.append(Section(f"Uptimes of {group.title}", "in hours", blocks=blocks))
        # These bear on the fits alone, and not on the figures that the report opens with.
        warnings += [
            Problem(f"for {group.title}, {each.message}", each.remedy) for each in analysis.warnings
        ]
        data[name] = analysis.data
    return sections, data, warnings
