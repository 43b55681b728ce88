"""The base class of analyses. To add one, derive it from Analysis and list it in `analyses`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, TypeVar

from lambdatau.errors import Problem, place_of
from lambdatau.formats.yaml.fields import Item
from lambdatau.model.logic import Logic
from lambdatau.results.base import Details
from lambdatau.results.measure import Measure

if TYPE_CHECKING:
    from lambdatau.study.study_model import StudyModel
    from lambdatau.study.study_run import StudyRun

ItemSpec = TypeVar("ItemSpec", bound=Item)


class Analysis(ABC, Generic[ItemSpec]):
    """One named item of a study that has measures."""

    section: ClassVar[str]  # its key in the study
    summary: ClassVar[str]  # for the JSON Schema
    spec_type: ClassVar[type[Item]]
    rank: ClassVar[int] = 5  # lower comes earlier in reports

    def __init__(self, name: str, spec: ItemSpec, study: "StudyModel") -> None:
        self.name, self.spec, self.study = name, spec, study
        self.place = place_of(name)

    @classmethod
    def implied(cls, study: "StudyModel") -> dict[str, Item]:
        """Items that need not be written, where the section is absent."""
        return {}

    @abstractmethod
    def dimensions(self) -> Mapping[str, int]:
        """Its measures, each with its power of time."""

    @abstractmethod
    def measure(self, name: str, run: "StudyRun") -> Measure: ...

    def details(self, run: "StudyRun") -> Details | None:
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

    def cautions(self, run: "StudyRun") -> Iterator[Problem]:
        """Signs that it is valid, but is not what its author meant."""
        return iter(())

    def check(self, measures: Mapping[str, Measure], run: "StudyRun") -> None:
        """Raises InternalError if its measures contradict each other."""
        return

    def required(self) -> list[str]:
        """Those of its measures that requirements are on, in their order."""
        addresses = (
            each for requirement in self.study.requirements for each in requirement.measures
        )
        return [*dict.fromkeys(key for name, key in addresses if name == self.name)]

    def reported_measures(self) -> list[str]:
        """Those that the results hold; the required ones come first."""
        return [*dict.fromkeys([*self.required(), *self.dimensions()])]

    def at_other_rates(self, key: str, run: "StudyRun", other: "StudyRun") -> float:
        """A measure in a study that has other rates, with whatever was decided here kept."""
        return other.measure(self.name, key).value

    def files(self) -> list[str]:
        """The further files that it reads."""
        return []

    def limit(self, measure: str, *quotient: float) -> str:
        name = self.name if self.name.isidentifier() else f"`{self.name}`"
        return f"{name}.{measure} <= {' / '.join(f'{each:.15g}' for each in quotient)}"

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


class Decision(NamedTuple):
    """A section that changes the study and reads its measures, and so works for every analysis."""

    section: str
    summary: str
    kind: Any  # the type of the whole section
    check: Callable[["StudyModel", Any], object]  # raises InputError
    run: Callable[
        ["StudyRun", Any], object
    ]  # its result is the field of `StudyFigures` that is named as its section
