"""Gives components their rates and distributions from maintenance records and tables of lives."""

import math
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from lambdatau.errors import Assumption, InputError, Problem, Remark, did_you_mean, place_of
from lambdatau.formats.files import beside
from lambdatau.formats.study.components import ComponentSpec
from lambdatau.formats.study.distributions import FittedSpec, PriorSpec
from lambdatau.formats.study.settings import RecordsSpec, Settings
from lambdatau.formats.yaml.field_errors import FieldError
from lambdatau.formats.yaml.nodes import Node, place_at, to_python
from lambdatau.model.distributions import Life
from lambdatau.model.number_format import shown
from lambdatau.solvers.field_data.assessment import Assessment, LogAssessment
from lambdatau.solvers.field_data.bayes import RateBelief
from lambdatau.solvers.field_data.descriptions import fits, grouped, same_words
from lambdatau.solvers.field_data.groups import Totals
from lambdatau.solvers.field_data.statistics import posterior
from lambdatau.study.loading.items import Checked, section_of
from lambdatau.study.loading.origin import Origin

if TYPE_CHECKING:
    from lambdatau.study.loading.fitted import Fitted

FITTED = "fitted_life", "fitted_repair"
# The end of its limits that a time up takes, and that a time down takes: 1 is low and 2 is high.
_ENDS = {"point": (0, 0), "conservative": (1, 2), "optimistic": (2, 1)}


def read_records(raw_study: Node, spec: RecordsSpec | None, origin: Origin) -> Assessment | None:
    """They are read once, however often the study is changed. Raises InputError."""
    if not spec:
        return None
    from lambdatau.formats.field_data.reader import assess

    written = section_of(raw_study, "records")
    own = {key: each for key, each in written.items() if key not in ("path", "estimates")}
    path = beside(spec.path, origin.file)
    if (key := (path, repr(to_python(own)))) not in origin.records:
        if not os.path.exists(path):  # noqa: PTH110 (this one never raises)
            remedy = "Paths start from the study's folder."
            raise InputError(Problem(f"there is nothing at '{path}'", remedy, place_of(spec.path)))
        origin.records[key] = assess(path, None, own, {}, in_study=True)[0]
    return origin.records[key]


def confidence_of(records: Assessment | None) -> float:
    return records.terms.confidence if records else 0.9


def prior_of(spec: PriorSpec) -> RateBelief:
    rate = 1 / spec.mtbf if spec.mtbf else spec.failure_rate
    assert rate
    return RateBelief.of(rate, spec.error_factor, spec.failures)


def fit_name(spec: ComponentSpec, key: str) -> str:
    """Components whose fits have one name rest on the same data, and so share their draws."""
    fitted: FittedSpec = getattr(spec, key)
    what = "life" if key == "fitted_life" else "repair time"
    source = (
        f"in {' '.join([fitted.path, *filter(None, [fitted.sheet]), *fitted.where])}"
        if fitted.path
        else f"of {spec.from_records}"
    )
    return f"fitted {what} {source}"


