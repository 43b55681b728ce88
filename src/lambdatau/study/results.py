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
    analyses: Sequence[AnalysisResult]
    verdicts: Sequence[Verdict]
    warnings: Sequence[Problem]
    decisions: Mapping[str, Details]  # by section


def run_analyses(run: StudyRun) -> AnalysisResults:
    study, found = run.study, []
    for analysis in sorted(
        study.reported(), key=lambda each: (not study.in_detail(each.name), each.rank)
    ):
        name, dimensions = analysis.name, analysis.dimensions()
        measures = {key: run.measure(name, key) for key in analysis.reported_measures()}
        analysis.check(measures, run)
        run.compare(name, measures)
        if study.in_detail(name) or name in study.required:
            run.warnings |= dict.fromkeys(analysis.cautions(run))
        details = Details([], {})
        if run.options.details and study.in_detail(name):
            run.diagram_cache.supervisor.stage = (
                f"The details of '{name}', which --brief leaves out,"
            )
            details = analysis.details(run)
        spec = analysis.spec
        found.append(
            AnalysisResult(
                str(name),
                analysis.section,
                spec.description,
                spec.source,
                measures,
                dimensions,
                details,
            )
        )
    verdicts = run.verdicts()
    decisions = {each.section: each.run(run, spec) for each, spec in study.decisions}
    if "uncertainty" not in decisions and uncertain_inputs(study):
        if run.options.samples and not run.options.simulate:
            decisions["uncertainty"] = UNCERTAINTY.run(run, UncertaintySpec.model_construct())
    elif run.options.samples and not decisions.get("uncertainty", run.options.simulate):
        run.warn("nothing is sampled", "No input is uncertain; see also --simulate.")
    if any(
        s.from_records or s.fitted_life or s.fitted_repair
        for s in study.system_model.specs.values()
    ):
        decisions["records"] = evidence(run)
    if not found:
        run.warn("the study has nothing to work out", "Add 'gates' or 'blocks'.")
    return AnalysisResults(
        found, verdicts, gravest_first([*study.warnings, *run.warnings]), decisions
    )
