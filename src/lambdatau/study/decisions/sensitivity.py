"""Elasticities: by how many per cent a measure moves when an input moves by one."""

import math
from collections.abc import Sequence

from lambdatau.analyses.base import Address
from lambdatau.errors import InputError, Problem, did_you_mean, place_of
from lambdatau.formats.study.decisions import SensitivitySpec
from lambdatau.formats.yaml.nodes import Text
from lambdatau.study.decisions.base import Decision
from lambdatau.study.decisions.choosing import chosen
from lambdatau.study.inputs import numbers_of
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.loader import varied
from lambdatau.study.study_run import StudyRun

_STEP = 1e-4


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


def _elasticity(run: StudyRun, address: Address, path: str, text: str) -> float:
    """NaN where there is none: the measure is 0 or leaps, or the input must be a whole number."""
    middle, slopes = run.measure(*address).value, []
    sampled = run.measure(*address).method == "sampled"
    if not 0 < abs(middle) < math.inf:
        return math.nan
    for step in _STEP, -_STEP:
        try:
            study = varied(run.study, [(path, Text(f"({text}) * {1 + step!r}"))])
        except InputError:
            continue  # at the end of its range
        if sampled and _simulated(study) != _simulated(run.study):
            return math.nan  # so small a step would measure only the noise
        slopes.append((run.of(study).measure(*address).value / middle - 1) / step)
    if not slopes or abs(slopes[0] - slopes[-1]) > 0.02 * abs(sum(slopes)) + 1e-3:
        return math.nan
    mean = sum(slopes) / len(slopes)
    return mean if abs(mean) > 1e-11 else 0.0


def _run(run: StudyRun, specs: Sequence[SensitivitySpec]) -> dict[str, dict[str, float]]:
    """For each measure, the elasticity of each input by its path, the greatest first."""
    results = {}
    for spec in specs:
        [address], inputs = chosen(run.study, [spec.measure]), _inputs(run.study, spec.inputs)
        found = {path: _elasticity(run, address, path, text) for path, text in inputs.items()}
        order = sorted(found, key=lambda p: 1 if math.isnan(found[p]) else -round(abs(found[p]), 7))
        results[".".join(address)] = {path: found[path] for path in order}
    return results


SENSITIVITY = Decision("sensitivity", _check, _run)
