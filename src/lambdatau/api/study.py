"""Studies: load or build one, change it, run it, and read its measures."""

import os
from collections.abc import Iterator, Mapping
from typing import Any, Self

from lambdatau.analyses.event_trees import EventTreeDetails
from lambdatau.analyses.gates.results import GateDetails
from lambdatau.analyses.gates.snapshot import SnapshotDetails
from lambdatau.analyses.run import Options
from lambdatau.api.arguments import ArgumentError, checked
from lambdatau.api.results import FilePath, Results, figure_of
from lambdatau.errors import InputError, Problem, did_you_mean
from lambdatau.executor import Executor
from lambdatau.formats.files import noting
from lambdatau.formats.study.writer import study_text
from lambdatau.formats.yaml.arithmetic import unit_of
from lambdatau.formats.yaml.nodes import from_python
from lambdatau.report.cut_set_export import export_cut_sets
from lambdatau.report.document import Document
from lambdatau.report.files import check_output, write_whole
from lambdatau.report.study import study_document
from lambdatau.report.study_summary import study_summary
from lambdatau.results.fault_tree import CutSets
from lambdatau.results.measure import Measure
from lambdatau.solvers.availability.diagram_cache import DiagramCache
from lambdatau.solvers.fault_tree.request import Request
from lambdatau.solvers.latin_hypercube import MOST_SAMPLES
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.opening import study_of, with_alternatives, with_own_changes
from lambdatau.study.requirements import Verdict
from lambdatau.study.results import AnalysisResult, StudyFigures, run_analyses
from lambdatau.study.study_run import StudyRun


class Measures(Mapping[str, Measure]):
    """The results of one gate, block or other item.

    As an attribute, each measure is a number; by key, it is a `Measure` with its method. Its
    details are attributes too, under their keys in the JSON, such as `cut_sets` and `importance`.
    """

    def __init__(self, result: AnalysisResult) -> None:
        self._result = result

    def __getitem__(self, name: str) -> Measure:
        return self._result.measures[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._result.measures)

    def __len__(self) -> int:
        return len(self._result.measures)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name in self._result.measures:
            return self[name].value
        return figure_of(self._result.details, name, self)

    def __dir__(self) -> list[str]:
        details = self._result.details
        return [*super().__dir__(), *self, *(details._public() if details else ())]

    def __repr__(self) -> str:
        return f"Measures({', '.join(f'{name}={each.value!r}' for name, each in self.items())})"


class StudyResults(Results, Mapping[str, Measures]):
    """The results of `Study.run`. It maps each gate, block or other item to its measures.

    Attributes:
        requirements: the verdict on each, with `text`, `met`, `value` and `limit`.
        alternatives, uncertainty, sweeps, sensitivity: the results of those sections, or None.
        records: the rates and fits that come from data, or None.
        title, method, mission_time, seed, changes, failed, flags, negligible: the terms of the run.
        warnings: each with a `message`, a `remedy` and a `place`.

    >>> results = Study(components={"a": {"probability": 0.25}}, gates={"g": "a"}).run()
    >>> results["g"].unavailability, results["g"]["unavailability"].method
    (0.25, 'exact')
    >>> results.to_frame().loc[0, "measure"]
    'unavailability'
    """

    _main_table = "measures"

    def __init__(self, study: LoadedStudy, results: StudyFigures, options: Options) -> None:
        self._study, self._options = study, options
        self._result = self._results = results
        self._measures = {result.name: Measures(result) for result in results._analyses}

    def __getitem__(self, name: str) -> Measures:
        if name not in self._measures:
            remedy = did_you_mean(
                str(name), self._measures, "If it is in the study, list it under 'analyse'."
            )
            raise KeyError(f"{name!r} has no results. {remedy}")
        return self._measures[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._measures)

    def __len__(self) -> int:
        return len(self._measures)

    @property
    def requirements(self) -> tuple[Verdict, ...]:
        return tuple(self._results.requirements)

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return tuple(self._results._warnings)

    def _document(self) -> Document:
        return study_document(self._study, self._results, self._options)

    @checked
    def export_cut_sets(self, path: FilePath) -> None:
        """Streams every cut set of the gates and blocks in detail to a CSV file, unranked.

        path: a .csv file, which gets one row for each set.
        """
        families: dict[str, CutSets] = {}
        for each in self._results._analyses:
            if isinstance(each.details, GateDetails | SnapshotDetails | EventTreeDetails):
                families |= each.details._cut_set_families(each.name)
        if not families:
            remedy = "They need a gate or a block, with its details and a diagram that fits."
            raise InputError(Problem("no cut sets were worked out", remedy))
        export_cut_sets(families, os.fspath(path), [*self._study.files])

    def _summary(self, document: Document) -> str:
        return study_summary(self._study, self._results, document)

    def _tables(self) -> dict[str, list[dict[str, object]]]:
        measures: list[dict[str, object]] = [
            {"item": each.name, "measure": key, "value": measure.value}
            | {"unit": unit_of(each.dimensions[key]), "method": measure.method}
            | dict(zip(("low", "high"), measure._truth or (None, None), strict=True))
            for each in self._results._analyses
            for key, measure in each.measures.items()
        ]
        return super()._tables() | {"measures": measures}


