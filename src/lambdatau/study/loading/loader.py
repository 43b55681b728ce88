"""Runs the stages that turn a raw study into one that is ready to run."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from lambdatau.analyses.base import Analyses, Analysis
from lambdatau.analyses.model import StudyModel
from lambdatau.analyses.registry import ANALYSES
from lambdatau.errors import InputError, Problem, gravest_first, place_of
from lambdatau.formats.files import noting
from lambdatau.formats.study.chains import ChainSpec
from lambdatau.formats.study.common_causes import CommonCauseSpec
from lambdatau.formats.study.components import ComponentSpec
from lambdatau.formats.study.decisions import DECISION_SECTIONS
from lambdatau.formats.study.settings import RequirementSpec, Settings
from lambdatau.formats.yaml.arithmetic import FLIGHT_DURATION, MISSION_TIME, TIME, Quantity
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.nodes import Node, Text
from lambdatau.formats.yaml.scope import Scope
from lambdatau.study.changes import Changes
from lambdatau.study.loading.chains import Comparisons, build_chains, compared_modes, named_modes
from lambdatau.study.loading.common_causes import with_common_causes
from lambdatau.study.loading.consistency import check_whole, form_errors, selection_errors
from lambdatau.study.loading.context import (
    missing_names,
    with_dependants,
    with_event_trees,
    with_included,
)
from lambdatau.study.loading.dynamics import beyond_a_group, with_dynamics
from lambdatau.study.loading.items import Checked, ItemReader, section_of
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.origin import Origin, with_changes
from lambdatau.study.loading.parameters import parameter_nodes, read_parameters
from lambdatau.study.loading.plant import with_plant
from lambdatau.study.loading.rates import DataSources, read_records
from lambdatau.study.loading.sections import ITEM_TYPES, SECTIONS
from lambdatau.study.loading.system import (
    build_system,
    event_names,
    mode_groups,
    numbered,
    with_failed_units,
    with_flags,
)
from lambdatau.study.requirements import Requirement

_Value = TypeVar("_Value")


class _Problems:
    """Gathers those of every stage."""

    def __init__(self, errors: Iterable[Problem], warnings: Iterable[Problem]) -> None:
        self.errors, self.warnings = [*errors], [*warnings]

    def take(self, stage: Checked[_Value]) -> _Value:
        self.errors += stage.errors
        self.warnings += stage.warnings
        return stage.value


def load_study(
    raw_study: Node,
    origin: Origin,
    errors: Sequence[Problem] = (),
    earlier: LoadedStudy | None = None,
    shares: Mapping[str, Sequence[float]] | None = None,
) -> LoadedStudy:
    """Raises InputError with everything that is wrong, beginning with these `errors`.

    What is the same as in an `earlier` study is not checked again. `shares` is given in a sample,
    and has the quantiles of the records and fits.
    """
    found = _Problems([*errors, *form_errors(raw_study)], origin.warnings)
    reader = ItemReader(raw_study, earlier.checked if earlier else {})
    try:
        with noting(origin.digests):
            study = _run_stages(reader, origin, shares, found)
            if study and not found.errors and shares is None:
                found.take(check_whole(study))
    except InputError as error:  # no later stage could do without this one
        raise InputError(*found.errors, *error.problems) from None
    if found.errors or not study:
        raise InputError(*found.errors)
    return study._with(warnings=gravest_first(found.warnings))


def _run_stages(
    reader: ItemReader,
    origin: Origin,
    shares: Mapping[str, Sequence[float]] | None,
    found: _Problems,
) -> LoadedStudy | None:
    raw_study, take = reader.raw_study, found.take
    names = {key: section_of(raw_study, key) for key in SECTIONS}

    # Values: the parameters, the settings, and the components with their data.
    parameters = take(read_parameters(reader))
    values = {
        name: parameters[name].value if name in parameters else None
        for name in parameter_nodes(raw_study)
    }
    early = Scope(values, sampled=shares is not None)
    own = {key: each for key, each in raw_study.items() if key in Settings.known_keys()}
    settings = take(reader.item(Settings, {"the study": own}, "the study", early))
    if not settings or settings.mission_time:
        values[MISSION_TIME] = Quantity(settings.mission_time, TIME) if settings else None
    if not settings or settings.flight:
        values[FLIGHT_DURATION] = settings and Quantity(settings.flight.duration, TIME)
    components = take(reader.items("components", ComponentSpec, early))
    if settings:
        records = read_records(raw_study, settings.records, origin)
        data = DataSources(raw_study, origin, settings, records, shares or {})
        components = take(data.fill(components))

    # Names: all that logic may use.
    specs = {
        kind.section: take(reader.items(kind.section, kind.spec_type, early))
        for kind in ANALYSES
        if kind.has_components
    }
    added = take(_added_to_model(specs))
    components = {**added.components, **components}
    events, counted = take(event_names(raw_study, components, added.names))
    chain_specs = take(reader.items("chains", ChainSpec, early))
    chains = take(build_chains(chain_specs, early, origin.chains))
    modes, unbuilt = named_modes(chains), names["chains"].keys() - chains.keys()
    scope = replace(
        early,
        events=events | modes.keys(),
        groups=counted | mode_groups(components, counted),
        modes={
            unit: [*(spec.modes or ())]
            for name, spec in components.items()
            for unit in (name, *counted.get(name, ()))
        },
        capabilities=names["capabilities"],
        miscounted=frozenset(names["components"].keys() - components.keys()),
        unbuilt=unbuilt,
        compare=Comparisons(chains, unbuilt, values).logic,
    )

    # Logic: every other item, and the fault tree that they make.
    specs |= {"parameters": parameters, "components": components, "chains": chain_specs}
    specs |= {
        key: take(reader.items(key, kind, scope))
        for key, kind in ITEM_TYPES.items()
        if key not in specs
    }
    modes |= dict(compared_modes(specs)) if chains else {}
    system = take(build_system(components, counted, specs, modes))
    if origin.included:
        system = take(with_included(system, origin.included, raw_study, values))
        found.errors += () if found.errors else missing_names(system, origin.included)
    groups = {**added.common_causes, **specs["common_causes"]}
    system = take(with_common_causes(system, groups, scope.miscounted))
    lists = {
        key: take(reader.item(kind, raw_study, key, scope))
        for key, kind in SECTIONS.items()
        if key not in ITEM_TYPES and raw_study.get(key)
    }
    if not settings:
        return None
    if specs["event_trees"] and not found.errors:
        system = take(with_event_trees(system, specs["event_trees"], settings.mission_time))
    system = with_dependants(system)
    if not found.errors:
        system = take(with_dynamics(system, specs["dependencies"]))
    system = take(with_failed_units(system, settings.failed, scope.miscounted))
    if not found.errors:
        system = take(with_plant(system, specs))
    if not found.errors:
        found.errors += beyond_a_group(system)
    # A dependency may fail an event that never fails of itself, so that is no flag.
    fold = settings.flags == "fold" or (not settings.flags and specs["event_trees"])
    if fold and not system.tree.dynamics:
        system = with_flags(system)

    # Measures: the analyses, and the requirements on them.
    measured = {name for kind in ANALYSES for name in names[kind.section]}
    imported = origin.included.sections["gates"] if origin.included else ()
    model = StudyModel(
        settings, parameters, system, chains, specs["airports"], names, measured, imported
    )
    analyses = _analyses(model, specs)
    model = model._with(analysis_names=measured | analyses.keys())
    written = lists.pop("requirements", None) or ()
    study = LoadedStudy(
        **vars(model),
        raw_study=raw_study,
        origin=origin,
        data=data,
        analyses=analyses,
        requirements=take(read_requirements(written, analyses, model, scope)),
        decisions=lists,
        warnings=(),
        checked=reader.checked,
        clipped=scope.clipped,
    )
    found.errors += selection_errors(study)
    return study


class _Additions(NamedTuple):
    components: dict[str, ComponentSpec]
    common_causes: dict[str, CommonCauseSpec]
    names: list[str]  # of the components, and of the gates beneath each item's own


def _added_to_model(sections: Mapping[str, dict[str, Any]]) -> Checked[_Additions]:
    """An item that cannot be added is taken out of its section."""
    added, errors = _Additions({}, {}, []), list[Problem]()
    for section in sections.values():
        for name, spec in [*section.items()]:
            try:
                components, gates = spec.components(name), spec.gates(name)
            except FieldError as field_error:
                errors += field_error.problems
                del section[name]
                continue
            added.components.update(components)
            added.common_causes.update(spec.common_causes(name))
            added.names.extend([*components, *(each for each in gates if each != name)])
    return Checked(added, errors)


def _analyses(model: StudyModel, specs: Mapping[str, Mapping[str, Any]]) -> Analyses:
    analyses: dict[str, Analysis[Any]] = {}
    for kind in ANALYSES:
        own = specs[kind.section] if model.names[kind.section] else kind.implied(model)
        analyses |= {name: kind(name, spec, model, analyses) for name, spec in own.items()}
    return analyses


def read_requirements(
    written: Sequence[RequirementSpec], analyses: Analyses, model: StudyModel, scope: Scope
) -> Checked[list[Requirement]]:
    """With those that the analyses' own keys imply."""
    implied = [
        RequirementSpec.model_construct(text=Text(text, each.place))
        for each in analyses.values()
        for text in each.requirements()
    ]
    requirements, errors = [], list[Problem]()
    for spec in (*written, *implied):
        try:
            requirements.append(Requirement(spec, analyses, model, Scope(scope.parameters)))
        except FieldError as field_error:
            errors += [each._replace(place=place_of(spec.text)) for each in field_error.problems]
    return Checked(requirements, errors)


def changed_study(
    study: LoadedStudy, changes: Changes, additions: Changes = (), origin: Origin | None = None
) -> LoadedStudy:
    raw_study = dict(study.raw_study)
    if study.system_model.failed:  # each stays one unit, though a change raises its count
        raw_study["failed"] = [
            Text(numbered(name, study.system_model), place_of(name))
            for name in study.settings.failed
        ]
    added = with_changes(raw_study, additions, adding=True)
    raw_study, errors, _ = with_changes(added.value, changes)
    return load_study(raw_study, origin or study.origin, [*added.errors, *errors], study)


def varied(study: LoadedStudy, changes: Changes, additions: Changes = ()) -> LoadedStudy:
    """Changed, and without the sections that would change it again."""
    removals = [(key, None) for key in DECISION_SECTIONS if key in study.raw_study]
    return changed_study(study, [*removals, *changes], additions)
