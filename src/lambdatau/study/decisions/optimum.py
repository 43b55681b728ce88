"""The values, among those listed, that cost least and meet the requirements."""

import math
from collections.abc import Mapping, Sequence
from itertools import product

from lambdatau import progress
from lambdatau.analyses.base import Address
from lambdatau.formats.study.decisions import OptimiseSpec
from lambdatau.formats.yaml.nodes import Node, to_python
from lambdatau.results.base import Result
from lambdatau.results.measure import Measure, Method, difference_shown, weakest
from lambdatau.study.decisions.base import Decision
from lambdatau.study.decisions.choosing import chosen
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.loader import varied
from lambdatau.study.requirements import jointly
from lambdatau.study.study_run import StudyRun

_MOST_CONFIRMED = 12


class Choice(Result):
    """One combination of `values`, by path.

    Attributes:
        measures: each value, by "name.measure", with the one that is minimised first.
        bounds: of each measure that is not exact; `method` is the weakest of their methods.
        met: whether it is shown to meet every requirement; `decided` is false if that is open.
    """

    values: Mapping[str, object]
    measures: Mapping[str, float]
    bounds: Mapping[str, tuple[float, float] | None]
    method: Method
    met: bool
    decided: bool
    _cost: Measure


class Optimum(Result):
    """The result of the section `optimise`.

    Attributes:
        best: the cheapest choice that is shown to meet every requirement, if one is.
        rivals: those that may meet them too, and are not shown to cost more.
        choices: all, the cheapest first.
    """

    best: Choice | None
    rivals: Sequence[Choice]
    choices: Sequence[Choice]
    _shown: Sequence[Address]


def _check(study: LoadedStudy, spec: OptimiseSpec) -> None:
    chosen(study, [spec.minimise])
    for path, values in spec.choose.items():
        for value in values:
            chosen(varied(study, [(path, value)]), [spec.minimise])


def _run(run: StudyRun, spec: OptimiseSpec) -> Optimum:
    """Simulated choices are screened briefly. Those that may be best are then run in full."""
    required = (address for each in run.study.requirements for address in each.measures)
    shown = [*dict.fromkeys([*chosen(run.study, [spec.minimise]), *required])]

    def choice(values: Sequence[Node], *, rough: bool) -> Choice:
        changes = [*zip(spec.choose, values, strict=True)]
        trial = run.of(varied(run.study, changes))
        trial.options = trial.options._replace(rough=rough)
        measures = {".".join(each): trial.measure(*each) for each in shown}
        return Choice(
            {str(path): to_python(value) for path, value in changes},
            {key: each.value for key, each in measures.items()},
            {key: each.bounds for key, each in measures.items() if each.method != "exact"},
            weakest(measures.values()),
            *jointly(trial.verdicts()),
            measures[".".join(shown[0])],
        )

    grid = [*product(*spec.choose.values())]
    found = [choice(each, rough=True) for each in progress.counted("Choices", grid)]
    confirmed = {i for i, each in enumerate(found) if each.method != "sampled"}

    def in_order() -> list[int]:
        return sorted(
            range(len(found)), key=lambda i: (math.isnan(cost := found[i]._cost.value), cost)
        )

    def leaders() -> tuple[int | None, list[int]]:
        best = next((i for i in in_order() if found[i].met and i in confirmed), None)
        hopeful = (i for i in in_order() if i != best and (found[i].met or not found[i].decided))
        return best, [
            i
            for i in hopeful
            if best is None or difference_shown(found[i]._cost, found[best]._cost) != "higher"
        ]

    for _ in progress.counted("The best choices", range(_MOST_CONFIRMED)):
        if (number := next((i for i in leaders()[1] if i not in confirmed), None)) is None:
            break
        found[number] = choice(grid[number], rough=False)
        confirmed.add(number)
    best, rivals = leaders()
    return Optimum(
        None if best is None else found[best],
        [found[i] for i in rivals],
        [found[i] for i in in_order()],
        shown,
    )


OPTIMISE = Decision("optimise", _check, _run)
