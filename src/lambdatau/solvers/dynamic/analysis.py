"""The analysis of a file of a dynamic tree, from start to finish."""

import math
from collections.abc import Iterator
from functools import partial

from lambdatau.errors import Assumption, InputError, Place, Problem
from lambdatau.model.fault_tree import TreeModel
from lambdatau.model.influences import Influences
from lambdatau.results.fault_tree import Bounds, DynamicTopEvent, TreeAnalysis
from lambdatau.solvers.dynamic.causes import DynamicCauses
from lambdatau.solvers.dynamic.elements import elements_of
from lambdatau.solvers.dynamic.joined import GroupCache
from lambdatau.solvers.dynamic.solver import TOO_MANY_STATES, DynamicSolver, Unreliability
from lambdatau.solvers.fault_tree.analysis import top_gates
from lambdatau.solvers.fault_tree.request import Request
from lambdatau.solvers.fault_tree.supervision import Supervisor

RACE = Assumption(
    "two gates can want the same spare at the same instant",
    "The gate that is written first gets it.",
)
NO_TIME = "no time was given"


def cautions(name: str, found: Unreliability, place: Place | None) -> Iterator[Problem]:
    if found.raced:
        yield RACE
    if found.ends.high_sampled and found.ends.high > 1.5 * found.ends.low:
        message = f"'{name}' failed in few of the simulated histories, so its interval is wide"
        yield Problem(message, "With a --budget of some seconds, more are simulated.", place)
    elif found.note.startswith(TOO_MANY_STATES):
        yield Problem(
            f"'{name}' is not exact: {TOO_MANY_STATES}", "A --budget narrows its bounds.", place
        )


def _check(request: Request) -> None:
    request.check()
    for option in "approximations", "samples", "flags", "alignment":
        if getattr(request, option):
            raise InputError(
                Problem(f"--{option} has no meaning for a dynamic tree", "Leave it out.")
            )
    if request.time is None and (
        not request.mttf or request.wants_cut_sets or request.wants_importance
    ):
        raise InputError(
            Problem(
                "a dynamic tree needs a mission time",
                "Give --time, in the unit of the file's rates.",
            )
        )


def analyse_dynamic(model: TreeModel, request: Request) -> TreeAnalysis:
    _check(request)
    supervisor = Supervisor(len(model.events), request.budget, request.memory)
    cache, warnings = GroupCache(supervisor), [*model.warnings]
    names = top_gates(model, request.tops) if request.tops else model.tops
    tops = tuple(
        supervisor.run(
            f"The analysis of '{name}'", partial(_top, model, name, request, cache, warnings)
        )
        for name in names
    )
    sampled = any(
        "sampled" in (each.method, each.mttf_method) or not each._faithful for each in tops
    )
    seed = request.seed if sampled else None
    return TreeAnalysis(tops, (), (), {}, request.time, {}, {}, "", seed, False, (*warnings,))


def _top(
    model: TreeModel, name: str, request: Request, cache: GroupCache, warnings: list[Problem]
) -> DynamicTopEvent:
    influences, time = Influences(model), request.time
    elements, top = elements_of(influences, name, influences.dynamics.failures.__getitem__)
    solver = DynamicSolver(elements, top, cache, request.seed, 0.35 if request.mttf else 0.7)
    found = Unreliability(
        math.nan, math.nan, Bounds(0, 1, False, False, (0, 1)), NO_TIME, faithful=False
    )
    cut_sets = importance = None
    if time is not None:
        found, causes = solver.unreliability(time), DynamicCauses(elements, top, time, cache)
        warnings += cautions(name, found, None)
        if request.wants_cut_sets:
            cut_sets = causes.cut_sequences(
                request.cut_sets or 0, request.max_order, request.cutoff
            )
        if request.wants_importance and not (
            importance := causes.importance(found.value, causes.events) if found.exact else None
        ):
            warnings.append(
                Problem(f"'{name}' has no importance measures", "They need exact figures.")
            )
    return DynamicTopEvent(
        name,
        "",
        found.value,
        found.complement,
        found.ends,
        True,
        cut_sets,
        importance=importance,
        note=found.note,
        _faithful=found.faithful,
        groups=found.groups,
        _mttf=solver.mean_time_to_failure() if request.mttf else None,
    )
