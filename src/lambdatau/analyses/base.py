"""The base class of analyses. To add one, derive it from Analysis and list it in `registry`."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, ClassVar, Generic, TypeAlias, TypeVar

from lambdatau.analyses.closed_form import ClosedFormMeasure
from lambdatau.analyses.model import StudyModel
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import Problem, did_you_mean, place_of
from lambdatau.formats.yaml.arithmetic import TIME
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import Item
from lambdatau.model.logic import Logic, names_in
from lambdatau.results.base import Details
from lambdatau.results.measure import Measure
from lambdatau.solvers.criticality import downtime

ItemSpec = TypeVar("ItemSpec", bound=Item)
Address: TypeAlias = tuple[str, str]  # the name of an analysis, and one of its measures
Analyses: TypeAlias = Mapping[str, "Analysis[Any]"]


class Analysis(ABC, Generic[ItemSpec]):
    """One named item of a study that has measures."""

    section: ClassVar[str]  # its key in the study
    summary: ClassVar[str]  # for the JSON Schema
    spec_type: ClassVar[type[Item]]
    rank: ClassVar[int] = 5  # lower comes earlier in reports
    explains_logic: ClassVar[bool] = False  # if so, the gates that it reads need no details
    takes_probabilities: ClassVar[bool] = False  # if so, its logic may have only a probability
    takes_dynamics: ClassVar[bool] = False  # if so, its logic may have spares and dependencies
    is_gate: ClassVar[bool] = False  # if so, its spec has `gates(name)`, and logic may name it
    has_components: ClassVar[bool] = False  # its spec has `components` and `common_causes` too
    has_own_time: ClassVar[bool] = False  # if so, the mission time means nothing to it
    covers_gates: ClassVar[bool] = False  # if so, the gates beneath it are not reported by default

    def __init__(self, name: str, spec: ItemSpec, study: StudyModel, peers: Analyses) -> None:
        """`peers` are all the study's analyses, this one included."""
        self.name, self.spec, self.study, self.peers = name, spec, study, peers
        self.place = place_of(name)

    @classmethod
    def implied(cls, study: StudyModel) -> dict[str, Item]:
        """Items that need not be written, where the section is absent."""
        return {}

    @abstractmethod
    def dimensions(self) -> Mapping[str, int]:
        """Its measures, each with its power of time."""

    @abstractmethod
    def measure(self, name: str, run: AnalysisRun) -> Measure: ...

    def downtime_dimensions(self) -> dict[str, int]:
        """The percentiles of down time, for an analysis that has them."""
        return dict.fromkeys(
            downtime.measure_names([*downtime.USUAL, *self.study.settings.downtime_percentiles]),
            TIME,
        )

    def details(self, run: AnalysisRun) -> Details | None:
        return None

    def closed_form(self, name: str, run: AnalysisRun) -> ClosedFormMeasure | None:
        """The measure as a function of a table of components, if it is exact and can be one."""
        return None

    def logic(self) -> list[Logic]:
        """The failure logic that it reads."""
        return []

    def reads(self) -> list[str]:
        """The other items that it uses, apart from its logic."""
        return []

    def errors(self) -> Iterator[Problem]:
        """Faults that show only in the study as a whole."""
        return iter(())

    def warnings(self) -> Iterator[Problem]:
        """What is doubtful in its input. It is asked only if there are no errors."""
        return iter(())

    def cautions(self, run: AnalysisRun) -> Iterator[Problem]:
        """Signs that it is valid, but is not what its author meant."""
        return iter(())

    def check(self, measures: Mapping[str, Measure], run: AnalysisRun) -> None:
        """Raises InternalError if its measures contradict each other."""
        return

    def reported_measures(self, run: AnalysisRun) -> list[str]:
        """Those that the results hold; the required ones come first."""
        listed = self.study.settings.downtime_percentiles if self.name in run.detailed else ()
        usual = (key for key in self.dimensions() if downtime.percentile_in(key) in (None, *listed))
        return [*dict.fromkeys([*run.required(self.name), *usual])]

    def compared(self, key: str) -> list[str]:
        """The measures that decisions show, if a requirement is on this one."""
        return [key]

    def at_other_rates(self, key: str, run: AnalysisRun, other: AnalysisRun) -> float:
        """A measure in a study that has other rates, with whatever was decided here kept."""
        return other.measure(self.name, key).value

    def files(self) -> list[str]:
        """The further files that it reads."""
        return []

    def address(self, measure: str) -> str:
        """As a requirement spells it."""
        return f"{self.name if self.name.isidentifier() else f'`{self.name}`'}.{measure}"

    def limit(self, measure: str, *quotient: float) -> str:
        return f"{self.address(measure)} <= {' / '.join(f'{each:.15g}' for each in quotient)}"

    def requirements(self) -> list[str]:
        """Those that its own keys imply."""
        return []

    @property
    def simulates(self) -> Hashable:
        """All that its random figures depend on, if it has any."""
        return None

    @property
    def leading(self) -> bool:
        """Whether it is reported in detail without being asked for."""
        return True


def address_of(text: str, analyses: Analyses, study: StudyModel) -> Address:
    """Raises FieldError unless `text` names a measure."""
    name, _, measure = text.rpartition(".")
    name = name if name in analyses else name.strip("`")
    if name not in analyses:
        if name in study.analysis_names:
            raise FieldError  # it has errors of its own
        remedy = "Write name.measure, as in radar.unavailability, for a gate, a block or the like."
        raise FieldError(f"'{name or text}' has no measures", did_you_mean(name, analyses, remedy))
    if not (known := analyses[name].dimensions()):
        raise FieldError  # other errors keep them from being known
    if measure not in known:
        remedy = did_you_mean(measure, known, f"It has {', '.join(known)}.")
        if downtime.percentile_in(measure) and "downtime_p90" in known:
            remedy = "List that percentile under 'downtime_percentiles'."
        if why := study.system_model.only_probabilities.get(name):
            remedy = f"It has only {', '.join(known)}, since {why}."
        elif measure in ("unreliability", "mean_unavailability", "expected_failures"):
            remedy = "That needs a gate or block, and a 'mission_time'."
        raise FieldError(f"'{name}' has no measure '{measure}'", remedy)
    return name, measure


def names_read(analyses: Iterable[Analysis[Any]]) -> set[str]:
    """All that their logic names, apart from each one's own name."""
    return {
        name
        for each in analyses
        for logic in each.logic()
        if logic != each.name
        for name in names_in(logic)
    }