class DataSources(NamedTuple):
    """What components take their figures from.

    In a sample, `shares` has the quantiles that are drawn for each type and for each fit.
    """

    raw_study: Node
    origin: Origin
    settings: Settings
    records: Assessment | None
    shares: Mapping[str, Sequence[float]]

    def fill(self, specs: Mapping[str, ComponentSpec]) -> Checked[dict[str, ComponentSpec]]:
        """A rate or repair time that is written outranks the records'."""
        filled, errors = dict(specs), list[Problem]()
        warnings = [*self.records.warnings] if self.records else []
        for name, spec in specs.items():
            place = place_of(spec.from_records) or place_of(name)
            try:
                if spec.from_records is not None:
                    filled[name] = self._with_records(spec, self._group(spec))
                    warnings += (w._replace(place=place) for w in self._record_cautions(name, spec))
                if any(mode.share is None for mode in (spec.modes or {}).values()):
                    filled[name] = self._with_shares(name, filled[name], warnings)
                if spec.fitted_life or spec.fitted_repair:
                    filled[name] = self._with_fits(filled[name])
                    warnings += () if self.shares else self._fit_cautions(name, filled[name])
            except (InputError, FieldError) as error:
                errors += [each._replace(place=each.place or place) for each in error.problems]
        return Checked(filled, errors, warnings)

    @property
    def _estimates(self) -> str:
        return self.settings.records.estimates if self.settings.records else "point"

    def _group(self, spec: ComponentSpec) -> Totals:
        kind, known = spec.from_records or "", self.records.groups if self.records else {}
        if kind not in known or not known[kind].uptime:
            remedy = did_you_mean(
                kind, known.keys() - {kind}, "Give 'records', holding uptime of that type."
            )
            raise FieldError(f"there are no records of '{kind}'", remedy)
        return known[kind]

    def _with_shares(
        self, name: str, spec: ComponentSpec, warnings: list[Problem]
    ) -> ComponentSpec:
        """A mode with no share gets its share of the type's recorded failures."""
        assert self.records and spec.modes
        recorded = (
            self.records.types.get(str(spec.from_records))
            if isinstance(self.records, LogAssessment)
            else None
        )
        texts = [each.description for each in recorded.failures] if recorded else []
        groups, counts = grouped(texts, self.records.terms.descriptions), Counter[str]()
        open_modes = {key: mode for key, mode in spec.modes.items() if mode.share is None}
        for text, count in Counter(texts).items():
            own = [
                key
                for key, mode in open_modes.items()
                if any(
                    fits(each, said) or same_words(each, said)
                    for each in mode.recorded_as or [key]
                    for said in {text, groups[text]}
                )
            ]
            if own[1:]:
                message = f"the recorded failure '{text}' fits both '{own[0]}' and '{own[1]}'"
                raise FieldError(message, "Narrow their 'recorded_as'.")
            counts.update(dict.fromkeys(own, count))
        for key in (key for key in open_modes if not counts[key]):
            seen = ", ".join(
                f"'{text}'" for text, _ in Counter(groups.values()).most_common(6) if text
            )
            remedy = (
                "Give its 'share', or its wordings under 'recorded_as'. The records have "
                f"{seen or 'none'}."
            )
            raise FieldError(
                f"no recorded failure of '{spec.from_records}' is the mode '{key}'",
                remedy,
                place_of(key),
            )
        modes = spec.modes | {
            key: mode.model_copy(update={"share": counts[key] / len(texts)})
            for key, mode in open_modes.items()
        }
        if sum(mode.share or 0 for mode in modes.values()) > 1 + 1e-9:
            raise FieldError(
                f"the shares of the modes of '{name}' add up to more than 100 %",
                "Lower those that are written.",
            )
        found = ", ".join(f"{key} {counts[key]}" for key in open_modes)
        message = (
            f"the shares of the modes of '{name}' rest on {len(texts)} recorded failures: {found}"
        )
        warnings.append(
            Remark(message, "They are taken as known, even in samples.", place_of(name))
        )
        return spec.model_copy(update={"modes": modes})

    def _with_records(self, spec: ComponentSpec, group: Totals) -> ComponentSpec:
        given, failures, update = spec.model_fields_set, group.sums.failures, {}
        (mut, mdt), shares = _ENDS[self._estimates], self.shares.get(str(spec.from_records))
        drawn = posterior(group.uptime, group.downtime, failures, shares) if shares else None
        if spec.prior:
            belief = prior_of(spec.prior).updated(failures, group.uptime)
            tail = (1 - confidence_of(self.records)) / 2
            share = shares[0] if shares else (None, 1 - tail, tail)[mut]
            update["failure_rate"] = belief.mean if share is None else belief.quantile(share)
        elif not given & {"mtbf", "failure_rate", "fitted_life"}:
            update["failure_rate"] = (
                drawn[0] if drawn else 1 / group.mut[mut if failures or mut else 1]
            )
        if not given & {"mttr", "repair_rate", "repair_time", "fitted_repair"}:
            if math.isnan(group.mdt[mdt]):
                why = (
                    "the records have no downtimes, so they"
                    if failures
                    else f"{group.title} has not failed, so its records"
                )
                raise FieldError(f"{why} give no repair time", "Add 'mttr'.")
            update["mttr"] = drawn[1] if drawn else group.mdt[mdt]
        return spec.model_copy(update=update)

    def _record_cautions(self, name: str, spec: ComponentSpec) -> Iterator[Problem]:
        from lambdatau.formats.field_data.assumptions import too_few_named

        if spec.model_fields_set & {"mtbf", "failure_rate"} or not self.records:
            return
        group, count = self._group(spec), spec.count or 0
        named, failures = group.sums.units, group.sums.failures
        yield from (Assumption(*each) for each in self.records.cautions[group.name])
        log = self.records.log if isinstance(self.records, LogAssessment) else None
        warned = (group.specified.installed or 0) > named
        if log and log.of_outages and not log.lists_all_units and count > named and not warned:
            yield too_few_named(group.name, count, named, True, None)
        prior = prior_of(spec.prior) if spec.prior else None
        if prior and (chance := prior.chance_of(failures, group.uptime)) < 0.025:
            message = (
                f"the prior of '{name}' expects {shown(prior.mean * group.uptime, 3)} failures, "
                f"but the records have {failures:,} (p = {2 * chance:.2g})"
            )
            remedy = (
                "They conflict, so a rate between them may suit neither. Widen the prior, "
                "or remove it."
            )
            yield Assumption(message, remedy)
        if not (prior or spec.fitted_life or failures):
            message = f"{group.title} has not failed, so '{name}' takes the lower limit of its MUT"
            yield Problem(message, "That is pessimistic.")

    def fit(self, spec: ComponentSpec, key: str) -> "Fitted":
        """It is made once, however often the study is changed."""
        from lambdatau.study.loading.fitted import Fitted

        fitted: FittedSpec = getattr(spec, key)
        path = fitted.path and beside(fitted.path, self.origin.file)
        group, confidence = None if path else self._group(spec), confidence_of(self.records)
        how = repr([each for each in fitted if each[0] not in ("factor", "estimates")])
        if (identity := (key, path or group, how, confidence)) not in self.origin.fits:
            self.origin.fits[identity] = (
                Fitted.to_records(fitted, group, confidence, repair=key == "fitted_repair")
                if group
                else Fitted.to_table(fitted, path or "", confidence)
            )
        return self.origin.fits[identity]

    def _with_fits(self, spec: ComponentSpec) -> ComponentSpec:
        laws: list[Life | None] = [None, None]
        for side, key in enumerate(FITTED):
            if fitted := getattr(spec, key):
                shares = self.shares.get(fit_name(spec, key))
                end = _ENDS[fitted.estimates or self._estimates][side]
                laws[side] = self.fit(spec, key).law(
                    fitted.factor, end, shares[0] if shares else None
                )
        return spec.with_fits(*laws)

    def _fit_cautions(self, name: str, spec: ComponentSpec) -> Iterator[Problem]:
        for key in (key for key in FITTED if getattr(spec, key)):
            found, time = self.fit(spec, key), self.settings.mission_time
            uses_mean = key == "fitted_repair" or time is None or spec.build().repair is not None
            place = place_at(self.raw_study, ["components", name, key], key=True)
            yield from (each._replace(place=each.place or place) for each in found.reading)
            for each in found.cautions(time, uses_mean=uses_mean):
                yield each._replace(message=f"{fit_name(spec, key)}: {each.message}", place=place)
