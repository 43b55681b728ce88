"""The measures and details of a safety instrumented function."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from lambdatau.analyses import relations
from lambdatau.analyses.base import Analysis
from lambdatau.analyses.gates.cautions import named
from lambdatau.analyses.gates.explanations import Explanation
from lambdatau.analyses.gates.logic_measures import LogicMeasures
from lambdatau.analyses.run import AnalysisRun
from lambdatau.analyses.safety import cautions
from lambdatau.analyses.safety.intervals import longest_proof_test_interval
from lambdatau.analyses.safety.limits import IN_WORDS, ROUTE_1H, SYSTEMATIC, least_known, limits_of
from lambdatau.analyses.safety.results import SafetyFunctionDetails, SubsystemFigures
from lambdatau.analyses.safety.spec import SafetyFunctionSpec
from lambdatau.analyses.safety.translation import Translation
from lambdatau.errors import Assumption, Problem
from lambdatau.formats.yaml.arithmetic import NUMBER, RATE
from lambdatau.model.logic import Logic
from lambdatau.model.number_format import shown
from lambdatau.model.safety import Subsystem
from lambdatau.results.base import Drivers
from lambdatau.results.measure import Measure, derived, ratio, weakest
from lambdatau.solvers.annex_b import annex_b
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.diagnostics import greatest_allowed, sil_band

MOST_IN_FULL = 20  # in a study with more functions, only those under 'analyse' get every detail
_MOST_TEETH = 400
_OF_THE_LOGIC = {
    "pfd_avg": "mean_unavailability",
    "pfh": "frequency",
    "spurious_trip_rate": "frequency",
}
_MISSING = {
    ROUTE_1H: "Give each device its 'type', A or B.",
    SYSTEMATIC: "Give each device its 'systematic_capability'.",
}


class SafetyFunction(Analysis[SafetyFunctionSpec]):
    section, spec_type, rank = "safety_functions", SafetyFunctionSpec, 3
    summary = "Safety instrumented functions: voted subsystems in series, and their SIL."
    is_gate = has_components = has_own_time = True

    def dimensions(self) -> Mapping[str, int]:
        chances = {"pfd_avg": NUMBER, "rrf": NUMBER, "pfh": RATE}
        return (
            {self._key: chances[self._key]} | chances | {"spurious_trip_rate": RATE, "sil": NUMBER}
        )

    @property
    def _key(self) -> str:
        """The measure that its SIL follows from."""
        return "pfh" if self.spec.per_hour else "pfd_avg"

    @property
    def _parts(self) -> Translation:
        return self.spec.translation(self.name)

    @property
    def _subsystems(self) -> list[Subsystem]:
        return [each.subsystem for each in self.spec.groups]

    def logic(self) -> list[Logic]:
        return [self.name, self._parts.trip]

    def files(self) -> list[str]:
        channels = (own for each in self.spec.device_specs.values() for own in each.values())
        return [d._sheet.path for own in channels for d in own.values() if d.fmeda and d._sheet]

    def compared(self, key: str) -> list[str]:
        return [self._key, key] if key == "sil" else [key]

    def requirements(self) -> list[str]:
        if not (target := self.spec.target):
            return []
        levels = {"sil": target.sil, "rrf": target.rrf}
        return [f"{self.address(key)} >= {level:.15g}" for key, level in levels.items() if level]

    def warnings(self) -> Iterator[Problem]:
        return cautions.about_input(self.name, self.spec)

    def cautions(self, run: AnalysisRun) -> Iterator[Problem]:
        """Each warning serves all the functions that it is about."""

        def work() -> list[Problem]:
            judged = [each for each in self._all_functions if "sil" in run.required(each.name)]
            found: list[Problem] = []
            for check, remedy in _MISSING.items():
                if lacking := [each for each in judged if None in each._limits[check]]:
                    names = named([each.name for each in lacking])
                    message = (
                        f"the SIL of {names} is not checked against {IN_WORDS[check]}, which "
                        "could lower it"
                    )
                    found.append(Assumption(message, remedy, lacking[0].place))
            if tripping := [
                each for each in self._all_functions if each.spec.per_hour and each._parts.detected
            ]:
                message = (
                    f"the PFH of {named([each.name for each in tripping])} takes it that a "
                    "detected failure which would disable the function trips the plant"
                )
                found.append(
                    Assumption(
                        message, "If it only raises an alarm, add 'dd' to 'du'.", tripping[0].place
                    )
                )
            return found

        return iter(run.kept((SafetyFunction, "unchecked"), work))

    @property
    def _all_functions(self) -> list["SafetyFunction"]:
        return [each for each in self.peers.values() if isinstance(each, SafetyFunction)]

    def check(self, measures: Mapping[str, Measure], run: AnalysisRun) -> None:
        relations.check_order(self.name, {"pfd_avg": measures["pfd_avg"], "1": Measure(1.0)})
        undetected = sum(
            device.du * (each.installed if "" in each.channels else 1)
            for each in self._subsystems
            for device in each.devices
        )
        most = {"the summed undetected rates": Measure(undetected)}
        relations.check_order(self.name, {"pfh": measures["pfh"]} | most)

    @cached_property
    def _limits(self) -> dict[str, list[int | None]]:
        own = [limits_of(each) for each in self._subsystems]
        return {check: [level for each in own for level in each[check]] for check in _MISSING}

    @cached_property
    def _annex_b(self) -> dict[str, float] | None:
        figures = [annex_b(each, self.spec.life) for each in self._subsystems]
        if None in figures or self.study.system_model.failed:
            return None
        return {key: sum(getattr(each, key) for each in figures) for key in ("pfd_avg", "pfh")}

    def _outages(self, key: str, run: AnalysisRun) -> LogicMeasures:
        return run.kept((self, key), lambda: self._new_outages(key, run))

    def _new_outages(self, key: str, run: AnalysisRun, subsystem: str = "") -> LogicMeasures:
        """The logic behind a measure, of the whole function or of one subsystem."""
        logic: Logic = f"{self.name}.{subsystem}" if subsystem else self.name
        if key == "spurious_trip_rate":
            logic = self._parts.trips[subsystem] if subsystem else self._parts.trip
        system = self.study.system(logic)
        if key == "pfh":  # a detected failure that would disable it trips the plant instead
            spec_of, detected = self.study.system_model.spec_of, self._parts.detected
            components = [
                each._with(uncounted=True) if spec_of[name] in detected else each
                for name, each in zip(system.names, system.components, strict=True)
            ]
            system = system._with(components=components)
        return LogicMeasures(system, self.spec.life, run, steady=False)

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        if name == "rrf":
            return derived(
                lambda pfd: ratio(1, pfd), run.measure(self.name, "pfd_avg")._with(note="")
            )
        if name == "sil":
            return self._sil(run)
        outages, simulated = self._outages(name, run), run.options.simulate and name != "pfh"
        found = outages.measure(_OF_THE_LOGIC[name], f"{self.name}.{name}" if simulated else "")
        found = (found.exact or found)._with(simulated=found.simulated)
        notes = [found.note.removeprefix("mean over the mission").lstrip("; ")]
        if name == "spurious_trip_rate" and self._parts.detected:
            notes.append("of safe failures only")
        if self._annex_b and name in self._annex_b:
            notes.append(f"annex B gives {shown(self._annex_b[name], 4)}")
        return found._with(note="; ".join(filter(None, notes)))

    def _sil_limits(self, run: AnalysisRun) -> dict[str, int | None]:
        band = sil_band(run.measure(self.name, self._key).value, per_hour=self.spec.per_hour)
        return {self._key: band} | {key: least_known(each) for key, each in self._limits.items()}

    @property
    def _highest_allowed(self) -> int:
        return min(each for own in self._limits.values() for each in (*own, 4) if each is not None)

    def _sil(self, run: AnalysisRun) -> Measure:
        def level(value: float) -> int:
            return min(sil_band(value, per_hour=self.spec.per_hour), self._highest_allowed)

        found = derived(level, run.measure(self.name, self._key))
        limiting = [
            IN_WORDS[key] for key, own in self._sil_limits(run).items() if own == found.value
        ]
        note = f"limited by {' and by '.join(limiting)}"
        if unchecked := [IN_WORDS[key] for key, each in self._limits.items() if None in each]:
            note += f"; not checked: {' and '.join(unchecked)}"
        return found._with(note=note)

    def _longest_interval(self, run: AnalysisRun, subsystem: str = "") -> float | None:
        """If one subsystem had it, or else all."""
        if not (target := self.spec.target) or target.sil > self._highest_allowed:
            return None
        limit = greatest_allowed(target.sil, per_hour=self.spec.per_hour) * (1 - 1e-9)
        outages, model = self._outages(self._key, run), self.study.system_model
        events = {
            name
            for name in outages.system.names
            if subsystem in ("", self._parts.subsystem_of[model.spec_of[name]])
        }

        def value_of(system: System) -> float:
            return outages.of(system).exact(_OF_THE_LOGIC[self._key]).interval[1]

        limit = min(limit, 1 / (target.rrf or 1))
        return longest_proof_test_interval(
            outages.system, model.found_by, events, value_of, limit, self.spec.life
        )

    def _alone(self, key: str, run: AnalysisRun, subsystem: str) -> float:
        """A subsystem's measure, by the times and weights that integrate the whole function's."""
        times, weights = self._outages(key, run).system_measures.curve.rule()
        curve = self._new_outages(key, run, subsystem).system_measures.curve
        return float(curve.at(times)[1 if key == "pfd_avg" else 2] @ weights)

    def _subsystem_figures(self, run: AnalysisRun, in_full: bool) -> list[SubsystemFigures]:
        measures = {
            each.name: {key: self._alone(key, run, each.name) for key in _OF_THE_LOGIC}
            for each in self._subsystems
        }
        total, rows = math.fsum(each[self._key] for each in measures.values()), []
        for each in self._subsystems:
            own, limits = measures[each.name], limits_of(each)
            annex = annex_b(each, self.spec.life)
            rows.append(
                SubsystemFigures(
                    str(each.name),
                    each.voting,
                    each.fault_tolerance,
                    **own,
                    share=own[self._key] / total if total else 0.0,
                    annex_b_pfd_avg=annex and annex.pfd_avg,
                    annex_b_pfh=annex and annex.pfh,
                    safe_failure_fraction=min(d.safe_failure_fraction for d in each.devices),
                    route_1h=least_known(limits[ROUTE_1H]),
                    systematic_capability=least_known(limits[SYSTEMATIC]),
                    longest_proof_test_interval=self._longest_interval(run, each.name)
                    if in_full
                    else None,
                )
            )
        return rows

    def _sawtooth(self, run: AnalysisRun) -> tuple[list[float], list[float]]:
        """Just before each test, once its repairs are over, and evenly between."""
        outages, life = self._outages("pfd_avg", run), self.spec.life
        curve = outages.system_measures.curve
        tests = curve.instants[:: len(curve.instants) // _MOST_TEETH + 1]
        repair = max(device.mttr for each in self._subsystems for device in each.devices)
        lags = np.array([0, life * 1e-9, repair, 3 * repair, 6 * repair])
        times = np.append(np.linspace(0, life, 301)[1:], tests[:, None] + lags)
        times = np.unique(np.minimum(times, life))
        return times.tolist(), curve.at(times)[1].tolist()

    def details(self, run: AnalysisRun) -> SafetyFunctionDetails:
        chosen = self.study.settings.analyse is not None
        in_full = chosen or len(self.study.names[self.section]) <= MOST_IN_FULL
        rows = self._subsystem_figures(run, in_full)
        drivers = Drivers(self._key, {each.name: each.share for each in rows})
        explained, causes = {}, {}
        if in_full:
            outages, key = self._outages(self._key, run), _OF_THE_LOGIC[self._key]
            gate = Explanation(self.name, outages, [key], run, own_measures=False).details()
            explained = {name: value for name, value in vars(gate).items() if name != "_drivers"}
            causes = {"spurious_trip_rate": Drivers("spurious_trip_rate", _shares(rows))}
        limits, sil = self._sil_limits(run), run.measure(self.name, "sil").value
        return SafetyFunctionDetails(
            **explained,
            subsystems=rows,
            sil_limits=limits,
            limited_by=[key for key, level in limits.items() if level == sil],
            not_checked=[key for key, each in self._limits.items() if None in each],
            annex_b=self._annex_b,
            longest_proof_test_interval=self._longest_interval(run),
            _drivers=dict.fromkeys(
                [
                    self._key,
                    *(["sil"] if limits[self._key] == sil else []),  # or else other things limit it
                    *([] if self.spec.per_hour else ["rrf"]),
                ],
                drivers,
            )
            | causes,
            _measures={key: run.measure(self.name, key).value for key in self.dimensions()},
            _method=weakest(run.measure(self.name, key) for key in _OF_THE_LOGIC),
            _sawtooth=self._sawtooth(run),
            _in_full=in_full,
        )


def _shares(rows: list[SubsystemFigures]) -> dict[str, float]:
    """Of the spurious trips."""
    total = math.fsum(each.spurious_trip_rate for each in rows) or 1.0
    return {each.name: each.spurious_trip_rate / total for each in rows}
