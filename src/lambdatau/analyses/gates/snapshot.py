"""Quantifies a study's logic at one time, by the same solver as `lambdatau tree`.

That is the way for logic whose diagram does not fit, which gets an interval, and for the parts of
an Open-PSA model that have only a probability: phases, substitutions, collected expressions and
free laws of the mission time.
"""

import math
import time
from collections.abc import Mapping, Sequence
from functools import partial

from lambdatau.analyses.gates.causes import all_failed
from lambdatau.analyses.model import StudyModel
from lambdatau.analyses.run import AnalysisRun
from lambdatau.analyses.system_model import OWN_TREE
from lambdatau.errors import InputError, Problem
from lambdatau.model.components import Component
from lambdatau.model.evaluation import ExpressionEvaluator
from lambdatau.model.event_trees import Context, names_in_context
from lambdatau.model.expressions import Constant, Expression, Operation, Reference, constant
from lambdatau.model.fault_tree import BasicEvent, HouseEvent, TreeModel
from lambdatau.model.logic import Formula, Logic, names_in
from lambdatau.results.base import Details
from lambdatau.results.fault_tree import (
    CutSets,
    Importance,
    TopEvent,
    TreeAnalysis,
    cut_set_families,
)
from lambdatau.results.measure import Measure, Method, derived, rough
from lambdatau.solvers.availability.system import System
from lambdatau.solvers.availability.system_measures import SystemMeasures
from lambdatau.solvers.fault_tree.analysis import analyse
from lambdatau.solvers.fault_tree.circuit import circuit_of
from lambdatau.solvers.fault_tree.request import Request
from lambdatau.solvers.fault_tree.schedule import RISK

_FEWEST_TO_BOUND = 20  # components; a smaller diagram always fits
_UNREACHED = "cannot be combined with a part of an Open-PSA model that has only a probability"


class SnapshotDetails(Details):
    """The `cut_sets` and `importance` of logic that is solved at one time, as for a fault tree."""

    cut_sets: CutSets | None = None
    importance: Sequence[Importance] | None = None
    _top: TopEvent

    def _cut_set_families(self, name: str) -> Mapping[str, CutSets]:
        return cut_set_families(name, self._top)


def why_no_diagram(measures: SystemMeasures, end: float | None, run: AnalysisRun) -> str:
    """Builds its diagram, and says which limit stopped that, if it can be bounded instead."""
    system = measures.given
    if len(system.components) < _FEWEST_TO_BOUND or not _independent(system, end):
        return ""
    cache = run.diagram_cache
    cache.deadline = time.monotonic() + cache.supervisor.time_left / 3
    try:
        measures.curve  # noqa: B018 (this builds the diagram)
    except MemoryError:
        return "its diagram does not fit the --memory limit"
    except TimeoutError:
        return "its diagram takes too much of the --budget"
    finally:
        cache.deadline = math.inf
    return ""


def _independent(system: System, end: float | None) -> bool:
    """Its events must have chances of their own that are known at the time that matters."""
    if system.ordered_gates or system.shocks or system.chains or system.units:
        return False
    if end is None:  # components that are tested change together
        return sum(bool(each.clocks) for each in system.components) <= 1
    return all(each.memoryless() is each for each in system.components)


def measure_of(top: TopEvent, note: str = "", *, working: bool = False) -> Measure:
    """Its probability, or if `working` the complement of that."""
    note = "; ".join(filter(None, [note, top.note]))
    if top.exact:
        return Measure(top.complement if working else top.probability, note=note)
    if top.method == "approximate":
        found = rough(top.probability, note)
    else:
        method: Method = "sampled" if top.method == "sampled" else "bounded"
        found = Measure(top.bounds[1], method, note, top.bounds, confidence=1 - RISK)
    return derived(lambda chance: 1 - chance, found) if working else found


def solve_gate(name: str, run: AnalysisRun) -> TopEvent:
    system = run.study.system_model
    context = system.tree.context if name in system.only_probabilities else Context()
    options, request = run.options, Request((name,))
    if options.details and name in run.detailed:
        request = request._with(
            cut_sets=options.cut_sets,
            max_order=options.max_order,
            cutoff=options.cutoff,
            importance=True,
        )
    return _solved([name], context, request, run).tops[0]


def solve_event_trees(name: str, run: AnalysisRun) -> TreeAnalysis:
    """A study's own tree is solved by itself, and those of an included model together."""
    system, context = run.study.system_model, run.study.system_model.tree.context
    own = {key for key, each in context.initiators.items() if each.tree.startswith(OWN_TREE)}
    wanted = (name,) if name in own else tuple(key for key in context.initiators if key not in own)
    logic = [
        t.logic for key in wanted for terms in system.sequences.get(key, {}).values() for t in terms
    ]
    initiators = {key: context.initiators[key] for key in wanted}
    context = context._with(
        initiators=initiators, consequences={} if name in own else context.consequences
    )
    if name in own and not any(map(system.why_only_probability, logic)):
        context = Context(context.trees, initiators)
    request = Request(
        sequences_only=True, cut_sets=run.options.cut_sets if run.options.details else None
    )
    return run.kept(("event trees", wanted), lambda: _solved(logic, context, request, run))


