"""Reads a study's measures, working out each only when it is asked for."""

import zlib
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from lambdatau.analyses.relations import check_bounds
from lambdatau.errors import Assumption, Place, Problem, place_of
from lambdatau.model.number_format import shown
from lambdatau.results.measure import Measure
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.system import System
from lambdatau.study.requirements import Verdict
from lambdatau.study.study_model import StudyModel

_Kept = TypeVar("_Kept")
_HANDBOOK_TOLERANCE = 0.05


class Options(NamedTuple):
    """`Study.run` describes each."""

    details: bool = True
    cut_sets: int = 10
    simulate: bool = False
    samples: int | None = None
    seed: int = 0
    max_order: int | None = None
    cutoff: float | None = None


class StudyRun:
    """To be used within `diagram_cache.supervisor.run`."""

    def __init__(self, study: StudyModel, diagram_cache: DiagramCache, options: Options) -> None:
        self.study, self.diagram_cache, self.options = study, diagram_cache, options
        self.warnings: dict[Problem, None] = {}
        self._kept: dict[Hashable, Any] = {}

    def of(self, study: StudyModel) -> "StudyRun":
        """Of a changed study, with the same diagrams."""
        return StudyRun(study, self.diagram_cache, self.options._replace(simulate=False))

    def measure(self, name: str, measure: str) -> Measure:
        self.diagram_cache.check()
        self.diagram_cache.supervisor.stage = f"The analysis of '{name}'"
        analysis = self.study.analyses[name]
        found = self.kept((name, measure), lambda: analysis.measure(measure, self))
        check_bounds(f"{name}.{measure}", found)
        return found

    def kept(self, key: Hashable, work: Callable[[], _Kept]) -> _Kept:
        if key not in self._kept:
            self._kept[key] = work()
        return self._kept[key]  # type: ignore[no-any-return]

    def warn(
        self, message: str, remedy: str, place: Place | None = None, kind: type[Problem] = Problem
    ) -> None:
        self.warnings[kind(message, remedy, place)] = None

    def warn_of_non_repairable(self, system: System, end: float | None) -> None:
        system_model = self.study.system_model
        for unit, component in zip(system.names, system.components, strict=True):
            if end is None and component.fails_for_good:
                message = (
                    f"'{system_model.spec_of[unit]}' is never repaired, "
                    "so in the long run it has failed"
                )
                self.warn(
                    message,
                    "Give a 'mission_time', or say how it is restored.",
                    system_model.tree.events[unit].place,
                    Assumption,
                )

    def random(self, name: str) -> np.random.Generator:
        """Each name has a stream of its own, so that adding an item changes no other's figures."""
        return np.random.default_rng(
            [self.options.seed, zlib.crc32(name.encode("utf-8", "replace"))]
        )

    def verdicts(self) -> list[Verdict]:
        verdicts = []
        for requirement in self.study.requirements:
            verdicts.append(requirement.judge(self.measure))
            exactly = requirement.judge(lambda *at: self.measure(*at).exact or self.measure(*at))
            if exactly.met and not verdicts[-1].met:
                message = f"by the true figures, '{requirement.text}' is met"
                remedy = "The verdict given is the handbook's, which errs on the safe side here."
                self.warn(message, remedy, place_of(requirement.spec.text), Assumption)
        return verdicts

    def compare(self, name: str, measures: dict[str, Measure]) -> None:
        """Warns where the handbook or the simulation parts from the exact figures."""
        parted, place = [], self.study.analyses[name].place
        for key, measure in measures.items():
            exact = measure.exact or measure
            low, high = exact.interval
            within = (
                low * (1 - _HANDBOOK_TOLERANCE) <= measure.value <= high * (1 + _HANDBOOK_TOLERANCE)
            )
            if (
                measure.exact
                and exact._truth
                and not within
                and not np.isnan([measure.value, exact.value]).all()
            ):
                parted.append(f"{key} {shown(measure.value, 4)} against {shown(exact.value, 4)}")
            if (
                (sampled := measure.simulated)
                and sampled.bounds
                and exact.method in ("exact", "bounded")
            ):
                margin = 1.2 * (sampled.bounds[1] - sampled.bounds[0]) + 1e-5 * sampled.value
                if not low - margin <= sampled.value <= high + margin:
                    message = f"the simulation of {name}.{key} is far outside its own interval"
                    self.warn(
                        message, "Try more --samples; if it stays, trust neither figure.", place
                    )
        if parted:
            by_lambda_tau = self.study.settings.method != "exact"
            what = "lambda-tau" if by_lambda_tau else "the sum of the failure modes"
            message = f"for '{name}', {what} is more than 5 % from exact: {', '.join(parted)}"
            remedy = (
                "Prefer 'method: exact'."
                if by_lambda_tau
                else "Quote the true figures, which stand beside the handbook's."
            )
            self.warn(message, remedy, place)
