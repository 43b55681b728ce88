"""Changes only the numbers of a study's components, without loading or checking it again.

That is possible where a change reaches nothing but components, and leaves each of their numbers
inside its range. Any other change is for the loader.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any, TypeAlias

from lambdatau import optimisations
from lambdatau.analyses.base import Analysis
from lambdatau.formats.study.components import ComponentSpec
from lambdatau.formats.study.decisions import DECISION_SECTIONS
from lambdatau.formats.yaml.arithmetic import Quantity, evaluate, names_used
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.model.components import Component
from lambdatau.model.dependencies import inputs_first
from lambdatau.study.inputs import words_in
from lambdatau.study.loading.loaded_study import LoadedStudy
from lambdatau.study.loading.parameters import parameter_nodes

Field: TypeAlias = tuple[str, str]  # the name of a component, and one of its keys
Numbers: TypeAlias = Mapping[Field, float]
_PROBABILITIES = "probability", "per_demand", "chance", "failed_at_start"


def range_of(key: str) -> tuple[float, float]:
    """Strictly between these, a number changes nothing about its component but itself."""
    return 1e-100, 1 if key in _PROBABILITIES else 1e100


class ComponentNumbers:
    def __init__(self, study: LoadedStudy) -> None:
        self._study, self._model = study, study.system_model
        usable = not study.origin.included and not self._model.intact and not self._model.plant
        self.texts: dict[Field, str] = {}  # of the numbers that can be changed here
        for name, node in study.section("components").items():
            spec = self._model.specs[name]
            measured = spec.from_records or spec.fitted_life or spec.fitted_repair
            if usable and spec.is_one_event and not measured:
                for key, text in node.items():
                    low, high = range_of(key)
                    if isinstance(value := getattr(spec, key), float) and low < value < high:
                        self.texts[name, key] = text
        self.texts = self.texts if optimisations.enabled("numbers_only") else {}
        self._paths = {f"components.{name}.{key}": (name, key) for name, key in self.texts}

    @cached_property
    def _parameters(self) -> dict[str, str]:
        """The text of each, after those that it uses."""
        written = parameter_nodes(self._study.raw_study)
        texts = {
            n: node["value"] if isinstance(node, dict) else node for n, node in written.items()
        }
        return {name: texts[name] for name in inputs_first(texts, lambda n: names_used(texts[n]))}

    @cached_property
    def _other_words(self) -> set[str]:
        """All that the study says, apart from its parameters and from these numbers."""
        apart = "parameters", "components", *DECISION_SECTIONS
        nodes = [node for key, node in self._study.raw_study.items() if key not in apart]
        for name, node in self._study.section("components").items():
            nodes.append({key: each for key, each in node.items() if (name, key) not in self.texts})
        return {*words_in(nodes)}

    @cached_property
    def _users(self) -> dict[str, list[Field | str]]:
        """The numbers and the other parameters that use each parameter."""
        users = defaultdict[str, list[Field | str]](list)
        texts: list[tuple[Field | str, str]] = [*self.texts.items(), *self._parameters.items()]
        for user, text in texts:
            for name in names_used(text):
                users[name].append(user)
        return users

    def _is_used_elsewhere(self, name: Field | str) -> bool:
        return isinstance(name, str) and self._other_words.issuperset(name.split("."))

    def reached_from(self, parameters: Collection[str]) -> list[Field | str] | None:
        """The parameters and numbers that change with these, or None if anything else may."""
        roots: list[Field | str] = [*parameters]
        reached = inputs_first(
            roots, lambda n: self._users.get(n, ()) if isinstance(n, str) else ()
        )[::-1]
        return None if not self.texts or any(map(self._is_used_elsewhere, reached)) else reached

    def changed(self, path: str, text: str) -> Numbers | None:
        """The numbers that follow from giving a path a new text."""
        start: Field | str = self._paths.get(path) or path.removeprefix("parameters.")
        if isinstance(start, str) and (start == path or start not in self._parameters):
            return None
        reached = self.reached_from([start]) if isinstance(start, str) else [start]
        values: dict[Field | str, Quantity] = {}

        def lookup(name: str) -> Quantity:
            if name not in self._parameters:
                raise FieldError
            return values.get(name) or self._study.parameter(name)

        for each in reached or ():
            own = self._parameters[each] if isinstance(each, str) else self.texts[each]
            try:
                values[each] = evaluate(text if each == start else own, lookup)
                if values[each].dimension != evaluate(own, self._study.parameter).dimension:
                    return None
            except FieldError:
                return None
        numbers = {each: value for each, (value, _) in values.items() if isinstance(each, tuple)}
        return numbers if reached and within_range(numbers) else None

    @cached_property
    def _causes(self) -> dict[str, list[str]]:
        """The events of a common-cause group that each member has a share in."""
        causes = defaultdict(list)
        for cause, (members, _) in self._model.cause_shares.items():
            for member in members:
                causes[member].append(cause)
        return causes

    def _specs(self, numbers: Numbers) -> dict[str, ComponentSpec]:
        updates = defaultdict[str, dict[str, float]](dict)
        for (name, key), value in numbers.items():
            updates[name][key] = value
        return {n: self._model.specs[n].model_copy(update=own) for n, own in updates.items()}

    def _units(self, specs: Mapping[str, ComponentSpec]) -> dict[str, Component]:
        built = ((name, spec.build()) for name, spec in specs.items())
        return {u: each for name, each in built for u in self._model.counted.get(name, [name])}

    def _events(self, units: Mapping[str, Component]) -> dict[str, Component] | None:
        events = dict(units)
        for cause in {cause for unit in units for cause in self._causes.get(unit, ())}:
            members, share = self._model.cause_shares[cause]
            first, *others = (units.get(each) or self._model.units[each] for each in members)
            if cause in self._model.cause_parts or any(each != first for each in others):
                return None
            events[cause] = first.share(share)
        return events

    def events(self, numbers: Numbers) -> dict[str, Component] | None:
        """The basic events that change, or None if the members of a common cause would differ."""
        return self._events(self._units(self._specs(numbers)))

    def study(self, numbers: Numbers) -> LoadedStudy | None:
        """It serves for measures and verdicts; its text and its parameters are still the old."""
        units = self._units(specs := self._specs(numbers))
        if (events := self._events(units)) is None:
            return None
        model, analyses = self._model, dict[str, Analysis[Any]]()
        model = model._with(
            specs={**model.specs, **specs},
            units={**model.units, **units},
            components={**model.components, **events},
        )
        study = self._study._with(system_model=model, analyses=analyses)
        for name, old in self._study.analyses.items():
            analyses[name] = type(old)(old.name, old.spec, study, analyses)
        return study


def within_range(numbers: Numbers) -> bool:
    return all(range_of(key)[0] < x < range_of(key)[1] for (_, key), x in numbers.items())
