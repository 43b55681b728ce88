"""The report on a Markov model."""

from collections.abc import Iterator, Mapping, Sequence

from lambdatau.analyses.markov import ROUGH_ERROR, MarkovResult, MarkovSweep, bounds_of
from lambdatau.model.number_format import Cell
from lambdatau.report.document import Document, Fact, Section
from lambdatau.report.exhibits import Exhibit, Note, Plot, Table
from lambdatau.report.state_picture import state_picture
from lambdatau.solvers.markov.implicit import NEGLIGIBLE_ERROR
from lambdatau.solvers.markov.solution import Solution, SolutionAtTime


def markov_document(
    file: str, result: MarkovResult, inputs: Mapping[str, str], terms: Sequence[tuple[str, str]]
) -> Document:
    solution, approximate = result._solution, result._approximate
    facts = [Fact("States", result.states), Fact("Transitions", result.transitions)]
    blocks: list[Exhibit] = [*map(Note, result.notes[approximate:])]  # the first is then a warning
    if solution.absorption is not None:
        cut = bool(solution.steady and solution.steady.cut)
        method = "approximate" if approximate else "lower bound" if cut else "exact"
        facts.append(Fact("Mean time to absorption", solution.absorption, method))
    if solution.steady:
        blocks.append(_table("In the long run", [solution.steady], "Mean stay", "Frequency"))
    blocks.append(_table("At each time", solution.moments, "Time spent", "Entries"))
    if solution.curve and solution.curve[1]:
        blocks.append(Plot("Probabilities over time", "Time", *solution.curve))
    blocks += _sweep(result.sweep) if result.sweep else ()
    blocks += state_picture("States", result._chain)
    sections = [Section("Model", facts=facts, blocks=blocks)]
    lead = "Times and rates are in the model's own unit."
    return Document(f"Markov model {file}", sections, result, (), inputs, lead, terms)


def _sweep(sweep: MarkovSweep) -> Iterator[Exhibit]:
    values = [each.value for each in sweep.points]
    moments = [_moments(each._solution) for each in sweep.points]
    every = [moment for own in moments for moment in own]
    bounded = any(each.cut for each in every) and not any(each.approximate for each in every)
    series = {}
    # A measure that some points lack, such as 'absorbed', is 0 there.
    for i, moment in enumerate(moments[0]):
        for name in dict.fromkeys(name for own in moments for name in own[i].probability):
            title = f"{name} at {_when(moment)}"
            series[title] = [own[i].probability.get(name, 0.0) for own in moments]
            if bounded:
                series[f"{title}, at most"] = [bounds_of(own[i], name)[1] for own in moments]
    rows, note = [*zip(values, *series.values(), strict=True)], _standing(every)
    yield Table("Sweep", [sweep.name, *series], rows, note)
    if series:
        yield Plot("Over the sweep", sweep.name, values, series, note, sweep._geometric)


def _moments(solution: Solution) -> list[SolutionAtTime]:
    return [*solution.moments, *([solution.steady] if solution.steady else [])]


def _when(moment: SolutionAtTime) -> str:
    return "the long run" if moment.time == float("inf") else f"{moment.time:g}"


def _standing(moments: Sequence[SolutionAtTime]) -> str:
    if any(moment.approximate for moment in moments):
        return "Approximate."
    stiff = ""
    if error := max((moment.error for moment in moments), default=0):
        stiff = (
            f"It was solved by implicit steps, with an estimated relative error of {error:.1g}. "
            f"A figure below {NEGLIGIBLE_ERROR:g} is given as 0."
        )
    if any(moment.cut for moment in moments):
        return f"Bounded: pruned or trimmed probability counts only in 'at most'. {stiff}".strip()
    return f"{'Exact' if error < ROUGH_ERROR else 'Approximate'}. {stiff}".strip()


def _table(title: str, moments: Sequence[SolutionAtTime], time_in: str, entries: str) -> Table:
    cut = any(moment.cut and not moment.approximate for moment in moments)
    rows: list[list[Cell]] = [
        [
            name,
            "" if m.time == float("inf") else m.time,
            p,
            bounds_of(m, name)[1] if cut else "",
            m.time_in[name],
            m.entries[name],
        ]
        for m in moments
        for name, p in m.probability.items()
    ]
    note = _standing(moments)
    return Table(title, ("Measure", "Time", "Probability", "At most", time_in, entries), rows, note)