class Study:
    """Components that fail and are repaired, logic over them, and the questions asked of that.

    Parameters:
        sections: the keys of a study file, such as `components`, `gates`, `mission_time` and
            `requirements`. Values have their units, as in "48 h". Logic is text, or `any_of` and
            the like. `components` may be a DataFrame whose index has their names.
        whole: the same keys as one dictionary. A mistake in either raises `InputError`.

    Attributes:
        warnings: what is doubtful in the model.

    >>> study = Study(components={"a": {"mtbf": "9 h", "mttr": "1 h"}}, gates={"lost": "a"})
    >>> round(study.run()["lost"].unavailability, 12)
    0.1
    """

    def __init__(self, *whole: Mapping[str, object], **sections: object) -> None:
        if whole[1:] or not all(isinstance(each, Mapping) for each in whole):
            remedy = "Give a study's keys by name, or as one dictionary. For a file, use load(...)."
            raise ArgumentError(Problem("Study cannot take this argument", remedy))
        sections = {**whole[0], **sections} if whole else sections
        self._study = study_of(from_python({"lambdatau": 1, **sections}))
        self._diagram_caches: dict[float | None, DiagramCache] = {}  # by memory limit

    @classmethod
    def _of(
        cls, description: LoadedStudy, diagram_caches: dict[float | None, DiagramCache]
    ) -> Self:
        study = cls.__new__(cls)
        study._study, study._diagram_caches = description, diagram_caches
        return study

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return tuple(self._study.warnings)

    @checked
    def changed(self, changes: Mapping[str, object]) -> Self:
        """Another study, which shares its diagrams with this one.

        changes: each path, as with --set, and its new value. None removes a key.

        >>> study = Study(components={"a": {"probability": 0.1}}, gates={"g": "a"})
        >>> study.changed({"components.a.probability": 0.5}).run()["g"].unavailability
        0.5
        """
        return self._of(
            with_own_changes(self._study, from_python(changes).items()), self._diagram_caches
        )

    @checked
    def with_alternatives(self, *names: str) -> Self:
        """Another study, with these of its alternatives applied, as by --alternative.

        >>> better = {"new": {"cost": {"initial": 5}, "set": {"components.a.probability": 0.01}}}
        >>> parts = {"a": {"probability": 0.1}}
        >>> study = Study(components=parts, gates={"g": "a"}, alternatives=better)
        >>> study.with_alternatives("new").run()["g"].unavailability
        0.01
        """
        return self._of(with_alternatives(self._study, names), self._diagram_caches)

    @checked
    def run(
        self,
        *,
        details: bool = True,
        cut_sets: int = 10,
        max_order: int | None = None,
        cutoff: float | None = None,
        simulate: bool = False,
        samples: int | None = None,
        seed: int = 0,
        budget: float | None = None,
        memory: float | None = None,
        workers: int = 1,
        scheduler: object = None,
    ) -> StudyResults:
        """Works out everything that the study holds.

        details: also cut sets, importance and curves. cut_sets: how many to rank.
        max_order, cutoff: keep only those cut sets of gates and blocks that have so many events at
        most, or at least this probability. They change no measure.
        simulate: also estimate the measures by Monte Carlo.
        samples: the runs of that if it is asked for; or else samples of the uncertain inputs.
        workers, scheduler: local processes, or a Dask cluster's address or Client,
        for samples, sweeps and traffic.
        seed: of all random numbers. budget, memory: limits in seconds and GB.
        """
        Request(
            cut_sets=cut_sets,
            max_order=max_order,
            cutoff=cutoff,
            budget=budget,
            memory=memory,
            seed=seed,
        ).check()
        Request(samples=min(samples, MOST_SAMPLES) if samples and simulate else samples).check()
        options = Options(details, cut_sets, simulate, samples, seed, max_order, cutoff)
        # Taken out while in use: another thread then makes its own, and a stopped one is dropped.
        diagram_cache = self._diagram_caches.pop(memory, None) or DiagramCache(memory)
        diagram_cache.supervisor.set_budget(budget)
        run = StudyRun(self._study, diagram_cache, options)
        diagram_cache.executor = Executor(workers, scheduler, diagram_cache.check)
        try:
            with noting(self._study.origin.digests):
                results = diagram_cache.supervisor.run("The study", lambda: run_analyses(run))
        finally:
            diagram_cache.executor.close()
        self._diagram_caches[memory] = diagram_cache
        return StudyResults(self._study, results, options)

    @checked
    def save(self, path: FilePath) -> None:
        """Writes it as one YAML file, with its changes made and its included YAML files merged.

        Tables, Open-PSA files and the like stay where they are. Comments are not kept.
        """
        name, study = os.fspath(path), self._study
        check_output(name, study.files, [".yaml", ".yml"])
        text = study_text(study.raw_study, study.origin.included, os.path.dirname(name) or ".")  # noqa: PTH120
        write_whole(name, lambda file: file.write(text.encode("utf-8", "backslashreplace")))

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_diagram_caches": {}}

    def __repr__(self) -> str:
        return f"<Study {self._study.title!r}: {', '.join(self._study.analyses)}>"

    def _repr_svg_(self) -> str:
        from lambdatau.report.pictures import as_svg
        from lambdatau.report.study_model import pictures

        return as_svg(self._study.title, list(pictures(self._study)))
