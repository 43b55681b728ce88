"""The report on a Markov model."""

import math
from collections.abc import Iterator, Mapping, Sequence

from lambdatau.analyses.markov import ROUGH_ERROR, MarkovResult, MarkovSweep, Transient, bounds_of
from lambdatau.model.number_format import Cell
from lambdatau.report.document import Document, Fact, Section
from lambdatau.report.exhibits import Exhibit, Note, Plot, Table
from lambdatau.report.state_picture import state_picture
from lambdatau.solvers.markov.implicit import NEGLIGIBLE_ERROR
from lambdatau.solvers.markov.solution import Solution, SolutionAtTime


def markov_document(
    file: str, result: MarkovResult, inputs: Mapping[str, str], terms: Sequence[tuple[str, str]]
) -> Document:
    runs = [_section(f"Run {number}", each) for number, each in enumerate(result.runs or (), 1)]
    sections = runs or [_section("Model", result)]
    sections += [_section("Any of the runs (ORPROB)", result)] if result._joined else []
    lead = "Times and rates are in the model's own unit."
    return Document(f"Markov model {file}", sections, result, (), inputs, lead, terms)


def _section(title: str, result: MarkovResult) -> Section:
    solution = result._solution
    notes = result.notes[
        result._approximate : -1 if result.runs else None
    ]  # others are said elsewhere
    facts = [Fact("States", result.states), Fact("Transitions", result.transitions)]
    blocks: list[Exhibit] = [*map(Note, notes)]
    if solution.absorption is not None and solution.steady:
        cut = "lower bound" if solution.steady.cut else "exact"
        method = "approximate" if solution.steady.approximate else cut
        facts.append(Fact("Mean time to absorption", solution.absorption, method))
    if solution.steady:
        blocks.append(_table("In the long run", [solution.steady], "Mean stay", "Frequency"))
    blocks.append(_table("At each time", solution.moments, "Time spent", "Entries"))
    blocks += _listings(result.transient)
    if solution.curve and solution.curve[1]:
        note = "Approximate." if solution.moments[0].approximate else ""
        blocks.append(Plot("Probabilities over time", "Time", *solution.curve, note))
    blocks += _sweep(result.sweep) if result.sweep else ()
    blocks += state_picture("States", result._chain) if result._chain else ()
    return Section(title, facts=facts, blocks=blocks)


def _listings(moments: Sequence[Transient]) -> Iterator[Table]:
    """What SURE's LIST asks for."""
    states = [(str(each.state), m.time, *each.bounds) for m in moments for each in m.by_state or ()]
    yield Table("Each state", ("State", "Time", "At least", "At most"), states, brief=30)
    paths = [
        (" → ".join(map(str, p.states)), m.time, *p.bounds) for m in moments for p in m.paths or ()
    ]
    yield Table("The leading paths", ("Path", "Time", "At least", "At most"), paths, brief=30)


def _sweep(sweep: MarkovSweep) -> Iterator[Exhibit]:
    values = [each.value for each in sweep.points]
    moments = [_moments(each._solution) for each in sweep.points]
    every = [moment for own in moments for moment in own]
    series = {}
    # A measure that some points lack, such as 'absorbed', is 0 there.
    for i, moment in enumerate(moments[0]):
        for name in dict.fromkeys(name for own in moments for name in own[i].probability):
            title = f"{name} at {_when(moment)}"
            series[title] = [own[i].probability.get(name, 0.0) for own in moments]
            if moment.bounds:
                series[f"{title}, at least"] = [bounds_of(own[i], name)[0] for own in moments]
            if moment.bounds or (
                any(m.cut for m in every) and not any(m.approximate for m in every)
            ):
                series[f"{title}, at most"] = [bounds_of(own[i], name)[1] for own in moments]
    rows, note = [*zip(values, *series.values(), strict=True)], _standing(every)
    yield Table("Sweep", [sweep.name, *series], rows, note)
    if series:
        yield Plot("Over the sweep", sweep.name, values, series, note, sweep._geometric)


def _moments(solution: Solution) -> list[SolutionAtTime]:
    return [*solution.moments, *([solution.steady] if solution.steady else [])]


def _when(moment: SolutionAtTime) -> str:
    return {"inf": "the long run", "nan": "the end"}.get(text := f"{moment.time:g}", text)


def _standing(moments: Sequence[SolutionAtTime]) -> str:
    if any(moment.bounds for moment in moments):
        return (
            "The true probability lies between 'at least' and 'at most'. The other figures are "
            "approximate."
        )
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
            m.time if math.isfinite(m.time) else "",
            p,
            bounds_of(m, name)[0] if m.bounds else "",
            bounds_of(m, name)[1] if cut or m.bounds else "",
            *(["", ""] if math.isnan(m.entries[name]) else [m.time_in[name], m.entries[name]]),
        ]
        for m in moments
        for name, p in m.probability.items()
    ]
    note = _standing(moments)
    return Table(
        title,
        ("Measure", "Time", "Probability", "At least", "At most", time_in, entries),
        rows,
        note,
    )
