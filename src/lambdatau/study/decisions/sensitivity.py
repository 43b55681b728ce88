"""Elasticities: by how many per cent a measure moves when an input moves by one."""

import math
from collections.abc import Mapping, Sequence

from lambdatau import optimisations, progress
from lambdatau.analyses.base import Address
from lambdatau.errors import InputError, Problem, did_you_mean, place_of
from lambdatau.formats.study.decisions import SensitivitySpec
from lambdatau.formats.yaml.nodes import Text
from lambdatau.model.components import Component
from lambdatau.results.measure import paired_difference
from lambdatau.study.decisions.base import Decision
from lambdatau.study.decisions.choosing import chosen
from lambdatau.study.inputs import numbers_of
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.loader import varied
from lambdatau.study.numbers import ComponentNumbers
from lambdatau.study.study_run import StudyRun

_STEPS, _WIDE_STEP = (1e-4, -1e-4), 0.2


def _inputs(study: LoadedStudy, wanted: Sequence[str] | None) -> dict[str, str]:
    found = numbers_of(study)
    for start in wanted or ():
        if not any(f"{path}.".startswith(f"{start}.") for path in found):
            remedy = did_you_mean(start, found, "Give a path such as components.pump.")
            raise InputError(Problem(f"there is no input '{start}'", remedy, place_of(start)))
    return {
        path: text
        for path, text in found.items()
        if not wanted or any(f"{path}.".startswith(f"{s}.") for s in wanted)
    }


def _check(study: LoadedStudy, specs: Sequence[SensitivitySpec]) -> None:
    for spec in specs:
        chosen(study, [spec.measure])
        _inputs(study, spec.inputs)


def _simulated(study: LoadedStudy) -> list[object]:
    return [each.simulates for each in study.analyses.values()]


def _stepped(text: str, step: float) -> Text:
    return Text(f"({text}) * {1 + step!r}")


def _elasticity(middle: float, values: Mapping[float, float]) -> float:
    """From the measure after each step. NaN where there is none: the measure is 0 or leaps, or
    the input must be a whole number.
    """
    if not values or not 0 < abs(middle) < math.inf:
        return math.nan
    slopes = [(value / middle - 1) / step for step, value in values.items()]
    if abs(slopes[0] - slopes[-1]) > 0.02 * abs(sum(slopes)) + 1e-3:
        return math.nan
    mean = sum(slopes) / len(slopes)
    return mean if abs(mean) > 1e-11 else 0.0


def _by_paired_histories(run: StudyRun, address: Address, path: str, text: str) -> float:
    """Of a simulated plant, by wide steps. NaN unless it is known to within about a third."""
    sides = []
    for step in _WIDE_STEP, -_WIDE_STEP, 0:
        try:
            other = run.of(varied(run.study, [(path, _stepped(text, step))]))
        except InputError:
            return math.nan
        other.options = other.options._replace(rough=True)
        sides.append(other.measure(*address))
    change, ends = sides[0].value - sides[1].value, paired_difference(*sides[:2])
    # At a corner, as where a capacity equals the design, one side moves and the other does not.
    if change and not 0.15 < (sides[0].value - sides[2].value) / change < 0.85:
        return math.nan
    if not ends or ends[1] - ends[0] > abs(change) * 2 / 3:
        return 0.0 if change == 0 and sides[0]._runs is not None else math.nan
    return float(f"{change / (2 * _WIDE_STEP) / run.measure(*address).value:.2g}")


def _by_steps(
    run: StudyRun, own: ComponentNumbers, address: Address, path: str, text: str
) -> float:
    """Solves the study again after a small step each way."""
    middle, values = run.measure(*address), {}
    if middle.method == "sampled" and run.study.system_model.plant:
        return _by_paired_histories(run, address, path, text)
    for step in _STEPS if 0 < abs(middle.value) < math.inf else ():
        numbers = own.changed(path, _stepped(text, step))
        try:
            study = (numbers is not None and own.study(numbers)) or varied(
                run.study, [(path, _stepped(text, step))]
            )
        except InputError:
            continue  # at the end of its range
        if middle.method == "sampled" and _simulated(study) != _simulated(run.study):
            return math.nan  # so small a step would measure only the noise
        values[step] = run.of(study).measure(*address).value
    return _elasticity(middle.value, values)


def _by_reverse_sweep(
    run: StudyRun, own: ComponentNumbers, address: Address, inputs: Mapping[str, str]
) -> dict[str, float]:
    """Of those inputs that change only the numbers of components, if the measure allows."""
    form = run.study.analyses[address[0]].closed_form(address[1], run)
    if not form or not optimisations.enabled("reverse_sweep"):
        return {}
    events, paths, changes = {name: i for i, name in enumerate(form.system.names)}, [], []

    def changed(path: str, step: float) -> dict[int, Component] | None:
        numbers = own.changed(path, _stepped(inputs[path], step))
        if numbers is None or (found := own.events(numbers)) is None:
            return None
        new = {events[name]: each for name, each in found.items() if name in events}
        moved = [(c.test, form.system.components[i].test) for i, c in new.items()]
        periods = [(a.period, b.period) for a, b in moved if a and b and a != b]
        # Tests that move take the integral's steps with them, unless one drifts through them all.
        drifts = form.span is None and len(periods) == 1 and periods[0][0] != periods[0][1]
        return new if drifts or not periods else None

    for path in inputs:
        both = [each for step in _STEPS if (each := changed(path, step)) is not None]
        if len(both) == len(_STEPS):
            paths.append(path)
            changes += both
    middle, *values = form.changed([{}, *changes])
    return {
        path: _elasticity(middle, dict(zip(_STEPS, values[2 * i : 2 * i + 2], strict=True)))
        for i, path in enumerate(paths)
    }


def _run(run: StudyRun, specs: Sequence[SensitivitySpec]) -> dict[str, dict[str, float]]:
    """For each measure, the elasticity of each input by its path, the greatest first."""
    results, own = {}, ComponentNumbers(run.study)
    for spec in specs:
        [address], inputs = chosen(run.study, [spec.measure]), _inputs(run.study, spec.inputs)
        found = _by_reverse_sweep(run, own, address, inputs)
        for path in progress.counted("Inputs", [path for path in inputs if path not in found]):
            found[path] = _by_steps(run, own, address, path, inputs[path])
        order = sorted(
            inputs, key=lambda p: 1 if math.isnan(found[p]) else -round(abs(found[p]), 7)
        )
        results[".".join(address)] = {path: found[path] for path in order}
    return results


SENSITIVITY = Decision("sensitivity", _check, _run)
