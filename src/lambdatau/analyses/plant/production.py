"""The output of a plant: its mean, its spread from year to year, its losses and its costs."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from lambdatau.analyses.plant.base import PlantAnalysis
from lambdatau.analyses.plant.figures import figures_of
from lambdatau.analyses.plant.history import how_simulated, one_history
from lambdatau.analyses.plant.results import Loss, ProductionDetails
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import Assumption, Problem, place_of
from lambdatau.formats.study.plant import ProductionSpec
from lambdatau.formats.yaml.arithmetic import NUMBER
from lambdatau.model.arrays import Floats
from lambdatau.model.plant import YEAR, Equipment
from lambdatau.results.base import Drivers
from lambdatau.results.measure import Measure
from lambdatau.solvers.plant.estimates import mean_of, quantile_of, shifted
from lambdatau.solvers.plant.histories import DOWN_STATES

_PERCENTILES = {"production_p10": 0.1, "production_p50": 0.5, "production_p90": 0.9}
_Cost = tuple[dict[tuple[str, str], float], float]  # for a year: what varies, and what is fixed


class ProductionAnalysis(PlantAnalysis[ProductionSpec]):
    section, spec_type, rank = "production", ProductionSpec, 1
    summary = "Stages in series, with the capacity of each running unit."

    @cached_property
    def _equipment(self) -> list[Equipment]:
        """Its own, and all that shares a crew or a store with that."""
        model = self.study.system_model
        names = (n for stage in self.spec.stages.values() for n in stage)
        own = (n if n in model.specs else model.spec_of[model.unit(n)] for n in names)
        return [each for group in self._plant.groups(own) for each in group]

    @cached_property
    def _costs(self) -> dict[str, _Cost]:
        """Only those that the study prices."""
        repairs, specs = dict[tuple[str, str], float](), self.study.system_model.specs
        for each in self._equipment:
            spec, part = (
                specs[each.name],
                self.peers[each.store].spec.part_cost if each.store else 0,
            )
            repairs["failures", each.name] = YEAR * ((spec.repair_cost or 0) + part)
            if spec.preventive:
                repairs["preventives", each.name] = YEAR * spec.preventive.cost
        crews = {each.crew: self.peers[each.crew].spec for each in self._equipment if each.crew}
        stores = {each.store: self.peers[each.store].spec for each in self._equipment if each.store}
        costs: dict[str, _Cost] = {
            "lost_output_cost": ({("lost", self.name): YEAR * self.spec.downtime_cost}, 0),
            "repair_cost": (repairs, 0),
            "crew_cost": (
                {("busy", name): YEAR * each.work_cost for name, each in crews.items()},
                YEAR * sum(each.size * each.member_cost for each in crews.values()),
            ),
            "stock_cost": (
                {},
                YEAR * sum(each.stock * each.holding_cost for each in stores.values()),
            ),
        }
        keys = (
            "downtime_cost",
            "repair_cost",
            "cost",
            "member_cost",
            "work_cost",
            "part_cost",
            "holding_cost",
        )
        own = [specs[each.name] for each in self._equipment]
        items = [
            self.spec,
            *own,
            *filter(None, (s.preventive for s in own)),
            *crews.values(),
            *stores.values(),
        ]
        if all(each.model_fields_set.isdisjoint(keys) for each in items):
            return {}
        terms = {key: factor for varying, _ in costs.values() for key, factor in varying.items()}
        return {"cost": (terms, sum(fixed for _, fixed in costs.values())), **costs}

    def dimensions(self) -> Mapping[str, int]:
        if not self.study.system_model.plant:  # other errors kept it from being built
            return {}
        return dict.fromkeys(
            ("production_availability", "mean_output", *_PERCENTILES, *self._costs), NUMBER
        )

    def reads(self) -> list[str]:
        units = (unit for each in self._equipment for unit in each.units)
        return [
            *units,
            *filter(None, (n for each in self._equipment for n in (each.crew, each.store))),
        ]

    def _full_sums(self) -> list[float]:
        running = {unit for each in self._equipment for unit in each.units[: each.running]}
        stages = self._plant.productions[self.name].stages
        return [sum(x for unit, x in stage.items() if unit in running) for stage in stages]

    def warnings(self) -> Iterator[Problem]:
        for name, total in zip(self.spec.stages, self._full_sums(), strict=True):
            if total < self.spec.design * (1 - 1e-9) and not self.study.system_model.failed:
                message = (
                    f"with nothing failed, the stage '{name}' gives {total:g} of the "
                    f"{self.spec.design:g} designed"
                )
                yield Assumption(
                    message,
                    "The rest counts as lost. Each capacity is that of one running unit.",
                    place_of(name),
                )

    def errors(self) -> Iterator[Problem]:
        for stage, name in zip(
            self._plant.productions[self.name].stages, self.spec.stages, strict=True
        ):
            for each in (own for own in self._equipment if own.has_standby):
                if len({stage.get(unit) for unit in each.units}) > 1:
                    message = (
                        f"the units of '{each.name}' stand in for each other, but differ in the "
                        f"stage '{name}'"
                    )
                    yield Problem(
                        message, "Name the component itself, with one capacity.", place_of(name)
                    )

    def _years(self, run: AnalysisRun) -> Floats:
        """Histories x years: the share of the design's output."""
        figures = figures_of(run)
        histories = figures.histories(figures.end)
        lost = histories.lost(self.name)[:, :-1] / self.spec.design / histories.window.year
        return np.asarray(np.maximum(1 - lost, 0))

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        figures = figures_of(run)
        for each in (
            own for own in self._equipment if own.component.fails_for_good and not figures.end
        ):
            message = f"'{each.name}' is never repaired, so in the long run it has failed"
            run.warn(
                message, "Give a 'mission_time', or say how it is restored.", self.place, Assumption
            )
        if name in self._costs:
            found = figures.mean(*self._costs[name])
            return found._with(note="; ".join(filter(None, ["for a year", found.note])))
        if name in _PERCENTILES:
            found = quantile_of(self._years(run), _PERCENTILES[name])
            short = figures.end and figures.end < YEAR
            return found._with(note=found.note.replace("years", "missions")) if short else found
        size = self.spec.design if name == "mean_output" else 1
        return shifted(figures.lost_share(self.name), size, -size)

    def details(self, run: AnalysisRun) -> ProductionDetails:
        figures = figures_of(run)
        histories = figures.histories(figures.end)
        blame, losses = histories.blame(self.name) / self.spec.design / histories.window.hours, []
        for number, name in enumerate(histories.plant.equipment):
            if (total := mean_of(blame[:, number].sum(axis=1))).value > 0:
                parts = dict(zip(DOWN_STATES, blame[:, number].mean(axis=0).tolist(), strict=True))
                losses.append(Loss(name, total.value, total.bounds, **parts))
        losses.sort(key=lambda each: -each.share)
        short = max(1 - min(self._full_sums()) / self.spec.design, 0)
        whole, years = sum(each.share for each in losses) + short or 1, self._years(run)
        shares = {
            f"{each.component}, {state.replace('_', ' ')}": getattr(each, state) / whole
            for each in losses
            for state in DOWN_STATES
        }
        drivers = Drivers(
            "lost output", shares | {"too little capacity": short / whole}, "in the simulation"
        )
        counts, edges = np.histogram(
            years, 40, (min(float(np.quantile(years, 0.002)), 1 - 1e-6), 1)
        )
        marks = {
            f"P{100 * share:.0f}": float(np.quantile(years, share))
            for share in _PERCENTILES.values()
        }
        why = figures.lost_share(self.name, exact_only=True).note
        method = (
            f"Since {why}, all figures come"
            if why
            else "The means are exact, from Markov chains. The spread and the blame come"
        )
        units = [unit for each in self._equipment for unit in each.units]
        return ProductionDetails(
            losses=losses,
            short_of_capacity=short,
            _years=(edges.tolist(), counts.tolist(), marks),
            _history=one_history(histories, units, self.name, run),
            _method=f"{method} from {how_simulated(histories)}.",
            _drivers=dict.fromkeys(
                ("production_availability", "mean_output", *_PERCENTILES), drivers
            ),
        )
