"""Reads the same measures of many changed or sampled studies, here or on other workers."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from lambdatau import progress
from lambdatau.formats.files import SUPPLIED, read_bytes
from lambdatau.formats.yaml.nodes import Node
from lambdatau.results.measure import Measure
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.study.requirements import Address
from lambdatau.study.uncertain_inputs import dealt, inputs_of

if TYPE_CHECKING:
    from lambdatau.study.study_model import Origin
    from lambdatau.study.study_run import Options, StudyRun


class Trial(NamedTuple):
    changes: Sequence[tuple[str, Node]] = ()
    shares: Any = None  # or else a quantile for each uncertain input


class TrialOutcome(NamedTuple):
    measures: list[Measure]
    met: list[bool | None]  # of each requirement, in a sample; None if undecided
    clipped: bool


class _TrialBatch(NamedTuple):
    """All that a worker needs, so that it need not see the user's files."""

    raw_study: Node
    origin: "Origin"
    files: Mapping[str, bytes]
    options: "Options"
    addresses: Sequence[Address]
    simulated: Mapping[Any, Any]


def run_trials(
    run: "StudyRun", trials: Sequence[Trial], addresses: Sequence[Address], what: str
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
    run: "StudyRun", trials: Sequence[Trial], addresses: Sequence[Address]
) -> Iterator[TrialOutcome]:
    base = run.study.varied([])
    inputs, checked = inputs_of(base), dict[object, Any]()
    for changes, shares in trials:
        sampled = shares is not None
        study = base.sampled(dealt(inputs, shares), checked) if sampled else base.changed(changes)
        trial = run.of(study)
        measures = [trial.measure(*address) for address in addresses]
        verdicts = [each.judge(trial.measure) for each in study.requirements if sampled]
        met = [each.met if each.decided else None for each in verdicts]
        yield TrialOutcome(measures, met, study.scope.clipped)


def _elsewhere(job: _TrialBatch, trials: Sequence[Trial]) -> list[TrialOutcome]:
    from lambdatau.study.study_model import StudyModel
    from lambdatau.study.study_run import StudyRun

    diagram_cache, earlier = DiagramCache(), SUPPLIED.set(job.files)
    try:
        diagram_cache.simulated.update(job.simulated)
        run = StudyRun(StudyModel(job.raw_study, job.origin), diagram_cache, job.options)
        return diagram_cache.supervisor.run("", lambda: [*_outcomes(run, trials, job.addresses)])
    finally:
        SUPPLIED.reset(earlier)
