"""Measures against any one value of the study."""

from collections.abc import Mapping, Sequence

from lambdatau.analyses.base import Address
from lambdatau.errors import InputError, Problem, place_of
from lambdatau.formats.study.decisions import SweepSpec
from lambdatau.formats.yaml.arithmetic import unit_of
from lambdatau.formats.yaml.nodes import Text
from lambdatau.results.base import Result
from lambdatau.results.measure import Method, weakest
from lambdatau.study.decisions.base import Decision
from lambdatau.study.decisions.choosing import chosen
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.loader import varied
from lambdatau.study.numbers import ComponentNumbers
from lambdatau.study.study_run import StudyRun
from lambdatau.study.trials import Trial, run_trials


def _trials(study: LoadedStudy, spec: SweepSpec) -> list[Trial]:
    place = place_of(spec.vary)
    texts = (
        Text(f"{str(value).lower()} {unit_of(dimension)}".strip(), place)
        for value, dimension in spec.quantities()
    )
    own = ComponentNumbers(study)
    return [Trial([(spec.vary, text)], numbers=own.changed(spec.vary, text)) for text in texts]


def _check(study: LoadedStudy, specs: Mapping[str, SweepSpec]) -> None:
    problems: list[Problem] = []
    for spec in specs.values():
        try:
            chosen(study, spec.measures)
            for i, trial in enumerate(_trials(study, spec)):
                if i == 0 or trial.numbers is None:
                    varied(study, trial.changes)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)


class SweepResult(Result):
    """The `measures`, by "name.measure", at each of the `values` of the path `vary`.

    `bounds` has the intervals of each measure that is not exact at every value.
    """

    vary: str
    values: Sequence[float]
    measures: Mapping[str, Sequence[float]]
    method: Method
    _addresses: Sequence[Address]
    _spec: SweepSpec
    bounds: Mapping[str, Sequence[tuple[float, float] | None]] | None = None


def _run(run: StudyRun, specs: Mapping[str, SweepSpec]) -> dict[str, SweepResult]:
    sweeps = {}
    for name, spec in specs.items():
        addresses, values = chosen(run.study, spec.measures), [q.value for q in spec.quantities()]
        rows = [
            each.measures for each in run_trials(run, _trials(run.study, spec), addresses, "Points")
        ]
        columns = {".".join(a): [row[i].value for row in rows] for i, a in enumerate(addresses)}
        method = weakest(measure for row in rows for measure in row)
        bounds = {
            key: [row[i].bounds for row in rows]
            for i, key in enumerate(columns)
            if any(row[i].bounds for row in rows)
        }
        sweeps[name] = SweepResult(
            spec.vary, values, columns, method, addresses, spec, bounds or None
        )
    return sweeps


SWEEPS = Decision("sweeps", _check, _run)
