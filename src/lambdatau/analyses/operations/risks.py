"""Operational risk: the cases, weighted by how likely the study finds each mode."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Literal, TypeAlias

from lambdatau.analyses.base import Analysis, address_of
from lambdatau.analyses.chains import Capability
from lambdatau.analyses.operations.cases import Case
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import Assumption, InputError, Place, Problem, did_you_mean, place_of
from lambdatau.formats.files import beside
from lambdatau.formats.study.risks import CapabilityMode, ModeSpec, RiskSpec
from lambdatau.formats.tables.outcomes import read_outcomes
from lambdatau.formats.yaml.arithmetic import NUMBER, RATE, TIME
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.fields import Spec
from lambdatau.model.logic import Logic, all_of, not_
from lambdatau.model.number_format import shown
from lambdatau.results.base import Details, Drivers, Result
from lambdatau.results.measure import Measure, Method, derived, difference_shown, ratio, weakest
from lambdatau.solvers.airspace.estimates import NONE_SEEN, scaled, total
from lambdatau.solvers.airspace.outcomes import (
    EVENTS,
    IMPOSSIBLE,
    INTEGRATED,
    NEAR_COLLISION,
    ByDistance,
    Outcomes,
)
from lambdatau.solvers.airspace.weighting import Weighted
from lambdatau.solvers.availability.system_measures import SystemMeasures

_YEAR, _CONFIDENCE = 8760, 0.95
_ALIKE = 1.1  # a stay in a mode, and its length in a case
# These are also given for an approach and for a year.
_RISKS = "accidents", *EVENTS[:3], *EVENTS[5:], "near_collisions"
_SIDE_BY_SIDE = "availability", "accidents_per_approach", "accidents_per_year", "delay", "cost"
_KEEPING_APART = {"surveillance", "radio", "data_processing", "controllers", "control", "ads_b"}
_Factors: TypeAlias = Mapping[str | ByDistance, float]


class ModeOutcome(Result):
    """The hourly `rate` of an outcome in one mode, with its `bounds` and its `share` of all."""

    rate: float
    bounds: tuple[float, float] | None
    share: float
    _upper: float


class WeightedMode(Result):
    """One mode of a risk.

    Attributes:
        weighted_by: the key that gives its `weight`, which is in `unit`.
        time_share: the share of the time that this amounts to.
        outcomes: by name; None for a normal case that is left out.
    """

    mode: str
    weighted_by: str
    weight: float
    unit: str
    time_share: float
    method: Method
    outcomes: Mapping[str, ModeOutcome] | None = None


class SideBySide(Result):
    """A `measure` of this risk and of the `other`, each with its bounds.

    `difference` says that this one is lower or higher only if the two intervals do not overlap.
    """

    measure: str
    value: float
    bounds: tuple[float, float] | None
    other: float
    other_bounds: tuple[float, float] | None
    difference: Literal["lower", "higher", "not shown"]


class RiskDetails(Details):
    """The `modes` of a risk, with the normal case first; and its measures `against` another's."""

    modes: Sequence[WeightedMode]
    against: Sequence[SideBySide] | None = None
    _method: Method  # of the outcomes


def _given(spec: Spec | None) -> _Factors:
    return {key: value for key, value in spec or () if spec and key in spec.model_fields_set}


