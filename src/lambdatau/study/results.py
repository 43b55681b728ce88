"""Runs every analysis of a study, and gathers the results."""

from collections.abc import Mapping, Sequence
from typing import Any

from lambdatau import progress
from lambdatau.errors import Problem, gravest_first
from lambdatau.formats.study.decisions import UncertaintySpec
from lambdatau.formats.yaml.nodes import to_python
from lambdatau.model.record import Record
from lambdatau.results.base import Details, Result
from lambdatau.results.measure import Measure
from lambdatau.study.decisions.alternatives import Alternatives
from lambdatau.study.decisions.optimum import Optimum
from lambdatau.study.decisions.registry import DECISIONS
from lambdatau.study.decisions.sweeps import SweepResult
from lambdatau.study.decisions.uncertainty import UNCERTAINTY, Uncertainty
from lambdatau.study.evidence import Evidence, evidence
from lambdatau.study.requirements import Verdict
from lambdatau.study.study_run import StudyRun
from lambdatau.study.uncertain_inputs import UncertainInputs


class AnalysisResult(Record):
    name: str
    section: str
    description: str
    source: str
    measures: Mapping[str, Measure]
    dimensions: Mapping[str, int]
    details: Details | None


class Change(Result):
    """The `value` that was given to a `path` after the study was read."""

    path: str
    value: object


class StudyFigures(Result):
    """All that a run of a study finds. `StudyResults` describes each field."""

    title: str
    method: str
    mission_time: float | None
    seed: int
    requirements: Sequence[Verdict]
    flags: Mapping[str, bool]
    failed: Sequence[str]
    changes: Sequence[Change]
    negligible: Sequence[str]
    _analyses: Sequence[AnalysisResult]
    _warnings: Sequence[Problem]
    alternatives: Alternatives | None = None
    optimise: Optimum | None = None
    uncertainty: Uncertainty | None = None
    sweeps: Mapping[str, SweepResult] | None = None
    sensitivity: Mapping[str, Mapping[str, float]] | None = None
    records: Evidence | None = None


def run_analyses(run: StudyRun) -> StudyFigures:
    study, found = run.study, []
    reported = sorted(
        study.reported(), key=lambda each: (each.name not in study.detailed, each.rank)
    )
    run.in_brief = dict.fromkeys(each.name for each in reported if each.name not in study.detailed)
    for analysis in progress.counted("Analyses", reported):
        name, dimensions = analysis.name, analysis.dimensions()
        measures = {key: run.measure(name, key) for key in analysis.reported_measures(run)}
        analysis.check(measures, run)
        run.compare(name, measures)
        if name in study.detailed or name in study.required:
            run.warnings |= dict.fromkeys(analysis.cautions(run))
        details = None
        if run.options.details and name in study.detailed:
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
    asked = (each for each in DECISIONS if each.section in study.decisions)
    decisions: dict[str, Any] = {d.section: d.run(run, study.decisions[d.section]) for d in asked}
    if "uncertainty" not in decisions and UncertainInputs(study):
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
    system_model = study.system_model
    return StudyFigures(
        study.title,
        study.settings.method,
        study.settings.mission_time,
        run.options.seed,
        tuple(verdicts),
        system_model.flags,
        system_model.failed,
        [Change(str(path), to_python(value)) for path, value in study.origin.changes],
        [name for name, spec in system_model.specs.items() if spec.negligible],
        found,
        gravest_first([*study.warnings, *run.warnings]),
        **decisions,
    )
