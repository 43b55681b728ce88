"""The spread of any measure, from the distributions of the inputs and the limits of the records."""

import math
from collections.abc import Mapping, Sequence

from lambdatau.analyses.base import Address
from lambdatau.errors import InputError, Problem
from lambdatau.formats.study.decisions import UncertaintySpec
from lambdatau.formats.yaml.nodes import place_at
from lambdatau.results.base import Result
from lambdatau.results.measure import Method, weakest
from lambdatau.results.spread import Spread
from lambdatau.solvers.latin_hypercube import Hypercube, spread_of
from lambdatau.study.decisions.base import Decision
from lambdatau.study.decisions.choosing import chosen
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.samples import run_samples
from lambdatau.study.study_run import StudyRun
from lambdatau.study.uncertain_inputs import UncertainInputs


class RequirementChance(Result):
    """The `chance` that a requirement holds, and the share of samples in which it is
    `undecided`.
    """

    text: str
    chance: float
    standard_error: float
    undecided: float


class Uncertainty(Result):
    """The spread of each of the `measures` over so many `samples`, and of the `requirements`."""

    samples: int
    measures: Mapping[str, Spread]
    requirements: Sequence[RequirementChance]
    _addresses: Sequence[Address]
    _method: Method  # the weakest within any sample


def _check(study: LoadedStudy, spec: UncertaintySpec) -> None:
    chosen(study, spec.measures)
    if not UncertainInputs(study):
        remedy = "Write a value as lognormal(1e-5 /h, 3) or the like, or use 'from_records'."
        place = place_at(study.raw_study, ["uncertainty"], key=True)
        raise InputError(Problem("no input is uncertain", remedy, place))


def _run(run: StudyRun, spec: UncertaintySpec) -> Uncertainty:
    study, options = run.study, run.options
    samples = (not options.simulate and options.samples) or spec.samples
    addresses, cube = chosen(study, spec.measures), Hypercube(samples, options.seed)
    outcomes = run_samples(run, cube, addresses)
    spreads = {
        ".".join(address): spread_of([each.measures[i].value for each in outcomes], cube)
        for i, address in enumerate(addresses)
    }
    if clipped := sum(each.clipped for each in outcomes):
        message = f"in {clipped:,} samples, a value was out of its range"
        run.warn(message, "The nearest value allowed is taken, which shifts the mean.")
    rows = []
    for i, requirement in enumerate(study.requirements):
        verdicts = [each.met[i] for each in outcomes]
        chance, undecided = verdicts.count(True) / samples, verdicts.count(None) / samples
        error = math.sqrt(max(chance * (1 - chance), 1 / samples) / samples)
        rows.append(RequirementChance(requirement.text, chance, error, undecided))
        if undecided:
            message = f"'{requirement.text}' is undecided in {verdicts.count(None):,} samples"
            run.warn(message, "The chance that it holds is only a lower limit.")
    method = weakest(measure for each in outcomes for measure in each.measures)
    return Uncertainty(samples, spreads, rows, addresses, method)


UNCERTAINTY = Decision("uncertainty", _check, _run)
