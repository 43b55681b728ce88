"""Reads the same measures of many changed or sampled studies, here or on other workers."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from lambdatau import progress
from lambdatau.analyses.base import Address
from lambdatau.analyses.run import Options
from lambdatau.formats.files import SUPPLIED, read_bytes
from lambdatau.formats.yaml.nodes import Node
from lambdatau.results.measure import Measure
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.study.loading.loader import load_study, varied
from lambdatau.study.loading.origin import Origin
from lambdatau.study.study_run import StudyRun
from lambdatau.study.uncertain_inputs import UncertainInputs


class Trial(NamedTuple):
    changes: Sequence[tuple[str, Node]] = ()
    drawn: Mapping[str, float] | None = None  # or else the values of one sample


class TrialOutcome(NamedTuple):
    measures: list[Measure]
    met: list[bool | None]  # of each requirement, in a sample; None if undecided
    clipped: bool


class _TrialBatch(NamedTuple):
    """All that a worker needs, so that it need not see the user's files."""

    raw_study: Node
    origin: Origin
    files: Mapping[str, bytes]
    options: Options
    addresses: Sequence[Address]
    simulated: Mapping[Any, Any]


def run_trials(
    run: StudyRun, trials: Sequence[Trial], addresses: Sequence[Address], what: str
) -> list[TrialOutcome]:
    executor, study = run.diagram_cache.executor, run.study
    if not executor.parallel:
        found: list[TrialOutcome] = []
        for outcome in _outcomes(run, trials, addresses):
            found.append(outcome)
            progress.say(f"{what} {len(found):,} of {len(trials):,}")
        return found
    files = {path: read_bytes(path) for each in study.analyses.values() for path in each.files()}
    origin, simulated = study.origin._replace(chains={}), run.diagram_cache.simulated
    job = _TrialBatch(study.raw_study, origin, files, run.options, addresses, simulated)
    return executor.map(_elsewhere, job, trials, f"{what}s")


def _outcomes(
    run: StudyRun, trials: Sequence[Trial], addresses: Sequence[Address]
) -> Iterator[TrialOutcome]:
    base = varied(run.study, [])
    inputs = UncertainInputs(base)
    for changes, drawn in trials:
        study = varied(base, changes) if drawn is None else inputs.sampled(drawn)
        trial = run.of(study)
        measures = [trial.measure(*address) for address in addresses]
        verdicts = [each.judge(trial.measure) for each in study.requirements if drawn]
        met = [each.met if each.decided else None for each in verdicts]
        yield TrialOutcome(measures, met, study.clipped)


def _elsewhere(job: _TrialBatch, trials: Sequence[Trial]) -> list[TrialOutcome]:
    diagram_cache, earlier = DiagramCache(), SUPPLIED.set(job.files)
    try:
        diagram_cache.simulated.update(job.simulated)
        run = StudyRun(load_study(job.raw_study, job.origin), diagram_cache, job.options)
        return diagram_cache.supervisor.run("", lambda: [*_outcomes(run, trials, job.addresses)])
    finally:
        SUPPLIED.reset(earlier)
