"""The report on a Markov model."""

from collections.abc import Sequence

from lambdatau.errors import Problem, gravest_first
from lambdatau.formats.assist.models import Model
from lambdatau.markov.pictures import state_picture
from lambdatau.markov.solution import Moment, Solution
from lambdatau.model.exhibits import Cell, Exhibit, Note, Plot, Table
from lambdatau.report.document import Document, Fact, Section

FAST = (
    "Fast transitions are taken as exponential, at fraction "
    "/ mean, as PAWS does; deviations are ignored."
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
    notes = [FAST] * model.fast
    if points and sweep:
        notes.append(
            f"{sweep.name} is swept. Figures outside the sweep "
            f"are for its first value, {points[0][0]:g}."
        )
    blocks: list[Exhibit] = [*map(Note, notes)]
    if solution.absorption is not None:
        cut = bool(solution.steady and solution.steady.cut)
        facts.append(
            Fact("Mean time to absorption", solution.absorption, "lower bound" if cut else "exact")
        )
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
        series = {
            f"{name} at {_when(moment)}": [
                _moments(each)[i].probability[name] for _, each in points
            ]
            for i, moment in enumerate(_moments(solution))
            for name in moment.probability
        }
        bounded = any(moment.cut for _, each in points for moment in _moments(each))
        series |= {
            f"{name} at {_when(moment)}, at most": [
                _bounds(_moments(each)[i], name)[1] for _, each in points
            ]
            for i, moment in enumerate(_moments(solution) if bounded else ())
            for name in moment.probability
        }
        note = "Bounded: what was pruned counts only in 'at most'." if bounded else "Exact."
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


def _moments(solution: Solution) -> list[Moment]:
    return [*solution.moments, *([solution.steady] if solution.steady else [])]


def _when(moment: Moment) -> str:
    return "the long run" if moment.time == float("inf") else f"{moment.time:g}"


def _bounds(moment: Moment, name: str) -> tuple[float, float]:
    low = moment.probability[name]
    return low, min(low + (moment.lost if name == "death" else moment.cut), 1)


def _table(title: str, moments: Sequence[Moment], time_in: str, entries: str) -> Table:
    cut = any(moment.cut for moment in moments)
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
    note = "Bounded: pruned or trimmed probability counts only in 'At most'." if cut else "Exact."
    return Table(title, ("Measure", "Time", "Probability", "At most", time_in, entries), rows, note)


def _data(solution: Solution) -> dict[str, object]:
    def bounds(moment: Moment) -> dict[str, object]:
        return {
            "exact": not moment.cut,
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
