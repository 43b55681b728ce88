"""Reads the same measures of many changed or sampled studies, here or on other workers."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from lambdatau import progress
from lambdatau.analyses.base import Address
from lambdatau.analyses.run import Options
from lambdatau.formats.files import SUPPLIED, read_bytes
from lambdatau.formats.yaml.nodes import Node
from lambdatau.results.measure import Measure
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.loader import load_study, varied
from lambdatau.study.loading.origin import Origin
from lambdatau.study.numbers import ComponentNumbers, Numbers
from lambdatau.study.study_run import StudyRun
from lambdatau.study.uncertain_inputs import UncertainInputs


class Trial(NamedTuple):
    changes: Sequence[tuple[str, Node]] = ()
    drawn: Mapping[str, float] | None = None  # or else the values of one sample
    numbers: Numbers | None = None  # what either comes to, if it changes nothing else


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
        return [*_outcomes(run, progress.counted(what, trials), addresses)]
    files = {path: read_bytes(path) for each in study.analyses.values() for path in each.files()}
    origin, simulated = study.origin._replace(chains={}), run.diagram_cache.simulated
    job = _TrialBatch(study.raw_study, origin, files, run.options, addresses, simulated)
    return executor.map(_elsewhere, job, trials, what)


def outcome_of(
    study: LoadedStudy,
    read: Callable[[str, str], Measure],
    addresses: Sequence[Address],
    judged: bool,
) -> TrialOutcome:
    measures = [read(*address) for address in addresses]
    verdicts = [each.judge(read) for each in study.requirements if judged]
    return TrialOutcome(
        measures, [each.met if each.decided else None for each in verdicts], study.clipped
    )


def _outcomes(
    run: StudyRun, trials: Iterable[Trial], addresses: Sequence[Address]
) -> Iterator[TrialOutcome]:
    base = varied(run.study, [])
    inputs, own = UncertainInputs(base), ComponentNumbers(base)
    for changes, drawn, numbers in trials:
        study = None if numbers is None else own.study(numbers)
        study = study or (varied(base, changes) if drawn is None else inputs.sampled(drawn))
        yield outcome_of(study, run.of(study).measure, addresses, bool(drawn))


def _elsewhere(job: _TrialBatch, trials: Sequence[Trial]) -> list[TrialOutcome]:
    diagram_cache, earlier = DiagramCache(), SUPPLIED.set(job.files)
    try:
        diagram_cache.simulated.update(job.simulated)
        run = StudyRun(load_study(job.raw_study, job.origin), diagram_cache, job.options)
        return diagram_cache.supervisor.run("", lambda: [*_outcomes(run, trials, job.addresses)])
    finally:
        SUPPLIED.reset(earlier)
