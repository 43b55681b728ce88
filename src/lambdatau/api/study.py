"""Studies: load or build one, change it, run it, and read its measures."""

from collections.abc import Iterator, Mapping
from typing import Self

from lambdatau.api.results import Results
from lambdatau.errors import Problem, did_you_mean
from lambdatau.executor import Executor
from lambdatau.formats.files import noting
from lambdatau.formats.study.draft import from_python
from lambdatau.model.measure import Measure
from lambdatau.model.spread import MOST_SAMPLES
from lambdatau.repairable.workshop import Workshop
from lambdatau.report.document import Document
from lambdatau.report.study import study_document
from lambdatau.study.description import Description
from lambdatau.study.evaluation import Evaluation, Options
from lambdatau.study.findings import Finding, Findings, find_all
from lambdatau.study.requirements import Verdict
from lambdatau.trees.request import Request


class Measures(Mapping[str, Measure]):
    """One item's measures. As an attribute each is a number; by key, a Measure with its method."""

    def __init__(self, finding: Finding) -> None:
        self._finding = finding

    def __getitem__(self, name: str) -> Measure:
        return self._finding.measures[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._finding.measures)

    def __len__(self) -> int:
        return len(self._finding.measures)

    def __getattr__(self, name: str) -> float:
        if name.startswith("_") or name not in self._finding.measures:
            raise AttributeError(
                name if name.startswith("_") else f"No {name!r}; there are {', '.join(self)}."
            )
        return self[name].value

    def __repr__(self) -> str:
        return f"Measures({', '.join(f'{name}={each.value!r}' for name, each in self.items())})"


class StudyResults(Results, Mapping[str, Measures]):
    """The results of `Study.run`, by the name of each gate, block or other item."""

    def __init__(self, study: Description, findings: Findings, options: Options) -> None:
        self._study, self._findings, self._options = study, findings, options
        self._measures = {finding.name: Measures(finding) for finding in findings.subjects}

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
        return tuple(self._findings.verdicts)

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return tuple(self._findings.warnings)

    def _document(self) -> Document:
        return study_document(self._study, self._findings, self._options)


class Study:
    """Takes the keys of a study file as keywords.

    >>> study = Study(components={"a": {"mtbf": "9 h", "mttr": "1 h"}}, gates={"lost": "a"})
    >>> round(study.run()["lost"].unavailability, 12)
    0.1
    """

    def __init__(self, **sections: object) -> None:
        self._description = Description.of(from_python({"lambdatau": 1, **sections}))
        self._workshops: dict[float | None, Workshop] = {}  # by memory limit

    @classmethod
    def _of(cls, description: Description, workshops: dict[float | None, Workshop]) -> Self:
        study = cls.__new__(cls)
        study._description, study._workshops = description, workshops
        return study

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return tuple(self._description.warnings)

    def changed(self, changes: Mapping[str, object]) -> Self:
        """Another study, changed by paths as with --set. The two share their diagrams."""
        return self._of(
            self._description.changed(from_python(changes).items(), own=True), self._workshops
        )

    def run(
        self,
        *,
        details: bool = True,
        cut_sets: int = 10,
        simulate: bool = False,
        samples: int | None = None,
        seed: int = 0,
        budget: float | None = None,
        memory: float | None = None,
        workers: int = 1,
        scheduler: str | None = None,
    ) -> StudyResults:
        """Works out everything that the study holds.

        details: also cut sets, importance and curves. cut_sets: how many to rank.
        simulate: also estimate the measures by Monte Carlo.
        samples: the runs of that if it is asked for; or else samples of the uncertain inputs.
        workers, scheduler: local processes, or a Dask cluster, for samples, sweeps and traffic.
        seed: of all random numbers. budget, memory: limits in seconds and GB.
        """
        Request(cut_sets=cut_sets, budget=budget, memory=memory, seed=seed).check()
        Request(samples=min(samples, MOST_SAMPLES) if samples and simulate else samples).check()
        options = Options(details, cut_sets, simulate, samples, seed)
        # Taken out while in use: another thread then makes its own, and a stopped one is dropped.
        workshop = self._workshops.pop(memory, None) or Workshop(memory)
        workshop.supervisor.set_budget(budget)
        evaluation = Evaluation(self._description, workshop, options)
        workshop.executor = Executor(workers, scheduler, workshop.check)
        try:
            with noting(self._description.origin.digests):
                findings = workshop.supervisor.run("The study", lambda: find_all(evaluation))
        finally:
            workshop.executor.close()
        self._workshops[memory] = workshop
        return StudyResults(self._description, findings, options)

    def __repr__(self) -> str:
        return f"<Study {self._description.title!r}: {', '.join(self._description.subjects)}>"

    def _repr_svg_(self) -> str:
        from lambdatau.report.pictures import as_svg
        from lambdatau.report.study_model import pictures

        return as_svg(self._description.title, list(pictures(self._description)))
