"""Fault trees: load or build one, run it, and read or save what it finds."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Self, SupportsFloat

from lambdatau.api.arguments import checked
from lambdatau.api.results import FilePath, Results
from lambdatau.errors import InputError, Problem, did_you_mean
from lambdatau.formats.registry import read_model
from lambdatau.model.expressions import constant
from lambdatau.model.fault_tree import BasicEvent, Gate, HouseEvent, TreeModel
from lambdatau.model.logic import DEEPEST_NESTING, Formula, Logic
from lambdatau.model.validation import reviewed
from lambdatau.report.document import Document
from lambdatau.report.exhibits import TreePicture
from lambdatau.report.fault_tree import tree_document
from lambdatau.results.base import Result
from lambdatau.results.fault_tree import (
    CutSets,
    EventSequence,
    TopEvent,
    TreeAnalysis,
    cut_set_families,
)
from lambdatau.solvers.fault_tree.analysis import analyse
from lambdatau.solvers.fault_tree.qualitative import cut_sets_alone
from lambdatau.solvers.fault_tree.relations import check_outcomes
from lambdatau.solvers.fault_tree.request import Request


class TreeFigures(Result):
    tops: tuple[TopEvent, ...]
    time: float | None
    flags: Mapping[str, bool]
    alignment: str | None
    seed: int | None


class TreeResults(Results, Mapping[str, TopEvent]):
    """The results of `FaultTree.run`. It maps the name of each gate to its `TopEvent`.

    Attributes:
        tops, sequences, consequences: tuples of `TopEvent`. A sequence also has its
            `initiating_event`, and a `frequency` if that event has a value.
        time: the mission time in hours; None if no probability depends on it.
        flags, alignment, seed: the events that were folded away, and the phases and seed used.
        warnings: each with a `message`, a `remedy` and a `place`.

    >>> results = FaultTree({"g": "a or b"}, {"a": 0.5, "b": 0.5}).run()
    >>> results["g"].probability, [*results]
    (0.75, ['g'])
    """

    _main_table = "tops"

    def __init__(self, model: TreeModel, analysis: TreeAnalysis) -> None:
        self._model = model
        self._analysis = analysis
        self._result = TreeFigures(
            analysis.tops, analysis.time, analysis.flags, analysis.alignment or None, analysis.seed
        )
        self._tops = {top.name: top for top in analysis.tops}

    def __getitem__(self, name: str) -> TopEvent:
        if name not in self._tops:
            remedy = did_you_mean(str(name), self._tops, "If it is a gate, name it in run(...).")
            if any(each.name == name for each in (*self.sequences, *self.consequences)):
                raise KeyError(f"{name!r} is no gate. Look in `sequences` and `consequences`.")
            raise KeyError(f"{name!r} was not analysed. {remedy}")
        return self._tops[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tops)

    def __len__(self) -> int:
        return len(self._tops)

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return self._analysis.warnings

    @property
    def sequences(self) -> tuple[EventSequence, ...]:
        return self._analysis.sequences

    @property
    def consequences(self) -> tuple[TopEvent, ...]:
        return self._analysis.consequences

    def _families(self) -> dict[str, CutSets]:
        named = [(top.name, top) for top in (*self._analysis.tops, *self.consequences)]
        named += [(f"{each.initiating_event}: {each.name}", each) for each in self.sequences]
        return {k: v for name, top in named for k, v in cut_set_families(name, top).items()}

    @checked
    def export_cut_sets(self, path: FilePath) -> None:
        """Streams every cut set within the limits to a CSV file, unranked.

        path: a .csv file, which gets one row for each set.
        """
        from lambdatau.report.cut_set_export import export_cut_sets

        if not (families := self._families()):
            raise InputError(Problem("no cut sets were worked out", "Run with cut_sets=0 or more."))
        export_cut_sets(families, os.fspath(path), [*self._model.files])

    def _document(self) -> Document:
        return tree_document(self._model, self._analysis)


class Interrupted(KeyboardInterrupt):
    def __init__(self, results: TreeResults) -> None:
        super().__init__()
        self.results = results


class FaultTree:
    """Gates over events with fixed probabilities. For rates and repairs, use `Study`.

    Parameters:
        gates: each name, with text such as "a or 2 of (b, c, d)", or with `any_of` and the like.
        events: each name, with a probability, or with True or False for a house event.
        title: the heading of reports.

    Attributes:
        tops: the gates that no other gate uses.
        warnings: what is doubtful in the model.

    >>> from lambdatau import all_of, any_of
    >>> tree = FaultTree({"top": any_of("a", all_of("b", "c"))}, {"a": 0.5, "b": 0.5, "c": 0.5})
    >>> tree.run()["top"].probability
    0.625
    """

    @checked
    def __init__(
        self, gates: Mapping[str, Logic], events: Mapping[str, object], *, title: str = "Fault tree"
    ) -> None:
        problems = [
            Problem(f"{name!r} is not a name", "Give text that is not empty.")
            for name in (*gates, *events)
            if not name or not isinstance(name, str)
        ]
        problems += [
            Problem(f"gate '{name}' holds True or False", "Write not_(...), not Python's 'not'.")
            for name, logic in gates.items()
            if _truth_values(logic)
        ]
        problems += [
            Problem(f"gate '{name}' is {logic!r}", "Give text, or all_of(...) and the like.")
            for name, logic in gates.items()
            if not isinstance(logic, Logic)
        ]
        basic, houses = {}, {}
        for name, value in events.items():
            if name in gates:
                problems.append(Problem(f"'{name}' is both a gate and an event", "Rename one."))
            if isinstance(value, bool):
                houses[name] = HouseEvent(value)
            elif isinstance(value, SupportsFloat):
                basic[name] = BasicEvent(constant(float(value)))
            else:
                problems.append(Problem(f"event '{name}' is {value!r}", "Give a probability."))
        if problems:
            raise InputError(*problems)
        names = {*gates, *events}
        read = {name: Gate(_from_text(logic, names)) for name, logic in gates.items()}
        model = TreeModel(title, read, basic, houses)
        self._model = reviewed(model)

    @classmethod
    def _read(cls, paths: Sequence[str]) -> Self:
        tree = cls.__new__(cls)
        tree._model = read_model(paths, draft=True)
        return tree

    @property
    def tops(self) -> tuple[str, ...]:
        """The gates that no other gate uses."""
        return self._model.tops

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return self._model.warnings

    @checked
    def run(
        self,
        *tops: str,
        time: float | None = None,
        cut_sets: int | None = None,
        max_order: int | None = None,
        cutoff: float | None = None,
        approximations: bool = False,
        importance: bool = False,
        exact_importance: bool = False,
        budget: float | None = None,
        memory: float | None = None,
        samples: int | None = None,
        seed: int = 0,
        flags: str | None = None,
        alignment: str | None = None,
        mttf: bool = False,
    ) -> TreeResults:
        """Works out the exact probability of the gates named, or else of all tops and sequences.

        time: the mission time in hours; one year, with a warning, if it is needed and not given.
        cut_sets: count the minimal cut sets, and rank this many of the most probable.
        max_order, cutoff: keep only cut sets of so many events, or of at least this probability.
        approximations: also give the rare-event sum and the min-cut upper bound.
        importance: the six measures of each event.
        exact_importance: the same, taking any time to make Fussell-Vesely exact, not bounded.
        budget, memory: limits in seconds and in GB. Past either, the answer is an interval.
        samples, seed: sample the random deviates.
        flags: "fold" or "keep" the events of probability 0 or 1.
        alignment: the one whose phases are used; by default the first.
        mttf: for a dynamic tree, also the mean time to failure. Its times are in its file's unit.

        On Ctrl-C, the KeyboardInterrupt has the bounds reached as its attribute `results`.
        """
        request = Request(
            tops,
            time,
            cut_sets,
            max_order,
            cutoff,
            approximations,
            importance,
            exact_importance,
            budget,
            memory,
            samples,
            seed,
            flags,
            alignment,
            mttf,
        )
        if self._model.dynamics:
            from lambdatau.solvers.dynamic.analysis import analyse_dynamic

            analysis = analyse_dynamic(self._model, request)
        elif mttf:
            remedy = "Name this file under a study's 'include', and read the gate's 'mttf'."
            raise InputError(Problem("--mttf is for a dynamic tree (.dft)", remedy))
        else:
            analysis = (cut_sets_alone if self._model.without_values else analyse)(
                self._model, request
            )
        check_outcomes(analysis)
        results = TreeResults(self._model, analysis)
        if analysis.interrupted:
            raise Interrupted(results)
        return results

    def __repr__(self) -> str:
        model = self._model
        return f"<FaultTree {model.title!r}: {len(model.gates)} gates, {len(model.events)} events>"

    def _repr_svg_(self) -> str:
        from lambdatau.report.pictures import as_svg

        return as_svg(self._model.title, [TreePicture(self._model, self.tops, {})])


def _from_text(logic: Logic, names: set[str], depth: int = 0) -> Logic:
    """Text that is more than one name is read as a study's logic is."""
    if isinstance(logic, Formula) and depth < DEEPEST_NESTING:
        return logic._with(
            inputs=tuple(_from_text(each, names, depth + 1) for each in logic.inputs)
        )
    if not isinstance(logic, str) or logic in names or not {*logic} & {*" (`"}:
        return logic
    from lambdatau.formats.yaml.logic import read_static_logic

    return read_static_logic(logic, names)


def _truth_values(logic: Logic, depth: int = 0) -> bool:
    if isinstance(logic, Formula) and depth < DEEPEST_NESTING:
        return any(_truth_values(each, depth + 1) for each in logic.inputs)
    return isinstance(logic, bool)
