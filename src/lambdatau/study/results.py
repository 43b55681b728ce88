"""Runs every analysis of a study, and gathers the results."""

from collections.abc import Mapping, Sequence

from lambdatau.analyses.base import Details
from lambdatau.errors import Problem, gravest_first
from lambdatau.model.record import Record
from lambdatau.results.measure import Measure
from lambdatau.study.decisions.uncertainty import UNCERTAINTY, UncertaintySpec
from lambdatau.study.evidence import evidence
from lambdatau.study.requirements import Verdict
from lambdatau.study.study_run import StudyRun
from lambdatau.study.uncertain_inputs import uncertain_inputs


class AnalysisResult(Record):
    name: str
    section: str
    description: str
    source: str
    measures: Mapping[str, Measure]
    dimensions: Mapping[str, int]
    details: Details


class AnalysisResults(Record):
    subjects: Sequence[AnalysisResult]
    verdicts: Sequence[Verdict]
    warnings: Sequence[Problem]
    decisions: Mapping[str, Details]  # by section


def find_all(evaluation: StudyRun) -> AnalysisResults:
    study, found = evaluation.study, []
    for subject in sorted(
        study.reported(), key=lambda each: (not study.in_detail(each.name), each.rank)
    ):
        name, dimensions = subject.name, subject.dimensions()
        measures = {key: evaluation.measure(name, key) for key in subject.reported_measures()}
        subject.check(measures, evaluation)
        evaluation.compare(name, measures)
        if study.in_detail(name) or name in study.required:
            evaluation.warnings |= dict.fromkeys(subject.cautions(evaluation))
        details = Details([], {})
        if evaluation.options.details and study.in_detail(name):
            evaluation.diagram_cache.supervisor.stage = (
                f"The details of '{name}', which --brief leaves out,"
            )
            details = subject.details(evaluation)
        spec = subject.spec
        found.append(
            AnalysisResult(
                str(name),
                subject.section,
                spec.description,
                spec.source,
                measures,
                dimensions,
                details,
            )
        )
    verdicts = evaluation.verdicts()
    decisions = {each.section: each.run(evaluation, spec) for each, spec in study.decisions}
    if "uncertainty" not in decisions and uncertain_inputs(study):
        if evaluation.options.samples and not evaluation.options.simulate:
            decisions["uncertainty"] = UNCERTAINTY.run(
                evaluation, UncertaintySpec.model_construct()
            )
    elif evaluation.options.samples and not decisions.get(
        "uncertainty", evaluation.options.simulate
    ):
        evaluation.warn("nothing is sampled", "No input is uncertain; see also --simulate.")
    if any(
        s.from_records or s.fitted_life or s.fitted_repair
        for s in study.system_model.specs.values()
    ):
        decisions["records"] = evidence(evaluation)
    if not found:
        evaluation.warn("the study has nothing to work out", "Add 'gates' or 'blocks'.")
    return AnalysisResults(
        found, verdicts, gravest_first([*study.warnings, *evaluation.warnings]), decisions
    )
