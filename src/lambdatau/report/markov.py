"""The report on a Markov model."""

from collections.abc import Sequence

from lambdatau.errors import Assumption, Problem, gravest_first
from lambdatau.formats.assist.models import Model
from lambdatau.model.exhibits import Cell, Exhibit, Note, Plot, Table
from lambdatau.report.document import Document, Fact, Section
from lambdatau.solvers.markov.modes import TIMED_TRANSITIONS
from lambdatau.solvers.markov.pictures import state_picture
from lambdatau.solvers.markov.solution import Solution, SolutionAtTime

_TIMED = (
    "Each has the rate fraction / the state's mean stay, which keeps the branching and that mean. "
    "The deviations are ignored, so the figures are approximate and have no bounds."
)


def markov_document(
    file: str,
    model: Model,
    solution: Solution,
    points: Sequence[tuple[float, Solution]],
    warnings: list[Problem],
) -> Document:
    census, sweep = model.chain.census, model.settings.sweep
    facts = [Fact("States", census.states), Fact("Transitions", census.transitions)]
    notes = [f"{TIMED_TRANSITIONS.capitalize()}."] if model.timed else []
    warnings = [*warnings, Assumption(TIMED_TRANSITIONS, _TIMED)] if model.timed else warnings
    if points and sweep:
        notes.append(
            f"{sweep.name} is swept. Figures outside the sweep "
            f"are for its first value, {points[0][0]:g}."
        )
    blocks: list[Exhibit] = [*map(Note, notes[model.timed :])]
    if solution.absorption is not None:
        cut = bool(solution.steady and solution.steady.cut)
        method = "approximate" if model.timed else "lower bound" if cut else "exact"
        facts.append(Fact("Mean time to absorption", solution.absorption, method))
    if solution.steady:
        blocks.append(_table("In the long run", [solution.steady], "Mean stay", "Frequency"))
    blocks.append(_table("At each time", solution.moments, "Time spent", "Entries"))
    if solution.curve and solution.curve[1]:
        blocks.append(Plot("Probabilities over time", "Time", *solution.curve))
    data = {
        "states": census.states,
        "transitions": census.transitions,
        **_data(solution),
        "notes": notes,
    }
    if points and sweep:
        values = [value for value, _ in points]
        moments = [_moments(each) for _, each in points]
        bounded = any(moment.cut for own in moments for moment in own)
        series = {}
        # A measure that some points lack, such as 'absorbed', is 0 there.
        for i, moment in enumerate(_moments(solution)):
            for name in dict.fromkeys(name for own in moments for name in own[i].probability):
                title = f"{name} at {_when(moment)}"
                series[title] = [own[i].probability.get(name, 0.0) for own in moments]
                if bounded and not model.timed:
                    series[f"{title}, at most"] = [_bounds(own[i], name)[1] for own in moments]
        note = _standing([moment for own in moments for moment in own])
        blocks.append(
            Table(
                "Sweep",
                [sweep.name, *series],
                list(zip(values, *series.values(), strict=True)),
                note,
            )
        )
        blocks += [
            Plot("Over the sweep", sweep.name, values, series, note, sweep.geometric)
        ] * bool(series)
        data["sweep"] = {
            "name": sweep.name,
            "points": [{"value": value, **_data(each)} for value, each in points],
        }
    blocks += state_picture("States", model.chain)
    section = Section("Model", facts=facts, blocks=blocks)
    return Document(
        f"Markov model {file}",
        [section],
        data,
        gravest_first([*model.warnings, *warnings]),
        lead="Times and rates are in the model's own unit.",
    )


def _moments(solution: Solution) -> list[SolutionAtTime]:
    return [*solution.moments, *([solution.steady] if solution.steady else [])]


def _when(moment: SolutionAtTime) -> str:
    return "the long run" if moment.time == float("inf") else f"{moment.time:g}"


def _bounds(moment: SolutionAtTime, name: str) -> tuple[float, float]:
    if moment.approximate:
        return 0.0, 1.0
    low = moment.probability.get(name, 0.0)
    return low, min(low + (moment.lost if name == "death" else moment.cut), 1)


def _standing(moments: Sequence[SolutionAtTime]) -> str:
    if any(moment.approximate for moment in moments):
        return "Approximate."
    if any(moment.cut for moment in moments):
        return "Bounded: pruned or trimmed probability counts only in 'at most'."
    return "Exact."


def _table(title: str, moments: Sequence[SolutionAtTime], time_in: str, entries: str) -> Table:
    cut = any(moment.cut and not moment.approximate for moment in moments)
    rows: list[list[Cell]] = [
        [
            name,
            "" if m.time == float("inf") else m.time,
            p,
            _bounds(m, name)[1] if cut else "",
            m.time_in[name],
            m.entries[name],
        ]
        for m in moments
        for name, p in m.probability.items()
    ]
    note = _standing(moments)
    return Table(title, ("Measure", "Time", "Probability", "At most", time_in, entries), rows, note)


def _data(solution: Solution) -> dict[str, object]:
    def bounds(moment: SolutionAtTime) -> dict[str, object]:
        return {
            "exact": not moment.cut and not moment.approximate,
            "pruned": moment.cut,
            "bounds": {name: _bounds(moment, name) for name in moment.probability},
        }

    steady = solution.steady
    return {
        "steady": steady.probability if steady else {},
        "long_run": steady
        and {"frequency": steady.entries, "mean_stay": steady.time_in, **bounds(steady)},
        "mean_time_to_absorption": solution.absorption,
        "transient": [
            {
                "time": m.time,
                "measures": m.probability,
                "time_in": m.time_in,
                "entries": m.entries,
                **bounds(m),
            }
            for m in solution.moments
        ],
    }
