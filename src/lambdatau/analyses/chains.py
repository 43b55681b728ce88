"""The probability of each mode of a chain, and of a capability that several chains give."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated

import numpy as np
from pydantic import PlainValidator, ValidationInfo, WithJsonSchema

from lambdatau.analyses.base import Analysis
from lambdatau.analyses.model import BuiltChain
from lambdatau.analyses.relations import check_shares
from lambdatau.analyses.run import AnalysisRun
from lambdatau.errors import Assumption, Problem
from lambdatau.formats.files import beside
from lambdatau.formats.study.chains import ChainSpec
from lambdatau.formats.yaml.arithmetic import NUMBER
from lambdatau.formats.yaml.fields import Item, Words, required, without_when
from lambdatau.formats.yaml.nodes import Node
from lambdatau.model.logic import Logic, all_of, not_
from lambdatau.results.base import Details
from lambdatau.results.measure import Measure, rough
from lambdatau.solvers.availability.system_measures import SystemMeasures
from lambdatau.solvers.markov.bounds import is_partly_known, set_bounds
from lambdatau.solvers.markov.chain import CUT
from lambdatau.solvers.markov.modes import TIMED_TRANSITIONS

_MOST_PLOTTED = 500  # states


class ChainDetails(Details):
    """The numbers of `states` and `transitions` of a chain."""

    states: int
    transitions: int
    _times: Sequence[float] = ()
    _curves: Mapping[str, Sequence[float]] | None = None  # of each mode, if the chain is small


class ChainAnalysis(Analysis[ChainSpec]):
    section, spec_type, rank = "chains", ChainSpec, 6
    summary = "Markov chains, from a file, written out, or ready-made."

    def dimensions(self) -> Mapping[str, int]:
        return dict.fromkeys(map(str, self.spec.conditions()), NUMBER)

    @property
    def built(self) -> BuiltChain:
        return self.study.chains[self.name]

    def files(self) -> list[str]:
        return [beside(self.spec.file)] if self.spec.file else []

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        process, modes = self.built[:2]
        weights = np.array([*modes.values(), process.chain.kinds >= CUT], dtype=float)
        sums = run.kept(self, lambda: process.sums(weights, run.diagram_cache.resources))
        value, cut = min(float(sums[list(modes).index(name)]), 1), float(sums[-1])
        notes = ["long run" if process.at is None else f"at {process.at:g} h"]
        if any(is_partly_known(each.chain) for each in self.built.parts):
            if process.at is None:
                why = TIMED_TRANSITIONS if process.approximate else "its start is only bounded"
                return rough(value, "; ".join([*notes, why]))
            low, high = run.kept((self, "bounds"), lambda: self._bounds(run))[name]
            notes.append("by SURE's method" if process.approximate else "its start is only bounded")
            return Measure(min(max(value, low), high), "bounded", "; ".join(notes), (low, high))
        notes += ["without what was pruned"] if cut else []
        bounds = (value, min(value + cut, 1)) if cut else None
        return Measure(value, "bounded" if cut else "exact", "; ".join(notes), bounds)

    def _bounds(self, run: AnalysisRun) -> dict[str, list[float]]:
        process, modes, parts, _, weights = self.built
        total, first = np.zeros((len(modes), 2)), 0
        for part, weight in zip(parts, weights, strict=True):
            sets = {name: each[first : first + part.chain.size] for name, each in modes.items()}
            found = set_bounds(
                part.chain, sets, (process.at or 0) / process.hours, run.diagram_cache.resources
            )
            total, first = (
                total + weight * np.array([*found.ends.values()]),
                first + part.chain.size,
            )
        return dict(zip(modes, np.minimum(total, 1).tolist(), strict=True))

    def cautions(self, run: AnalysisRun) -> Iterator[Problem]:
        end = self.study.settings.mission_time
        if end and run.required(self.name) and self.built.process.at is None:
            message = f"the modes of '{self.name}' are judged in the long run, not in the mission"
            remedy = (
                f"For the mission's end, give the chain 'at: {end:g} h', "
                "or name the mode in a gate."
            )
            yield Assumption(message, remedy, self.place)

    def check(self, measures: Mapping[str, Measure], run: AnalysisRun) -> None:
        covered = np.any([*self.built.modes.values()], axis=0).all()
        check_shares(self.name, measures.values(), whole=bool(covered))

    def details(self, run: AnalysisRun) -> ChainDetails:
        process, modes, parts = self.built[:3]
        states = sum(part.chain.census.states for part in parts)
        transitions = sum(part.chain.census.transitions for part in parts)
        details = ChainDetails(states=states, transitions=transitions)
        if process.chain.size > _MOST_PLOTTED or not process.rates.nnz:
            return details
        weights, end = np.array(list(modes.values()), dtype=float), process.at
        resources = run.diagram_cache.resources
        end = end or self.study.settings.mission_time or process.settling(weights, resources)
        times = np.linspace(0, end, 61)
        curves = process.course(weights, end, resources).at(times).tolist()
        return details._with(_times=times.tolist(), _curves=dict(zip(modes, curves, strict=True)))


def _condition(value: Node, info: ValidationInfo) -> Logic:
    return True if str(value).lower() == "otherwise" else without_when(value, info)


class CapabilitySpec(Item):
    modes: dict[
        Words, Annotated[Logic, PlainValidator(_condition), WithJsonSchema({"type": "string"})]
    ] = required("Logic over modes, variables and gates, or 'otherwise'. The first match wins.")


class Capability(Analysis[CapabilitySpec]):
    section, spec_type, rank = "capabilities", CapabilitySpec, 3
    takes_dynamics = True
    summary = "What the system can do, from the modes and variables of chains, and from gates."

    def dimensions(self) -> Mapping[str, int]:
        return dict.fromkeys(map(str, self.spec.modes), NUMBER)

    def logic(self) -> list[Logic]:
        return list(self.spec.modes.values())

    def errors(self) -> Iterator[Problem]:
        if not self.spec.modes:
            yield Problem(f"'{self.name}' has no modes", "Add some.", self.place)

    def warnings(self) -> Iterator[Problem]:
        if self.logic()[-1] is not True:
            message = f"the modes of '{self.name}' may not add up to 1"
            yield Problem(message, "End them with 'otherwise'.", self.place)

    def check(self, measures: Mapping[str, Measure], run: AnalysisRun) -> None:
        check_shares(self.name, measures.values(), whole=self.logic()[-1] is True)

    def logic_of(self, mode: str) -> Logic:
        *earlier, own = self.logic()[: list(self.spec.modes).index(mode) + 1]
        return all_of(own, *map(not_, earlier))

    def measure(self, name: str, run: AnalysisRun) -> Measure:
        system = self.study.system(self.logic_of(name))
        end = self.study.settings.mission_time
        run.warn_of_non_repairable(system, end)
        return SystemMeasures(system, end, run.diagram_cache).unavailability()