class Risk(Analysis[RiskSpec]):
    section, spec_type, rank = "risks", RiskSpec, 1
    summary = "Cases weighted by the probabilities and frequencies of their modes."

    def files(self) -> list[str]:
        return [beside(self.spec.outcomes.path)] if self.spec.outcomes else []

    @cached_property
    def _read(self) -> tuple[Mapping[str, Sequence[Mapping[str, float]]], Sequence[Problem]]:
        table = self.spec.outcomes
        return (
            read_outcomes(self.files()[0], table.table_options(in_study=True))
            if table
            else ({}, ())
        )

    @property
    def _table(self) -> Mapping[str, Sequence[Mapping[str, float]]]:
        return self._read[0]

    @cached_property
    def _sums(self) -> dict[str, _Factors]:
        """The outcomes behind each measure, with their factors. A table may lack some."""
        costs = _given(self.spec.costs)
        sums: dict[str, _Factors] = {
            "accidents": self.spec.accidents.factors() if self.spec.accidents else {}
        }
        sums |= {key: {key: 1.0} for key in EVENTS[:5]}
        sums |= {"throughput": {"landings": 1.0}, "delay": {"delay": 1.0}}
        sums |= {"delay_cost": {key: costs[key] for key in costs if key == "delay"}, "cost": costs}
        sums |= {key: {key: 1.0} for key in EVENTS[5:]}
        sums["near_collisions"] = {NEAR_COLLISION: 1.0}
        columns = next(iter(self._table.values()), [None])[0]
        return {
            name: factors
            for name, factors in sums.items()
            if factors and (columns is None or factors.keys() <= columns.keys())
        }

    def dimensions(self) -> Mapping[str, int]:
        found = {}
        for name in self._sums:
            found[name] = TIME if name == "delay" else NUMBER if "cost" in name else RATE
            if name in _RISKS:
                found[f"{name}_per_approach"] = NUMBER
                found |= {} if self.spec.approaches is None else {f"{name}_per_year": NUMBER}
        return found if self.spec.available_when is None else found | {"availability": NUMBER}

    def _condition(self, mode: ModeSpec) -> Logic:
        return self._logic_of(getattr(mode, mode.weight))

    def _logic_of(self, written: Logic | CapabilityMode) -> Logic:
        if not isinstance(written, CapabilityMode):
            return written
        name, key = address_of(written.address.strip(), self.peers, self.study)
        capability = self.peers[name]
        assert isinstance(capability, Capability)
        return capability.logic_of(key)

    def logic(self) -> list[Logic]:
        try:
            own = [] if (when := self.spec.available_when) is None else [self._logic_of(when)]
            return [
                *own,
                *(self._condition(m) for m in self.spec.modes.values() if not m.frequency),
            ]
        except FieldError:
            return []  # among its errors

    def _cases(self) -> list[str]:
        return [self.spec.normal, *(mode.case or name for name, mode in self.spec.modes.items())]

    def reads(self) -> list[str]:
        modes = self.spec.modes
        weights = [getattr(mode, mode.weight) for mode in modes.values()] + [
            self.spec.available_when
        ]
        addresses = [each.address for each in weights if isinstance(each, CapabilityMode)]
        addresses += [mode.frequency for mode in modes.values() if mode.frequency]
        analyses = [address_of(each.strip(), self.peers, self.study)[0] for each in addresses]
        return analyses if self.spec.outcomes else analyses + self._cases()

    def errors(self) -> Iterator[Problem]:
        cases = [name for name, each in self.peers.items() if isinstance(each, Case)]
        known = [*self._table] if self.spec.outcomes else cases
        normal = self.spec.normal
        for name, mode in [(normal, None), *self.spec.modes.items()]:
            try:
                if (case := (mode and mode.case) or name) not in known:
                    remedy = did_you_mean(case, known, f"There are {', '.join(known) or 'none'}.")
                    raise FieldError(f"there is no case '{case}'", remedy)
                self._check(case, mode)
            except FieldError as field_error:
                yield from (p._replace(place=place_of(name)) for p in field_error.problems)
        try:
            self._logic_of(False if self.spec.available_when is None else self.spec.available_when)
        except FieldError as field_error:
            yield from (each._replace(place=self.place) for each in field_error.problems)
        risks = [
            name for name, each in self.peers.items() if isinstance(each, Risk) and each is not self
        ]
        if (other := self.spec.against) and other not in risks:
            yield Problem(
                f"there is no other risk '{other}'",
                did_you_mean(other, risks, "Name one."),
                self.place,
            )
        for key, name in ("accidents", "accidents"), ("costs", "cost"):
            if getattr(self.spec, key) and name not in self._sums:
                message = f"'{key}' names an outcome that the table of outcomes lacks"
                yield Problem(message, "Add its column.", self.place)

    def warnings(self) -> Iterator[Problem]:
        yield from self._read[1]
        risks = (each for each in self.peers.values() if isinstance(each, Risk))
        used = [case for each in risks if each.files() == self.files() for case in each._cases()]
        for case in (each for each in self._table if each not in used):
            remedy = did_you_mean(case, used, "They have no effect.")
            message = f"no risk uses the rows of '{case}'"
            yield Problem(message, remedy, Place(self.files()[0]))

    def _check(self, case: str, mode: ModeSpec | None) -> None:
        if mode and mode.frequency:
            name, key = address_of(mode.frequency, self.peers, self.study)
            if self.peers[name].dimensions()[key] != RATE:
                raise FieldError(
                    f"'{mode.frequency}' is not a rate", "For a probability, use 'during'."
                )
            if isinstance(self.peers[name], Risk):
                raise FieldError(
                    "a risk cannot weigh a risk", "Name the frequency of a gate or the like."
                )
        elif mode:
            self._condition(mode)
        by_time = not mode or mode.weight == "during"
        if self.spec.outcomes:
            if not by_time and "runs" not in self._table[case][0]:
                remedy = "Add a column 'runs': how many entries into the mode each row holds."
                raise FieldError(f"the table does not say how long one run of '{case}' is", remedy)
            return
        spec = self.peers[case].spec
        if by_time and spec.inject:
            remedy = "Give its states under 'given', not 'inject'; or weigh it by 'entering'."
            raise FieldError(
                f"the hourly rates of '{case}' are not those of a lasting state", remedy
            )
        if not by_time and not spec.inject:
            raise FieldError(
                f"'{case}' injects nothing, so it shows no entry", "Weigh it by 'during'."
            )
        if mode and mode.weight == "each_approach" and not spec.one_aircraft:
            raise FieldError(
                f"'{case}' strikes more than one approach", "Give it 'one_aircraft: true'."
            )

    def _outcomes(self, name: str, run: AnalysisRun) -> Outcomes:
        if self.spec.outcomes:
            return Outcomes(self._table[name], _CONFIDENCE)
        case = self.peers[name]
        assert isinstance(case, Case)
        return case.outcomes(run)

    def _system_measures(self, logic: Logic, run: AnalysisRun) -> SystemMeasures:
        system, end = self.study.system(logic), self.study.settings.mission_time
        run.warn_of_non_repairable(system, end)
        return SystemMeasures(system, end, run.diagram_cache)

    def _entries(self, name: str, window: float, run: AnalysisRun) -> Measure:
        """Per hour."""
        mode, place = self.spec.modes[name], place_of(name)
        if mode.frequency:
            return run.measure(*address_of(mode.frequency, self.peers, self.study))
        system_measures = self._system_measures(self._condition(mode), run)
        chance = system_measures.mean_unavailability()
        if mode.weight == "each_approach":
            traffic = self._outcomes(self.spec.normal, run).per_hour("approaches")
            return derived(lambda p, rate: p * rate, chance, traffic)
        entries = system_measures.frequency()
        if chance.value and not entries.value:
            message = f"'{name}' can hold, but it is never entered"
            raise InputError(Problem(message, "Weigh it by 'during' or 'each_approach'.", place))
        if entries.value:
            self._compare_stay(name, chance.value / entries.value, window, run)
        return entries

    def _compare_stay(self, name: str, stay: float, window: float, run: AnalysisRun) -> None:
        """Each entry counts as one run, so that run must be like a stay in the mode."""
        mode = self.spec.modes[name]
        timed = [self._condition(m) for m in self.spec.modes.values() if m.weight == "during"]
        case = None if self.spec.outcomes else self.peers[mode.case or name].spec
        held = min((case and case.lasts) or window, window)
        text = f"'{name}' lasts {shown(stay, 3)} h on average"
        if stay > window and self._condition(mode) not in timed:
            remedy = "Run it for longer, or add the rest with 'during'."
            run.warn(f"{text}, longer than its case runs", remedy, place_of(name))
        elif (
            case
            and not case.one_aircraft
            and not held / _ALIKE <= min(stay, window) <= held * _ALIKE
        ):
            remedy = "Set the case's 'lasts' from the same parameter as the recovery."
            run.warn(f"{text}, but {shown(held, 3)} h in its case", remedy, place_of(name))

    def _weights(self, run: AnalysisRun) -> dict[str, tuple[Measure, Weighted]]:
        """Each mode's own weight, and its case with the share of time that this amounts to."""
        found, earlier = {}, list[Logic]()
        for name, mode in self.spec.modes.items():
            outcomes = self._outcomes(mode.case or name, run)
            if mode.weight == "during":
                alone = all_of(self._condition(mode), *map(not_, earlier))
                weight = share = self._system_measures(alone, run).mean_unavailability()
                own = self._system_measures(self._condition(mode), run)
                if not weight.value and own.mean_unavailability().value:
                    message = (
                        f"'{name}' has no weight, since an earlier mode holds whenever it does"
                    )
                    run.warn(message, "The first match wins: move it up.", place_of(name))
                earlier.append(self._condition(mode))
            else:
                weight = self._entries(name, outcomes.window, run)
                share = scaled(weight, outcomes.window)
            found[name] = weight, Weighted(name, share, outcomes)
        taken = total([each.share for _, each in found.values()])
        if taken.value > 1 + 1e-9:
            message = f"the modes of '{self.name}' fill {100 * taken.value:.4g} % of the time"
            remedy = "Runs weighted by entries must seldom overlap: shorten them, or use 'during'."
            raise InputError(Problem(message, remedy, self.place))
        rest = derived(lambda share: max(1 - share, 0), taken)
        normal = Weighted(self.spec.normal, rest, self._outcomes(self.spec.normal, run))
        return {"": (rest, normal), **found}

    def _parts(self, run: AnalysisRun, *, counted: bool) -> list[Weighted]:
        weights = run.kept(self, lambda: self._weights(run))
        return [each for _, each in weights.values()][counted and self.spec.only_failures :]

    def _hourly(self, factors: _Factors, run: AnalysisRun) -> Measure:
        traffic = factors.keys() <= {"landings", "approaches"}
        found = total([each.rate(factors) for each in self._parts(run, counted=not traffic)])
        dropped = *((NONE_SEEN,) if found.value else ()), INTEGRATED, IMPOSSIBLE
        return found._with(
            note="; ".join(each for each in found.note.split("; ") if each not in dropped)
        )

    def _about_conflicts(self) -> Iterator[Problem]:
        given = self.spec.accidents
        if not given or given.violations or given.closest_approach_ft or self.spec.outcomes:
            return
        cases = {name: self.peers[mode.case or name].spec for name, mode in self.spec.modes.items()}
        if names := [
            name
            for name, case in cases.items()
            if {key.partition(".")[0] for key in (*case.given, *case.inject)} & _KEEPING_APART
        ]:
            message = (
                f"in '{self.name}' a loss of separation never ends in an accident, so the modes "
                f"{', '.join(names)} count only the accidents of their approaches"
            )
            remedy = "Give 'violations' or 'closest_approach_ft' under 'accidents'."
            yield Assumption(message, remedy, self.place)

    def _about_upper_limits(self, run: AnalysisRun) -> Iterator[Problem]:
        for name in sorted(
            {key.partition("_per_")[0] for key in run.required(self.name)} & {*_RISKS}
        ):
            rates = {
                each.name: each.rate(self._sums[name]) for each in self._parts(run, counted=True)
            }
            for part, rate in rates.items():
                unseen = rate.interval[1] - 10 * rate.value
                if 2 * unseen > sum(each.interval[1] for each in rates.values()):
                    message = (
                        f"most of the upper limit of {self.name}.{name} is for what was never "
                        f"seen in '{part}'"
                    )
                    remedy = "Run that case for longer"
                    if part == self.spec.normal:
                        remedy += ", or judge the failures alone with 'only_failures: true'"
                    yield Problem(message, f"{remedy}.", self.place)

    def cautions(self, run: AnalysisRun) -> Iterator[Problem]:
        yield from self._about_conflicts()
        yield from self._about_upper_limits(run)
        accidents, key = self._sums.get("accidents"), "ground_contacts"
        if not accidents or key in accidents or key not in self._sums:
            return
        if run.measure(self.name, key).value > 0.01 * run.measure(self.name, "accidents").value:
            message = (
                f"in '{self.name}', aircraft reach the ground, which counts as no accident by "
                "itself"
            )
            yield Assumption(message, "Give 'ground_contacts: 1' under 'accidents'.", self.place)

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        if name == "availability" and (when := self.spec.available_when) is not None:
            return self._system_measures(self._logic_of(when), run).mean_unavailability()
        outcome, _, per = name.partition("_per_")
        hourly = self._hourly(self._sums[outcome], run)
        if name == "delay":
            return derived(ratio, hourly, self._hourly({"landings": 1}, run))
        if not per and "cost" not in name:
            return hourly
        traffic, volume = self._hourly({"approaches": 1}, run), self.spec.approaches or 0
        if per == "approach":
            return derived(ratio, hourly, traffic)
        if volume > traffic.interval[1]:
            message = f"{volume:.3g} approaches an hour are more than the {traffic.value:.3g} flown"
            remedy = "Risk per approach grows with the density of traffic: simulate that density."
            run.warn(message, remedy, self.place)
        return scaled(derived(ratio, hourly, traffic), volume * _YEAR)

    def details(self, run: AnalysisRun) -> RiskDetails:
        weights = run.kept(self, lambda: self._weights(run))
        counted = self._parts(run, counted=True)
        names = [name for name in self._sums if name in (*_RISKS, "delay")]
        rates = {n: [each.rate(self._sums[n]) for each in counted] for n in names}
        shares = {
            name: [ratio(part.value, sum(each.value for each in parts)) for part in parts]
            for name, parts in rates.items()
        }
        rows = []
        for i, (name, (weight, each)) in enumerate(weights.items(), -self.spec.only_failures):
            kind = self.spec.modes[name].weight if name else "during"
            unit = "of the time" if kind == "during" else "entries an hour"
            row = WeightedMode(each.name, kind, weight.value, unit, each.share.value, weight.method)
            outcomes = {
                n: ModeOutcome(own[i].value, own[i].bounds, shares[n][i], own[i].interval[1])
                for n, own in rates.items()
                if i >= 0
            }
            rows.append(row._with(outcomes=outcomes) if i >= 0 else row)
        modes = [str(each.name) for each in counted]
        method = weakest(part for parts in rates.values() for part in parts)
        drivers = {
            key: Drivers(name, dict(zip(modes, shares[name], strict=True)))
            for key in self.dimensions()
            if (name := key.partition("_per_")[0]) in shares
        }
        return RiskDetails(
            modes=rows, against=self._side_by_side(run), _method=method, _drivers=drivers
        )

    def _side_by_side(self, run: AnalysisRun) -> list[SideBySide] | None:
        if not (other := self.spec.against):
            return None
        rows = []
        for key in _SIDE_BY_SIDE:
            if key in self.dimensions() and key in self.peers[other].dimensions():
                own, theirs = run.measure(self.name, key), run.measure(other, key)
                rows.append(
                    SideBySide(
                        key,
                        own.value,
                        own._truth,
                        theirs.value,
                        theirs._truth,
                        difference_shown(own, theirs),
                    )
                )
        return rows
