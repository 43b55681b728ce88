"""A study that has been checked, with its names resolved. A change makes a new one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from pydantic import TypeAdapter

from lambdatau.analyses import ANALYSES
from lambdatau.analyses.base import Analysis, Decision
from lambdatau.errors import InputError, Problem, did_you_mean, gravest_first, place_of
from lambdatau.formats.files import noting, short_name
from lambdatau.formats.study.airports import AirportSpec
from lambdatau.formats.study.common_causes import CommonCauseSpec
from lambdatau.formats.study.components import ComponentSpec
from lambdatau.formats.study.includes import MergedFiles
from lambdatau.formats.study.settings import ParameterSpec, RequirementSpec, Settings
from lambdatau.formats.yaml.fields import Spec, checked
from lambdatau.formats.yaml.nodes import Node, Text, place_at, read_yaml
from lambdatau.formats.yaml.scope import Scope
from lambdatau.model.logic import Logic, names_in
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.field_data.assessment import Assessment
from lambdatau.study import cautions, consistency
from lambdatau.study.chains import BuiltChain, Chains
from lambdatau.study.changes import Changes, changed
from lambdatau.study.decisions import DECISIONS
from lambdatau.study.parameters import define_parameters
from lambdatau.study.rates import read_records, with_rates
from lambdatau.study.requirements import Requirement
from lambdatau.study.system_model import SystemModel, define_events, numbered

if TYPE_CHECKING:
    from lambdatau.study.fitted import Fitted

ITEM_TYPES: dict[str, type[Spec]] = {
    "parameters": ParameterSpec,
    "components": ComponentSpec,
    "common_causes": CommonCauseSpec,
    "airports": AirportSpec,
    **{analysis.section: analysis.spec_type for analysis in ANALYSES},
}
SECTIONS: dict[str, Any] = {
    **{section: dict[str, kind] for section, kind in ITEM_TYPES.items()},  # type: ignore[valid-type]
    "requirements": list[RequirementSpec],
    **{decision.section: decision.kind for decision in DECISIONS},
}
_adapter = cache(TypeAdapter)


class Origin(NamedTuple):
    """What is known from the files, beyond the draft."""

    file: str  # the study's own; empty if it was built in Python
    digests: dict[str, str]  # of every file read so far
    changes: Changes  # those that the user made after reading
    imported: frozenset[str]  # the gates from Open-PSA files
    warnings: Sequence[Problem]
    records: dict[tuple[str, str], Assessment]  # those read so far
    chains: dict[tuple[str, str], BuiltChain]  # those built lately
    fits: dict[object, "Fitted"]  # those made so far
    included_time: float | None = None  # the mission time of included Open-PSA files

    def branched(self, changes: Changes) -> "Origin":
        """For a study with a report of its own, which is to name only the files that it reads."""
        return self._replace(
            digests=dict(self.digests),
            changes=[*self.changes, *changes],
            records=dict(self.records),
            chains=dict(self.chains),
            fits=dict(self.fits),
        )


class StudyModel:
    """Raises InputError with everything that is wrong."""

    def __init__(
        self,
        raw_study: Node,
        origin: Origin,
        errors: Iterable[Problem] = (),
        shares: Mapping[int | str, Sequence[float]] | None = None,
        known: dict[object, Any] | None = None,
    ) -> None:
        """In a sample, `shares` are the quantiles, and `known` keeps the items that never vary."""
        self.raw_study, self.origin, self._known = raw_study, origin, known
        self._counts = ""  # logic spells out counted units, so it is read again if they change
        self.errors = list(errors)
        self.warnings = list(origin.warnings)
        self.scope = Scope()
        self.scope.shares = shares or {}
        with noting(origin.digests):
            self._resolve()
        if self.errors:
            raise InputError(*self.errors)
        self.warnings = list(gravest_first(self.warnings))

    def _resolve(self) -> None:
        self.parameters = define_parameters(self)
        settings = self._settings()
        components = self.items("components", ComponentSpec)
        self.records = None
        if settings is not None:
            self.settings = settings
            self.records = read_records(self)
            components = with_rates(self, components)
        define_events(self, components)
        self._counts = str([*map(len, self.scope.groups.values())])
        self.chains = Chains(self, self.items("chains", ITEM_TYPES["chains"]))
        self.scope.capabilities = set(self.section("capabilities"))
        self.airports: dict[str, AirportSpec] = self.items("airports", AirportSpec)
        specs = {s: self.items(s.section, s.spec_type) for s in ANALYSES}
        for kind in ANALYSES:
            specs[kind] = specs[kind] if self.raw_study.get(kind.section) else kind.implied(self)
        self.errors += consistency.clashes(self, ITEM_TYPES)
        sections = {s.section: each for s, each in specs.items()}
        sections["common_causes"] = self.items("common_causes", CommonCauseSpec)
        self.system_model = SystemModel(
            self, components, sections, settings.failed if settings else []
        )
        written = self._requirement_specs()
        if settings is None:
            raise InputError(*self.errors)
        self.analyses: dict[str, Analysis[Any]] = {
            name: kind(name, spec, self)
            for kind, each in specs.items()
            for name, spec in each.items()
        }
        implied = [
            RequirementSpec.model_construct(text=Text(t, s.place))
            for s in self.analyses.values()
            for t in s.requirements()
        ]
        self.requirements = [Requirement(spec, self) for spec in (*written, *implied)]
        self.errors += consistency.selection_errors(self)
        self.warnings += cautions.about_included_time(self)
        if not self.errors and not self.scope.shares:
            self.errors += [
                error for analysis in self.analyses.values() for error in analysis.errors()
            ]
            self.errors += consistency.handbook_errors(self)
            self.errors += consistency.chain_errors(self) if self.chains.modes else ()
        self.decisions = self._decisions()

    @classmethod
    def read(cls, path: str, changes: Changes = ()) -> Self:
        errors: list[Problem] = []
        warnings: list[Problem] = []
        with noting() as digests:
            raw_study = read_yaml(path, errors, warnings)
        return cls._gathered(
            raw_study, Origin(path, digests, changes, frozenset(), warnings, {}, {}, {}), errors
        )

    @classmethod
    def of(cls, raw_study: Node, changes: Changes = ()) -> Self:
        return cls._gathered(raw_study, Origin("", {}, changes, frozenset(), [], {}, {}, {}), [])

    @classmethod
    def _gathered(cls, raw_study: Node, origin: Origin, errors: list[Problem]) -> Self:
        with noting(origin.digests):
            whole = MergedFiles(raw_study, origin.file, SECTIONS, Settings.known_keys(), errors)
        warnings = [*origin.warnings, *whole.warnings]
        origin = origin._replace(
            imported=frozenset(whole.imported), warnings=warnings, included_time=whole.mission_time
        )
        return cls(_with_changes(whole.raw_study, origin.changes, errors), origin, errors)

    def changed(self, changes: Changes, additions: Changes = (), *, own: bool = False) -> Self:
        """`own`: it gets a report of its own, which records these changes."""
        errors: list[Problem] = []
        raw_study = dict(self.raw_study)
        if self.system_model.failed:  # each stays one unit, though a change raises its count
            raw_study["failed"] = [
                Text(numbered(name), place_of(name)) for name in self.settings.failed
            ]
        raw_study = dict(_with_changes(raw_study, additions, errors, adding=True))
        origin = self.origin.branched([*additions, *changes]) if own else self.origin
        return type(self)(_with_changes(raw_study, changes, errors), origin, errors)

    def sampled(
        self, shares: Mapping[int | str, Sequence[float]], known: dict[object, Any]
    ) -> Self:
        try:
            return type(self)(self.raw_study, self.origin, (), shares, known)
        except InputError as error:
            raise InputError(
                *(each._replace(message=f"in a sample, {each.message}") for each in error.problems)
            ) from None

    @property
    def title(self) -> str:
        return self.settings.title or (
            short_name(self.origin.file) if self.origin.file else "Study"
        )

    def section(self, key: str) -> dict[str, Node]:
        """As written."""
        items = self.raw_study.get(key) or {}
        if not isinstance(items, dict):
            message, remedy = f"'{key}' is not in the right form", "Give each item as 'name: ...'."
            self.errors.append(Problem(message, remedy, place_at(self.raw_study, [key])))
            return {}
        return items

    def item(self, kind: Any, parent: Node, key: str | int) -> Any:
        """Checked against its type; None if it has errors."""
        identity = kind, key, id(parent[key]), self._counts
        if self._known and identity in self._known:
            return self._known[identity][0]
        self.scope.varies = False
        found = checked(_adapter(kind), kind, parent, key, self.scope, self.errors)
        if self._known is not None and not self.scope.varies and kind is not Settings:
            self._known[identity] = found, parent[key]
        return found

    def items(self, key: str, kind: type[Spec]) -> dict[str, Any]:
        section = self.section(key)
        found = {name: self.item(kind, section, name) for name in section}
        return {name: spec for name, spec in found.items() if spec is not None}

    def defines(self, name: str) -> bool:
        """Whether it is written as a subject, though it may have errors."""
        return name in self.analyses or any(name in self.section(each.section) for each in ANALYSES)

    def system(self, logic: Logic) -> System:
        return self.system_model.system(logic)

    @cached_property
    def used(self) -> set[str]:
        """The names that a gate, a block or any other subject reads."""
        logic = [each for s in self.analyses.values() for each in s.logic() if each != s.name]
        inputs = self.system_model.tree.inputs.values()
        return {name for names in (*inputs, *map(names_in, logic)) for name in names}

    @cached_property
    def read_by_functions(self) -> set[str]:
        """Their failure modes are reported with the function or the event tree."""
        readers = "functions", "event_trees"
        functions = (each for each in self.analyses.values() if each.section in readers)
        return {name for each in functions for logic in each.logic() for name in names_in(logic)}

    @cached_property
    def required(self) -> set[str]:
        return {name for requirement in self.requirements for name, _ in requirement.measures}

    def in_detail(self, name: str) -> bool:
        if self.settings.analyse is not None:
            return name in self.settings.analyse
        return self.analyses[name].leading or name in self.required

    def reported(self) -> Iterator[Analysis[Any]]:
        """Of the gates from Open-PSA, which can be thousands, only those that matter most."""
        for name, analysis in self.analyses.items():
            every = self.settings.analyse is None and name not in self.origin.imported
            if every or self.in_detail(name) or name in self.required:
                yield analysis

    def _settings(self) -> Settings | None:
        known = [*Settings.known_keys(), *SECTIONS, "include"]
        for key in self.raw_study:
            if key not in known:
                remedy = did_you_mean(key, known, f"The keys here are {', '.join(known)}.")
                self.errors.append(Problem(f"the key '{key}' is unknown", remedy, key.place))
        own = {key: value for key, value in self.raw_study.items() if key in Settings.known_keys()}
        settings: Settings | None = self.item(Settings, {"the study": own}, "the study")
        return settings

    def _requirement_specs(self) -> list[RequirementSpec]:
        if self.raw_study.get("requirements") is None:
            return []
        return list(self.item(SECTIONS["requirements"], self.raw_study, "requirements") or ())

    def _decisions(self) -> list[tuple[Decision, Any]]:
        given = [
            (each, self.item(each.kind, self.raw_study, each.section))
            for each in DECISIONS
            if self.raw_study.get(each.section)
        ]
        for decision, spec in given if not self.errors else ():
            try:
                decision.check(self, spec)
            except InputError as error:
                self.errors += error.problems
        return given

    def varied(self, changes: Changes, additions: Changes = ()) -> Self:
        """Changed, and without the sections that would change it again."""
        return self.changed(
            [
                *((each.section, None) for each in DECISIONS if each.section in self.raw_study),
                *changes,
            ],
            additions,
        )

    @property
    def files(self) -> Mapping[str, str]:
        """Each file read, with its SHA-256."""
        return self.origin.digests


def _with_changes(
    raw_study: Node, changes: Changes, errors: list[Problem], *, adding: bool = False
) -> Mapping[str, Node]:
    for path, value in changes:
        try:
            raw_study = changed(raw_study, path, value, SECTIONS, adding=adding)
        except InputError as error:
            errors += error.problems
    return dict(raw_study)
