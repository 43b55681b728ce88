"""Reads measures in every sample of a study's uncertain inputs, in the quickest way that serves.

If only components' rates and probabilities are uncertain, and the measures have closed forms, the
kernel evaluates many samples in one sweep. Otherwise each sample is a trial of its own.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from lambdatau import optimisations, progress
from lambdatau.analyses.base import Address
from lambdatau.analyses.closed_form import ClosedFormMeasure
from lambdatau.model.arrays import Floats
from lambdatau.results.measure import Measure
from lambdatau.solvers.availability.component_table import PROBABILITY, RATE, REPAIR_RATE
from lambdatau.solvers.latin_hypercube import Hypercube
from lambdatau.study.numbers import ComponentNumbers, Field, range_of
from lambdatau.study.study_run import StudyRun
from lambdatau.study.trials import Trial, TrialOutcome, outcome_of, run_trials
from lambdatau.study.uncertain_inputs import UncertainInputs

# The column of the components' table that each key gives, and the power of its value there.
_COLUMNS = {
    "failure_rate": (RATE, 1),
    "mtbf": (RATE, -1),
    "repair_rate": (REPAIR_RATE, 1),
    "mttr": (REPAIR_RATE, -1),
    **dict.fromkeys(("probability", "per_demand", "failed_at_start"), (PROBABILITY, 1)),
}
_MOST_AT_ONCE, _MOST_ROWS = 100, 200_000  # samples; and samples x events


def run_samples(run: StudyRun, cube: Hypercube, addresses: Sequence[Address]) -> list[TrialOutcome]:
    inputs = UncertainInputs(run.study)
    sampling = inputs.sampling(cube, run.diagram_cache.check)
    columns = inputs.draw(sampling)
    numbers = inputs.numbers(ComponentNumbers(run.study), sampling)
    inside = np.full(cube.samples, numbers is not None)
    for (_, key), values in (numbers or {}).items():
        inside &= (range_of(key)[0] < values) & (values < range_of(key)[1])
    found: dict[int, TrialOutcome] = {}
    if numbers and inside.any() and optimisations.enabled("samples_at_once"):
        outcomes = _at_once(
            run, {field: each[inside] for field, each in numbers.items()}, addresses
        )
        found = dict(zip(np.flatnonzero(inside).tolist(), outcomes, strict=False))
    rest = [i for i in range(cube.samples) if i not in found]
    drawn = {name: column.values for name, column in columns.items()} if rest else {}
    trials = [
        Trial(
            drawn={name: values[i] for name, values in drawn.items()},
            numbers={f: float(each[i]) for f, each in numbers.items()}
            if numbers and inside[i]
            else None,
        )
        for i in rest
    ]
    found |= zip(rest, run_trials(run, trials, addresses, "Samples") if rest else (), strict=True)
    return [found[i] for i in range(cube.samples)]


def _at_once(
    run: StudyRun, numbers: Mapping[Field, Floats], addresses: Sequence[Address]
) -> list[TrialOutcome]:
    """Of every sample, or else of none."""
    study, values = run.study, {}
    wanted = dict.fromkeys([*addresses, *(a for each in study.requirements for a in each.measures)])
    if not all(key in _COLUMNS for _, key in numbers):
        return []
    forms = {(name, key): study.analyses[name].closed_form(key, run) for name, key in wanted}
    cells = {address: form and _cells(run, form, numbers) for address, form in forms.items()}
    if None in cells.values():
        return []
    count = len(next(iter(numbers.values())))
    for address, form in forms.items():
        assert form
        size, parts = max(min(_MOST_AT_ONCE, _MOST_ROWS // (len(form.table) + 1)), 1), []
        for first in progress.counted(f"Samples of {'.'.join(address)}", range(0, count, size)):
            tables = np.tile(form.table, (min(size, count - first), 1, 1))
            for event, column, samples in cells[address] or ():
                tables[:, event, column] = samples[first : first + size]
            parts.append(form.values(tables))
        values[address] = np.concatenate(parts).tolist()
    measures = ({a: Measure(each[i]) for a, each in values.items()} for i in range(count))
    return [outcome_of(study, lambda *a, own=own: own[a], addresses, True) for own in measures]


def _cells(
    run: StudyRun, form: ClosedFormMeasure, numbers: Mapping[Field, Floats]
) -> list[tuple[int, int, Floats]] | None:
    """The row, column and samples of each cell of the table that varies.

    None if the members of a common cause would differ.
    """
    model, cells = run.study.system_model, []
    for event, name in enumerate(form.system.names):
        members, share = model.cause_shares.get(name, ([name], 1.0))
        for key, (column, power) in _COLUMNS.items():
            first, *others = (numbers.get((model.spec_of[each], key)) for each in members)
            if not all(each is first or np.array_equal(each, first) for each in others):  # type: ignore[arg-type]
                return None
            failed_for_good = form.span is None and form.system.components[event].fails_for_good
            if first is not None and share and not failed_for_good:
                cells.append(
                    (event, column, first**power * (1 if column == REPAIR_RATE else share))
                )
    return cells
