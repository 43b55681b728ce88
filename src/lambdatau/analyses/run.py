"""One run of a study's analyses: its options, its warnings, and what it has worked out so far."""

import zlib
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np

from lambdatau.analyses.model import StudyModel
from lambdatau.analyses.relations import check_bounds
from lambdatau.errors import Assumption, Place, Problem
from lambdatau.results.measure import Measure
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.availability.system import System

_Kept = TypeVar("_Kept")


class Options(NamedTuple):
    """`Study.run` describes each."""

    details: bool = True
    cut_sets: int = 10
    simulate: bool = False
    samples: int | None = None
    seed: int = 0
    max_order: int | None = None
    cutoff: float | None = None
    rough: bool = False  # a plant is simulated only briefly, to screen many choices


class _Measured(Protocol):
    def measure(self, name: str, run: "AnalysisRun") -> Measure: ...


class AnalysisRun:
    """To be used within `diagram_cache.supervisor.run`.

    `detailed` has the analyses that are reported in detail, and `required` the measures of each
    that requirements are on, in their order.
    """

    def __init__(
        self,
        study: StudyModel,
        analyses: Mapping[str, _Measured],
        detailed: Collection[str],
        required: Mapping[str, Sequence[str]],
        diagram_cache: DiagramCache,
        options: Options,
    ) -> None:
        self.study, self.diagram_cache, self.options = study, diagram_cache, options
        self._analyses, self.detailed, self._required = analyses, detailed, required
        self.names = analyses.keys()
        self.warnings: dict[Problem, None] = {}
        self.in_brief: Collection[str] = ()  # the analyses of which every measure will be asked for
        self._kept: dict[Hashable, Any] = {}

    def required(self, name: str) -> list[str]:
        return [*self._required.get(name, ())]

    def measure(self, name: str, measure: str) -> Measure:
        self.diagram_cache.check()
        self.diagram_cache.supervisor.stage = f"The analysis of '{name}'"
        analysis = self._analyses[name]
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
        events = dict(zip(system.names, system.components, strict=True))
        for process in {c.mode.process for c in system.components if c.mode}:
            events |= {name: system_model.components[name] for name in process.worn_out[:20]}
        for unit, component in events.items():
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
