"""The analysis of a model's top events, from start to finish."""

import math
import sys
from collections.abc import Mapping, Sequence
from functools import partial

from lambdatau.errors import InputError, Problem, did_you_mean
from lambdatau.model.evaluation import DEFAULT_TIME, Evaluation
from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.laws import Chance
from lambdatau.model.record import Record
from lambdatau.trees.circuit import circuit_of
from lambdatau.trees.cut_sets import Family
from lambdatau.trees.diagram import Diagram
from lambdatau.trees.importance import importance_of
from lambdatau.trees.results import CutSets, TopEvent, TreeAnalysis
from lambdatau.trees.simplify import simplify
from lambdatau.trees.supervision import Supervisor

SMALLEST = 1e-290  # below this, parts of a sum may have been lost to underflow


class Request(Record):
    """What to work out. `FaultTree.run` describes each field."""

    tops: Sequence[str] = ()
    time: float | None = None
    cut_sets: int | None = None
    max_order: int | None = None
    cutoff: float | None = None
    approximations: bool = False
    importance: bool = False
    exact_importance: bool = False
    budget: float | None = None
    memory: float | None = None

    def check(self) -> None:
        largest, whole = sys.float_info.max, "a whole number, 0 or more"
        problems = [
            Problem(f"{name} is {value!r}", f"Give {wanted}.")
            for name, value, kind, low, high, wanted in (
                ("the mission time", self.time, float, 0, largest, "hours, 0 or more"),
                ("the number of cut sets", self.cut_sets, int, 0, math.inf, whole),
                ("the greatest order", self.max_order, int, 0, math.inf, whole),
                ("the cutoff", self.cutoff, float, 0, 1, "a probability from 0 to 1"),
                ("the budget", self.budget, float, 1e-300, math.inf, "seconds, more than 0"),
                ("the memory limit", self.memory, float, 1e-300, math.inf, "GB, more than 0"),
            )
            if value is not None and not (isinstance(value, int | kind) and low <= value <= high)
        ]
        if problems:
            raise InputError(*problems)

    @property
    def limits_cut_sets(self) -> bool:
        return self.max_order is not None or self.cutoff is not None


def analyse(model: TreeModel, request: Request) -> TreeAnalysis:
    request.check()
    tops = _tops(model, request.tops)
    given = model.mission_time if request.time is None else request.time
    evaluation = Evaluation(model, DEFAULT_TIME if given is None else given)
    chances = evaluation.chances(name for name in model.under(tops) if name in model.events)
    time, warnings = None, list(model.warnings)
    if evaluation.used_time:
        time = evaluation.time
        if given is None:
            message = f"no mission time was given, so one year ({DEFAULT_TIME:g} h) is used"
            warnings.append(Problem(message, "Set it with --time."))
    elif request.time is not None:
        message = "the mission time has no effect"
        warnings.append(Problem(message, "No probability uses <system-mission-time/>."))
    supervisor = Supervisor(len(chances), request.budget, request.memory)
    results = tuple(
        supervisor.run(
            f"The exact diagram of '{top}'",
            partial(_analyse_top, model, top, chances, request, supervisor),
        )
        for top in tops
    )
    for result in results:
        warnings += _cautions(result)
    probabilities = {name: chance.failed for name, chance in chances.items()}
    return TreeAnalysis(results, time, probabilities, tuple(warnings))


def _tops(model: TreeModel, asked: Sequence[str]) -> list[str]:
    if not model.gates:
        remedy = "Also name the file that holds the fault tree."
        raise InputError(Problem(f"{', '.join(model.files) or 'the model'} has no gate", remedy))
    for name in asked:
        if name not in model.gates:
            private = [gate for gate in model.gates if gate.endswith(f".{name}")]
            remedy = did_you_mean(name, model.gates, f"The top gates are {', '.join(model.tops)}.")
            remedy = f"Did you mean '{private[0]}'?" if private else remedy
            raise InputError(Problem(f"there is no gate '{name}'", remedy))
    return list(dict.fromkeys(asked or model.tops))


def _analyse_top(
    model: TreeModel,
    top: str,
    known: Mapping[str, Chance],
    request: Request,
    supervisor: Supervisor,
) -> TopEvent:
    circuit, events = circuit_of(model, top)
    diagram = Diagram(simplify(circuit), supervisor)
    chances = [known[event] for event in events]
    complement, probability = diagram.kernel.probability(chances)
    # The smaller of the two is known best, and rounding must not carry the other past 1.
    if probability > complement:
        probability = 1 - complement
    else:
        complement = 1 - probability
    exact = probability >= SMALLEST or not diagram.kernel.possible(chances)

    cut_sets = approximations = importance = None
    supervisor.stage = (
        f"The cut sets and importance of '{top}', whose probability is {probability:.9g},"
    )
    if request.cut_sets is not None or request.limits_cut_sets or request.approximations:
        whole = Family(diagram.cut_sets, events, [c.failed for c in chances])
        kept = whole.limited(request.max_order, request.cutoff)
        by_order = kept.by_order()
        cut_sets = CutSets(
            sum(by_order.values()),
            by_order,
            kept.leading(request.cut_sets or 0),
            whole.single_points(),
            sum((whole.by_order() if request.limits_cut_sets else by_order).values()),
            request.max_order,
            request.cutoff,
            kept.listed,
        )
        approximations = kept.approximations() if request.approximations else None
    if request.importance or request.exact_importance:
        importance = importance_of(
            diagram,
            events,
            chances,
            probability if exact else 0,
            insist_on_exact=request.exact_importance,
        )
    return TopEvent(
        top,
        model.gates[top].label,
        probability,
        complement,
        exact,
        (probability, probability) if exact else (0.0, SMALLEST),
        diagram.coherent,
        cut_sets,
        approximations,
        importance,
    )


def _cautions(result: TopEvent) -> list[Problem]:
    cautions = []
    if not result.exact:
        message = f"'{result.name}' can occur, but its probability is too small to hold"
        cautions.append(Problem(message, f"It is below {SMALLEST:g}."))
    if bounded := sum(not row.exact for row in result.importance or ()):
        message = (
            f"for {bounded} events of '{result.name}', Fussell-Vesely importance is an upper bound"
        )
        cautions.append(Problem(message, "--exact-importance takes longer and makes it exact."))
    return cautions