def _solved(
    logic: Sequence[Logic], context: Context, request: Request, run: AnalysisRun
) -> TreeAnalysis:
    supervisor, system = run.diagram_cache.supervisor, run.study.system_model
    budget = None if math.isinf(supervisor.time_left) else max(supervisor.time_left / 2, 0.1)
    flags = "fold" if system.flags else "keep"
    request = request._with(
        budget=budget, memory=supervisor.memory, seed=run.options.seed, flags=flags
    )
    found = analyse(_snapshot(logic, context, run), request)
    if found.time is not None and run.study.settings.mission_time is None:
        raise InputError(
            Problem(
                "the included model varies with the mission time",
                "Give the study a 'mission_time'.",
            )
        )
    run.warnings |= dict.fromkeys(found.warnings)
    return found


def _snapshot(logic: Sequence[Logic], context: Context, run: AnalysisRun) -> TreeModel:
    """Each event has its chance at the end of the mission, or its mean in the long run."""
    system, end = run.study.system_model, run.study.settings.mission_time
    tree = system.tree
    used = tree.under([*names_in_context(context), *(n for each in logic for n in names_in(each))])
    components = {name: system.components[name] for name in used if name in tree.events}
    several_clocks = end is None and sum(bool(each.clocks) for each in components.values()) > 1
    events, houses, gates, lacking = dict(tree.events), dict(tree.houses), dict(tree.gates), {}
    for name, component in components.items():
        if name in system.as_included and (name in system.laws or context != Context()):
            continue  # its expression stays, so that a path or a phase can set its parameters
        chance = run.kept(("chance", component), partial(_chance, component, end, run))
        if not chance or name in system.cause_parts or (several_clocks and component.clocks):
            remedy = "It depends on other events, or its own probability is not known exactly."
            lacking[name] = Problem(f"'{name}' {_UNREACHED}", remedy, events[name].place)
        elif system.specs[system.spec_of[name]].negligible and name not in tree.shared:
            houses[name] = HouseEvent(False, place=events.pop(name).place)
        else:
            events[name] = events[name]._with(probability=chance)
    for rule in context.substitutions:  # it rewrites cut sets, in which a house event is not
        for name in (each for each in rule.source if each in system.failed and each in houses):
            events[name] = BasicEvent(constant(1), place=houses.pop(name).place)
    for name in (name for name in used if name in gates and _has_order(gates[name].logic)):
        lacking[name] = Problem(
            f"the 'before' in '{name}' {_UNREACHED}", "Write 'and'.", gates[name].place
        )
    if any(map(_has_order, logic)):
        raise InputError(Problem(f"'before' {_UNREACHED}", "Write 'and'."))
    return tree._with(
        events=events, houses=houses, context=context, mission_time=end, without_values=lacking
    )


def _chance(component: Component, end: float | None, run: AnalysisRun) -> Constant | None:
    if component.tied:
        return None
    if not component.timed and not component.unit:
        return constant(component.probability)
    alone = SystemMeasures(all_failed([""], [component]), end, run.diagram_cache)
    down = alone.unavailability()
    exact = down.method == "exact" and not component.mode and not component.unit
    return Constant(down.value, alone.availability().value) if exact else None


def _has_order(logic: Logic) -> bool:
    return isinstance(logic, Formula) and (
        logic.connective == "before" or any(map(_has_order, logic.inputs))
    )


def never_mends(name: str, study: StudyModel) -> bool:
    """Whether a gate that has only a probability stays failed once it has failed."""
    system, tree = study.system_model, study.system_model.tree
    if tree.context.alignments or tree.context.substitutions:
        return False
    circuit, events = circuit_of(tree, name)
    evaluator = ExpressionEvaluator(tree, study.settings.mission_time or 0)

    def never_falls(part: Expression) -> bool:
        while isinstance(part, Reference):
            part = tree.parameters[part.parameter].value
        if not evaluator.depends_on_time(part):
            return evaluator.value(part).value >= 0
        if isinstance(part, Operation) and part.name in ("exponential", "Weibull"):
            *others, last = part.arguments
            return never_falls(last) and not any(map(evaluator.depends_on_time, others))
        if isinstance(part, Operation):
            return part.name in ("add", "mul", "share") and all(map(never_falls, part.arguments))
        return True

    laws = (
        each for each in events if system.spec_of.get(each) in system.laws or each in system.laws
    )
    rising = all(
        each in system.as_included and never_falls(tree.events[each].probability) for each in laws
    )
    return (
        rising and System(circuit, events, [system.components[each] for each in events]).never_mends
    )
